"""A year's tables. Cells are in the scenario's units; for reading, money is in the whole currency."""

from collections.abc import Sequence

from ceap_gui.present.money import Money, grouped
from ceap_gui.present.physics import tables as grid_tables
from ceap_gui.present.table import Cell, Column, Table
from ceap_gui.present.year.reading import OUTCOMES, UNDER, Reading, percent
from ceap_gui.studies.year.result import MemberYear, Totals

_TOGETHER = ("shared", "auction")


class Tables:
    def __init__(self, reading: Reading, for_spreadsheet: bool = False) -> None:
        self._reading, self._for_spreadsheet = reading, for_spreadsheet
        self._units, self._result = reading.scenario.units, reading.result

    def _money(self, title: str) -> Column:
        unit = self._units.money if self._for_spreadsheet else self._reading.money.unit
        return Column(f"{title} ({unit})", Money.written)

    def _cash(self, *amounts: float) -> list[float]:
        return list(amounts if self._for_spreadsheet else map(self._reading.money.whole, amounts))

    def _energy(self, *titles: str) -> list[Column]:
        return [Column(f"{title} ({self._units.energy})", grouped) for title in titles]

    def _first(self, title: str) -> Column:
        return Column(self._reading.titled(title))

    def _bill_columns(self) -> list[Column]:
        titles = ("Bill alone", "Bill, sharing", "Bill, auction", "Saves, sharing", "Saves, auction")
        return [self._money(title) for title in titles]

    def _bills(self, bills: dict[str, float]) -> list[float]:
        return self._cash(
            *(bills[name] for name in OUTCOMES), *(bills["alone"] - bills[n] for n in _TOGETHER)
        )

    def _month_bills(self, year: MemberYear, month: int) -> list[float]:
        return self._bills({name: bills[month] for name, bills in year.monthly_bills.items()})

    def _bill_table(
        self, title: str, first: Column, rows: list[list[Cell]], ids: Sequence[str] = ()
    ) -> Table:
        write = Money.alike([cell for row in rows for cell in row if isinstance(cell, float)])
        return Table(
            title, [first, *(each._replace(format=write) for each in self._bill_columns())], rows, ids
        )

    def _ids(self) -> list[str]:
        return [prosumer.id for prosumer, _ in self._reading.members]

    def members(self) -> Table:
        rows: list[list[Cell]] = [[p.label, *self._bills(year.bills)] for p, year in self._reading.members]
        return self._bill_table("Members", self._first("Member"), rows, self._ids())

    def members_in_month(self, month: int) -> Table:
        rows: list[list[Cell]] = [[p.label, *self._month_bills(y, month)] for p, y in self._reading.members]
        return self._bill_table("Members", self._first("Member"), rows, self._ids())

    def months_of(self, year: MemberYear) -> Table:
        rows: list[list[Cell]] = [
            [name, *self._month_bills(year, month)] for month, name in enumerate(self._reading.month_names())
        ]
        rows.append(["So far" if self._reading.partial else "In all", *self._bills(year.bills)])
        return self._bill_table("Months", self._first("Month"), rows)

    def monthly_bills(self) -> Table:
        rows: list[list[Cell]] = [
            [prosumer.label, month.name, month.days, *self._month_bills(year, index)]
            for prosumer, year in self._reading.members
            for index, month in enumerate(self._result.months)
        ]
        columns = [Column("Member"), Column("Month"), Column("Days", grouped), *self._bill_columns()]
        return Table("Bills by month", columns, rows)

    def members_energy(self) -> Table:
        titles = self._energy("Demand", "Generation", "Bought locally", "Sold locally", "Curtailed")
        rows: list[list[Cell]] = [
            [p.label, title, y.demand, y.generation, y.bought_locally[n], y.sold_locally[n], y.curtailed[n]]
            for p, y in self._reading.members
            for n, title in OUTCOMES.items()
        ]
        return Table("Members' energy", [Column("Member"), Column("Outcome"), *titles], rows)

    def _total_columns(self) -> list[Column]:
        return [
            self._money("All bills"),
            self._money("Saved"),
            Column("Self-sufficiency", percent),
            Column("Solar used locally", percent),
            *self._energy("Curtailed"),
            Column(f"Peak draw ({self._units.power})", grouped),
            Column("Overloaded (h)", grouped),
            *self._energy("Bought from retailers", "Sold to retailers", "Traded locally"),
        ]

    def _totals(self, outcomes: dict[str, Totals], name: str) -> list[Cell]:
        each = outcomes[name]
        return [
            *self._cash(each.bill, outcomes["alone"].bill - each.bill),
            each.self_sufficiency,
            each.solar_used,
            each.curtailed,
            each.peak_draw,
            each.overloaded_hours,
            each.imported,
            each.exported,
            each.traded,
        ]

    def outcomes(self) -> Table:
        rows = [[title, *self._totals(self._result.outcomes, name)] for name, title in OUTCOMES.items()]
        return Table("Outcomes", [self._first("Outcome"), *self._total_columns()], rows)

    def community(self) -> Table:
        """The outcomes side by side, which is narrow enough to read."""
        columns = self._total_columns()
        totals = [self._totals(self._result.outcomes, name) for name in OUTCOMES]
        rows = [
            [column.title, *(column.text(each[index]) for each in totals)]
            for index, column in enumerate(columns)
        ]
        if self._result.grid:
            checks = grid_tables.outcomes(self._reading.scenario, self._result.grid, OUTCOMES)
            rows += [
                [column.title, *(column.text(each[index]) for each in checks.rows)]
                for index, column in enumerate(checks.columns)
                if column.format
            ]
        titles = [Column(title, grouped) for title in OUTCOMES.values()]
        return Table("Community", [self._first("Community"), *titles], rows)

    def months(self) -> Table:
        rows: list[Sequence[Cell]] = [
            [
                month.name,
                month.days,
                title,
                month.demand,
                month.generation,
                *self._totals(month.outcomes, name),
            ]
            for month in self._result.months
            for name, title in OUTCOMES.items()
        ]
        first = [Column("Month"), Column("Days", grouped), Column("Outcome")]
        return Table("Months", [*first, *self._energy("Demand", "Generation"), *self._total_columns()], rows)

    def links(self) -> Table:
        """The fullest first."""
        scenario, links = self._reading.scenario, self._result.links
        shown = list(OUTCOMES) if self._for_spreadsheet else [self._reading.outcome]
        short = {"alone": "alone", "shared": "sharing", "auction": "auction"}
        columns = [
            self._first("Link"),
            Column(f"Rating ({self._units.power})", grouped),
            *(Column(f"Full, {short[name]} (h)", grouped) for name in OUTCOMES),
            *(Column(f"Overloaded, {short[name]} (h)", grouped) for name in shown),
            *(Column(f"Peak, {short[name]} ({self._units.power})", grouped) for name in shown),
        ]
        order = sorted(range(len(links)), key=lambda index: -max(links[index].full_hours.values()))
        rows: list[list[Cell]] = []
        for index in order:
            link, year = scenario.links[index], links[index]
            rating: Cell = "unlimited" if link.capacity is None else link.capacity / scenario.slot_hours
            rows.append(
                [
                    scenario.link_label(index),
                    "open" if link.open else rating,
                    *(year.full_hours[name] for name in OUTCOMES),
                    *(year.overloaded_hours[name] for name in shown),
                    *(year.peak[name] for name in shown),
                ]
            )
        return Table("Links' hours", columns, rows, [scenario.link_keys[index] for index in order])

    def hourly_draw(self) -> Table:
        draws = self._result.hourly_draw
        rows: list[list[Cell]] = [
            [str(self._reading.date_of(day) or day + 1), hour, *(draws[name][day][hour] for name in OUTCOMES)]
            for day in range(self._result.days)
            for hour in range(24)
        ]
        titles = self._energy(*(f"Draw {UNDER[name]}" for name in OUTCOMES))
        return Table("Hours", [Column("Day"), Column("Hour", grouped), *titles], rows)
