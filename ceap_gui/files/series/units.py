"""Units of energy, power and price, as headers and cells spell them."""

import re

from ceap_gui.files.tables.columns import unit_in
from ceap_gui.model.base import ScenarioError

METER_UNITS = ("kWh", "kW", "Wh", "W", "MWh", "MW")
PRICE_UNITS = {"/MWh": "€, $, … per MWh", "/kWh": "€, $, … per kWh", "c/kWh": "cents per kWh"}

_KILO = {"w": 1e-3, "k": 1.0, "m": 1e3}
_CENTS = re.compile(r"c|ct|cents?|snt|¢|p|pence|øre|öre|ore|rp\.?|c[€$£]|[€$]c(t|ent)?", re.IGNORECASE)
_UNIT = re.compile(
    r"(?<![^\W\d_])((?:[^\s/(\[_,]{1,6}\s?/\s?)?(?:[kM][ _]?)?W(?:[ _]?h)?)"
    r"(?![^\W\d_]|\s?/\s?(?:m[2²^]|kWp))",
    re.IGNORECASE,
)
_PRICE = re.compile(
    r"(?<![^\W\d_])((?:eur|euro|gbp|usd|aud|chf|pln|czk|[dns][koe]k|kr|c?[€$£]|ct?|cents?|snt|p|rp|[øöo]re)"
    r" ?/ ?[kM]Wh)",
    re.IGNORECASE,
)
_SPELLED = (
    (r"kilo[ -]?watt?[ -]?(hours?|stunden?|uur|heures?|ora|timer|timmar)", "kWh"),
    (r"mega[ -]?watt[ -]?(hours?|stunden?)", "MWh"),
    (r"\bwatt[ -]?(hours?|stunden?)", "Wh"),
    (r"\bkilowatts?\b", "kW"),
    (r"\bwatts?\b", "W"),
    (r"(?<![a-z])(eur|gbp|usd|aud|chf|[dns][koe]k|ct|cents?|pence|[øö]re)[ _](?:per|pro)[ _]", r"\1/"),
)
_MULTIPLIED = re.compile(r"(?:[x×*] ?10{2,}|(?<![\d.,])1[ .,]?000 ?[x×*]?) ?[kM]?W|[kM]?Wh? ?[x×*/] ?10{2,}")
_MONEY_WORDS = re.compile(
    r"price|preis|prijs|prix|precio|prezzo|preço|pris|hinta|cost|kost|coût|bedrag|betrag|\brrp\b|\blmp\b"
    r"|(?<![a-z])(eur|gbp|usd|[dns][koe]k)(?![a-z])|[€£$]",
    re.IGNORECASE,
)


def unit_of(header: str) -> str | None:
    header = header[:200]
    for words, symbol in _SPELLED:
        header = re.sub(words, symbol, header, flags=re.IGNORECASE)
    found = _PRICE.search(header) or _UNIT.search(unit_in(header)) or _UNIT.search(header)
    if not found or _MULTIPLIED.search(header) or re.search(r"(?<![A-Za-z])mWh?\b", header):
        return None  # the unit is then asked for, rather than read a thousand times off
    money, slash, energy = re.sub("[ _]", "", found[1]).rpartition("/")
    prefix = {"k": "k", "m": "M", "w": ""}[energy[0].lower()]
    return money + slash + prefix + ("Wh" if energy.lower().endswith("h") else "W")


def bare_unit(text: str) -> str | None:
    """Of a cell that holds nothing else."""
    return unit_of(text) if _UNIT.fullmatch(text.strip("()[] ")) else None


def is_energy(unit: str | None) -> bool:
    return unit is not None and "/" not in unit and unit.strip().lower().endswith("h")


def speaks_of_money(name: str) -> bool:
    return bool(_MONEY_WORDS.search(name))


def kwh_in(label: str) -> float:
    if not re.fullmatch(r"[km]?wh?", label.strip(), re.IGNORECASE):
        raise ScenarioError(
            f"“{label}” is none of the units that can be converted: {', '.join(METER_UNITS)}."
        )
    return _KILO[label.strip()[0].lower()]


def factor(unit: str, is_price: bool, file_hours: float, to_energy: str, to_money: str) -> float:
    money, slash, energy = unit.rpartition("/")
    if bool(slash) != is_price:
        raise ScenarioError(
            f"“{unit}” is not a unit of {'price, such as EUR/MWh' if is_price else 'energy or power'}."
        )
    ratio = kwh_in(energy) / kwh_in(to_energy)
    if not is_price:
        return ratio * (1 if is_energy(energy) else file_hours)
    cents = [100 if _CENTS.fullmatch(label.strip()) else 1 for label in (to_money, money)]
    return cents[0] / cents[1] / ratio
