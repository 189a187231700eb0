"""A balancing result as an overlay, tables and charts."""

from ceap_gui.markets.balancing.clearing import terms_of
from ceap_gui.markets.balancing.result import BalanceResult
from ceap_gui.model.flexibility import DEVICES, as_it_runs, coefficients
from ceap_gui.model.numbers import money, rounded
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.valuation import tidy
from ceap_gui.present.balancing import gains
from ceap_gui.present.chart import Chart, Line, Points, Series, Upright, bar_chart
from ceap_gui.present.money import axis, said
from ceap_gui.present.overlay import Hub, LegendEntry, NodeMark, Overlay, Role
from ceap_gui.present.table import Cell, Column, Table


def _given(scenario: Scenario, result: BalanceResult) -> float:
    imbalance = terms_of(scenario).imbalance
    return tidy(imbalance - result.from_tso, imbalance)


def headline(scenario: Scenario, result: BalanceResult) -> list[tuple[str, str]]:
    units = scenario.units
    return [
        ("Cost" if result.cost >= 0 else "Income", said(units, abs(result.cost))),
        ("From prosumers", units.of_energy(_given(scenario, result))),
        (
            "Left to the operator" if result.from_tso >= 0 else "Sold on",
            units.of_energy(abs(result.from_tso)),
        ),
    ]


def situation(scenario: Scenario) -> str:
    terms, units = terms_of(scenario), scenario.units
    start = f"The aggregator has a {terms.aggregator} of {units.of_energy(terms.imbalance)}."
    if terms.helps_operator:
        return (
            f"{start} That helps the system operator, which pays {units.of_price(terms.price)} for it, "
            "so no prosumer is asked."
        )
    return (
        f"{start} The system operator charges {units.of_price(terms.price)} for what the prosumers do not "
        "cover."
    )


def overlay(scenario: Scenario, result: BalanceResult) -> Overlay:
    terms, units = terms_of(scenario), scenario.units
    role: Role = "buys" if terms.aggregator == "surplus" else "sells"
    largest = max(each.flexibility for each in result.prosumers)
    nodes = {}
    for prosumer, each in zip(scenario.prosumers, result.prosumers, strict=True):
        if each.flexibility:
            caption = f"{units.of_energy(each.flexibility)}\nat {units.of_price(each.price)}"
            nodes[each.id] = NodeMark(role, caption)
        elif prosumer.flexibility:
            nodes[each.id] = NodeMark("idle", "gives nothing")
        else:
            nodes[each.id] = NodeMark("idle", "")
    verb = "pays for" if terms.helps_operator or result.from_tso < 0 else "covers"
    hub = Hub(
        ("Aggregator", f"{terms.aggregator} of {units.of_energy(terms.imbalance)}"),
        (
            "System operator",
            f"{verb} {units.of_energy(abs(result.from_tso))} at {units.of_price(terms.price)}",
        ),
        {each.id: each.flexibility / largest for each in result.prosumers if each.flexibility},
        role,
    )
    legend = [
        LegendEntry(role, "takes up surplus" if role == "buys" else "covers shortage"),
        LegendEntry("idle", "no flexibility given"),
        LegendEntry("text", "Links play no part in this market"),
    ]
    return Overlay(nodes, legend=legend, hub=hub)


def costs_table(scenario: Scenario, result: BalanceResult) -> Table:
    units, single, imbalance = scenario.units, result.single_price, terms_of(scenario).imbalance
    columns = [
        Column("Strategy"),
        Column(f"Cost ({units.money})", money),
        Column(f"From prosumers ({units.energy})", rounded),
        Column(f"Left to the operator ({units.energy})", rounded),
        Column(f"Prosumers gain ({units.money})", money),
    ]
    personal_gain, single_gain = gains.totals(result)
    rows: list[list[Cell]] = [
        ["Personal prices", result.cost, _given(scenario, result), result.from_tso, personal_gain],
        [
            f"One price for all, {units.of_price(single.price)}",
            single.cost,
            single.flexibility,
            tidy(imbalance - single.flexibility, imbalance),
            single_gain,
        ],
        ["System operator only", result.operator_only_cost, 0.0, imbalance, 0.0],
    ]
    return Table("Costs", columns, rows)


