"""A day-ahead result in a few sentences and two charts."""

from ceap_gui.markets.auction.result import AuctionResult
from ceap_gui.model.numbers import counted, rounded
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.valuation import tidy
from ceap_gui.present.auction import views
from ceap_gui.present.money import said
from ceap_gui.present.overview import Answer, money_chart


def answer(scenario: Scenario, result: AuctionResult) -> Answer:
    units, outcome = scenario.units, result.outcomes["auction"]
    savings = [
        (prosumer.label, tidy(day.utility - day.alone_utility, 1e3 * abs(day.utility)))
        for prosumer, day in zip(scenario.prosumers, result.prosumers, strict=True)
        if prosumer.household
    ]
    saved = tidy(result.total_utility - result.alone_utility, 1e3 * abs(result.alone_utility))
    verb = "save" if saved >= 0 else "lose"
    winners, losers = sum(x > 0 for _, x in savings), sum(x < 0 for _, x in savings)
    parts = [
        f"By trading with each other, the households {verb} {said(units, abs(saved))} on this day.",
        f"Better off than alone: {winners} of {counted(len(savings), 'household')}.",
    ]
    if losers:
        parts.append(f"Worse off: {losers}.")
    if outcome.kept_local is not None:
        parts.append(f"{views.percent(outcome.kept_local)} of their surplus is kept local.")
    if outcome.curtailed:
        parts.append(f"{units.of_energy(outcome.curtailed)} of generation is unused (curtailed).")
    if outcome.overloaded_hours:
        parts.append(f"Links are overloaded for {rounded(outcome.overloaded_hours)} h.")
    chart = money_chart("What each saves", units, savings, ("saves", "loses"))
    return Answer(" ".join(parts), [chart, views.community_charts(scenario, result)[1]])
