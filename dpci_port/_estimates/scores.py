"""From raw scores to means, SDs and their correlation."""

from typing import Any, NamedTuple

import numpy as np

from .._distributions.arguments import (
    FINITE,
    Array,
    is_nan,
    raise_first,
    require,
    require_same_index,
    to_numbers,
)
from .._distributions.backend import Backend, Number, get_backend
from .._methods.effect_sizes import pooled_sd
from .method import choose

ROUNDING = 4 * float(np.finfo(float).eps)  # a spread this small, relative to the scores, is noise


class Descriptives(NamedTuple):
    """The variables of Listing 0: `dmn` is Mx − My, `sdp` the pooled SD and `dp` their ratio."""

    n: int
    Mx: Number
    My: Number
    sx: Number
    sy: Number
    r: Number
    dmn: Number
    sdp: Number
    dp: Number


def describe(X: Any) -> Descriptives:
    """Listing 0: the statistics of a table with two columns and one pair a row.

    As in R, a missing score makes the statistics that depend on it NaN; `paired` drops such pairs.

    >>> round(describe([[0.069, 0.304], [0.172, 0.541], [1.968, -0.038], [-0.613, -1.823]]).dp, 3)
    0.6
    """
    be = get_backend("fast")
    table = to_numbers(be, "X", X).astype(float)
    if table.ndim != 2 or table.shape[1] != 2 or len(table) < 2:
        raise ValueError(f"X must have two columns and at least two rows; got shape {table.shape}")
    require("X", table, FINITE)
    x, y = table.T
    require_variation("the first column of X", x)
    require_variation("the second column of X", y)
    return Descriptives(len(x), *map(float, describe_pairs(be, x, y)[1:]))


def describe_pairs(be: Backend, x: Array, y: Array) -> Descriptives:
    (mx, sx), (my, sy) = mean_and_sd(be, x), mean_and_sd(be, y)
    r = ((x - mx) / sx * ((y - my) / sy)).sum() / (len(x) - 1)
    difference, sdp = (x - y).sum() / len(x), pooled_sd(be, sx, sy)
    return Descriptives(
        len(x), mx, my, sx, sy, min(max(r, -1), 1), difference, sdp, difference / sdp
    )


def mean_and_sd(be: Backend, scores: Array) -> tuple[Number, Number]:
    mean = scores.sum() / len(scores)
    deviations = scores - mean
    unit = abs(deviations).max() or 1  # so that squares neither overflow nor vanish
    return mean, unit * be.sqrt(((deviations / unit) ** 2).sum() / (len(scores) - 1))


def is_constant(scores: Array, magnitude: Number = None) -> bool:
    magnitude = abs(scores).max() if magnitude is None else magnitude
    return bool(scores.max() - scores.min() <= ROUNDING * magnitude)


def require_variation(name: str, scores: Array) -> None:
    if is_constant(scores):
        raise ValueError(
            f"{name} is constant (every score is {float(scores[0]):g}), so it has no SD and no "
            "correlation; the one-sample design can compare the other scores with that value"
        )


def read_column(be: Backend, name: str, values: Any, nan_policy: str) -> Array:
    """One dimension of finite or missing scores."""
    scores = to_numbers(be, name, values)
    if scores.ndim == 2 and scores.shape[1] == 1:
        scores = scores[:, 0]
    if scores.ndim != 1:
        raise ValueError(f"{name} must be one sequence of scores; got shape {scores.shape}")
    require(name, scores, FINITE)
    if choose("nan_policy", nan_policy, ("omit", "raise")) == "raise":
        raise_first(is_nan(scores), lambda _: f"nan_policy is 'raise', and {name} is missing (NaN)")
    return scores if scores.dtype == object else scores.astype(float)


def present_scores(be: Backend, name: str, values: Any, nan_policy: str) -> tuple[Array, int]:
    """The scores that are there, at least two, and the number missing."""
    scores = read_column(be, name, values, nan_policy)
    present = scores[~is_nan(scores)]
    if len(present) < 2:
        raise ValueError(f"{name} must have at least 2 scores; got {len(present)}")
    return present, len(scores) - len(present)


def complete_pairs(
    be: Backend, x: Any, y: Any, names: tuple[str, str], nan_policy: str, least: int
) -> tuple[Array, Array, int]:
    """The complete pairs, and the number of incomplete ones."""
    require_same_index({"x": x, "y": y})
    x, y = read_column(be, names[0], x, nan_policy), read_column(be, names[1], y, nan_policy)
    if len(x) != len(y):
        raise ValueError(
            f"paired scores must have the same length; {names[0]} has {len(x)} and {names[1]} has "
            f"{len(y)}. Mark a missing score with NaN, or use the independent design for two groups"
        )
    complete = ~(is_nan(x) | is_nan(y))
    n = int(complete.sum())
    if n < least:
        dropped = f", after dropping {len(x) - n} incomplete" if n < len(x) else ""
        raise ValueError(f"n must be at least {least} complete pairs; got {n}{dropped}")
    return x[complete], y[complete], len(x) - n
