"""Guesses what each sheet and column of a table holds."""

import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from ceap_gui.files.tables.reading import Sheet, text_of
from ceap_gui.model.electrical import standard_type
from ceap_gui.model.validation import check_known

FLEXIBILITY_FIELDS = {
    "discomfort": "discomfort, a",
    "unit-cost": "unit cost, b",
    "flexibility": "flexibility, max flexibility, m",
    "device": "device, appliance",
    "rated-power": "rated power, rating, max power, p max",
    "power": "power, runs at, current power",
    "gas-input": "gas input, gas, input power",
}
_LEVEL = "kv, vn kv, un kv, base kv, voltage, voltage kv, nominal voltage, voltage level"
TERMINAL_FIELDS = {
    "kv": _LEVEL,
    "set-point": "set point, voltage set point, vm pu",
    "power-factor": "power factor, cos phi, cos φ, leistungsfaktor",
}
CIRCUIT_FIELDS = {
    "cable-type": "cable type, std type, line type, kabeltyp, type, typ, cable, kabel, conductor",
    "length": "length, length m, length km, length in m, cable length, lange, longueur, longitud, lengte",
    "resistance": "r, r ohm, r ohm per km, r ohm km, resistance, resistance ohm, widerstand",
    "reactance": "x, x ohm, x ohm per km, x ohm km, reactance, reactance ohm, reaktanz",
    "charging": "charging, line charging, susceptance, b us",
    "tap-ratio": "tap ratio",
    "phase-shift": "phase shift, shift degree",
    "parallel": "parallel, circuits",
    "kv": _LEVEL,
}
PROSUMER_FIELDS = (
    {
        "id": (
            "id, prosumer, prosumer id, member, member id, node, node id, bus, household, house, customer, "
            "no, nr, number"
        ),
        "name": "name, label, prosumer name, member name, full name, title, nom, nombre",
        "x": "x, position x, x position, pos x",
        "y": "y, position y, y position, pos y",
        "kind": "kind",
        "buys": "buys, buys up to, buy, demand, load, consumption, buy amount",
        "buy-price": "buy price, buys at, pays at most, bid, buying price, max price",
        "sells": "sells, sells up to, sell, supply, generation, production, solar, pv, sell amount",
        "sell-price": "sell price, sells at, asks at least, ask, selling price, min price",
        "min": "min, minimum, from, low, lower, min amount, amount min",
        "max": "max, maximum, to, high, upper, max amount, amount max",
        "price": "price, price for x, value, function, unit price, price per unit",
        "slope": "slope",
        "intercept": "intercept, constant, offset",
    }
    | FLEXIBILITY_FIELDS
    | TERMINAL_FIELDS
)
LINK_FIELDS = {
    "from": (
        "from, source, start, from id, from node, from bus, from prosumer, node 1, node a, bus 1, bus a, "
        "end 1, end a, von, von knoten, van, de, desde, origen, origine, da, fra, fran"
    ),
    "to": (
        "to, target, end, to id, to node, to bus, to prosumer, node 2, node b, bus 2, bus b, end 2, end b, "
        "nach, nach knoten, naar, vers, hasta, destino, destination, til, till"
    ),
    "capacity": (
        "capacity, cap, rating, limit, max capacity, max flow, kapazitat, capacite, capacidad, capacita, "
        "capacidade, capaciteit, kapacitet, kapasitet, belastbarkeit"
    ),
    "open": "open, switch, switch open, is open, open switch, offen, ouvert, abierto, aperto, aberto",
    "closed": "closed, in service, is closed, geschlossen, in betrieb, ferme, en service, cerrado, gesloten",
} | CIRCUIT_FIELDS
YES = {"yes", "y", "true", "1", "x", "ja", "oui", "si", "sí", "sì", "sim", "wahr", "vrai"}
NO = {"no", "n", "false", "0", "nein", "nee", "nej", "nei", "non", "não", "falsch", "faux"}
FIELDS = PROSUMER_FIELDS | LINK_FIELDS

_UNIT = re.compile(r"[(\[]([^)\]]*)[)\]]|[\s_/-](?:in[\s_])?([km]\s?wh?|wh?)$", re.IGNORECASE)
_SEARCHED_ROWS = 30
_SEARCHED_TYPES = 300


