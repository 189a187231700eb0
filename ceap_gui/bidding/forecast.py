"""Scenarios of net demand for the next day, as in the paper's section III."""

import itertools
import warnings
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ceap_gui.markets.arrays import FloatArray
from ceap_gui.markets.monitor import Monitor, Progress
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.forecasts import TooLittleHistory
from ceap_gui.model.market_inputs import Forecast

LEAST_DAYS_FOR_ARMA = 14
_MOST_AR, _MOST_MA = 4, 4
_RECENT_DAYS = 28


class Prediction(NamedTuple):
    scenarios: FloatArray
    method: str


def predict(readings: list[float], settings: Forecast, per_day: int, monitor: Monitor) -> Prediction:
    """The model is fitted once, to the readings before the settled slots, and then follows them up to now."""
    history = max(len(readings) - len(settings.settled), 0)
    days = history // per_day
    past = np.array(readings[history - days * per_day :])
    if not days:
        raise ScenarioError(f"A forecast needs a day of readings, and there are {history / per_day:.3g}.")
    if settings.method == "arma" and days < LEAST_DAYS_FOR_ARMA:
        raise TooLittleHistory(
            f"An ARMA forecast needs {LEAST_DAYS_FOR_ARMA} days of readings, "
            f"and there are {history / per_day:.3g}. Use the simpler method, past days, or give more history."
        )
    if settings.method == "past-days":
        recent = min(len(past) // per_day, _RECENT_DAYS, settings.scenarios)
        return Prediction(
            past[-recent * per_day :].reshape(recent, per_day), f"The last {recent} days, as they were"
        )
    monitor.progress(Progress("Fitting the forecast"))
    changes = past[per_day:] - past[:-per_day]
    # Each slot of the day has its own distribution of day-to-day changes.
    ranked = np.sort(changes[: (days - 1) * per_day].reshape(-1, per_day), axis=0)
    scores = _normal_scores(changes, ranked)
    order, parameters = _fitted(tuple(scores[: ranked.size]))
    with warnings.catch_warnings(action="ignore"):
        state = _arma(scores, order).filter(np.array(parameters))
        drawn = _simulate(
            state, per_day, settings.scenarios, np.random.default_rng([settings.seed, len(readings)])
        )
    from scipy.special import ndtr

    levels = (np.arange(len(ranked)) + 1) / (len(ranked) + 1)
    steps = [
        np.interp(ndtr(drawn[:, ahead]), levels, ranked[:, (len(changes) + ahead) % per_day])
        for ahead in range(per_day)
    ]
    return Prediction(
        past[-per_day:] + np.array(steps).T, f"ARMA({order[0]}, {order[1]}), fitted to {days} days"
    )


def _normal_scores(changes: FloatArray, ranked: FloatArray) -> FloatArray:
    from scipy.special import ndtri

    count, per_day = ranked.shape
    scores = np.zeros(len(changes))
    for slot in range(per_day):
        below = np.searchsorted(ranked[:, slot], changes[slot::per_day], "left")
        up_to = np.searchsorted(ranked[:, slot], changes[slot::per_day], "right")
        scores[slot::per_day] = ndtri((below + up_to + 1) / 2 / (count + 1))
    return scores


def _arma(scores: FloatArray, order: tuple[int, int]) -> Any:
    from statsmodels.tsa.arima.model import ARIMA

    return ARIMA(scores, order=(order[0], 0, order[1]), trend="n")


@lru_cache(maxsize=64)
def _fitted(scores: tuple[float, ...]) -> tuple[tuple[int, int], tuple[float, ...]]:
    """The order with the least AIC. Hannan-Rissanen estimates keep 24 fits to a second or two."""
    data = np.array(scores)
    best = np.inf, (0, 0), (max(float(data.var()), 1e-12),)
    for order in itertools.product(range(_MOST_AR + 1), range(_MOST_MA + 1)):
        if any(order) and data.var() > 1e-12:
            try:
                with warnings.catch_warnings(action="ignore"):
                    model = _arma(data, order)
                    parameters = model.fit(method="hannan_rissanen", return_params=True)
                    fit = model.filter(parameters, cov_type="none")
            except (ValueError, np.linalg.LinAlgError):  # not stationary, or not invertible
                continue
            if fit.aic < best[0] and (np.abs(fit.arroots) > 1).all():
                best = fit.aic, order, tuple(parameters)
    return best[1], best[2]


def _simulate(state: Any, steps: int, count: int, rng: np.random.Generator) -> FloatArray:
    """Runs the fitted state-space model on from its last state, all scenarios at once."""
    filtered = state.filter_results
    transition, design, selection = (
        filtered.transition[:, :, 0],
        filtered.design[0, :, 0],
        filtered.selection[:, 0, 0],
    )
    spread = np.sqrt(filtered.state_cov[0, 0, 0])
    states = rng.multivariate_normal(
        filtered.predicted_state[:, -1], filtered.predicted_state_cov[:, :, -1], count, check_valid="ignore"
    )
    drawn = []
    for _ in range(steps):
        drawn.append(states @ design)
        states = states @ transition.T + np.outer(rng.normal(0, spread, count), selection)
    return np.array(drawn).T
