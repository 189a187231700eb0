"""The slow part: a year's study of each grid. Costs play no part in it, so they can change afterwards."""

from collections.abc import Sequence
from datetime import date
from functools import partial
from typing import NamedTuple

from msgspec.structs import replace

from ceap_gui.markets.monitor import Monitor, SolverError
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.scenario import Scenario
from ceap_gui.studies.year.result import YearResult

_DAYS_IN_A_YEAR = 365.25


class BeforeAndAfter(NamedTuple):
    """Two studies of the same days."""

    before: YearResult
    after: YearResult


VariantRun = BeforeAndAfter | str
"""A sentence says why a variant cannot be compared."""


class VariantRuns(NamedTuple):
    base: YearResult
    variants: list[VariantRun]


def years_in(days: int) -> float:
    """365 and 366 days are both one year."""
    years = days / _DAYS_IN_A_YEAR
    if round(years) and abs(years - round(years)) * _DAYS_IN_A_YEAR < 1:
        return float(round(years))
    return years


def studied(scenario: Scenario, first: date | None = None, last: date | None = None) -> YearResult:
    from ceap_gui.studies.year.study import study  # the window's process loads no solver

    return replace(study(scenario, first, last, check_grid=False), hourly_draw={}, months=[])


def run_variants(
    base: Scenario,
    variants: Sequence[Scenario],
    known_base: YearResult | None,
    scheduler: str | None,
    monitor: Monitor,
) -> VariantRuns:
    """A variant whose period differs from the base's is compared on the days that both have."""
    grids = list(variants) if known_base else [base, *variants]
    results = monitor.map("Variant", _attempt, grids, scheduler)
    before = known_base or results.pop(0)
    if isinstance(before, str):
        raise ScenarioError(before)
    runs = [after if isinstance(after, str) else BeforeAndAfter(before, after) for after in results]
    uneven = {index: run for index, run in enumerate(runs) if _days_differ(run)}
    if uneven:
        tasks = [(variants[index], run) for index, run in uneven.items()]
        again = monitor.map("Variant", partial(_on_common_days, base), tasks, scheduler)
        for index, run in zip(uneven, again, strict=True):
            runs[index] = run
    return VariantRuns(before, runs)


def _attempt(scenario: Scenario) -> YearResult | str:
    try:
        return studied(scenario)
    except (ScenarioError, SolverError) as error:
        return str(error)


def _days_differ(run: VariantRun) -> bool:
    return not isinstance(run, str) and len({(each.first_day, each.days) for each in run}) > 1


def _on_common_days(base: Scenario, task: tuple[Scenario, VariantRun]) -> VariantRun:
    variant, run = task
    assert not isinstance(run, str)
    if not run.before.first_day:
        return (
            f"Its period has {run.after.days} days and the base's {run.before.days}, and there are no dates."
        )
    first = max(date.fromisoformat(each.first_day or "") for each in run)
    last = min(date.fromisoformat(each.last_day or "") for each in run)
    if first > last:
        return "Its period has no day in common with the base's."
    return BeforeAndAfter(studied(base, first, last), studied(variant, first, last))
