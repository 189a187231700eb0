"""The optional electrical data of links and prosumers, and the catalogue of standard equipment.

The catalogue's figures are those of pandapower's standard types (University of Kassel and Fraunhofer IEE),
but for the 160 kVA transformer and the 240 mm² low-voltage cable, which are SimBench's.
"""

import math
import re
from functools import lru_cache
from typing import Annotated, Literal, NamedTuple

from msgspec import Meta

from ceap_gui.model.base import Frozen, Name, Number
from ceap_gui.model.fields import PLAIN, POWER

Angle = Annotated[float, Meta(ge=-360, le=360), PLAIN]
PowerFactor = Annotated[float, Meta(ge=-1, le=1), PLAIN]
Quantity = Annotated[float, Meta(ge=-1e12, le=1e12)]
HERTZ = 50


class Circuit(Frozen, frozen=True):
    """What a link is made of. A typed value stands in place of the standard type's.

    Ohms and microsiemens are for the whole length of one circuit, at the voltage level of the `to` end.
    """

    type: Name = ""
    """A key of `CABLES` or of `TRANSFORMERS`."""
    length: Annotated[Annotated[float, Meta(ge=0, le=1e5)] | None, PLAIN] = None
    """In km."""
    r: Annotated[Quantity | None, PLAIN] = None
    x: Annotated[Quantity | None, PLAIN] = None
    b: Annotated[Quantity | None, PLAIN] = None
    """Line charging; negative for a transformer's magnetising current."""
    g: Annotated[Quantity | None, PLAIN] = None
    parallel: Annotated[int, Meta(ge=1, le=10_000), PLAIN] = 1
    transformer: bool = False
    ratio: Annotated[float, Meta(ge=0.01, le=100), PLAIN] = 1.0
    """The tap: without load, the `from` end's voltage over the `to` end's, both per unit."""
    shift: Angle = 0.0
    """The degrees by which the `to` end lags."""
    live_end: Literal["from", "to"] | None = None
    """The end that stays connected while the link is open."""
    dc_line: bool = False
    """Its converters make it carry what the market says."""

    @property
    def is_transformer(self) -> bool:
        return self.transformer or self.type in TRANSFORMERS


class Terminal(Frozen, frozen=True):
    """A prosumer as the power flow sees it. Reactive power is in the unit of power: kvar for kW."""

    kv: Annotated[Annotated[float, Meta(ge=0.001, le=10_000)] | None, PLAIN] = None
    """The nominal voltage between phases. By default, that of the prosumers that cables join it to."""
    set_point: Annotated[Annotated[float, Meta(ge=0.5, le=1.5)] | None, PLAIN] = None
    """The voltage that it holds, per unit. A grid connection holds 1 by default."""
    angle: Angle = 0.0
    """Of a grid connection's voltage, in degrees."""
    power_factor: PowerFactor = 1.0
    """Of its load, which draws reactive power; or gives it, if this is negative."""
    generation_power_factor: PowerFactor = 1.0
    """Of its generation, which gives reactive power; or draws it, if this is negative."""
    load: Annotated[Number, POWER] = 0.0
    generation: Annotated[Number, POWER] = 0.0
    """With `load`, the sizes of the two where an offer is their sum, so that a net can be taken apart."""
    reactive: Annotated[Number, POWER] = 0.0
    """Drawn whatever it trades."""
    shunt_power: Annotated[Number, POWER] = 0.0
    shunt_reactive: Annotated[Number, POWER] = 0.0
    """Drawn at the nominal voltage, and growing with its square. A capacitor's is negative."""


COUPLER = Circuit(r=0.0, x=0.0)


class CableType(NamedTuple):
    """Ohms and nanofarads per km."""

    kv: float
    r: float
    x: float
    nanofarads: float
    amperes: float

    def kva_at(self, kv: float) -> float:
        return math.sqrt(3) * kv * self.amperes


class TransformerType(NamedTuple):
    kva: float
    short_circuit_percent: float
    resistive_percent: float
    iron_kw: float
    high_kv: float = 20.0
    low_kv: float = 0.4


