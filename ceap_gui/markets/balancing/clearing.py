"""Clears the balancing market, and checks the answer against each prosumer's own best response."""

import math

import numpy as np

from ceap_gui.markets.arrays import FloatArray
from ceap_gui.markets.balancing.pricing import Portfolio, personal_prices, single_price
from ceap_gui.markets.balancing.result import BalanceResult, Contribution, SinglePrice
from ceap_gui.markets.monitor import Monitor, failed_check
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.flexibility import as_it_runs, coefficients
from ceap_gui.model.market_inputs import Balancing
from ceap_gui.model.numbers import listed
from ceap_gui.model.scenario import Scenario
from ceap_gui.model.valuation import tidy

_SUPPLY_POINTS = 120


def balance(scenario: Scenario, monitor: Monitor) -> BalanceResult:
    terms, portfolio = terms_of(scenario), portfolio_of(scenario)
    imbalance, price = terms.imbalance, terms.price
    if terms.helps_operator:
        prices = amounts = single_gains = np.zeros(len(portfolio.most))
        alone = -price * imbalance + 0.0
        single = SinglePrice(0.0, 0.0, alone)
    else:
        needed = math.inf if terms.beyond_imbalance else imbalance
        _check_unpaid(scenario, terms, portfolio.response(terms.min_price), needed)
        prices, amounts = personal_prices(portfolio, needed, price, terms.min_price)
        _check(portfolio, prices, amounts, needed)
        alone = price * imbalance
        common, drawn = single_price(portfolio, needed, price, terms.min_price)
        single = SinglePrice(tidy(common), tidy(drawn), tidy(alone - (price - common) * drawn, abs(alone)))
        single_gains = portfolio.gains(common, portfolio.response(common))
    gains = portfolio.gains(prices, amounts)
    given = zip(prices.tolist(), amounts.tolist(), gains.tolist(), single_gains.tolist(), strict=True)
    return BalanceResult(
        status="optimal",
        cost=tidy(alone - float((price - prices) @ amounts), abs(alone)),
        from_tso=tidy(imbalance - float(amounts.sum()), imbalance),
        prosumers=[
            Contribution(p.id, *(next(given) if p.flexibility else (0.0, 0.0, 0.0, 0.0)))
            for p in scenario.prosumers
        ],
        single_price=single,
        operator_only_cost=tidy(alone),
        supply=_supply(portfolio, terms),
    )


def terms_of(scenario: Scenario) -> Balancing:
    if scenario.balancing is None:
        raise ScenarioError("The scenario has no imbalance and no system operator's price (“balancing”).")
    if scenario.balancing.imbalance < 0:
        raise ScenarioError(
            "The imbalance cannot be negative. Give its size, and choose surplus or shortage."
        )
    return scenario.balancing


def portfolio_of(scenario: Scenario) -> Portfolio:
    terms, rows = terms_of(scenario), []
    for prosumer in scenario.prosumers:
        if prosumer.flexibility:
            try:
                rows.append(coefficients(*as_it_runs(scenario, prosumer, terms)))
            except ScenarioError as error:
                raise ScenarioError(f"Prosumer {prosumer.label}: {error}.") from None
    if not rows:
        raise ScenarioError("No prosumer offers flexibility.")
    return Portfolio(*np.array(rows, float).T.copy())


def _check_unpaid(scenario: Scenario, terms: Balancing, unpaid: FloatArray, needed: float) -> None:
    """The paper's Assumption 1: Σ yᵢ(minimum price) ≤ imbalance."""
    if unpaid.sum() > needed * (1 + 1e-12):
        members, units = [p for p in scenario.prosumers if p.flexibility], scenario.units
        names = [members[index].label for index in np.argsort(-unpaid, kind="stable") if unpaid[index]]
        how = "at the minimum price" if terms.min_price else "unpaid, because it saves them money"
        raise ScenarioError(
            f"{listed(names)} would give {units.of_energy(float(unpaid.sum()))} {how}. That is more than the "
            f"imbalance of {units.of_energy(needed)}. Raise the imbalance, or allow selling beyond it."
        )


def _check(portfolio: Portfolio, prices: FloatArray, amounts: FloatArray, needed: float) -> None:
    """Each amount is a best response, and they fit the imbalance.

    xᵢ ≥ aᵢ yᵢ + bᵢ, with equality unless yᵢ = mᵢ;  Σ yᵢ ≤ needed
    """
    a, b, most = portfolio
    asked = a * amounts + b
    slack = 1e-9 * (np.abs(b) + a * most)
    if ((prices > asked + slack) & (amounts < most * (1 - 1e-9))).any() or (prices < asked - slack).any():
        raise failed_check("a prosumer would give another amount at its price")
    if amounts.sum() > needed + 1e-9 * most.sum():
        raise failed_check("the prosumers give more than the imbalance")


def _supply(portfolio: Portfolio, terms: Balancing) -> list[tuple[float, float]]:
    """Points (amount, worth of a further unit) on the aggregator's marginal cost curve."""
    a, b, most = portfolio
    least = portfolio.response(terms.min_price)
    top = 1.5 * terms.price if terms.price > 0 else max(float((b + 2 * a * most).max()), 1.0)
    worths = np.linspace(0, top, _SUPPLY_POINTS + 1).tolist()
    return [(0.0, 0.0), *((float(portfolio.cheapest(worth, least).sum()), worth) for worth in worths)]
