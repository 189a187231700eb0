"""Payments as tables, sentences and a chart."""

from collections.abc import Mapping

from ceap_gui.markets.spot.payments.nodal import prices_and_setters
from ceap_gui.markets.spot.payments.rules import RULES
from ceap_gui.model.numbers import money, rounded
from ceap_gui.model.results import Result, Trade
from ceap_gui.model.scenario import Scenario
from ceap_gui.present.chart import Bars, Chart
from ceap_gui.present.money import axis, said
from ceap_gui.present.spot.phrases import name
from ceap_gui.present.spot.price_wording import PriceWording
from ceap_gui.present.table import Cell, Column, Table

Settled = Mapping[str, Result]
"""By rule. A rule that is still being worked out is absent."""

RULE_COLOURS = dict(zip(RULES, ("buys", "idle", "sells", "relays"), strict=True))
_MOST_IN_CHART = 8
UNDEFINED = "A VCG payment is undefined where the others cannot do without that prosumer."
NOT_FOUND = "Some VCG payments were not found before the search ended."
UNPROVED = "not proved optimal"


def _remark(trade: Trade) -> str:
    return "; ".join(filter(None, [trade.note, "" if trade.proved else UNPROVED]))


def missing_payments(settled: Result) -> str:
    """Why some payments have no figure, if any have none."""
    missing = [trade for trade in settled.prosumers if trade.payment is None]
    if not missing:
        return ""
    return UNDEFINED if any(trade.proved for trade in missing) else NOT_FOUND


def striking_prices(scenario: Scenario, settled: Result) -> list[str]:
    """Who sets the lowest nodal price if it is negative, and the highest if it is above every offer."""
    wording = PriceWording(scenario)
    if not any(
        t.net and t.price and (t.price < 0 or wording.is_above_every_offer(t.price))
        for t in settled.prosumers
    ):
        return []
    prices = {node: found for node, found in enumerate(prices_and_setters(scenario, settled)) if found}
    traders = sorted((node for node in prices if settled.prosumers[node].net), key=lambda n: prices[n].price)
    lowest = [node for node in traders[:1] if prices[node].price < 0]
    highest = [node for node in traders[-1:] if wording.is_above_every_offer(prices[node].price)]
    return [
        sentence
        for node in dict.fromkeys(lowest + highest)
        for sentence in wording.sentences(prices[node], f"The price at {name(scenario, node)}")
    ]


def rule_table(scenario: Scenario, settled: Result) -> Table:
    assert settled.rule
    units, nodal = scenario.units, settled.rule == "nodal"
    columns = [
        Column("Prosumer"),
        Column(f"Buys ({units.energy})", rounded),
        Column(f"Pays ({units.money})", money),
        Column(f"Price ({units.price})", rounded),
        Column(f"Gain ({units.money})", money),
    ]
    if settled.make_whole:
        columns.append(Column(f"Make-whole ({units.money})", money))
    columns.append(Column("Remark"))
    rows: list[list[Cell]] = []
    for prosumer, trade in zip(scenario.prosumers, settled.prosumers, strict=True):
        price = trade.price if nodal else trade.price_per_unit
        row: list[Cell] = [prosumer.label, trade.net, trade.payment, price, trade.gain]
        if settled.make_whole:
            row.append(trade.make_whole)
        rows.append([*row, _remark(trade)])
    if not any(row[-1] for row in rows):
        columns, rows = columns[:-1], [row[:-1] for row in rows]
    if nodal:
        wording = PriceWording(scenario)
        columns.append(Column("Price set by"))
        for row, found in zip(rows, prices_and_setters(scenario, settled), strict=True):
            row.append(wording.setter(found) if found else "")
    table = Table(f"Payments: {RULES[settled.rule].title}", columns, rows, list(scenario.index_of))
    return table if nodal else _without_junctions(table, scenario)  # a junction has a nodal price too


def _without_junctions(table: Table, scenario: Scenario) -> Table:
    kept = [n for n, id in enumerate(table.subjects) if id is None or scenario.prosumers[n].offer]
    return table._replace(rows=[table.rows[n] for n in kept], subjects=[table.subjects[n] for n in kept])


