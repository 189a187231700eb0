"""The rolling horizon: settle the cleared slot against the meters, move on, and derive again."""

import math
from collections.abc import Collection

import numpy as np
from msgspec.structs import replace

from ceap_gui.bidding.candidates import offer_in
from ceap_gui.bidding.recourse import Outlook, Polyline
from ceap_gui.bidding.situation import Situation, situation_of
from ceap_gui.markets.monitor import Monitor, Progress
from ceap_gui.markets.spot.payments.nodal import nodal_prices
from ceap_gui.model import following, forecasts, released, series
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.following import with_offer
from ceap_gui.model.households import stored
from ceap_gui.model.market_inputs import Household, SettledSlot
from ceap_gui.model.results import Result
from ceap_gui.model.scenario import Prosumer, Scenario


def with_derived_offers(scenario: Scenario, ids: Collection[str], monitor: Monitor) -> Scenario:
    """For the moment shown. A household keeps its offer, and follows it for as long as it is current."""
    scenario = following.typed_only(scenario)
    changed = {}
    for done, id in enumerate(ids):
        monitor.progress(Progress("Deriving offer", done, len(ids)))
        offer = offer_in(situation_of(scenario, id, Monitor()))
        changed[id] = with_offer(scenario, scenario.prosumer(id), offer)
    return replace(scenario, prosumers=tuple(changed.get(p.id, p) for p in scenario.prosumers))


def next_slot(scenario: Scenario, result: Result, monitor: Monitor) -> Scenario:
    bidders = forecasts.bidders(scenario)
    if not bidders:
        raise ScenarioError(
            "No prosumer has meter data to move on with. Derive an offer from meter data first."
        )
    if not result.cleared:
        raise ScenarioError("The market has no allocation, so there is no trade to settle.")
    prosumers = []
    for prosumer, trade, price in zip(
        scenario.prosumers, result.prosumers, nodal_prices(scenario, result), strict=True
    ):
        if prosumer.id in bidders:
            monitor.progress(Progress(f"Settling {prosumer.label}"))
            own = released.on_its_own_clock(scenario, prosumer)
            now = situation_of(own, prosumer.id, Monitor())
            household = settled(own, own.prosumer(prosumer.id), now, trade.net, price or 0.0)
            if prosumer.meter:
                prosumer = replace(prosumer, meter=released.moved_on(prosumer.meter, household))
            else:
                prosumer = replace(prosumer, household=household)
        prosumers.append(prosumer)
    later = replace(scenario, prosumers=tuple(prosumers))
    if scenario.start:
        if scenario.clock.now + 1 == scenario.clock.slots:
            raise ScenarioError(f"This is the last slot of the period, {scenario.clock.period}.")
        later = replace(later, now=scenario.clock.now + 1)
    return with_derived_offers(later, bidders, monitor)


def settled(scenario: Scenario, prosumer: Prosumer, now: Situation, traded: float, price: float) -> Household:
    """The battery does what is best for the rest of the day; the retailer takes whatever mismatch is left."""
    household, clock = prosumer.household, scenario.clock
    assert household
    time = clock.moment_name(clock.now)
    (demand,) = series.net_demand(scenario, household, range(clock.now, clock.now + 1))
    if math.isnan(demand):
        raise ScenarioError(f"Household {prosumer.label}: its meter data ends at {time}.")
    charges = np.unique(np.concatenate([outlook.later.xs for outlook in now.outlooks]))
    later = Polyline(charges, np.mean([outlook.later.at(charges) for outlook in now.outlooks], axis=0))
    nets, costs = now.slot.choices(Outlook(demand, later), kinks=(0.0, traded))
    mismatch = nets - traded
    bills = np.where(mismatch > 0, now.slot.buy, now.slot.sell) * mismatch + now.slot.fee * np.maximum(
        nets, 0
    )
    best = int((costs + bills + 1e-9 * np.abs(nets - demand)).argmin())
    action, battery = round(float(nets[best]) - demand, 9) + 0.0, now.slot.battery
    charge = min(max(round(battery.initial + stored(battery, action), 9), battery.reserve), battery.capacity)
    entry = SettledSlot(
        time,
        demand,
        traded,
        action,
        round(demand + action - traded, 9) + 0.0,
        round(float(bills[best]) + price * traded, 9) + 0.0,
    )
    run = household.run_at(time)
    run = replace(run, time=clock.moment_name(clock.now + 1), charge=charge, settled=(*run.settled, entry))
    return replace(household, forecast=run)
