"""Puts the months that are done together as a result."""

from typing import NamedTuple

import numpy as np

from ceap_gui.markets.auction.arrays import Floats
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.valuation import tidy
from ceap_gui.physics.period import joined
from ceap_gui.physics.period_result import PeriodCheck
from ceap_gui.studies.year.homes import Homes
from ceap_gui.studies.year.period import StudyDay
from ceap_gui.studies.year.result import OUTCOMES, LinkYear, MemberYear, Month, Totals, YearResult
from ceap_gui.studies.year.settlement import settled
from ceap_gui.studies.year.tally import Tally


class DoneMonth(NamedTuple):
    name: str
    days: list[StudyDay]
    demand: Floats
    generation: Floats
    tallies: dict[str, Tally]


class YearSummary:
    def __init__(self, scenario: Scenario, homes: Homes, months: list[DoneMonth]) -> None:
        self._scenario, self._homes, self._months = scenario, homes, _never_worse(months)
        self._tallies = {name: [month.tallies[name] for month in self._months] for name in OUTCOMES}
        self._bills = {
            name: np.column_stack([month.own_bills + month.payments for month in self._tallies[name]])
            for name in ("alone", "shared")
        }
        self._bills["auction"], self._loss = settled(
            self._tallies["alone"], self._tallies["auction"], homes.network.island, scenario.rules.settlement
        )
        self._money = 1e3 * float(np.abs(self._bills["alone"]).sum())
        self._energy = 1e3 * float(sum(month.demand.sum() + month.generation.sum() for month in months))

    def _cash(self, amount: float) -> float:
        return tidy(float(amount), self._money)

    def _amount(self, amount: float) -> float:
        return tidy(float(amount), self._energy)

    def result(self, gap: float, seconds: float, days_in_all: int) -> YearResult:
        months = self._months
        days = [day for month in months for day in month.days]
        return YearResult(
            status="feasible" if gap else "optimal",
            gap=self._cash(gap),
            seconds=seconds,
            days=len(days),
            days_in_all=days_in_all,
            first_day=days[0].date.isoformat() if days[0].date else None,
            last_day=days[-1].date.isoformat() if days[-1].date else None,
            demand=self._amount(sum(month.demand.sum() for month in months)),
            generation=self._amount(sum(month.generation.sum() for month in months)),
            settlement=self._scenario.rules.settlement,
            relief_cost=tidy(self._loss, 1e3 * self._money),
            paid_to_export=self._cash(sum(month.paid_to_export for month in self._tallies["alone"])),
            retail_not_counted=not self._homes.network.fed.all(),
            outcomes={name: self._totals(name, months) for name in OUTCOMES},
            prosumers=self._members(),
            links=self._links(),
            months=[self._month(month) for month in months],
            hourly_draw={
                name: np.vstack([month.hourly_draw for month in self._tallies[name]]).tolist()
                for name in OUTCOMES
            },
            grid=self._grid(),
        )

    def _grid(self) -> dict[str, PeriodCheck]:
        band = self._scenario.rules.voltage_band
        return {
            name: joined(checks, band)
            for name, months in self._tallies.items()
            if (checks := [month.grid for month in months if month.grid])
        }

    def _month(self, month: DoneMonth) -> Month:
        demand, generation = self._amount(month.demand.sum()), self._amount(month.generation.sum())
        return Month(
            month.name, len(month.days), demand, generation, {n: self._totals(n, [month]) for n in OUTCOMES}
        )

    def _totals(self, outcome: str, months: list[DoneMonth]) -> Totals:
        tallies, hours = [month.tallies[outcome] for month in months], self._scenario.slot_hours
        demand = float(sum(month.demand.sum() for month in months))
        generation = float(sum(month.generation.sum() for month in months))
        imported = self._amount(sum(each.imported.sum() for each in tallies))
        exported = self._amount(sum(each.exported.sum() for each in tallies))
        curtailed = self._amount(sum(each.curtailed.sum() for each in tallies))
        return Totals(
            bill=self._cash(sum(each.own_bills.sum() for each in tallies)),
            imported=imported,
            exported=exported,
            curtailed=curtailed,
            traded=self._amount(sum(each.bought.sum() for each in tallies)),
            overloaded_hours=tidy(sum(each.slots_with_overload for each in tallies) * hours),
            peak_draw=tidy(max(each.peak_draw for each in tallies) / hours, self._energy / 1e3),
            self_sufficiency=_share_left(imported, demand),
            solar_used=_share_left(exported + curtailed, generation),
        )

    def _members(self) -> list[MemberYear]:
        row_of = {index: row for row, index in enumerate(self._homes.layout.members)}
        return [
            self._member(each.id, row_of.get(index)) for index, each in enumerate(self._scenario.prosumers)
        ]

    def _member(self, id: str, row: int | None) -> MemberYear:
        if row is None:
            zeros = dict.fromkeys(OUTCOMES, 0.0)
            monthly = {name: [0.0] * len(self._months) for name in OUTCOMES}
            return MemberYear(id, 0.0, 0.0, zeros, zeros, monthly, zeros, zeros, zeros)
        bills = {name: self._cash(self._bills[name][row].sum()) for name in OUTCOMES}

        def by_outcome(field: str) -> dict[str, float]:
            return {
                name: self._amount(sum(getattr(month, field)[row] for month in months))
                for name, months in self._tallies.items()
            }

        return MemberYear(
            id,
            self._amount(sum(month.demand[row] for month in self._months)),
            self._amount(sum(month.generation[row] for month in self._months)),
            bills,
            {name: self._cash(bills["alone"] - bills[name]) for name in OUTCOMES},
            {name: [self._cash(bill) for bill in self._bills[name][row]] for name in OUTCOMES},
            by_outcome("bought"),
            by_outcome("sold"),
            by_outcome("curtailed"),
        )

    def _links(self) -> list[LinkYear]:
        hours, figures = self._scenario.slot_hours, {}
        for name, months in self._tallies.items():
            full = np.sum([month.full_slots for month in months], axis=0) * hours
            overloaded = np.sum([month.overloaded_slots for month in months], axis=0) * hours
            peak = np.max([month.peak_flows for month in months], axis=0) / hours
            ordered = self._homes.layout.in_file_order(np.column_stack([full, overloaded, peak]))
            figures[name] = np.abs(ordered).tolist()

        def column(index: int, which: int) -> dict[str, float]:
            return {name: tidy(figures[name][index][which], 1e4) for name in OUTCOMES}

        return [
            LinkYear(link.source, link.target, column(index, 0), column(index, 1), column(index, 2))
            for index, link in enumerate(self._scenario.links)
        ]


def _share_left(part: float, whole: float) -> float | None:
    return tidy(max(1 - part / whole, 0.0), 1e4) if whole > 0 else None


def _never_worse(months: list[DoneMonth]) -> list[DoneMonth]:
    """Plans that see only two days may lose to plain sharing. The auction then keeps to those."""
    bills, overloads = (
        {
            name: sum(float(np.sum(getattr(month.tallies[name], field))) for month in months)
            for name in OUTCOMES
        }
        for field in ("own_bills", "overload")
    )
    if bills["auction"] <= bills["shared"] or overloads["auction"] < overloads["shared"] * (1 - 1e-6):
        return months
    return [month._replace(tallies=month.tallies | {"auction": month.tallies["shared"]}) for month in months]
