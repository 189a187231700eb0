"""The rolling market over a range of days, in words and as a table."""

from ceap_gui.model.market_inputs import Forecast
from ceap_gui.model.numbers import money, rounded
from ceap_gui.model.scenario import Scenario
from ceap_gui.present.money import said
from ceap_gui.present.outcomes import difference
from ceap_gui.present.table import Cell, Column, Table
from ceap_gui.present.year.reading import OUTCOMES
from ceap_gui.studies.rolling_result import RollingResult

_TITLES = OUTCOMES | {"rolling": "Rolling"}


def bills_table(scenario: Scenario, result: RollingResult) -> Table:
    units = scenario.units
    columns = [
        Column("Member"),
        *(Column(f"{title} ({units.money})", money) for title in _TITLES.values()),
        *(Column(f"{title} ({units.energy})", rounded) for title in ("Bought", "Sold", "Mismatch")),
    ]
    rows: list[list[Cell]] = [
        [
            scenario.prosumer(member.id).label,
            *(member.bills[name] for name in _TITLES),
            member.bought_locally,
            member.sold_locally,
            member.mismatch,
        ]
        for member in result.prosumers
    ]
    amounts = [(m.bought_locally, m.sold_locally, m.mismatch) for m in result.prosumers]
    rows.append(
        ["All members", *(result.bills[name] for name in _TITLES), *map(sum, zip(*amounts, strict=True))]
    )
    return Table("Bills", columns, rows, [*(member.id for member in result.prosumers), None])


def sentences(scenario: Scenario, result: RollingResult) -> list[str]:
    units, bills, traded = scenario.units, result.bills, result.traded

    def against(outcome: str) -> str:
        extra = difference(bills["rolling"], bills[outcome])
        if not extra:
            return "the same as"
        return f"{said(units, abs(extra))} {'more' if extra > 0 else 'less'} than"

    days = f"From {result.first_day} to {result.last_day}"
    if result.first_day == result.last_day:
        days = f"On {result.first_day}"
    amount = units.of_energy
    parts = [
        f"{days} the rolling market trades {amount(traded['rolling'])}, of which the meters bear out "
        f"{amount(result.delivered)}. Sharing slot by slot trades {amount(traded['shared'])}, "
        f"and the auction {amount(traded['auction'])}.",
        f"Together the members pay {against('alone')} alone, and {against('auction')} in the auction.",
    ]
    forecasting = (p.household.forecast or Forecast() for p in scenario.prosumers if p.household)
    is_strict = not any(each.risk or each.curve != "derived" for each in forecasting)
    if is_strict and traded["rolling"] < traded["shared"] / 2:
        parts.append(
            "The strict rule offers only what every scenario can cover. With some risk, more is offered."
        )
    if any(p.household and p.household.battery for p in scenario.prosumers):
        parts.append(
            "In the other three outcomes, batteries know the future. "
            "The charge left at the end differs between outcomes, and is in no bill."
        )
    if result.unproved_slots:
        parts.append(f"The time limit stopped the clearing of {result.unproved_slots:,} of the slots.")
    return parts