def prosumers_table(scenario: Scenario, result: BalanceResult) -> Table:
    units, terms = scenario.units, terms_of(scenario)
    columns = [
        Column("Prosumer"),
        Column("Device"),
        Column(f"Price ({units.price})", rounded),
        Column(f"Gives ({units.energy})", rounded),
        Column(f"Could give ({units.energy})", rounded),
        Column(f"Is paid ({units.money})", money),
        Column(f"Gains ({units.money})", money),
        Column(f"At one price ({units.money})", money),
    ]
    rows: list[list[Cell]] = [
        [
            prosumer.label,
            DEVICES[offer.device.type] if offer.device else None,
            each.price if each.flexibility else None,
            each.flexibility,
            coefficients(*as_it_runs(scenario, prosumer, terms))[2],
            each.price * each.flexibility,
            each.gain,
            each.single_price_gain,
        ]
        for prosumer, each in zip(scenario.prosumers, result.prosumers, strict=True)
        if (offer := prosumer.flexibility)
    ]
    return Table("Contributions", columns, rows, [p.id for p in scenario.prosumers if p.flexibility])


def story(scenario: Scenario, result: BalanceResult, index: int) -> str:
    prosumer, each, units = scenario.prosumers[index], result.prosumers[index], scenario.units
    if not prosumer.flexibility:
        return f"{prosumer.label} offers no flexibility."
    terms = terms_of(scenario)
    _, cost, most = coefficients(*as_it_runs(scenario, prosumer, terms))
    if each.flexibility:
        pay = f"at {units.of_price(each.price)}" if each.price else "unpaid, as that saves it money"
        return (
            f"{prosumer.label} gives {rounded(each.flexibility)} of its {units.of_energy(most)} {pay}, "
            f"and gains {said(units, each.gain)}."
        )
    if terms.helps_operator:
        why = "the system operator pays for the imbalance"
    elif most:
        why = f"it asks more than {units.of_price(cost)}, and the imbalance is met for less"
    else:
        why = "it has nothing to spare"
    return f"{prosumer.label} gives nothing: {why}."


def response_chart(scenario: Scenario, result: BalanceResult, index: int) -> Chart | None:
    prosumer, units = scenario.prosumers[index], scenario.units
    if not prosumer.flexibility:
        return None
    terms, each = terms_of(scenario), result.prosumers[index]
    a, b, most = coefficients(*as_it_runs(scenario, prosumer, terms))
    top = 1.15 * max(terms.price, each.price) or 1.0
    prices = sorted({0.0, top, *(min(max(kink, 0.0), top) for kink in (b, b + a * most))})

    def gives(price: float) -> float:
        return min(max((price - b) / a, 0.0), most)

    series: list[Series] = [
        Line(prices, [gives(price) for price in prices], "buys"),
        Upright(terms.price, "muted", "Operator"),
    ]
    if not terms.helps_operator:
        series.append(Points([each.price], [each.flexibility], "sells", "Chosen", "mark"))
    return Chart(
        prosumer.label,
        f"Price ({units.price})",
        f"Gives ({units.energy})",
        series,
        readout=lambda x, _: f"{units.of_energy(gives(x))} at {units.of_price(x)}",
    )


def portfolio_charts(scenario: Scenario, result: BalanceResult) -> list[Chart]:
    terms, units = terms_of(scenario), scenario.units
    amounts, worths = zip(*result.supply, strict=True)
    reach = 1.05 * max(amounts[-1], terms.imbalance)
    costs = result.cost, result.single_price.cost, result.operator_only_cost

    unit, size = axis(units, costs)

    def supplied(amount: float, _: float) -> str:
        nearest, worth = min(result.supply, key=lambda point: abs(point[0] - amount))
        return f"At {units.of_energy(nearest)}, more costs {units.of_price(worth)}"

    supply: list[Series] = [
        Line(amounts, worths, "buys", "Prosumers"),
        Line([0, reach], [terms.price] * 2, "sells", "Operator", "dashed"),
        Upright(terms.imbalance, "muted", "Imbalance"),
    ]
    return [
        Chart(
            "Supply: the cost of a further unit",
            f"Flexibility ({units.energy})",
            units.price,
            supply,
            readout=supplied,
        ),
        bar_chart(
            "The aggregator's cost",
            unit,
            ["Personal prices", "One price", "Operator only"],
            [cost / size for cost in costs],
            ("buys", "sells", "idle"),
            lambda height: said(units, height * size),
        ),
    ]
