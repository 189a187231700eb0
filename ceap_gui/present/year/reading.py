"""A year's result with all that its words, tables and charts share."""

from datetime import date, timedelta

from ceap_gui.model.numbers import counted
from ceap_gui.model.scenario import Prosumer, Scenario
from ceap_gui.present.money import Money, grouped
from ceap_gui.present.physics.reading import GridReading, of_period
from ceap_gui.studies.year.result import MemberYear, YearResult

OUTCOMES = {"alone": "Everyone alone", "shared": "Sharing", "auction": "Auction"}
UNDER = {"alone": "alone", "shared": "with sharing", "auction": "with the auction"}
MEANINGS = {
    "alone": "Each member deals only with its retailer.",
    "shared": "Spare energy goes to neighbours who need it then, at the community's price.",
    "auction": "All is planned together, knowing the next two days: an upper estimate.",
}
SETTLEMENTS = {"local-prices": "At local prices", "energy": "By energy traded", "equal": "In equal shares"}


def percent(share: float) -> str:
    return f"{share * 100:.0f}\N{NO-BREAK SPACE}%"


def day_name(day: date) -> str:
    return f"{day.day} {day:%b %Y}"


class Reading:
    def __init__(self, scenario: Scenario, result: YearResult, outcome: str = "auction") -> None:
        self.scenario, self.result, self.outcome = scenario, result, outcome
        self.money = Money(scenario.units)
        self.totals = result.outcomes[outcome]
        self.partial = result.days < result.days_in_all
        self.members: list[tuple[Prosumer, MemberYear]] = [
            (prosumer, year)
            for prosumer, year in zip(scenario.prosumers, result.prosumers, strict=True)
            if prosumer.household
        ]

    def energy(self, amount: float) -> str:
        return f"{grouped(amount)}\N{NO-BREAK SPACE}{self.scenario.units.energy}"

    def grid(self) -> GridReading | None:
        return of_period(self.scenario, self.result.grid.get(self.outcome), f"over {self.span}")

    def saving(self, outcome: str) -> float:
        return self.result.outcomes["alone"].bill - self.result.outcomes[outcome].bill

    def date_of(self, day: int) -> date | None:
        """Days are counted from 0."""
        first = self.result.first_day
        return date.fromisoformat(first) + timedelta(days=day) if first else None

    def day_name(self, day: int) -> str:
        dated = self.date_of(day)
        return day_name(dated) if dated else f"Day {day + 1}"

    @property
    def is_a_year(self) -> bool:
        first, after = self.date_of(0), self.date_of(self.result.days)
        if first and after:
            return (after.year - 1, after.month, after.day) == (first.year, first.month, first.day)
        return self.result.days == 365

    @property
    def span(self) -> str:
        """Follows "in" or "over"."""
        if self.partial:
            return f"the first {self.result.days} of {self.result.days_in_all} days"
        if self.is_a_year:
            return "a year"
        hours = self.scenario.clock.slots * self.scenario.slot_hours
        if not self.result.first_day and abs(hours - 24 * self.result.days) > 0.01 * self.result.days:
            return counted(hours, "hour")
        return counted(self.result.days, "day")

    @property
    def period(self) -> str:
        if not self.result.first_day:
            return f"{self.span}, without dates"
        return " to ".join(dict.fromkeys([self.day_name(0), self.day_name(self.result.days - 1)]))

    def titled(self, title: str) -> str:
        """A chart or a table may be copied on its own, so each says that it is unfinished."""
        return f"Partial: {title[0].lower()}{title[1:]}" if self.partial else title

    def month_names(self) -> list[str]:
        """A month that the period covers only in part says so."""
        names = []
        for month in self.result.months:
            if not self.result.first_day:
                names.append(month.name)
                continue
            first = date.fromisoformat(f"{month.name}-01")
            is_whole = (first + timedelta(days=month.days)).month != first.month
            names.append(f"{first:%b %Y}" if is_whole else f"{first:%b %Y}, {counted(month.days, 'day')}")
        return names
