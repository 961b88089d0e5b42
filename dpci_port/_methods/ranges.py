"""Interval arithmetic. A range is an array whose first axis is (low, high); NaN is no limit."""

import numpy as np

from .._distributions.arguments import Array


def ordered(ends: Array) -> Array:
    """The range of a monotone function, from its values at the two ends."""
    return np.sort(ends, axis=0)


def product(a: Array, b: Array) -> Array:
    corners = a[:, np.newaxis] * b[np.newaxis]
    return np.array([corners.min(axis=(0, 1)), corners.max(axis=(0, 1))])


def quotient(a: Array, b: Array) -> Array:
    """The range of a/b, which has no limits where b can be zero."""
    return product(a, 1 / np.where(b[0] * b[1] > 0, b, np.nan))


def overlap(*ranges: Array) -> Array:
    """What the ranges share. If that is nothing, low exceeds high."""
    lows, highs = zip(*ranges, strict=True)
    return np.array([np.fmax.reduce(lows), np.fmin.reduce(highs)])
