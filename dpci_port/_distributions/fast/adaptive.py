"""The slow route to G and its derivatives: adaptive Gauss–Legendre quadrature in u = log S.

It works with logarithms and finds the integrand before it integrates, so far tails and a Φ as
steep as a step keep their relative accuracy. Elements that it cannot settle are NaN.
"""

from collections.abc import Callable
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy import special

from . import Floats, chi

LOG_ZERO = -790.0  # below the smallest double; every lower result is reported as this

Quantity = Literal["value", "slope derivative", "shift derivative"]
_Integrand = Callable[[Floats, NDArray[np.intp]], Floats]

_LEAST_DF = 0.1  # below it the window in u is so wide that the nodes can miss a feature
_BLOCK = 512
_SCAN = np.linspace(0, 1, 17)
_DROP = 42  # the integrand is negligible this far below its peak
_MAX_ZOOMS = 60
_CLIFF = np.array([-8.5, -3.0, 0.0, 3.0, 8.5])  # arguments of Φ at which panels start
_MAX_SPLITS = 12
# Allowed between a panel's rule and that of its halves; the halves, which are kept, are far better.
_TOLERANCE = 2e-12
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)


def log_integral(quantity: Quantity, df: Floats, slope: Floats, shift: Floats) -> Floats:
    """The logarithm of G, or of its first derivative in slope or in shift."""
    result = np.full(df.size, np.nan)
    rows = np.flatnonzero(df >= _LEAST_DF)
    for start in range(0, rows.size, _BLOCK):
        block = rows[start : start + _BLOCK]
        result[block] = _log_integral(quantity, df[block], slope[block], shift[block])
    return result


def _log_integral(quantity: Quantity, df: Floats, slope: Floats, shift: Floats) -> Floats:
    def log_integrand(u: Floats, rows: NDArray[np.intp]) -> Floats:
        a, b = slope[rows, np.newaxis], shift[rows, np.newaxis]
        x = np.where(abs(u) < 0.5, a * np.expm1(u) + (a + b), a * np.exp(u) + b)
        log_density = df[rows, np.newaxis] * chi.log_shape(u)
        if quantity == "value":
            return log_density + special.log_ndtr(x)
        log_phi = -0.5 * (x * x + np.log(2 * np.pi))
        return log_density + log_phi + (u if quantity == "slope derivative" else 0)

    low, high, peak = _locate(log_integrand, *chi.log_window(df, -LOG_ZERO + _DROP))
    cliff = np.log((_CLIFF - shift[:, np.newaxis]) / slope[:, np.newaxis])
    cliff = np.fmin(np.fmax(cliff, low[:, np.newaxis]), high[:, np.newaxis])
    edges = np.sort(np.hstack([np.linspace(low, high, 5, axis=1), cliff]))
    result = np.where(np.isnan(peak), np.nan, LOG_ZERO)
    rows = np.flatnonzero(peak > LOG_ZERO)
    area = _integrate(
        lambda u, i: np.exp(log_integrand(u, rows[i]) - peak[rows[i], np.newaxis]), edges[rows]
    )
    result[rows] = np.maximum(peak[rows] + chi.log_peak(df[rows]) + np.log(area), LOG_ZERO)
    return result


def _locate(log_integrand: _Integrand, low: Floats, high: Floats) -> tuple[Floats, Floats, Floats]:
    """Narrow the window until the integrand fills half of it; also gives its rough peak.

    A coarse scan cannot lose the mode, since the integrand is log-concave in S and so has one.
    """
    peak = np.full(low.size, np.nan)
    rows = np.arange(low.size)
    last = _SCAN.size - 1
    for _ in range(_MAX_ZOOMS):
        u = low[rows, np.newaxis] + (high - low)[rows, np.newaxis] * _SCAN
        values = log_integrand(u, rows)
        top = values.max(axis=1)
        matters = values >= top[:, np.newaxis] - _DROP
        start = np.maximum(matters.argmax(axis=1) - 1, 0)
        stop = np.minimum(last + 1 - matters[:, ::-1].argmax(axis=1), last)
        each = np.arange(rows.size)
        low[rows], high[rows] = u[each, start], u[each, stop]
        # A mode beyond the first window, where all underflows, shrinks the window to a point.
        filled = (stop - start > last // 2) | (u[:, -1] - u[:, 0] < 1e-14 * abs(u[:, 0]))
        peak[rows[filled]] = top[filled]
        rows = rows[~filled]
        if not rows.size:
            break
    return low, high, peak


def _integrate(integrand: _Integrand, edges: Floats) -> Floats:
    """One integral for each row of panel edges; panels are halved until they agree."""

    def rule(left: Floats, right: Floats, rows: NDArray[np.intp]) -> Floats:
        half = (right - left) / 2
        u = (left + half)[:, np.newaxis] + half[:, np.newaxis] * _NODES
        return half * (integrand(u, rows) * _WEIGHTS).sum(axis=1)

    count = len(edges)
    rows, panel = np.nonzero(edges[:, 1:] > edges[:, :-1])
    left, right = edges[rows, panel], edges[rows, panel + 1]
    coarse = rule(left, right, rows)
    allowed = _TOLERANCE * np.bincount(rows, coarse, count)
    total = np.zeros(count)
    for _ in range(_MAX_SPLITS):
        middle = (left + right) / 2
        halves = rule(left, middle, rows), rule(middle, right, rows)
        fine = halves[0] + halves[1]
        unsettled = abs(fine - coarse) > allowed[rows]
        total += np.bincount(rows[~unsettled], fine[~unsettled], count)
        left = np.concatenate([left[unsettled], middle[unsettled]])
        right = np.concatenate([middle[unsettled], right[unsettled]])
        coarse = np.concatenate([half[unsettled] for half in halves])
        rows = np.tile(rows[unsettled], 2)
        if not rows.size:
            break
    total[rows] = np.nan
    return np.where(total > 0, total, np.nan)
