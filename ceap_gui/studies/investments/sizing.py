"""A year at each of several sizes, and the size that pays best."""

from collections.abc import Sequence
from functools import partial
from typing import Literal, NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from ceap_gui.markets.monitor import Monitor
from ceap_gui.model import edits, variants
from ceap_gui.model.base import MAX_NAME, MAX_NUMBER, MAX_VARIANTS, ScenarioError
from ceap_gui.model.numbers import rounded
from ceap_gui.model.results import JsonAnswer
from ceap_gui.model.scenario import USUAL_LIFETIME, Scenario, Variant
from ceap_gui.model.valuation import tidy
from ceap_gui.studies.investments.appraisal import Appraisal, Outlay, appraise, best_of, checked_lifetime
from ceap_gui.studies.investments.assets import Asset
from ceap_gui.studies.investments.runs import BeforeAndAfter, studied
from ceap_gui.studies.year.result import YearResult

MOST_SIZES = 50
LARGEST_SIZE = 1e9


class Quote(NamedTuple):
    """What more of an asset costs. The upkeep is for a year, as a share of the cost."""

    unit_cost: float
    fixed_cost: float = 0.0
    lifetime: float = USUAL_LIFETIME
    upkeep_share: float = 0.0

    def checked(self) -> "Quote":
        if not (0 <= self.unit_cost <= MAX_NUMBER and 0 <= self.fixed_cost <= MAX_NUMBER):
            raise ScenarioError(f"A cost must be from 0 to {MAX_NUMBER:g}.")
        if not 0 <= self.upkeep_share <= 1:
            raise ScenarioError("The upkeep must be from 0 to 100 % of the cost.")
        checked_lifetime(self.lifetime)
        return self

    def outlay(self, added: float) -> Outlay:
        cost = tidy(self.fixed_cost + self.unit_cost * added) if added > 0 else 0.0
        return Outlay(cost, self.lifetime, tidy(cost * self.upkeep_share))


class SizeRuns(NamedTuple):
    """The sizes rise. The first is the one that the others are compared with."""

    asset: Asset
    present: float
    sizes: list[float]
    results: list[YearResult]


class SizePoint(Struct, frozen=True):
    size: float
    appraisal: Appraisal


class Sizing(JsonAnswer, frozen=True, kw_only=True):
    what: str
    place: str
    unit: str
    outcome: str
    discount_rate: float
    days: int
    retail_not_counted: bool
    present_size: float
    best_size: float | None
    """None if no size pays."""
    best_at_end: Literal["smallest", "largest"] | None
    points: list[SizePoint]


def sizes_between(start: float, stop: float, count: float) -> list[float]:
    if count != int(count) or not 2 <= count <= MOST_SIZES:
        raise ScenarioError(f"A sweep takes a whole number of sizes from 2 to {MOST_SIZES}.")
    return [
        tidy(start + (stop - start) * step / (count - 1), abs(stop - start)) for step in range(int(count))
    ]


def check_sizes(sizes: Sequence[float]) -> None:
    if not all(0 <= size <= LARGEST_SIZE for size in sizes):
        raise ScenarioError(f"A size must be from 0 to {rounded(LARGEST_SIZE)}.")
    if len(sizes) > MOST_SIZES:
        raise ScenarioError(f"A sweep takes {MOST_SIZES} sizes at most.")


def _planned(present: float, sizes: Sequence[float]) -> list[float]:
    check_sizes(sizes)
    planned = sorted({min([present, *sizes]), *map(float, sizes)})
    if len(planned) < 2:
        raise ScenarioError(f"Give a size above {rounded(planned[0])} to compare with it.")
    return planned


def run_sizes(
    scenario: Scenario,
    asset: Asset,
    sizes: Sequence[float],
    scheduler: str | None,
    monitor: Monitor,
) -> SizeRuns:
    present = asset.size(scenario)
    planned = _planned(present, sizes)
    if asset.kind == "battery" and planned[0] < present:
        scenario = _emptied(scenario, str(asset.subject))
    results = monitor.map("Size", partial(_at_size, scenario, asset), planned, scheduler)
    if len({(each.first_day, each.days) for each in results}) > 1:
        raise ScenarioError("The roof's generation covers other days than the rest. Choose a period.")
    return SizeRuns(asset, present, planned, results)


def _emptied(scenario: Scenario, id: str) -> Scenario:
    """Or the larger sizes would start with more free energy than the smaller."""
    household = scenario.prosumer(id).household
    assert household and household.battery
    battery = replace(household.battery, initial=household.battery.reserve)
    return edits.update_prosumers(scenario, [id], household=replace(household, battery=battery))


def _at_size(scenario: Scenario, asset: Asset, size: float) -> YearResult:
    return studied(asset.sized(scenario, size))


def priced(scenario: Scenario, runs: SizeRuns, quote: Quote, outcome: str) -> Sizing:
    sizes, before = runs.sizes, runs.results[0]
    appraisals = [
        appraise(
            BeforeAndAfter(before, after), quote.outlay(size - sizes[0]), outcome, scenario.discount_rate
        )
        for size, after in zip(sizes, runs.results, strict=True)
    ]
    best = best_of(appraisals)
    end: Literal["smallest", "largest"] | None = None
    if best == len(sizes) - 1:
        end = "largest"
    elif best == 1:
        end = "smallest"
    return Sizing(
        what=runs.asset.kind,
        place=runs.asset.place(scenario),
        unit=runs.asset.unit(scenario),
        outcome=outcome,
        discount_rate=scenario.discount_rate,
        days=before.days,
        retail_not_counted=before.retail_not_counted,
        present_size=runs.present,
        best_size=None if best is None else sizes[best],
        best_at_end=end,
        points=[SizePoint(*each) for each in zip(sizes, appraisals, strict=True)],
    )


def with_variant(file: Scenario, shown: int, runs: SizeRuns, size: float, quote: Quote) -> Scenario:
    """Adds a last variant: the one shown at this size, with what it costs beyond the base."""
    if len(file.variants) >= MAX_VARIANTS:
        raise ScenarioError(f"There are {MAX_VARIANTS} variants already, which is the limit.")
    grid, asset = variants.resolve(file, shown), runs.asset
    title = f"{asset.kind.capitalize()} of {rounded(size)} {asset.unit(grid)} at {asset.place(grid)}"
    name = title = title[: MAX_NAME - 10]
    taken = {each.casefold() for each in variants.names(file)}
    for number in range(2, len(taken) + 2):
        if name.casefold() in taken:
            name = f"{title} ({number})"
    wanted, there = (quote.outlay(each - runs.sizes[0]) for each in (size, runs.present))
    own = file.variants[shown - 1] if shown else Variant(name, cost=0.0, lifetime=quote.lifetime)
    cost, upkeep, lifetime = wanted.cost or 0.0, wanted.upkeep, quote.lifetime
    if own.cost is not None:
        cost = max(own.cost + cost - (there.cost or 0.0), 0.0)
        upkeep = max((own.upkeep or 0.0) + upkeep - there.upkeep, 0.0)
        lifetime = min(lifetime, own.lifetime)
    new = Variant(name, cost=cost, lifetime=lifetime, upkeep=upkeep or None)
    file = replace(file, variants=(*file.variants, new))
    return variants.fold(
        file, len(file.variants), replace(asset.sized(grid, size), base_name=name, caption="")
    )
