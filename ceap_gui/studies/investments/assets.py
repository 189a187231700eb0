"""A battery, a roof or a link, as something that comes in sizes."""

from collections import Counter
from typing import Literal, NamedTuple

from msgspec.structs import replace

from ceap_gui.model import edits, series
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.household_edits import housed
from ceap_gui.model.market_inputs import Battery, Household, Series
from ceap_gui.model.numbers import significant
from ceap_gui.model.scenario import LinkKey, Scenario
from ceap_gui.model.units import RateNeeded, clean, factor
from ceap_gui.model.validation import check_known

AssetKind = Literal["battery", "roof", "link"]
ASSET_KINDS: tuple[AssetKind, ...] = ("battery", "roof", "link")

NEW_BATTERY_HOURS = 2.0
NEW_BATTERY_EFFICIENCY = 0.95
PEAK_SHARE = 0.8
"""Of their rating, about the most that panels deliver in a slot."""


class Asset(NamedTuple):
    kind: AssetKind
    subject: str | LinkKey
    kwp: float | None = None
    """Of a roof that is known only by its readings. Without it, the rating is estimated."""

    def place(self, scenario: Scenario) -> str:
        if isinstance(self.subject, LinkKey):
            return scenario.link_label(scenario.link_index_of[self.subject])
        return scenario.prosumer(self.subject).label

    def unit(self, scenario: Scenario) -> str:
        return {"battery": scenario.units.energy, "roof": "kWp", "link": scenario.units.power}[self.kind]

    def size(self, scenario: Scenario) -> float:
        """As it stands. Raises ScenarioError if it cannot be sized."""
        if isinstance(self.subject, LinkKey):
            link = scenario.links[scenario.link_index_of[self.subject]]
            if link.open or link.capacity is None:
                state = "open" if link.open else "unlimited"
                raise ScenarioError(f"Link {self.place(scenario)} is {state}, so its rating plays no part.")
            return clean(link.capacity / scenario.slot_hours)
        if self.kind == "battery":
            battery = _household(scenario, self.subject).battery
            return battery.capacity if battery else 0.0
        model, kwp = self.model_roof(scenario)
        return kwp if model == self.subject else 0.0

    def sized(self, scenario: Scenario, size: float) -> Scenario:
        if size == self.size(scenario):
            return scenario
        if isinstance(self.subject, LinkKey):
            return edits.update_links(scenario, [self.subject], capacity=clean(size * scenario.slot_hours))
        household = _household(scenario, self.subject)
        if self.kind == "battery":
            household = replace(household, battery=_battery_of_size(household.battery, size))
        else:
            id, kwp = self.model_roof(scenario)
            household = _with_panels(household, _household(scenario, id), size / kwp, size)
        changed = housed(scenario.prosumer(self.subject), household)
        return edits.update_prosumers(scenario, [changed.id], household=household, follows=changed.follows)

    def model_roof(self, scenario: Scenario) -> tuple[str, float]:
        """Whose generation is scaled, and its kWp: the household's own, or else a neighbour's."""
        assert isinstance(self.subject, str)
        own = _household(scenario, self.subject)
        if own.net_demand != () and _peak(scenario, _scaled(own.net_demand, -1)) > 0:
            raise ScenarioError(
                f"{self.place(scenario)} has only a net demand, which does not tell what its roof generates. "
                "Give it a demand and a generation."
            )
        others = [(each.id, each.household) for each in scenario.prosumers if each.household]
        others.sort(key=lambda each: each[1].roof is None)  # a stated rating is better than an estimate
        for id, household in [(self.subject, own), *others]:
            if (peak := _peak(scenario, household.generation)) > 0:
                if household.roof:
                    return id, household.roof.kwp
                return id, self.kwp or _estimated_kwp(scenario, peak)
        raise ScenarioError(
            f"Nobody has a roof to scale. Give {self.place(scenario)} one of any size, then sweep from 0."
        )


def asset_of(scenario: Scenario, what: str, subject: str | int, kwp: float | None = None) -> Asset:
    """A link is given by its index, and a battery or a roof by its prosumer's id."""
    check_known("thing to size", what, ASSET_KINDS)
    if kwp is not None and (what != "roof" or not 0 < kwp <= 1e9):
        raise ScenarioError("A kWp must be above 0, and is given for a roof only.")
    if what != "link":
        check_known("prosumer", str(subject), scenario.index_of)
        return Asset("roof" if what == "roof" else "battery", str(subject), kwp)
    if subject not in range(len(scenario.links)):
        raise ScenarioError(
            f"There is no link {subject}. The {len(scenario.links)} links are counted from 0."
        )
    return Asset("link", scenario.link_keys[int(subject)])


def _household(scenario: Scenario, id: str) -> Household:
    """A junction gets an empty one on the commonest tariff, as a community's battery would."""
    if household := scenario.prosumer(id).household:
        return household
    names = "buy_price", "sell_price", "import_fee", "buy_margin", "sell_margin"
    tariffs = Counter(
        tuple(getattr(each.household, name) for name in names)
        for each in scenario.prosumers
        if each.household
    )
    if not tariffs:
        raise ScenarioError("There are no households yet.")
    return Household(demand=0.0, **dict(zip(names, tariffs.most_common(1)[0][0], strict=True)))


def _battery_of_size(old: Battery | None, size: float) -> Battery | None:
    if size == 0:
        return None
    if not old or not old.capacity:
        return Battery(size, 0.0, power=size / NEW_BATTERY_HOURS, efficiency=NEW_BATTERY_EFFICIENCY)
    ratio = size / old.capacity

    def charge(amount: float) -> float:
        """A larger battery must not come with free energy."""
        return min(amount * min(ratio, 1.0), size)

    return replace(
        old,
        capacity=size,
        initial=charge(old.initial),
        reserve=charge(old.reserve),
        final=None if old.final is None else charge(old.final),
        power=None if old.power is None else clean(old.power * ratio),
    )


def _with_panels(household: Household, model: Household, ratio: float, kwp: float) -> Household:
    if kwp == 0:
        return replace(household, generation=None if household.demand is not None else 0.0, roof=None)
    household = series.with_field(household, "generation", _scaled(model.generation or 0.0, ratio))
    return replace(household, roof=model.roof and replace(model.roof, kwp=kwp))


def _scaled(values: Series, ratio: float) -> Series:
    if isinstance(values, dict):
        return {name: weight * ratio for name, weight in values.items()}
    if isinstance(values, tuple):
        return tuple(value * ratio for value in values)
    return values * ratio


def _peak(scenario: Scenario, values: Series | None) -> float:
    slots = range(scenario.clock.slots) if values else range(0)
    return max((each for each in series.values(scenario, values, slots) if each > 0), default=0.0)


def _estimated_kwp(scenario: Scenario, peak: float) -> float:
    try:
        in_kwh = float(factor("energy", scenario.units.energy, "kWh"))
    except RateNeeded:
        raise ScenarioError(f"Give the roof's kWp; {scenario.units.energy} do not tell it.") from None
    return significant(peak * in_kwh / scenario.slot_hours / PEAK_SHARE, 2)