CABLES = {
    "NAYY 4x50": CableType(0.4, 0.642, 0.083, 210, 142),
    "NAYY 4x120": CableType(0.4, 0.225, 0.080, 264, 242),
    "NAYY 4x150": CableType(0.4, 0.208, 0.080, 261, 270),
    "NAYY 4x240": CableType(0.4, 0.1267, 0.0798, 870, 357),
    "Overhead 24-AL1": CableType(0.4, 1.2012, 0.335, 11.25, 140),
    "Overhead 48-AL1": CableType(0.4, 0.5939, 0.3, 12.2, 210),
    "Overhead 94-AL1": CableType(0.4, 0.306, 0.29, 13.2, 350),
    "NA2XS2Y 1x95": CableType(20, 0.313, 0.132, 216, 252),
    "NA2XS2Y 1x185": CableType(20, 0.161, 0.117, 273, 362),
    "NA2XS2Y 1x240": CableType(20, 0.122, 0.112, 304, 421),
}
TRANSFORMERS = {
    "160 kVA": TransformerType(160, 4, 1.46875, 0.46),
    "250 kVA": TransformerType(250, 6, 1.44, 0.8),
    "400 kVA": TransformerType(400, 6, 1.425, 1.35),
    "630 kVA": TransformerType(630, 6, 1.206, 1.65),
    "25 MVA": TransformerType(25_000, 12, 0.41, 14, 110, 20),
    "40 MVA": TransformerType(40_000, 16.2, 0.34, 18, 110, 20),
}


@lru_cache(maxsize=256)
def standard_type(text: str) -> str | None:
    """The catalogue's name for a type as people type it: nayy 4×150 SE, 400kva."""

    def key(name: str) -> str:
        bare = re.sub(r"[\s_-]", "", name.lower().replace("×", "x").replace("*", "x"))
        return re.sub(r"(mm2|mm²)?(se|sm)?(0[.,]6/1kv)?$", "", bare, count=1).removeprefix("overhead")

    wanted = key(text[:200])
    return next((name for name in (*CABLES, *TRANSFORMERS) if key(name) == wanted), None)


def impedance_of(circuit: Circuit, kv: float) -> tuple[complex, complex] | None:
    """Series ohms and shunt siemens of all its circuits, seen from the `to` end, whose level is `kv`."""
    cable, transformer = CABLES.get(circuit.type), TRANSFORMERS.get(circuit.type)
    r = x = g = b = 0.0
    if transformer:
        base = 1000 * kv**2 / transformer.kva
        r = transformer.resistive_percent / 100 * base
        x = math.sqrt((transformer.short_circuit_percent / 100 * base) ** 2 - r**2)
        g = 1000 * transformer.iron_kw / kv**2
    elif cable and circuit.length is not None:
        r, x = cable.r * circuit.length, cable.x * circuit.length
        b = 2 * math.pi * HERTZ * cable.nanofarads * circuit.length / 1000
    elif circuit.r is None and circuit.x is None:
        return None
    elif circuit.type and None in (circuit.r, circuit.x):
        return None  # the other was meant to come from the type
    series = complex(_typed(circuit.r, r), _typed(circuit.x, x))
    shunt = complex(_typed(circuit.g, g), _typed(circuit.b, b)) / 1e6
    return series / circuit.parallel, shunt * circuit.parallel


def _typed(value: float | None, standard: float) -> float:
    return standard if value is None else value


def rated_kva(circuit: Circuit, kv: float | None = None) -> float | None:
    """Of a standard type."""
    if cable := CABLES.get(circuit.type):
        return cable.kva_at(kv or cable.kv) * circuit.parallel
    if transformer := TRANSFORMERS.get(circuit.type):
        return transformer.kva * circuit.parallel
    return None


def reactive_share(power_factor: float) -> float:
    """Reactive over active power. A power factor of 0 counts as none given."""
    return math.sqrt(1 - power_factor**2) / power_factor if power_factor else 0.0