class ColumnPlan(NamedTuple):
    """A sheet's header row, and each column's field or an empty string."""

    header: int
    fields: tuple[str, ...]

    @property
    def holds_links(self) -> bool:
        return any(field in LINK_FIELDS and field != "kv" for field in self.fields)


def unit_in(header: str) -> str:
    found = _UNIT.search(unicodedata.normalize("NFKC", header.strip()[:200]))
    return (found[1] or found[2] or "").strip() if found else ""


def words_in(header: str) -> str:
    """Without unit, accents, case or punctuation."""
    bare = _UNIT.sub("", unicodedata.normalize("NFKD", header.strip()[:200]))
    return "".join(letter for letter in bare.casefold() if letter.isalnum())


def fields_by_words(known: Mapping[str, str]) -> dict[str, str]:
    return {words_in(name): field for field, names in known.items() for name in names.split(",")}


def is_yes_or_no(text: str) -> bool:
    return not text.isdigit() and (text.casefold() in YES or text.casefold() in NO)


def _is_data(sheet: Sheet, number: int, fields: tuple[str, ...]) -> bool:
    """A lone "no" or "House" among a table's cells is not the header of a column of ids."""
    above = [sum(cell != "" for cell in row) for row in sheet.rows[:number]]
    filled = sum(cell != "" for cell in sheet.rows[number])
    is_under_a_header = max(above, default=0) >= max(filled, 3)
    has_numbers = any(re.fullmatch(r"[-+]?[\d.,]+", text_of(cell)) for cell in sheet.rows[number])
    if sum(map(bool, fields)) > 1:
        return is_under_a_header and has_numbers
    column = next(index for index, field in enumerate(fields) if field)
    cells = [text_of(row[column]) for row in sheet.rows[number : number + _SEARCHED_ROWS]]
    return all(map(is_yes_or_no, filter(None, cells))) or is_under_a_header or (number > 0 and has_numbers)


def without_doubtful(
    sheet: Sheet, number: int, fields: Sequence[str], told: Collection[str] = ()
) -> tuple[str, ...]:
    """Type or Cable may hold anything, so it needs a standard type. Of two like columns, the first counts."""
    kept: list[str] = []
    for column, field in enumerate(fields):
        header = words_in(text_of(sheet.rows[number][column]))
        if (field in CIRCUIT_FIELDS or field in TERMINAL_FIELDS) and header not in told:
            cells = (text_of(row[column]) for row in sheet.rows[number + 1 : number + _SEARCHED_TYPES])
            is_vague = field == "cable-type" and header in ("type", "typ", "cable", "kabel", "conductor")
            if field in kept or (is_vague and not any(map(standard_type, set(cells)))):
                field = ""
        kept.append(field)
    return tuple(kept)


def guess(sheet: Sheet, corrections: Mapping[str, str]) -> ColumnPlan:
    """`corrections` maps a header to a field, or to "ignore"."""
    for field in corrections.values():
        check_known("field", field, [*FIELDS, "ignore"])
    told = {words_in(header): "" if field == "ignore" else field for header, field in corrections.items()}
    best, most = ColumnPlan(0, ("",) * len(sheet.rows[0])), 0
    for number, row in enumerate(sheet.rows[:_SEARCHED_ROWS]):
        headers = [words_in(text_of(cell)) for cell in row]
        for known in (LINK_FIELDS, PROSUMER_FIELDS):
            by_words = fields_by_words(known)
            fields = tuple(told.get(header, by_words.get(header, "")) for header in headers)
            fields = without_doubtful(sheet, number, fields, told)
            if "discomfort" not in fields or not {"unit-cost", "device"} & set(fields):
                fields = tuple("" if field in FLEXIBILITY_FIELDS else field for field in fields)
            elif not {"min", "flexibility"} & set(fields):
                fields = tuple("flexibility" if field == "max" else field for field in fields)
            usable = (
                {"from", "to"} <= set(fields) if known is LINK_FIELDS else bool({"id", "name"} & set(fields))
            )
            # An id beside From and To is a cable's own, if a capacity comes with it.
            score = len(set(fields) - {""}) + ("capacity" in fields) * 2
            is_told = not told.keys().isdisjoint(headers)
            if usable and score > most and (is_told or not _is_data(sheet, number, fields)):
                best, most = ColumnPlan(number, fields), score
    return best
