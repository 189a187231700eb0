"""The payments at which no household does worse than alone."""

from ceap_gui.markets.auction.result import AuctionResult
from ceap_gui.model.numbers import money
from ceap_gui.model.scenario import Scenario
from ceap_gui.present.table import Cell, Column, Table


def explanation(result: AuctionResult) -> str:
    text = (
        "Paying the most, a household does as well as alone. Paying the least, it takes the whole gain of "
        "its island. Any payments within these ranges that sum to 0 in each island leave everyone willing. "
        "A negative payment is received."
    )
    if result.relief_cost:
        text += " Where relieving the links costs more than trading gains, there are no such payments."
    return text


def ranges_table(scenario: Scenario, result: AuctionResult) -> Table:
    cash = scenario.units.money
    columns = [
        Column("Household"),
        Column(f"Pays at least ({cash})", money),
        Column(f"Pays now ({cash})", money),
        Column(f"Pays at most ({cash})", money),
    ]
    members = [(p, day) for p, day in zip(scenario.prosumers, result.prosumers, strict=True) if p.household]
    rows: list[list[Cell]] = [
        [p.label, day.least_payment, day.payment, day.most_payment] for p, day in members
    ]
    return Table("Payment range", columns, rows, [p.id for p, _ in members])
