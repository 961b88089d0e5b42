"""The correlations that would explain a claim that reports none."""

import numpy as np

from .ranges import Array
from .region import LOG_GAP
from .search import Search, Trials


def r_range(search: Search, fits: Trials) -> Array:
    """For each claim, the least and greatest r of any fit, rounded outwards; NaN without a fit."""
    least, greatest = -_furthest(search, fits, -1), _furthest(search, fits, 1)
    return np.column_stack([least, greatest]) + 0.0  # no negative zero


def _furthest(search: Search, fits: Trials, sign: int) -> Array:
    """The first hundredth beyond which sign·r has no fit.

    Each round searches only beyond the furthest fit so far, and drops the trials that fail there.
    """
    edge = np.full(len(search.claims), np.nan)
    while len(fits.claim):
        r = -np.expm1(fits.point[:, LOG_GAP])
        np.fmax.at(edge, fits.claim, np.ceil(100 * sign * r) / 100)
        trials, found = search.solve(_beyond(fits, edge[fits.claim], sign))
        fits = trials.take(found)
    return edge


def _beyond(trials: Trials, edge: Array, sign: int) -> Trials:
    """The parts of the trials' cells where sign·r exceeds the edge."""
    cut = np.log1p(-sign * (edge + 1e-9))  # NaN past r = 1
    low, high = trials.low.copy(), trials.high.copy()
    if sign > 0:  # the axis is log(1 − r), which falls as r rises
        high[:, LOG_GAP] = np.minimum(high[:, LOG_GAP], cut)
    else:
        low[:, LOG_GAP] = np.maximum(low[:, LOG_GAP], cut)
    return trials._replace(low=low, high=high).take(low[:, LOG_GAP] <= high[:, LOG_GAP])
