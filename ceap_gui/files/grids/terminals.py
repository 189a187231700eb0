"""What a power-system file says of a bus beyond its active power, and the prosumer's data made of it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

import msgspec

from ceap_gui.model.electrical import Circuit, Terminal
from ceap_gui.model.fields import fields_of
from ceap_gui.model.numbers import significant

Data = TypeVar("Data", Circuit, Terminal)

_DIGITS = 10


@dataclass
class BusData:
    """In MW and Mvar."""

    kv: float | None = None
    set_point: float | None = None
    angle: float = 0.0
    load: complex = 0j
    generation: complex = 0j
    reactive: float = 0.0
    shunt: complex = 0j

    def draw(self, power: complex) -> None:
        """One device's set power. A negative one is generation."""
        if power.real > 0:
            self.load += power
        elif power.real < 0:
            self.generation -= power
        else:
            self.reactive += power.imag

    def terminal(self, sizes: Sequence[float], per_mw: float) -> Terminal:
        """`sizes` are the most that its offer takes and gives."""
        factors = _power_factor(self.load), _power_factor(self.generation)
        is_a_sum = all(0 < size < math.inf for size in sizes) and factors != (1, 1)
        load, generation = sizes if is_a_sum else (0.0, 0.0)
        powers = {
            "load": load,
            "generation": generation,
            "reactive": self.reactive,
            "shunt_power": self.shunt.real,
            "shunt_reactive": self.shunt.imag,
        }
        return Terminal(
            self.kv and significant(self.kv, _DIGITS),
            self.set_point and significant(self.set_point, 7),
            self.angle,
            *factors,
            **{name: significant(power * per_mw, 7) for name, power in powers.items() if power},
        )


def _power_factor(power: complex) -> float:
    if not power.imag:
        return 1.0
    return significant(math.copysign(power.real / abs(power), power.imag), _DIGITS)


def circuit_of(ohms: complex, siemens: complex = 0j, ratio: float = 1.0, shift: float = 0.0) -> Circuit:
    return Circuit(
        r=significant(ohms.real, 7),
        x=significant(ohms.imag, 7),
        b=significant(siemens.imag * 1e6, 7) or None,
        g=significant(siemens.real * 1e6, 7) or None,
        ratio=significant(ratio, 7),
        shift=significant(math.remainder(shift, 360), 9) + 0.0,
    )


def usable(data: Data | None) -> Data | None:
    """None if a value is out of range, since the market of a file needs none of this."""
    if data is None:
        return None
    values = {field.name: (getattr(data, field.name), field.default) for field in fields_of(type(data))}
    try:  # without restated defaults, which would be saved
        return msgspec.convert(
            {key: value for key, (value, usual) in values.items() if value != usual}, type(data)
        )
    except msgspec.ValidationError:
        return None
