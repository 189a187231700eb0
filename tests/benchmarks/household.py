"""Deriving an offer against the literal MIP, and the paper's findings on public meter data."""

import tempfile
from datetime import date, timedelta
from pathlib import Path

import numpy as np

import ceap_gui as ceap
from ceap_gui.bidding import derivation
from ceap_gui.bidding.forecast import predict
from ceap_gui.bidding.result import Extras
from ceap_gui.markets.monitor import Monitor
from ceap_gui.model import forecasts, released
from ceap_gui.model.market_inputs import Forecast
from tests.benchmarks.inputs import reference, uncertain_home, village
from tests.benchmarks.timing import duration, run_python, timed
from tests.literal_household import least_cost
from tests.support import find_data

AUSGRID, ENPHASE = "data/meters/ausgrid-customer12.csv", "data/meters/enphase-hourly.csv"
PRICES = "data/prices/energinet-dk2.csv"


def main():
    with tempfile.TemporaryDirectory() as folder:
        ceap.save(uncertain_home(), path := Path(folder) / "home.json")
        against_literal("Made-up household-100x48", path)
    if path := reference("cases/household-100x48.json"):
        against_literal("household-100x48", path)
    print("  The made-up village, in hours:")
    rolling_market(village(slot_hours=1.0), [date(2025, 6, 15)])
    if all(reference(name) for name in (AUSGRID, ENPHASE, PRICES)):
        findings()
        coverage()
        rolling_market(*ten_homes())


def against_literal(title, path):
    scenario = ceap.load(path)
    prosumer = scenario.prosumers[0]
    ours, _ = timed(lambda: run_python("-m", "ceap_gui.cli", "derive", path, "--prosumer", prosumer.id))
    literal, _ = timed(lambda: least_cost(prosumer.household, scenario.slot_hours, 3.0))
    print(f"  {title}: 15 points and the offer, whole process: {duration(ours)}")
    print(f"  One point by the literal MIP: {duration(literal)}, {literal / ours:.0f}× as long")


def findings():
    scenario = ceap.with_meter(
        ceap.Scenario(prosumers=(ceap.Prosumer("h"),), slot_hours=0.5),
        "h",
        ceap.read_series(find_data(AUSGRID)),
        column="GC",
        minus="GG",
        minus_factor=2,
        unit="kW",
        prices=ceap.read_series(find_data(PRICES)),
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


def _columns(name):
    return np.genfromtxt(find_data(name), delimiter=",", skip_header=1)[:, 1:].T


def coverage():
    """The widening was chosen on Ausgrid's days 70 to 182. None of these days were looked at for it."""
    used, made = _columns(AUSGRID)
    produced, consumed = _columns(ENPHASE)[:2]
    for name, readings, per_day, first in (
        ("Ausgrid, demand", used, 48, 184),
        ("Ausgrid, less twice its solar", used - 2 * made, 48, 184),
        ("Enphase, demand", consumed, 24, 80),
        ("Enphase, less its solar", consumed - produced, 24, 80),
    ):
        shares = []
        for history in (70, 28):
            inside = []
            for day in range(first, len(readings) // per_day - 2, 2):
                now = day * per_day + 7 * day % per_day
                past, later = readings[now - history * per_day : now], readings[now : now + per_day]
                scenarios = predict(past.tolist(), Forecast(seed=day), per_day, Monitor()).scenarios
                low, high = np.percentile(scenarios, [2.5, 97.5], axis=0)
                inside.append((low <= later) & (later <= high))
            shares.append(f"{np.mean(inside):.1%} from {history} days")
        print(f"  {name}: the 95 % interval holds {' and '.join(shares)}, in {len(inside)} forecasts")


def ten_homes():
    """Each has the demand of other weeks. Four have solar, under the same sky."""
    used, made = _columns(AUSGRID) / 2
    homes = [
        ceap.Prosumer(
            f"home{number}",
            household=ceap.Household(
                demand=tuple(np.roll(used, 7 * 48 * (number - 5)).tolist()),
                generation=tuple((made * solar).tolist()),
                buy_price=30.0,
                sell_price=8.0,
            ),
        )
        for number, solar in enumerate((3, 4, 5, 6, 0, 0, 0, 0, 0, 0))
    ]
    links = tuple(ceap.Link(homes[0].id, home.id, 50.0) for home in homes[1:])
    street = ceap.Scenario(prosumers=tuple(homes), links=links, slot_hours=0.5, start="2011-07-01 00:00")
    sunshine = made.reshape(-1, 48).sum(axis=1)
    return street, [
        date(2011, 7, 1) + timedelta(int(n + sunshine[n : n + 30].argmax())) for n in (153, 184, 215)
    ]


def rolling_market(street, sunny_days):
    for day in sunny_days:
        for risk in (0.0, 0.25):
            result = ceap.roll_days(street, first=day, risk=risk)
            traded, bills = result.traded, result.bills
            print(
                f"  {day}, risk {risk:.0%}: {traded['rolling']:.1f} kWh traded "
                f"and {result.delivered:.1f} borne out, "
                f"of sharing's {traded['shared']:.1f}; bills {bills['rolling']:.0f}, "
                f"against {bills['alone']:.0f} alone and {bills['shared']:.0f} shared"
            )