def budget_sentence(scenario: Scenario, settled: Result) -> str:
    units, budget = scenario.units, settled.budget
    if budget is None:
        why = missing_payments(settled)
        return f"The market's balance is {'unknown' if why == NOT_FOUND else 'undefined'}. {why}"
    text = "Payments balance."
    if budget < 0:
        text = f"The market runs a deficit of {said(units, -budget)}."
    elif budget > 0:
        kind = "congestion rent" if settled.rule == "nodal" else "surplus"
        text = f"The market keeps a {kind} of {said(units, budget)}."
    if settled.make_whole:
        text += (
            f" Making whole those who lose money at these prices takes {said(units, settled.make_whole)} "
            "on top."
        )
    if settled.rule == "nodal":
        text = " ".join([text, *striking_prices(scenario, settled)])
        if settled.within and settled.within.by_ac and settled.within.places:
            text += " The prices hold for the AC limits as linearised near this allocation."
    return text + ("" if all(trade.proved for trade in settled.prosumers) else f" This is {UNPROVED}.")


def comparison_table(scenario: Scenario, settled: Settled) -> Table:
    def title(rule: str) -> str:
        proved = rule not in settled or all(trade.proved for trade in settled[rule].prosumers)
        return RULES[rule].title + ("" if proved else " (unproved)")

    def payment(rule: str, index: int) -> Cell:
        if rule not in settled:
            return "…"
        trade = settled[rule].prosumers[index]
        if trade.payment is None:
            return "undefined" if trade.proved else "not found"
        return trade.payment

    def budget(rule: str) -> Cell:
        if rule not in settled:
            return "…"
        if settled[rule].budget is None:
            return "not found" if missing_payments(settled[rule]) == NOT_FOUND else "undefined"
        return settled[rule].budget

    rows: list[list[Cell]] = [
        [prosumer.label, *(payment(rule, index) for rule in RULES)]
        for index, prosumer in enumerate(scenario.prosumers)
    ]
    rows.append(["Market keeps", *map(budget, RULES)])
    columns = [Column(f"Pays ({scenario.units.money})"), *(Column(title(rule), money) for rule in RULES)]
    table = Table("Payments under each rule", columns, rows, [*scenario.index_of, None])
    return _without_junctions(table, scenario)


def trade_offs() -> list[str]:
    return [
        f"{rule.title} give{'' if key == 'nodal' else 's'} up {rule.gives_up}." for key, rule in RULES.items()
    ]


def gains_chart(scenario: Scenario, result: Result, settled: Settled) -> Chart:
    """By prosumer where there are few, and else by role. A sum with an undefined part gets no bar."""
    bidders = [index for index, prosumer in enumerate(scenario.prosumers) if prosumer.offer]
    groups = [(scenario.prosumers[index].label, [index]) for index in bidders]
    if len(groups) > _MOST_IN_CHART:
        nets = [trade.net for trade in result.prosumers]
        groups = [
            ("Buyers", [index for index in bidders if nets[index] > 0]),
            ("Sellers", [index for index in bidders if nets[index] < 0]),
            ("Others", [index for index in bidders if nets[index] == 0]),
        ]
    names = [label for label, _ in groups] + ["Market"]
    gains: dict[str, dict[int, float]] = {}
    for rule, each in settled.items():
        parts = [[each.prosumers[index].gain for index in members] for _, members in groups]
        parts.append([each.budget])
        gains[rule] = {x: sum(filter(None, part)) for x, part in enumerate(parts) if None not in part}
    unit, size = axis(scenario.units, (gain for each in gains.values() for gain in each.values()))
    series = [
        Bars(
            [x + (rank - 1.5) * 0.2 for x in gains[rule]],
            [gain / size for gain in gains[rule].values()],
            RULE_COLOURS[rule],
            RULES[rule].title,
            0.18,
        )
        for rank, rule in enumerate(RULES)
        if rule in gains
    ]

    def readout(x: float, _: float) -> str:
        group = min(max(round(x), 0), len(names) - 1)
        rule = list(RULES)[min(max(round((x - group) / 0.2 + 1.5), 0), 3)]
        if group not in gains.get(rule, ()):
            return ""
        return f"{names[group]}, {RULES[rule].title}: {said(scenario.units, gains[rule][group])}"

    return Chart("Who gains under each rule", "", f"Gain ({unit})", series, names, readout=readout)
