"""The rolling horizon: settle the cleared slot against the meters, move on, and derive again."""

from collections.abc import Collection

import numpy as np
from msgspec.structs import replace

from ceap_gui.bidding.derivation import offer_of, situation_of
from ceap_gui.bidding.recourse import Curve, Outlook
from ceap_gui.markets.monitor import Monitor, Progress
from ceap_gui.markets.spot.payments.nodal import nodal_prices
from ceap_gui.model import edits, meters
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.households import stored
from ceap_gui.model.market_inputs import Meter, SettledSlot
from ceap_gui.model.results import Result
from ceap_gui.model.scenario import Prosumer, Scenario


def with_derived_offers(scenario: Scenario, ids: Collection[str], monitor: Monitor) -> Scenario:
    offers = {}
    for done, id in enumerate(ids):
        monitor.progress(Progress("Deriving offer", done, len(ids)))
        offers[id] = offer_of(situation_of(scenario.prosumer(id), scenario.slot_hours, Monitor()).cost())
    return edits.set_offers(scenario, offers)


def next_slot(scenario: Scenario, result: Result, monitor: Monitor) -> Scenario:
    if not meters.metered(scenario):
        raise ScenarioError(
            "No prosumer has meter data to move on with. Derive an offer from meter data first."
        )
    if not result.cleared:
        raise ScenarioError("The market has no allocation, so there is no trade to settle.")
    moved = {}
    for prosumer, trade, price in zip(
        scenario.prosumers, result.prosumers, nodal_prices(scenario, result), strict=True
    ):
        if prosumer.meter:
            monitor.progress(Progress(f"Settling {prosumer.label}"))
            moved[prosumer.id] = _settled(
                prosumer, prosumer.meter, trade.net, price or 0.0, scenario.slot_hours
            )
    return with_derived_offers(edits.set_each(scenario, "meter", moved), moved, monitor)


def _settled(prosumer: Prosumer, meter: Meter, traded: float, price: float, slot_hours: float) -> Meter:
    """The battery does what is best for the rest of the day; the retailer takes whatever mismatch is left."""
    time = meters.time_of(meter, meter.now, slot_hours)
    if meter.now >= len(meter.net_demand):
        raise ScenarioError(f"Household {prosumer.label}: its meter data ends at {time}.")
    now, demand = situation_of(prosumer, slot_hours, Monitor()), meter.net_demand[meter.now]
    charges = np.unique(np.concatenate([outlook.later.xs for outlook in now.outlooks]))
    later = Curve(charges, np.mean([outlook.later.at(charges) for outlook in now.outlooks], axis=0))
    nets, costs = now.slot.choices(Outlook(demand, later), kinks=(0.0, traded))
    mismatch = nets - traded
    bills = np.where(mismatch > 0, now.slot.buy, now.slot.sell) * mismatch + now.slot.fee * np.maximum(
        nets, 0
    )
    best = int((costs + bills + 1e-9 * np.abs(nets - demand)).argmin())
    action, battery = round(float(nets[best]) - demand, 9) + 0.0, meter.battery
    if battery:
        battery = replace(
            battery,
            initial=min(
                max(round(battery.initial + stored(battery, action), 9), battery.reserve), battery.capacity
            ),
        )
    entry = SettledSlot(
        time,
        demand,
        traded,
        action,
        round(demand + action - traded, 9) + 0.0,
        round(float(bills[best]) + price * traded, 9) + 0.0,
    )
    return replace(meter, battery=battery, settled=(*meter.settled, entry))
