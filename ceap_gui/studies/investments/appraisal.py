"""The quick part: from two studies and a cost to a payback time. Money is in the scenario's unit."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

from msgspec import Struct

from ceap_gui.model.base import ScenarioError
from ceap_gui.model.results import JsonAnswer, Status
from ceap_gui.model.scenario import MAX_LIFETIME, Scenario
from ceap_gui.model.valuation import tidy
from ceap_gui.studies.investments.runs import BeforeAndAfter, VariantRuns, years_in
from ceap_gui.studies.year.result import YearResult

Verdict = Literal["pays", "not-at-this-rate", "not-within-lifetime", "never", "no-cost", "no-change"]


class Outlay(NamedTuple):
    cost: float | None
    lifetime: float
    upkeep: float


class Appraisal(Struct, frozen=True, kw_only=True):
    """Every figure but `days` and the cost is for a year."""

    cost: float | None
    lifetime: float
    upkeep: float
    saving: float
    """Off the sum of all bills, before upkeep."""
    payback_years: float | None
    """Not discounted. None if it never pays back, or has no cost."""
    net_present_value: float | None
    verdict: Verdict
    days: int
    status: Status
    added_demand: float
    overloaded_hours_before: float
    overloaded_hours: float
    savings: dict[str, float]
    """By prosumer."""


class VariantAppraisal(Struct, frozen=True):
    name: str
    appraisal: Appraisal | None
    problem: str | None = None


class InvestmentComparison(JsonAnswer, frozen=True, kw_only=True):
    outcome: str
    discount_rate: float
    days: int
    retail_not_counted: bool
    variants: list[VariantAppraisal]


def checked_rate(rate: float) -> float:
    if not 0 <= rate <= 1:
        raise ScenarioError("The discount rate must be from 0 to 100 %.")
    return rate


def checked_lifetime(years: float) -> float:
    if not 0 < years <= MAX_LIFETIME:
        raise ScenarioError(f"A lifetime must be above 0, and {MAX_LIFETIME} years at most.")
    return years


def annuity(rate: float, years: float) -> float:
    """What 1 at the end of every year is worth today."""
    if rate == 0:
        return years
    return -math.expm1(-years * math.log1p(rate)) / rate


def appraise(run: BeforeAndAfter, outlay: Outlay, outcome: str, rate: float) -> Appraisal:
    before, after = run
    years = years_in(before.days)
    old, new = _bills(before, outcome), _bills(after, outcome)
    # Two solves of the same problem agree only to the solver's tolerance.
    noise = 1e-9 * sum(map(abs, old.values()))

    def yearly(change: float) -> float:
        return tidy(change / years) if abs(change) > noise else 0.0

    saving = yearly(before.outcomes[outcome].bill - after.outcomes[outcome].bill)
    net = saving - outlay.upkeep
    payback = value = None
    if outlay.cost is not None:
        value = tidy(net * annuity(rate, outlay.lifetime) - outlay.cost, outlay.cost)
        payback = tidy(outlay.cost / net) if net > 0 else None
    return Appraisal(
        cost=outlay.cost,
        lifetime=outlay.lifetime,
        upkeep=outlay.upkeep,
        saving=saving,
        payback_years=payback,
        net_present_value=value,
        verdict=_verdict(outlay, net, payback, value),
        days=before.days,
        status="optimal" if before.status == after.status == "optimal" else "feasible",
        added_demand=tidy((after.demand - before.demand) / years, 1e3 * before.demand / years),
        overloaded_hours_before=tidy(before.outcomes[outcome].overloaded_hours / years),
        overloaded_hours=tidy(after.outcomes[outcome].overloaded_hours / years),
        savings={id: yearly(old.get(id, 0.0) - new.get(id, 0.0)) for id in old | new},
    )


def _bills(result: YearResult, outcome: str) -> dict[str, float]:
    return {member.id: member.bills[outcome] for member in result.prosumers}


def _verdict(outlay: Outlay, net: float, payback: float | None, value: float | None) -> Verdict:
    if value is None:
        return "no-cost"
    if net == 0 == outlay.cost:
        return "no-change"
    if payback is None:
        return "never"
    if payback > outlay.lifetime:
        return "not-within-lifetime"
    return "pays" if value >= 0 else "not-at-this-rate"


def compare(file: Scenario, runs: VariantRuns, outcome: str) -> InvestmentComparison:
    rows = []
    for variant, run in zip(file.variants, runs.variants, strict=True):
        if isinstance(run, str):
            rows.append(VariantAppraisal(variant.name, None, run))
        else:
            outlay = Outlay(variant.cost, variant.lifetime, variant.upkeep or 0.0)
            rows.append(VariantAppraisal(variant.name, appraise(run, outlay, outcome, file.discount_rate)))
    return InvestmentComparison(
        outcome=outcome,
        discount_rate=file.discount_rate,
        days=runs.base.days,
        retail_not_counted=runs.base.retail_not_counted,
        variants=rows,
    )


def best_of(appraisals: Sequence[Appraisal]) -> int | None:
    """The first with the highest net present value, if that is above 0."""
    values = [each.net_present_value or 0.0 for each in appraisals]
    return values.index(max(values)) if values and max(values) > 0 else None
