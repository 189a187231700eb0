"""The impedances of pandapower's branches, by the element models in its documentation."""

import cmath
import math
from collections.abc import Callable
from typing import NamedTuple

from msgspec.structs import replace

from ceap_gui.files.grids.pandapower_tables import Element, Net
from ceap_gui.files.grids.terminals import circuit_of
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.electrical import COUPLER, Circuit

_SIDES = ("hv", "mv", "lv")
_SWITCH_R_OVER_X = 2


class _Winding(NamedTuple):
    """A two-winding transformer. Its rated voltages are per unit of its buses', turned by the taps."""

    high: complex
    low: complex
    impedance: complex
    """Per unit of 1 MVA and of its own voltage."""
    admittance: complex
    shift: float

    def circuit(self, kv: float) -> Circuit:
        """From the high side to the low one, whose bus has this level."""
        base, turns = abs(self.low * kv) ** 2, self.high / self.low
        to_pi = 1 + self.impedance * self.admittance / 4  # pandapower's model is a T
        shift = self.shift + math.degrees(cmath.phase(turns))
        circuit = circuit_of(self.impedance * to_pi * base, self.admittance / to_pi / base, abs(turns), shift)
        return replace(circuit, transformer=True)

    def turned(self) -> "_Winding":
        return self._replace(high=self.low, low=self.high, shift=-self.shift)


def read_circuit(read: Callable[..., Circuit], *arguments: object) -> Circuit | None:
    """None where the file lacks a value or has an impossible one."""
    try:
        return read(*arguments)
    except (ScenarioError, ArithmeticError, ValueError, TypeError):
        return None


def _kv(net: Net, element: Element, column: str) -> float:
    return net.buses[net.bus_of(element, column)].number("vn_kv")


def of_line(net: Net, line: Element) -> Circuit:
    length, hertz = line.number("length_km"), float(net.entries.get("f_hz") or 50)
    ohms = complex(line.number("r_ohm_per_km"), line.number("x_ohm_per_km"))
    charging = 2 * math.pi * hertz * line.number("c_nf_per_km", 0) / 1e9
    circuit = circuit_of(ohms * length, complex(line.number("g_us_per_km", 0) / 1e6, charging) * length)
    return replace(circuit, length=round(length, 7), parallel=round(line.number("parallel", 1)))


def of_switch(net: Net, switch: Element) -> Circuit:
    if ohms := switch.number("z_ohm", 0):
        return circuit_of(cmath.rect(ohms, math.atan2(1, _SWITCH_R_OVER_X)))
    return COUPLER


def of_impedance(net: Net, element: Element) -> Circuit:
    kv = _kv(net, element, "to_bus")
    base = kv**2 / element.number("sn_mva")
    series = complex(element.number("rft_pu"), element.number("xft_pu"))
    shunt = sum(complex(element.number(f"g{end}_pu", 0), element.number(f"b{end}_pu", 0)) for end in "ft")
    return replace(circuit_of(series * base, shunt / base), transformer=kv != _kv(net, element, "from_bus"))


def of_transformer(net: Net, trafo: Element) -> Circuit:
    high, low = (_rated(net, trafo, side) * _tap(trafo, side) for side in ("hv", "lv"))
    mva = trafo.number("sn_mva")
    impedance = _short_circuit(trafo.number("vk_percent"), trafo.number("vkr_percent")) / mva
    winding = _Winding(high, low, impedance, _magnetising(trafo, mva), trafo.number("shift_degree", 0))
    return replace(winding.circuit(_kv(net, trafo, "lv_bus")), parallel=round(trafo.number("parallel", 1)))


def of_winding(net: Net, trafo: Element, side: str) -> Circuit:
    """From one bus of a three-winding transformer to its star point, which has the high side's level."""
    pairs = {}
    for first, second in zip(_SIDES, ("mv", "lv", "hv"), strict=True):
        mva = min(trafo.number(f"sn_{first}_mva"), trafo.number(f"sn_{second}_mva"))
        percents = trafo.number(f"vk_{first}_percent"), trafo.number(f"vkr_{first}_percent")
        pairs[first, second] = _short_circuit(*percents) / mva
    impedance = sum(each if side in pair else -each for pair, each in pairs.items()) / 2
    has_losses = side == (trafo.cells.get("loss_side") if trafo.cells.get("loss_side") in _SIDES else "hv")
    admittance = _magnetising(trafo, trafo.number(f"sn_{side}_mva")) if has_losses else 0j
    star, terminal = complex(_rated(net, trafo, "hv")), complex(_rated(net, trafo, side))
    if trafo.flag("tap_at_star_point", False):
        star /= _tap(trafo, side)
    else:
        terminal *= _tap(trafo, side)
    shift = 0.0 if side == "hv" else trafo.number(f"shift_{side}_degree", 0)
    return _Winding(star, terminal, impedance, admittance, shift).turned().circuit(_kv(net, trafo, "hv_bus"))


def _rated(net: Net, trafo: Element, side: str) -> float:
    return trafo.number(f"vn_{side}_kv") / _kv(net, trafo, f"{side}_bus")


def _short_circuit(percent: float, resistive: float) -> complex:
    return complex(resistive, math.copysign(math.sqrt(percent**2 - resistive**2), percent)) / 100


def _magnetising(trafo: Element, mva: float) -> complex:
    iron, whole = trafo.number("pfe_kw", 0) / 1000, trafo.number("i0_percent", 0) / 100 * mva
    return complex(iron, -math.sqrt(max(whole**2 - iron**2, 0)))


def _tap(trafo: Element, side: str) -> complex:
    """What the tap changers multiply this side's rated voltage by."""
    factor = 1 + 0j
    for tap in ("tap", "tap2"):
        position, neutral = trafo.optional(f"{tap}_pos"), trafo.optional(f"{tap}_neutral")
        if trafo.cells.get(f"{tap}_side") != side or position is None or neutral is None:
            continue
        steps = position - neutral
        share = steps * trafo.number(f"{tap}_step_percent", 0) / 100
        angle = math.radians(trafo.number(f"{tap}_step_degree", 0))
        before_version_3 = "Ideal" if trafo.flag(f"{tap}_phase_shifter", False) else "Ratio"
        kind = trafo.cells.get(f"{tap}_changer_type", before_version_3)
        if kind == "Ideal":
            factor *= cmath.rect(1, steps * angle or 2 * math.asin(share / 2))
        elif kind in ("Ratio", "Symmetrical"):
            factor *= 1 + cmath.rect(share, angle)
    return factor
