"""For a claim that nothing fits: the reading that comes nearest, and what it gives."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._methods.ranges import Array
from . import evaluation
from .claims import Claim
from .conventions import IN_R, READINGS, Reading
from .naming import deciding, to_try
from .region import Sample
from .search import Search, Trials

_WORDS = np.array([len(reading.words) for reading in READINGS])
_NOISY_FROM_N = 200  # below this the r backend matches R, so the question is not worth its time


class Nearest(NamedTuple):
    reading: Reading
    reversed: bool
    results: Array  # d, lower, upper
    r: float
    noisy_in_r: bool  # whether R's rounding noise could show in the printed digits


def find_nearest(search: Search, failed: Sequence[int]) -> dict[int, Nearest]:
    """By the place of each failed claim, unless nothing can be computed for it.

    The statistics are taken as printed. Those that are not given are chosen to come nearest.
    """
    wanted = np.zeros((len(search.claims), len(READINGS)), dtype=bool)
    for i in failed:
        wanted[i] = deciding(search.claims[i]) & to_try(search.claims[i]) & ~IN_R
    printed = np.array([_as_printed(claim) for claim in search.claims])
    complete = ~np.isnan(printed).any(axis=1)

    best = _best(search, _candidates(search, wanted, printed, complete))
    incomplete = ~complete[best.claim]
    best.point[incomplete] = search.solve(best.take(incomplete), nearest=True)[0].point
    sample = search.sample(best.claim, best.point)
    results = search.results(best)
    return {
        claim: Nearest(
            READINGS[best.reading[i]],
            bool(best.reversed[i]),
            results[i],
            sample.r[i],
            _is_noisy_in_r(search.claims[claim], sample.take(np.array([i]))),
        )
        for i, claim in enumerate(best.claim.tolist())
    }


def _candidates(search: Search, wanted: Array, printed: Array, complete: Array) -> Trials:
    """Each wanted reading at a complete claim's printed point, or in each cell of another claim."""
    cells = ~complete[search.owner]
    owner = np.concatenate([np.flatnonzero(complete), search.owner[cells]])
    low, high, points = (
        np.vstack([printed[complete], part[cells]]) for part in (*search.cells, search.points)
    )
    cell, reading = np.nonzero(wanted[owner])
    is_reversed = np.zeros(len(cell), dtype=bool)
    return Trials(owner[cell], reading, is_reversed, low[cell], high[cell], points[cell])


def _is_noisy_in_r(claim: Claim, sample: Sample) -> bool:
    if claim.n < _NOISY_FROM_N or not claim.has("lower", "upper"):
        return False
    half = max(claim.numbers["lower"].half, claim.numbers["upper"].half)
    readings = np.flatnonzero(deciding(claim) & to_try(claim) & IN_R & (_WORDS == 1))
    return any(evaluation.r_noise(READINGS[i], sample) > half for i in readings)


def _best(search: Search, trials: Trials) -> Trials:
    """Each claim's trial with the fewest wrong numbers, and of those the least miss."""
    trials = trials.join(trials._replace(reversed=~trials.reversed))
    misses = search.misses(trials)
    # A variant must come clearly nearer than a usual form, as some variant is always near by luck.
    distance = misses.sum(axis=1) * (1 + _WORDS[trials.reading] + trials.reversed)
    wrong = (misses > 0).sum(axis=1)
    order = np.lexsort([trials.reading, trials.reversed, distance, wrong, trials.claim])
    order = order[np.isfinite(distance[order])]
    return trials.take(order[np.unique(trials.claim[order], return_index=True)[1]])


def _as_printed(claim: Claim) -> tuple[float, float, float]:
    """The point of the printed statistics; NaN if they are too few or give an impossible r."""
    value = {name: np.float64(number.value) for name, number in claim.numbers.items()}
    mx, my, sx, sy = (value.get(name, math.nan) for name in ("mx", "my", "sx", "sy"))
    sy = sx if claim.design == "one-sample" else sy
    with np.errstate(all="ignore"):
        sp = np.hypot(sx, sy) / math.sqrt(2)
        dp = (mx - my) / sp if claim.has("mx", "my") else value.get("dp", math.nan)
        s_diff = value.get("s_diff", dp * sp * math.sqrt(claim.n) / value.get("t", math.nan))
        r = value.get("r", (sx**2 + sy**2 - s_diff**2) / (2 * sx * sy))
        r = r if claim.design == "paired" else 0.5
        point = dp, np.log(sx / sy), np.log1p(-r)
    return point if np.isfinite(point).all() and r > -1 else (math.nan,) * 3
