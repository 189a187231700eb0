"""Runs the three outcomes month by month."""

from datetime import date

import numpy as np

from ceap_gui.markets.auction.arrays import Floats
from ceap_gui.markets.auction.community import Plan
from ceap_gui.markets.monitor import Deadline, Monitor, Progress
from ceap_gui.model.clock import parse_day
from ceap_gui.model.scenario import Scenario
from ceap_gui.physics.period import PeriodChecker
from ceap_gui.studies.year.check import Checker
from ceap_gui.studies.year.homes import Homes
from ceap_gui.studies.year.hours import Hours
from ceap_gui.studies.year.matching import shared_at_one_price
from ceap_gui.studies.year.period import StudyDay, days_of, months_of
from ceap_gui.studies.year.planners import Auction, EveryoneAlone
from ceap_gui.studies.year.result import OUTCOMES, YearResult
from ceap_gui.studies.year.summary import DoneMonth, YearSummary
from ceap_gui.studies.year.tally import Tally, tally


def study(
    scenario: Scenario,
    first: date | None = None,
    last: date | None = None,
    monitor: Monitor | None = None,
    check_grid: bool = True,
) -> YearResult:
    """Dates that are not given are as in the scenario's rules.

    After each month but the last, the monitor's progress carries the result so far.
    """
    first, last = first or parse_day(scenario.rules.first_day), last or parse_day(scenario.rules.last_day)
    monitor, timer = monitor or Monitor(), Deadline(None)
    run = _Study(scenario, first, last, check_grid)
    months = months_of(run.days)
    done: list[DoneMonth] = []
    so_far = None
    for name, days in months:
        monitor.progress(Progress("Months done:", len(done), len(months), so_far))
        done.append(run.month(name, days))
        so_far = YearSummary(scenario, run.homes, done).result(run.auction.gap, timer.elapsed, len(run.days))
    assert so_far
    return so_far


class _Study:
    def __init__(self, scenario: Scenario, first: date | None, last: date | None, check_grid: bool) -> None:
        self._clock, self._rules = scenario.clock, scenario.rules
        self.homes = homes = Homes(scenario)
        self.days = days_of(self._clock, homes.known_slots(), first, last)
        period = range(self.days[0].slots.start, self.days[-1].slots.stop)
        homes.check_gaps(period)
        per_day = self._clock.per_day or 1
        self._alone = EveryoneAlone(homes, period, per_day)
        self.auction = Auction(homes, period, per_day, self._rules.network_fee)
        self._checkers = {name: Checker(homes, self._clock, name == "auction") for name in OUTCOMES}
        self._grid = None
        if check_grid:
            self._grid = PeriodChecker.of(scenario, homes.layout.members, self._rules.ignore_links)

    def month(self, name: str, days: list[StudyDay]) -> DoneMonth:
        homes, fee = self.homes, self._rules.network_fee
        ranges = [day.slots for day in days]
        slots = range(ranges[0].start, ranges[-1].stop)
        span = slice(slots.start, slots.stop)
        net, generation = homes.net[:, span], homes.generation[:, span]
        battery = self._alone.run(ranges)
        cuts, nothing = homes.network.export_cuts(net + battery), np.zeros(net.shape)
        worth, sell = homes.buy[:, span][homes.tariff] - fee, homes.sell[:, span][homes.tariff]
        trades, prices = shared_at_one_price(
            net + battery + cuts, homes.network.island, worth, sell, self._rules.community_price
        )
        plans = {
            "alone": (Plan(battery, nothing, cuts), nothing),
            "shared": (Plan(battery, trades, cuts), prices),
            "auction": self.auction.run(ranges),
        }
        hours = Hours.of(self._clock, ranges)
        tallies = {outcome: self._tally(outcome, slots, *plans[outcome], hours) for outcome in OUTCOMES}
        return DoneMonth(name, days, (net + generation).sum(axis=1), generation.sum(axis=1), tallies)

    def _tally(self, outcome: str, slots: range, plan: Plan, prices: Floats, hours: Hours) -> Tally:
        homes, network = self.homes, self.homes.network
        meters = homes.net[:, slots.start : slots.stop] + plan.battery + plan.curtailed
        flows = network.flows(np.where(network.fed[:, None], meters, plan.market))
        self._checkers[outcome].check(slots, plan, flows)
        kept = tally(homes, slots, plan, prices, flows, self._rules.network_fee, hours)
        return kept._replace(grid=self._grid.check(slots, meters, plan.market)) if self._grid else kept
