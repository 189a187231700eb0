"""The electrical columns of a table, in the units that their headers or cells name."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, Protocol, TypeVar

from ceap_gui.files.tables.reading import Cell, NumberReader
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.electrical import CABLES, TRANSFORMERS, Circuit, Terminal, standard_type
from ceap_gui.model.numbers import listed
from ceap_gui.model.units import clean
from ceap_gui.model.validation import convert

T = TypeVar("T")

_OHMS = {"ohm": 1.0, "ohms": 1.0, "mohm": 1e-3}
_OHMS_PER_KM = {"ohm/km": 1.0, "ohms/km": 1.0, "mohm/m": 1.0, "ohm/m": 1e3, "mohm/km": 1e-3}
_MICROSIEMENS = {"us": 1.0, "ms": 1e3}
_LENGTHS = {"km": 1.0, "m": 1e-3, "metres": 1e-3, "meters": 1e-3, "ft": 0.0003048, "mi": 1.609344}
_QUANTITY = re.compile(r"(.*\d)\s*([a-z°][a-z/. ]*)")


class Quantity(NamedTuple):
    key: str
    sizes: Mapping[str, float]
    """By unit; the empty one, if a bare number will do."""


_OF_LINKS = {
    "length": Quantity("length", _LENGTHS),
    "resistance": Quantity("r", _OHMS | _OHMS_PER_KM),
    "reactance": Quantity("x", _OHMS | _OHMS_PER_KM),
    "charging": Quantity("b", _MICROSIEMENS),
    "tap-ratio": Quantity("ratio", {"": 1, "pu": 1}),
    "phase-shift": Quantity("shift", dict.fromkeys(("", "°", "deg", "degree", "degrees"), 1)),
    "parallel": Quantity("parallel", {"": 1}),
}
_LEVEL = Quantity("kv", {"kv": 1, "v": 1e-3})
_OF_PROSUMERS = {
    "kv": _LEVEL,
    "set-point": Quantity("set_point", {"": 1, "pu": 1}),
    "power-factor": Quantity("power_factor", {"": 1}),
}


class TypedRow(Protocol):
    numbers: NumberReader

    def has(self, *fields: str) -> bool: ...
    def text(self, field: str) -> str: ...
    def header(self, field: str) -> str: ...
    def refusal(self, field: str, cause: str) -> ScenarioError: ...
    def read(self, field: str, parse: Callable[[Cell], T]) -> T: ...


def circuit_in(row: TypedRow, verbatim: bool) -> dict[str, Any]:
    """A link's `electrical` as plain data."""
    found: dict[str, Any] = {}
    if text := row.text("cable-type"):
        found["type"] = text if verbatim else standard_type(text)
        if not found["type"] and not row.has("resistance", "reactance"):
            known = listed([*CABLES, *TRANSFORMERS], 20)
            raise row.refusal("cable-type", f"“{text[:40]}” needs R and X. The standard types are {known}.")
        if not found["type"]:
            del found["type"]
    for field, quantity in _OF_LINKS.items():
        if not row.has(field):
            continue
        if field in ("resistance", "reactance") and not row.has("length"):  # so it cannot be per km
            quantity = quantity._replace(sizes={"": 1.0, **quantity.sizes})
        value, unit = _measured(row, field, quantity)
        if unit in _OHMS_PER_KM:
            if "length" not in found:
                raise row.refusal(field, f"a value in {unit} needs a length.")
            value = clean(value * found["length"])
        found[quantity.key] = _checked(row, field, Circuit, quantity.key, value)
    return found


def terminal_in(row: TypedRow) -> dict[str, Any]:
    """A prosumer's `electrical` as plain data; in a link's row, that of both its ends."""
    return {
        quantity.key: _checked(row, field, Terminal, quantity.key, _measured(row, field, quantity)[0])
        for field, quantity in _OF_PROSUMERS.items()
        if row.has(field)
    }


def _checked(row: TypedRow, field: str, kind: type, key: str, value: float) -> float:
    value = int(value) if key == "parallel" and value.is_integer() else value
    try:
        convert({key: value}, kind)
    except ScenarioError as error:
        raise row.refusal(field, str(error).rpartition(": ")[2]) from None
    return value


def _measured(row: TypedRow, field: str, quantity: Quantity) -> tuple[float, str]:
    """The value in the model's unit, and the unit that it was given in."""
    if found := _QUANTITY.fullmatch(_spelled(row.text(field))):
        number, unit = row.read(field, lambda _: row.numbers.number(found[1])), _unit(found[2])
    else:
        number, unit = row.read(field, row.numbers.number), _unit_of_header(row.header(field), quantity)
    if unit not in quantity.sizes:
        wanted = [
            name for name in ("m", "km", "ohm", "ohm/km", "uS", "kV", "V") if name.lower() in quantity.sizes
        ]
        if not wanted:
            raise row.refusal(field, f"it cannot be in {unit}.")
        raise row.refusal(field, f"the header must name its unit, {' or '.join(wanted)}.")
    size = quantity.sizes[unit]
    return number if size == 1 else clean(number * size), unit


def _spelled(text: str) -> str:
    return unicodedata.normalize("NFKC", text[:200]).casefold().replace("ω", "ohm").replace("μ", "u").strip()


def _unit(text: str) -> str:
    return re.sub(r"[\s._]", "", re.sub(r"[\s_]per[\s_]", "/", text.strip().removeprefix("in ")))


def _unit_of_header(header: str, quantity: Quantity) -> str:
    """From Length (m), length_km or r_ohm_per_km."""
    header = _spelled(header)
    if bracket := re.search(r"[(\[]([^)\]]*)", header):
        return _unit(bracket[1])
    tails = (_unit(header[word.start() :]) for word in re.finditer(r"[a-z]+", header))
    return next((tail for tail in tails if tail in quantity.sizes), "")
