"""Fills long gaps in readings with the same time on a like day."""

import numpy as np
from numpy.typing import NDArray


def filled(values: NDArray[np.float64], per_day: int, by_weekday: bool) -> NDArray[np.float64]:
    """From the nearest day with a reading; `by_weekday` prefers the same day of the week."""
    for period in (7 * per_day, per_day, 1) if by_weekday else (per_day, 1):
        if np.isnan(values).any():
            values = _from_nearest(values, period)
    return values


def _from_nearest(values: NDArray[np.float64], period: int) -> NDArray[np.float64]:
    table = np.append(values, np.full(-len(values) % period, np.nan)).reshape(-1, period)
    count, known = len(table), ~np.isnan(table)
    rows = np.arange(count)[:, None]
    earlier = np.maximum.accumulate(np.where(known, rows, -2 * count), axis=0)
    later = np.minimum.accumulate(np.where(known, rows, 3 * count)[::-1], axis=0)[::-1]
    nearest = np.where(rows - earlier <= later - rows, earlier, later).clip(0, count - 1)
    return np.take_along_axis(table, nearest, axis=0).ravel()[: len(values)]
