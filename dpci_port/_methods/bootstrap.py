"""The paired percentile and BCa bootstrap of Fitts (2025).

A resample is a row of counts, one for each pair. The sums that d_p needs are then one matrix
product, for one sample or for a whole stack of them.

Two rules keep the result free of rounding accidents. A resample that ties with the estimate, to
nine digits, counts half below and half above it. A resample with no variance has d = ±∞ by the
sign of its mean difference, and d = 0 if that is zero too.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from .._distributions.backend import Backend, Number, Pair
from .._distributions.fast import Floats
from .effect_sizes import paired_g

_TIE = 1e-9
_NO_VARIANCE = 1e-13  # of the sum of squares that it was computed from, and so just rounding
_BLOCK = 100_000  # counts at a time; memory is bounded, and the block stays in the cache


@dataclass(frozen=True)
class Resamples:
    """The bootstrap distributions of a stack of samples, one a row."""

    ordered: Floats
    z0: Floats
    acceleration: Floats


def percentile(be: Backend, resamples: Resamples, tail: Number) -> Pair:
    """The `tail` and 1 − `tail` quantiles of the resampled statistic."""
    return _quantile(resamples.ordered, tail), _quantile(resamples.ordered, 1 - tail)


def bca(be: Backend, resamples: Resamples, tail: Number) -> Pair:
    """The percentile interval, corrected for bias and accelerated (equations 7 and 8)."""
    low, high = bca_probabilities(resamples.z0, resamples.acceleration, tail)
    return _quantile(resamples.ordered, low), _quantile(resamples.ordered, high)


def bca_probabilities(z0: Number, acceleration: Number, tail: Number) -> Pair:
    """Where the BCa limits lie in the resamples; NaN where the correction breaks down."""

    def corrected(z: Number) -> Number:
        with np.errstate(invalid="ignore"):
            divisor = 1 - acceleration * (z0 + z)
            return special.ndtr(z0 + (z0 + z) / np.where(divisor > 0, divisor, np.nan))

    return corrected(special.ndtri(tail)), corrected(-special.ndtri(tail))


def resample(
    be: Backend,
    x: Floats,
    y: Floats,
    n_resamples: int,
    rng: np.random.Generator,
    *,
    unbiased: bool = False,
    advance: Callable[[int], object] = lambda count: None,
) -> Resamples:
    """Resample the pairs in each row of x and y. All rows share the resamples' counts."""
    samples, n = x.shape
    terms, offset = _terms(x, y, unbiased)

    def statistic(sums: Floats, size: int) -> Floats:
        return _statistic(be, sums, offset, size)

    values = np.empty((samples, n_resamples))
    step = max(1, _BLOCK // max(n, samples))
    for start in range(0, n_resamples, step):
        counts = _draw_counts(rng, min(step, n_resamples - start), n)
        sums = (terms.reshape(-1, n) @ counts.T).reshape(len(terms), samples, -1)
        values[:, start : start + step] = statistic(sums, n)
        advance(len(counts))
    values.sort(axis=1)

    estimate = statistic(terms.sum(axis=2, keepdims=True), n)
    margin = _TIE * np.maximum(1, abs(estimate))
    twice_below = np.count_nonzero(values < estimate - margin, axis=1)
    twice_below += np.count_nonzero(values <= estimate + margin, axis=1)
    jackknife = statistic(_sums_without_each(terms), n - 1)
    return Resamples(values, special.ndtri(twice_below / (2 * n_resamples)), _skew(jackknife))


def _terms(x: Floats, y: Floats, unbiased: bool) -> tuple[Floats, Floats]:
    """What is summed over a resample, and the part of the mean difference taken out of it."""
    # About the medians, an outlier costs no digits in the resamples that leave it out.
    middle_x, middle_y = (np.median(scores, axis=1, keepdims=True) for scores in (x, y))
    x, y = x - middle_x, y - middle_y
    unit = np.maximum(abs(x), abs(y)).max(axis=1, keepdims=True)
    x, y = x / unit, y / unit
    terms = [x, y, x * x + y * y, *([x * x, y * y, x * y] if unbiased else [])]
    return np.array(terms), (middle_x - middle_y) / unit


def _draw_counts(rng: np.random.Generator, resamples: int, n: int) -> Floats:
    drawn = rng.integers(0, n, (resamples, n))
    drawn += n * np.arange(resamples)[:, np.newaxis]
    return np.bincount(drawn.ravel(), minlength=drawn.size).reshape(drawn.shape).astype(float)


def _statistic(be: Backend, sums: Floats, offset: Floats, n: int) -> Floats:
    """d_p from the sums of `_terms`, or g_p if they include those that give r."""
    x, y, squares, *for_r = sums
    spread = squares - (x * x + y * y) / n
    difference = (x - y) / n + offset
    with np.errstate(divide="ignore", invalid="ignore"):
        d = difference / np.sqrt(spread / (2 * (n - 1)))
        flat = spread <= _NO_VARIANCE * squares
        if flat.any():
            rounding = _TIE * (abs(offset) + np.sqrt(squares / n))
            d[flat] = np.where(abs(difference) > rounding, difference * np.inf, 0)[flat]
        if not for_r:
            return d
        xx, yy, xy = for_r
        ss_x, ss_y = xx - x * x / n, yy - y * y / n
        # Where a column is constant r is undefined; 1 gives the n − 1 degrees of freedom left.
        varied = (ss_x > _NO_VARIANCE * xx) & (ss_y > _NO_VARIANCE * yy)
        r = np.where(varied, (xy - x * y / n) / np.sqrt(ss_x * ss_y), 1)
    return paired_g(be, d, r, n)[0]


def _sums_without_each(terms: Floats) -> Floats:
    """The jackknife's sums in O(n). Adding from both ends, not subtracting, loses no digits."""
    sums = np.zeros_like(terms)
    sums[..., 1:] = terms[..., :-1].cumsum(axis=-1)
    sums[..., :-1] += terms[..., :0:-1].cumsum(axis=-1)[..., ::-1]
    return sums


def _skew(jackknife: Floats) -> Floats:
    """The acceleration (equation 6); NaN if leaving out some pair leaves no variance."""
    with np.errstate(invalid="ignore"):
        influence = jackknife.mean(axis=1, keepdims=True) - jackknife
        squares = influence * influence
        alike = abs(influence).max(axis=1) <= _TIE**1.5 * np.maximum(1, abs(jackknife[:, 0]))
        return np.where(
            alike, 0, (squares * influence).sum(axis=1) / (6 * squares.sum(axis=1) ** 1.5)
        )


def _quantile(ordered: Floats, p: Number) -> Floats:
    """Linear interpolation with one p for each row; beside an infinite value it is infinite."""
    rows, size = ordered.shape
    position = np.broadcast_to(p, rows) * (size - 1)
    index = np.clip(np.nan_to_num(position).astype(int), 0, size - 2)
    below, above = ordered[np.arange(rows), index], ordered[np.arange(rows), index + 1]
    share = position - index
    with np.errstate(invalid="ignore"):
        between = (1 - share) * below + share * above
    return np.where(share == 0, below, np.where(share == 1, above, between))
