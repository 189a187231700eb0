"""The balancing market's optimum against a general QP solver, and how it grows."""

import clarabel
import numpy as np
from scipy import sparse

from ceap_gui import generate_portfolio
from ceap_gui.markets.balancing.clearing import balance
from ceap_gui.markets.balancing.pricing import Portfolio, personal_prices
from ceap_gui.markets.monitor import Monitor
from tests.benchmarks.timing import duration, timed

PRICE = 0.6


def portfolio_of(count):
    rng = np.random.default_rng(1)
    return Portfolio(
        rng.uniform(1, 10, count), rng.choice([0.1707, 0.6888, 0.5058], count), rng.uniform(0.01, 0.08, count)
    )


def general(portfolio, needed):
    """Problem (5) in Clarabel."""
    a, b, most = portfolio
    rows = sparse.vstack([np.ones((1, len(a))), sparse.eye(len(a)), -sparse.eye(len(a))], format="csc")
    limits = np.concatenate([[needed], most, 0 * most])
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    cone = clarabel.NonnegativeConeT(len(limits))
    return (
        clarabel.DefaultSolver(sparse.diags(2 * a, format="csc"), b - PRICE, rows, limits, [cone], settings)
        .solve()
        .obj_val
    )


def ours(portfolio, needed):
    runs = [timed(lambda: personal_prices(portfolio, needed, PRICE, 0.0)) for _ in range(9)]
    prices, amounts = runs[0][1]
    assert np.isclose(amounts.sum(), needed), "the imbalance must bind, which is the slow case"
    return np.median([time for time, _ in runs]), (prices - PRICE) @ amounts


def main():
    small, large = portfolio_of(30_000), portfolio_of(300_000)
    (quick, optimum), (slow, reference) = ours(small, 300), timed(lambda: general(small, 300))
    assert np.isclose(optimum, reference, rtol=1e-5)
    print(
        f"  30,000 prosumers: {quick * 1000:.1f} ms; Clarabel {duration(slow)}, {slow / quick:.0f}× as long"
    )
    print(f"  300,000 prosumers: {ours(large, 3000)[0] / quick:.1f}× as long")
    scenario = generate_portfolio(30_000)
    print(
        "  30,000 from a scenario, with both comparisons: "
        f"{duration(timed(lambda: balance(scenario, Monitor()))[0])}"
    )
