"""Scenarios of net demand for the next day, after the paper's section III."""

from functools import lru_cache
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from ceap_gui.bidding import arma
from ceap_gui.markets.arrays import FloatArray
from ceap_gui.markets.monitor import Monitor, Progress
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.forecasts import TooLittleHistory
from ceap_gui.model.market_inputs import Forecast

LEAST_DAYS_FOR_ARMA = 14
# The seasons move on and the ranks are few, so later readings stray further than the fitted ones.
_WIDENING = 1.25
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
    # Each slot of the day has its own distribution of readings.
    ranked = np.sort(past[: days * per_day].reshape(days, per_day), axis=0)
    scores = _normal_scores(past, ranked)
    model = _fitted(scores[: ranked.size].tobytes())
    rng = np.random.default_rng([settings.seed, len(readings)])
    drawn = arma.simulate(model, scores, per_day, settings.scenarios, rng)
    drawn += (_WIDENING - 1) * (drawn - drawn.mean(axis=0))
    ahead = np.roll(ranked, -len(past), axis=1)
    return Prediction(
        _amounts(drawn, ahead), f"ARMA({len(model.ar)}, {len(model.ma)}), fitted to {days} days"
    )


@lru_cache(maxsize=16)
def _scores_of_ranks(count: int) -> FloatArray:
    """In steps of half a rank, for ties, from below the least of `count` readings to above the greatest."""
    return np.array([NormalDist().inv_cdf(half / 2 / (count + 1)) for half in range(1, 2 * count + 2)])


def _normal_scores(readings: FloatArray, ranked: FloatArray) -> FloatArray:
    count, per_day = ranked.shape
    scores = np.zeros(len(readings))
    for slot in range(per_day):
        below = np.searchsorted(ranked[:, slot], readings[slot::per_day], "left")
        up_to = np.searchsorted(ranked[:, slot], readings[slot::per_day], "right")
        scores[slot::per_day] = _scores_of_ranks(count)[below + up_to]
    return scores


@lru_cache(maxsize=512)
def _fitted(scores: bytes) -> arma.Arma:
    return arma.fit(np.frombuffer(scores))


def _amounts(scores: FloatArray, ranked: FloatArray) -> FloatArray:
    """Back from normal scores. Past the extreme readings, each tail goes on as its outer quarter does."""
    known, quarter = _scores_of_ranks(len(ranked))[1::2], len(ranked) // 4
    amounts = np.array([np.interp(each, known, own) for each, own in zip(scores.T, ranked.T, strict=True)]).T
    width = known[quarter] - known[0]
    amounts += np.minimum(scores - known[0], 0) * (ranked[quarter] - ranked[0]) / width
    amounts += np.maximum(scores - known[-1], 0) * (ranked[-1] - ranked[-1 - quarter]) / width
    # No time of day beats the best export so far. One that has never exported keeps some standing load.
    least = np.where(ranked[0] < 0, ranked.min(), ranked[0] / 2)
    # Likewise, a meter that has never imported has no demand behind it.
    most = np.inf if ranked.max() > 0 else 0.0
    return np.asarray(np.clip(amounts, least, most))
