"""The rolling market over a range of days, beside the year's outcomes, which know the future."""

import numpy as np
from msgspec.structs import replace

from ceap_gui.bidding import rolling
from ceap_gui.bidding.candidates import offer_in
from ceap_gui.bidding.situation import situation_of
from ceap_gui.markets.auction.arrays import Floats
from ceap_gui.markets.auction.community import Plan
from ceap_gui.markets.monitor import Monitor, Progress
from ceap_gui.markets.spot.clearing import checked_options, clear
from ceap_gui.markets.spot.payments.nodal import nodal_prices
from ceap_gui.model import edits, forecasts
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.market_inputs import Forecast, Household, Rules
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.valuation import Offer, Row
from ceap_gui.studies.rolling_result import RollingMember, RollingResult
from ceap_gui.studies.year import study as year
from ceap_gui.studies.year.homes import Homes, sums_by
from ceap_gui.studies.year.hours import Hours
from ceap_gui.studies.year.period import days_of
from ceap_gui.studies.year.tally import tally

_AMPLE_CAPACITY = 1e9


def study(scenario: Scenario, monitor: Monitor) -> RollingResult:
    """For the days in the scenario's rules. Each battery starts them at its initial charge."""
    first, last = forecasts.rolling_days(scenario)
    homes = Homes(scenario)
    days = [day.slots for day in days_of(scenario.clock, homes.known_slots(), first, last)]
    slots = range(days[0].start, days[-1].stop)
    homes.check_gaps(slots)
    market = _Market(scenario, [scenario.prosumers[index].id for index in homes.layout.members])
    steps = []
    for day in days:
        for slot in day:
            monitor.progress(Progress("Slots settled:", slot - slots.start, len(slots)))
            steps.append(market.step(slot, refit=slot == day.start))
    battery, trades, prices = np.stack(steps, axis=2)
    monitor.progress(Progress("Planning the same days with foresight"))
    known = year.study(scenario, first, last, check_grid=False)

    network, meters = homes.network, homes.net[:, slots.start : slots.stop] + battery
    cuts = network.export_cuts(meters)
    meters = meters + cuts
    flows = network.flows(np.where(network.fed[:, None], meters, trades))
    hours = Hours.of(scenario.clock, days)
    kept = tally(homes, slots, Plan(battery, trades, cuts), prices, flows, scenario.rules.network_fee, hours)
    bills = kept.own_bills + kept.payments
    covered = np.clip(trades, np.minimum(meters, 0), np.maximum(meters, 0))
    taken, given = (sums_by(network.island, np.maximum(side, 0)) for side in (covered, -covered))
    mismatches = np.abs(trades - covered).sum(axis=1)
    bills_known = {member.id: member.bills for member in known.prosumers}
    return RollingResult(
        first_day=str(first),
        last_day=str(last),
        bills={name: each.bill for name, each in known.outcomes.items()} | {"rolling": float(bills.sum())},
        traded={name: each.traded for name, each in known.outcomes.items()}
        | {"rolling": float(kept.bought.sum())},
        delivered=float(np.minimum(taken, given).sum()),
        unproved_slots=market.unproved_slots,
        prosumers=[
            RollingMember(
                id,
                bills_known[id] | {"rolling": float(bills[row])},
                float(kept.bought[row]),
                float(kept.sold[row]),
                round(float(mismatches[row]), 9),
            )
            for row, id in enumerate(market.ids)
        ],
    )


class _Market:
    """As in the year, only households trade, and their retailers stand outside the market."""

    def __init__(self, scenario: Scenario, ids: list[str]) -> None:
        self.ids, self.unproved_slots = ids, 0
        self._fee = scenario.rules.network_fee
        self._options = checked_options(scenario.rules.solver, scenario.rules.time_limit, None)
        links = scenario.links
        if scenario.rules.ignore_links:
            links = tuple(replace(link, capacity=_AMPLE_CAPACITY) for link in links)
        silent = tuple(replace(p, offer=(), follows=False, meter=None) for p in scenario.prosumers)
        self._grid = replace(scenario, prosumers=silent, links=links, rules=Rules())
        self._households: dict[str, Household] = {
            p.id: replace(p.household, forecast=replace(p.household.forecast or Forecast(), charge=None))
            for p in silent
            if p.household
        }

    def step(self, slot: int, refit: bool) -> Floats:
        """The batteries' amounts, the trades and the prices, by household."""
        if refit:  # a forecast is fitted to the readings before its settled slots
            for id, household in self._households.items():
                assert household.forecast
                self._households[id] = replace(household, forecast=replace(household.forecast, settled=()))
        now = replace(edits.set_each(self._grid, "household", self._households), now=slot)
        situations = {id: situation_of(now, id, Monitor()) for id in self.ids}
        offers = {id: _less_fee(offer_in(each), self._fee) for id, each in situations.items()}
        bidding = edits.set_each(now, "offer", offers)
        result = clear(bidding, self._options)
        if not result.cleared:
            raise ScenarioError(f"No allocation was found for {now.clock.moment_name(slot)}.")
        self.unproved_slots += result.status != "optimal"
        prices, rows = nodal_prices(bidding, result), []
        for id in self.ids:
            traded, price = result.prosumers[now.index_of[id]].net, prices[now.index_of[id]] or 0.0
            household = rolling.settled(now, now.prosumer(id), situations[id], traded, price)
            run = household.forecast
            assert run
            self._households[id] = replace(household, battery=household.battery_now(run))
            rows.append((run.settled[-1].battery, traded, price))
        return np.array(rows).T


def _less_fee(offer: Offer, fee: float) -> Offer:
    """No row of a derived offer spans 0."""
    return tuple(
        Row(row.min, row.max, row.slope - fee, row.intercept) if row.max > 0 else row for row in offer
    )
