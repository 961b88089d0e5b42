"""The quick route to G: the trapezoid rule, on nodes that similar elements share.

The nodes are evenly spaced in a·log S + b·S. The logarithm moves the density's kink at S = 0 out
to infinity, so the rule converges geometrically for any df; the linear term keeps the spacing in
S fine enough for Φ. An element's grid follows from its own arguments alone, so its result does
not depend on its neighbours in an array.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from . import Floats, chi

LEAST_PROBABILITY = 1e-8  # smaller tails draw on values of S beyond the grids

_DF_CLASSES_PER_OCTAVE = 3
_DF_CLASSES = 50 * _DF_CLASSES_PER_OCTAVE
_SLOPE_CLASSES_PER_OCTAVE = 2
# Beyond this many, Φ is so steep that a grid needs more nodes than the adaptive route.
_SLOPE_CLASSES = 12 * _SLOPE_CLASSES_PER_OCTAVE
_DEPTH_STEP = 4  # of −log p
_DEPTH_CLASSES = 5
_NO_GRID = _DF_CLASSES * _SLOPE_CLASSES * _DEPTH_CLASSES

# On a Gaussian with this many nodes per SD, the rule's error is 2·exp(−2π²·1.3²) = 7e-15.
_NODES_PER_SD = 1.3
_DROP = 29  # the mass left outside the grid is under e⁻²⁹/10 of the tail sought
_BLOCK = 12_000  # nodes × elements at a time, so that the work stays in the processor's cache
_LOG_ROOT_2PI = 0.5 * np.log(2 * np.pi)


class _Grid(NamedTuple):
    """Columns, one row a node."""

    s: Floats
    s_minus_one: Floats
    log_shape: Floats
    log_spacing: Floats


def expand(df: Floats, slope: Floats, shift: Floats, p: Floats, *, in_slope: bool) -> Floats:
    """G and its first four derivatives in slope or in shift, as five rows.

    They hold to about 1e-13 where G is not far below `p`. Elements that no grid serves are NaN.
    """
    result = np.full((5, df.size), np.nan)
    for key, rows in _groups(_grid_keys(df, slope, p)):
        grid = _grid(key)
        blocks = -(-rows.size * grid.s.size // _BLOCK)
        for block in np.array_split(rows, blocks) if blocks > 1 else [rows]:
            # NumPy adds up a lone column in another order, which would change the last bit.
            block = block.repeat(2) if block.size == 1 else block
            result[:, block] = _sums(grid, df[block], slope[block], shift[block], in_slope)
    return result


def _grid_keys(df: Floats, slope: Floats, p: Floats) -> NDArray[np.int16]:
    df_class = np.floor(_DF_CLASSES_PER_OCTAVE * np.log2(df))
    slope_class = np.floor(_SLOPE_CLASSES_PER_OCTAVE * np.log2(1 + slope * slope / (2 * df)))
    depth_class = np.floor(np.log(p) / -_DEPTH_STEP)
    key = (df_class * _SLOPE_CLASSES + slope_class) * _DEPTH_CLASSES + depth_class
    served = (df >= 1) & (slope_class < _SLOPE_CLASSES) & (p >= LEAST_PROBABILITY)
    return np.where(served & (key < _NO_GRID), key, _NO_GRID).astype(np.int16)


def _groups(keys: NDArray[np.int16]) -> Iterator[tuple[int, NDArray[np.intp]]]:
    order = keys.argsort(kind="stable")
    ordered = keys[order]
    ends = [*((ordered[1:] != ordered[:-1]).nonzero()[0] + 1).tolist(), keys.size]
    for start, end in zip([0, *ends], ends, strict=False):
        if start < end and ordered[start] != _NO_GRID:
            yield int(ordered[start]), order[start:end]


@lru_cache(maxsize=2048)
def _grid(key: int) -> _Grid:
    """Nodes wide enough for the least df of a class, and fine enough for the greatest."""
    rest, depth_class = divmod(key, _DEPTH_CLASSES)
    df_class, slope_class = divmod(rest, _SLOPE_CLASSES)
    least_df = 2 ** (df_class / _DF_CLASSES_PER_OCTAVE)
    df = 2 ** ((df_class + 1) / _DF_CLASSES_PER_OCTAVE)
    curvature = 2 * df * 2 ** ((slope_class + 1) / _SLOPE_CLASSES_PER_OCTAVE)
    drop = _DROP + _DEPTH_STEP * (depth_class + 1)

    # At S = 1 the two terms add up to the integrand's curvature; the 4 pays for skew at small df.
    a = _NODES_PER_SD * np.sqrt(df / 2 + 4)
    b = _NODES_PER_SD * (np.sqrt(curvature) - np.sqrt(df / 2))
    first, last = (a * u + b * np.expm1(u) for u in chi.log_window(np.array(least_df), drop))
    steps = np.arange(np.floor(first), np.ceil(last) + 1)
    u = (steps + b) / a - special.wrightomega((steps + b) / a + np.log(b / a))
    u -= (a * u + b * np.expm1(u) - steps) / (a + b * np.exp(u))  # restores the digits of a small u
    u = u[least_df * chi.log_shape(u) > -drop, np.newaxis]
    return _Grid(np.exp(u), np.expm1(u), chi.log_shape(u), -np.log1p(b / a * np.exp(u)))


def _sums(grid: _Grid, df: Floats, slope: Floats, shift: Floats, in_slope: bool) -> Floats:
    terms = np.empty((6, grid.s.size, df.size))
    weight, value, first, second, third, fourth = terms
    # Written about S = 1, since slope and shift may be large and nearly cancel.
    x = grid.s_minus_one * slope
    x += slope + shift
    log_weight = grid.log_shape * df
    log_weight += grid.log_spacing
    np.exp(log_weight, out=weight)
    special.ndtr(x, out=value)
    value *= weight

    log_weight -= 0.5 * x * x + _LOG_ROOT_2PI
    # exp is many times slower where it underflows.
    np.exp(np.maximum(log_weight, -600, out=log_weight), out=first)
    # Hermite's recurrence gives the derivatives of φ; in the slope each gains a factor S.
    rate = grid.s if in_slope else 1.0
    first *= rate
    x *= -rate
    np.multiply(first, x, out=second)
    np.subtract(second * x, first * rate**2, out=third)
    np.subtract(third * x, second * (2 * rate**2), out=fourth)
    totals = terms.sum(axis=1)
    return totals[1:] / totals[0]
