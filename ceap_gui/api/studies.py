"""The year, and investments."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from msgspec.structs import replace

from ceap_gui.api.base import finite, ready, run
from ceap_gui.jobs.process import Job
from ceap_gui.jobs.year import year_job
from ceap_gui.model import released, variants
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.clock import parse_day
from ceap_gui.model.scenario import USUAL_LIFETIME, Scenario
from ceap_gui.model.sums import TypedMoney
from ceap_gui.model.validation import check_known, validated
from ceap_gui.studies.investments import sizing
from ceap_gui.studies.investments.appraisal import InvestmentComparison, checked_rate, compare
from ceap_gui.studies.investments.assets import asset_of
from ceap_gui.studies.investments.runs import run_variants
from ceap_gui.studies.year.result import OUTCOMES, SETTLEMENTS, YearResult


def year(
    scenario: Scenario,
    *,
    first: date | str | None = None,
    last: date | str | None = None,
    community_price: float | None = None,
    network_fee: float | None = None,
    settlement: str | None = None,
) -> YearResult:
    """Each member's bills alone, with sharing and with the auction, from the first day to the last."""
    scenario = with_year_rules(ready(scenario), first, last, community_price, network_fee, settlement)
    result: YearResult = run(year_job(scenario))
    return result


def investments(
    scenario: Scenario,
    *,
    outcome: str = "auction",
    discount_rate: float | None = None,
    scheduler: str | None = None,
    **rules: Any,
) -> InvestmentComparison:
    """Compares each variant with the base, as an investment. `rules` are the keywords of `year`."""
    file = _with_terms(scenario, outcome, discount_rate)
    if not file.variants:
        raise ScenarioError("The scenario has no variants to compare with its base.")
    base, *others = (with_year_rules(grid, **rules) for grid in variants.grids(file))
    return compare(file, run(Job(run_variants, (base, others, None, scheduler))), outcome)


def best_size(
    scenario: Scenario,
    what: str,
    subject: str | int,
    sizes: Sequence[float],
    *,
    unit_cost: float | str,
    fixed_cost: float | str = 0.0,
    lifetime: float = USUAL_LIFETIME,
    upkeep_share: float = 0.0,
    kwp: float | None = None,
    outcome: str = "auction",
    discount_rate: float | None = None,
    scheduler: str | None = None,
    **rules: Any,
) -> sizing.Sizing:
    """A year at each size of a "battery" or "roof" (by id) or a "link" (by index). A cost may be "400 €"."""
    grid = with_year_rules(variants.resolve(_with_terms(scenario, outcome, discount_rate), 0), **rules)
    asset = asset_of(grid, what, subject, kwp)
    sums = TypedMoney(grid.units)
    costs = [sums.parse(cost) if isinstance(cost, str) else cost for cost in (unit_cost, fixed_cost)]
    quote = sizing.Quote(costs[0], costs[1], lifetime, upkeep_share).checked()
    runs = run(Job(sizing.run_sizes, (grid, asset, finite(sizes), scheduler)))
    return sizing.priced(grid, runs, quote, outcome)


def _with_terms(scenario: Scenario, outcome: str, discount_rate: float | None) -> Scenario:
    check_known("outcome", outcome, OUTCOMES)
    file = released.unified(validated(scenario))
    return file if discount_rate is None else replace(file, discount_rate=checked_rate(discount_rate))


def with_year_rules(
    scenario: Scenario,
    first: date | str | None = None,
    last: date | str | None = None,
    community_price: float | None = None,
    network_fee: float | None = None,
    settlement: str | None = None,
) -> Scenario:
    given: dict[str, Any] = {}
    for key, day in (("first_day", first), ("last_day", last)):
        if day is not None:
            given[key] = day.isoformat()[:10] if isinstance(day, date) else str(parse_day(str(day)) or "")
    for key, price in (("community_price", community_price), ("network_fee", network_fee)):
        if price is not None:
            given[key] = finite([price])[0]
    if given.get("network_fee", 0) < 0:
        raise ScenarioError("The network fee cannot be negative.")
    if settlement is not None:
        check_known("settlement", settlement, SETTLEMENTS)
        given["settlement"] = settlement
    return replace(scenario, rules=replace(scenario.rules, **given))
