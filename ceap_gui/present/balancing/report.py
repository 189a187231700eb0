"""A balancing result as a report."""

from itertools import islice

from ceap_gui.markets.balancing.clearing import terms_of
from ceap_gui.markets.balancing.result import BalanceResult
from ceap_gui.model.scenario import Scenario
from ceap_gui.present.balancing import gains, views
from ceap_gui.present.money import said
from ceap_gui.present.report import MOST_CHARTS, Report, Section


def report(scenario: Scenario, result: BalanceResult) -> Report:
    terms, units = terms_of(scenario), scenario.units
    costs, prosumers = views.costs_table(scenario, result), views.prosumers_table(scenario, result)
    summary = [
        views.situation(scenario),
        (
            f"With personal prices its cost is {said(units, result.cost)}, "
            f"against {said(units, result.single_price.cost)} with one price for all, "
            f"and {said(units, result.operator_only_cost)} with the operator alone. "
            "A negative cost is income."
        ),
        gains.comparison(scenario, result),
    ]
    responses = filter(
        None, (views.response_chart(scenario, result, i) for i in range(len(result.prosumers)))
    )
    shown = []
    if len(prosumers.rows) > MOST_CHARTS:
        shown.append(f"These are the first {MOST_CHARTS}.")
    assumptions = [
        (
            "The aggregator knows each prosumer's costs, "
            "and each gives the amount that is best for it at its price."
        ),
        (
            f"No price is below {units.of_price(terms.min_price)}. "
            f"The aggregator may {'' if terms.beyond_imbalance else 'not '}sell beyond its own imbalance."
        ),
        "Links play no part in this market.",
    ]
    sections = [
        Section("Three ways to settle the imbalance", (), [costs], views.portfolio_charts(scenario, result)),
        Section(
            "Who gives what", [gains.who_prefers_what(result)], [prosumers], [gains.chart(scenario, result)]
        ),
        Section("What the model assumes", assumptions),
    ]
    overlay = views.overlay(scenario, result)
    return Report(
        scenario,
        "Balancing market",
        views.headline(scenario, result),
        summary,
        overlay,
        sections,
        [costs, prosumers],
        appendix=[
            Section(
                "Each prosumer's response",
                shown,
                charts=list(islice(responses, MOST_CHARTS)),
                small_charts=True,
            )
        ],
    )
