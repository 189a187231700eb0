"""Deriving an offer against the literal MIP, and the paper's findings on public meter data."""

import numpy as np

import ceap_gui as ceap
from ceap_gui.bidding import derivation
from ceap_gui.bidding.result import Extras
from ceap_gui.markets.monitor import Monitor
from ceap_gui.model import forecasts, released
from tests.benchmarks.timing import duration, run_python, timed
from tests.literal_household import least_cost
from tests.support import SHARED, forecast


def main():
    if not SHARED.is_dir():
        print("  Skipped: the large reference cases are not here.")
        return
    findings()
    path = SHARED / "cases" / "household-100x48.json"
    scenario = ceap.load(path)
    prosumer = scenario.prosumers[0]
    ours, _ = timed(lambda: run_python("-m", "ceap_gui.cli", "derive", path, "--prosumer", prosumer.id))
    literal, _ = timed(lambda: least_cost(prosumer.household, scenario.slot_hours, 3.0))
    print(f"  15 points and the offer, whole process: {duration(ours)}")
    print(f"  One point by the literal MIP: {duration(literal)}, {literal / ours:.0f}× as long")


def findings():
    scenario = ceap.with_meter(
        ceap.Scenario(prosumers=(ceap.Prosumer("h"),), slot_hours=0.5),
        "h",
        ceap.read_series(SHARED / "data" / "meters" / "ausgrid-customer12.csv"),
        column="GC",
        minus="GG",
        minus_factor=2,
        unit="kW",
        prices=ceap.read_series(SHARED / "data" / "prices" / "energinet-dk2.csv"),
        price_column="SpotPriceEUR",
        price_unit="EUR/MWh",
        battery=forecasts.USUAL_BATTERY,
    )
    meter = scenario.prosumers[0].meter
    fuller = fee = 0
    misfits = []
    for slot in range(48):
        now = ceap.Prosumer(
            "h", meter=ceap.replace(meter, history=meter.history + slot, spot_price=meter.spot_price[slot:])
        )
        derived = derivation.derive(
            ceap.replace(scenario, prosumers=(now,)), "h", None, Extras(charges=True, fee=20.0), Monitor()
        )
        prices, trades = np.array([(point.price, point.quantity) for point in derived.points]).T
        low, full, charged = (np.array(each) for each in derived.comparisons.values())
        fuller += (full <= trades + 1e-6).all() and (trades <= low + 1e-6).all() and full.sum() < low.sum()
        fee += np.abs(charged).sum() < np.abs(trades).sum()
        misfits.append(
            np.abs(derived.linear_fit.slope * prices + derived.linear_fit.intercept - trades).max()
            / (np.ptp(trades) or 1)
        )
    print(f"  Of the 48 slots from {released.next_time(scenario, scenario.prosumers[0])}:")
    print(f"    a fuller battery buys less in {fuller}, and with the fee less is traded in {fee}")
    print(
        f"    the best straight line is off by {min(misfits):.0%} to {max(misfits):.0%} of the curve's range"
    )
    print(f"  The 95 % interval holds {coverage():.1%} of the readings of 28 later days")


def coverage():
    readings = ceap.read_series(SHARED / "data" / "meters" / "ausgrid-customer12.csv")
    blank, inside = ceap.Scenario(prosumers=(ceap.Prosumer("h"),), slot_hours=0.5), []
    for day in range(71, 99):
        at = readings.series[0].times[day * 48]
        meter = (
            ceap.with_meter(blank, "h", readings, column="GC", minus="GG", minus_factor=2, unit="kW", at=at)
            .prosumers[0]
            .meter
        )
        low, high = np.percentile(forecast(meter, 48, Monitor()).scenarios, [2.5, 97.5], axis=0)
        actual = np.array(meter.net_demand[meter.now : meter.now + 48])
        inside.append((low <= actual) & (actual <= high))
    return np.mean(inside)
