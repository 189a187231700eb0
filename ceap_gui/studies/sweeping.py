"""What can be swept in each market, and the sweeps that a scenario keeps."""

from typing import Any, Literal, NamedTuple

from msgspec.structs import replace

from ceap_gui.model.base import ScenarioError
from ceap_gui.model.scenario import LinkKey, Scenario
from ceap_gui.model.selection import Item
from ceap_gui.model.what_ifs import SavedSweep
from ceap_gui.studies import what_if
from ceap_gui.studies.investments.assets import Asset
from ceap_gui.studies.what_if import Parameter, round_up

SWEPT = {
    "spot": ("capacity", "price", "volume"),
    "auction": ("capacity", "battery"),
    "balancing": ("imbalance", "operator-price"),
}


class BatterySize(NamedTuple):
    subject: str
    what: str = "battery"

    def unit(self, scenario: Scenario) -> str:
        return scenario.units.energy

    def title(self, scenario: Scenario) -> str:
        return f"Battery of {scenario.prosumer(self.subject).label}"

    def value(self, scenario: Scenario) -> float:
        return Asset("battery", self.subject).size(scenario)

    def applied(self, scenario: Scenario, value: float) -> Scenario:
        if value < 0:
            raise ScenarioError("A battery's size cannot be negative.")
        return Asset("battery", self.subject).sized(scenario, value)

    def usual_range(self, scenario: Scenario) -> tuple[float, float]:
        return 0.0, round_up(2 * self.value(scenario) or 20)


class BalancingTerm(NamedTuple):
    what: Literal["imbalance", "operator-price"]
    subject: None = None

    def unit(self, scenario: Scenario) -> str:
        return scenario.units.energy if self.what == "imbalance" else scenario.units.price

    def title(self, scenario: Scenario) -> str:
        return "Imbalance of the aggregator" if self.what == "imbalance" else "Price of the operator"

    def value(self, scenario: Scenario) -> float:
        assert scenario.balancing
        return scenario.balancing.imbalance if self.what == "imbalance" else scenario.balancing.price

    def applied(self, scenario: Scenario, value: float) -> Scenario:
        assert scenario.balancing
        if self.what == "operator-price":
            return replace(scenario, balancing=replace(scenario.balancing, price=value))
        if value < 0:
            raise ScenarioError("An imbalance cannot be negative.")
        return replace(scenario, balancing=replace(scenario.balancing, imbalance=value))

    def usual_range(self, scenario: Scenario) -> tuple[float, float]:
        top = round_up(2 * abs(self.value(scenario)))
        return top / 20, top


Varied = Parameter | BatterySize | BalancingTerm


def available(scenario: Scenario, market: str, item: Item | None) -> list[Varied]:
    if market == "spot":
        return list(what_if.parameters(scenario, item))
    if market == "balancing":
        return [BalancingTerm("imbalance"), BalancingTerm("operator-price")] if scenario.balancing else []
    if market != "auction":
        return []
    if isinstance(item, LinkKey):
        return [Parameter("capacity", item)]
    return [BatterySize(item)] if isinstance(item, str) and scenario.prosumer(item).household else []


def subject_of(saved: SavedSweep) -> str | LinkKey | None:
    return LinkKey(*saved.link, saved.nth) if saved.link else saved.prosumer


def varied_by(scenario: Scenario, saved: SavedSweep) -> Varied | None:
    """None if this variant lacks what the sweep varies."""
    subject = subject_of(saved)
    if subject is not None and subject not in scenario.index_of and subject not in scenario.link_index_of:
        return None
    return next(
        (each for each in available(scenario, saved.market, subject) if each.what == saved.what), None
    )


def asset_sized_by(scenario: Scenario, saved: SavedSweep) -> Asset | None:
    subject = subject_of(saved)
    if saved.market != "year" or subject is None:
        return None
    if saved.what == "link" and subject in scenario.link_index_of:
        return Asset("link", subject)
    if saved.what in ("battery", "roof") and subject in scenario.index_of:
        return Asset(saved.what, subject, saved.kwp)
    return None


def to_save(
    market: Any, what: Any, subject: str | LinkKey | None, start: float, stop: float, points: float
) -> SavedSweep:
    saved = SavedSweep(market, what, start, stop, int(points))
    if isinstance(subject, LinkKey):
        return replace(saved, link=(subject.source, subject.target), nth=subject.nth)
    return replace(saved, prosumer=subject)


def kept(scenario: Scenario, market: str, what: str, subject: str | LinkKey | None) -> SavedSweep | None:
    key = to_save(market, what, subject, 0, 0, 2).key
    return next((each for each in scenario.sweeps if each.key == key), None)


def without_sweep(file: Scenario, saved: SavedSweep) -> Scenario:
    return replace(file, sweeps=tuple(each for each in file.sweeps if each.key != saved.key))


def with_sweep(file: Scenario, saved: SavedSweep) -> Scenario:
    sweeps = {each.key: each for each in (*file.sweeps, saved)}
    return replace(file, sweeps=tuple(sweeps.values()))
