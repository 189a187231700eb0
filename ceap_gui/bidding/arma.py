"""ARMA models without a constant: xₜ = Σ arᵢ xₜ₋ᵢ + Σ maⱼ eₜ₋ⱼ + eₜ."""

import itertools
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ceap_gui.markets.arrays import FloatArray

MOST_LAGS = 4
_SHOCKS_TO_SETTLE = 200
_ROWS_PER_WEIGHT = 10  # with fewer, AIC prefers a model that has learnt them by heart


class Arma(NamedTuple):
    ar: tuple[float, ...]
    ma: tuple[float, ...]
    variance: float


def _lags(values: FloatArray, count: int, first: int) -> FloatArray:
    """Row i holds the values before values[first + i], the latest first."""
    return np.take(values, np.arange(first, len(values))[:, None] - np.arange(1, count + 1))


def _is_stable(weights: NDArray[np.floating]) -> bool:
    return bool((np.abs(np.roots([1.0, *weights])) < 1).all())


def estimates(data: FloatArray) -> list[Arma]:
    """Of each order that is stationary and invertible, after Hannan and Rissanen.

    A long autoregression gives the shocks, and then each order is one regression on the same rows.
    """
    long = min(max(int(math.log(len(data)) ** 2), 2 * MOST_LAGS), len(data) // 4)
    before, shocks = _lags(data, long, long), np.zeros(len(data))
    weights = np.linalg.lstsq(before.T @ before, before.T @ data[long:])[0]
    shocks[long:] = data[long:] - before @ weights
    first = long + MOST_LAGS
    past_values, past_shocks = _lags(data, MOST_LAGS, first), _lags(shocks, MOST_LAGS, first)
    models = []
    for p, q in itertools.product(range(MOST_LAGS + 1), repeat=2):
        if (p + q) * _ROWS_PER_WEIGHT > len(past_values):
            continue
        known = np.hstack([past_values[:, :p], past_shocks[:, :q]])
        weights = np.linalg.lstsq(known, data[first:])[0]
        if _is_stable(-weights[:p]) and _is_stable(weights[p:]):
            variance = float(np.mean((data[first:] - known @ weights) ** 2))
            models.append(Arma(tuple(weights[:p].tolist()), tuple(weights[p:].tolist()), variance))
    return models


def fit(data: FloatArray) -> Arma:
    """The order with the least AIC."""

    def aic(model: Arma) -> float:
        return len(data) * math.log(max(model.variance, 1e-12)) + 2 * (len(model.ar) + len(model.ma))

    return min(estimates(data), key=aic)


def simulate(model: Arma, data: FloatArray, steps: int, count: int, rng: np.random.Generator) -> FloatArray:
    """`count` ways in which the data may go on, one in each row."""
    values: list[float] = [0.0] * MOST_LAGS + data[-_SHOCKS_TO_SETTLE:].tolist()
    shocks = [0.0] * MOST_LAGS
    for now in range(MOST_LAGS, len(values)):
        expected = sum(weight * values[now - lag] for lag, weight in enumerate(model.ar, 1))
        expected += sum(weight * shocks[now - lag] for lag, weight in enumerate(model.ma, 1))
        shocks.append(values[now] - expected)
    paths, noise = np.zeros((2, MOST_LAGS + steps, count))
    paths[:MOST_LAGS] = np.array(values[-MOST_LAGS:])[:, None]
    noise[:MOST_LAGS] = np.array(shocks[-MOST_LAGS:])[:, None]
    noise[MOST_LAGS:] = rng.normal(0, math.sqrt(model.variance), (steps, count))
    ar, ma = np.array(model.ar[::-1]), np.array(model.ma[::-1])
    for now in range(MOST_LAGS, MOST_LAGS + steps):
        paths[now] = ar @ paths[now - len(ar) : now] + ma @ noise[now - len(ma) : now] + noise[now]
    return np.asarray(paths[MOST_LAGS:].T)
