"""Tells whose readings a column or a file holds, and of what, from its name."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from ceap_gui.model.scenario import Prosumer

ROLES = {
    "demand": "Consumption",
    "generation": "Production",
    "import": "Drawn from the grid",
    "export": "Fed into the grid",
    "net": "Net demand",
}
_ROLE_WORDS = {
    "export": "export exported feed fed einspeisung teruglevering injection vertido excedentes",
    "import": "import imported imports bezug netzbezug levering afname soutirage",
    "generation": "solar pv production produced generation generated yield erzeugung opwek produccion "
    "generacion produzione",
    "net": "net netto",
    "demand": "consumption consumed demand load use usage verbrauch verbruik consommation consumo",
}
_ROLE_OF = {word: role for role, words in _ROLE_WORDS.items() for word in words.split()}
_FILLERS = re.compile(r"[km]?wh?|energy|power|meter|readings?|values?|data|total|in|from|to|grid|of|20\d\d")
_TOTALS = {"total", "totals", "sum", "summe", "gesamt", "totaal", "totale", "somme", "suma"}
_PLAIN_LETTERS = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "æ": "ae", "œ": "oe", "'": "", "’": ""})
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


class NameMeaning(NamedTuple):
    """What a name says."""

    prosumer: str | None
    role: str | None


def words(text: str) -> tuple[str, ...]:
    plain = unicodedata.normalize("NFKD", text.casefold().translate(_PLAIN_LETTERS))
    plain = "".join(letter for letter in plain if not unicodedata.combining(letter))
    return tuple(word.lstrip("0") or "0" for word in re.findall(r"[^\W\d_]+|\d+", plain))


def _is_extra(word: str) -> bool:
    return word in _ROLE_OF or bool(_FILLERS.fullmatch(word))


def role_in(found: Sequence[str]) -> str | None:
    roles = {_ROLE_OF.get(word) for word in found}
    return next((role for role in _ROLE_WORDS if role in roles), None)


def names_a_total(text: str) -> bool:
    """Like "Total PV (kWh)", and unlike "Oak House total"."""
    found = set(words(text))
    return bool(found & _TOTALS) and all(map(_is_extra, found - _TOTALS))


def bare_name(text: str) -> str:
    """Without the words at either end that say what was measured. Empty if it names nobody."""
    parts = re.split(r"[\s_]+", text.strip())
    for end in (-1, 0):
        while parts and all(map(_is_extra, words(parts[end]))):
            parts.pop(end)
    return " ".join(parts).strip(" -:,")


class Directory:
    """A name matches only if all its other words say what was measured: "Oak 2" is not "Oak"."""

    def __init__(self, prosumers: Sequence[Prosumer]) -> None:
        self._ids: dict[str, set[str]] = {}
        self._exact = {p.id: p.id for p in prosumers}
        for prosumer in prosumers:
            spelt_out = unicodedata.normalize("NFC", prosumer.name).casefold().translate(_UMLAUTS)
            for name in (prosumer.id, prosumer.name, spelt_out):
                self._ids.setdefault(_key(words(name)), set()).add(prosumer.id)
        self._ids.pop("", None)

    def read(self, text: str) -> NameMeaning:
        if text in self._exact:
            return NameMeaning(text, None)
        found = words(text)[:30]
        for length in range(len(found), 0, -1):
            for first in range(len(found) - length + 1):
                rest = found[:first] + found[first + length :]
                ids = self._ids.get(_key(found[first : first + length]))
                if ids and all(map(_is_extra, rest)):
                    return NameMeaning(min(ids) if len(ids) == 1 else None, role_in(rest))
        return NameMeaning(None, role_in(found))


def _key(found: Sequence[str]) -> str:
    """Spaces do not count, except between numbers."""
    return "".join(f"{word}." if word.isdigit() else word for word in found)
