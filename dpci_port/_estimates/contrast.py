"""The interval for a standardized contrast of independent means (Lecoutre, 2007)."""

from typing import Any

import numpy as np

from .._distributions.arguments import FINITE, POSITIVE, checked, checked_scalar, whole_from
from .._distributions.backend import get_backend
from . import samples
from .engine import Settings, estimate
from .result import Estimate


def standardized_contrast(
    means: Any,
    weights: Any,
    sd: Any,
    n: Any,
    *,
    method: str = "Sd",
    confidence_level: Any = 0.95,
    alternative: str = "two-sided",
    backend: str = "fast",
) -> Estimate:
    """The weighted sum of group means over `sd`, the pooled within-group SD of all the groups.

    `weights` must add up to 0. `n` is the size of every group, or one size for each. The methods
    are those of `independent`; the default is Lecoutre's exact interval, as in his Table 1:

    >>> result = standardized_contrast(
    ...     [22.467, 24.933, 32.0], [0.5, 0.5, -1], 7.435, 30, confidence_level=0.975
    ... )
    >>> round(result.d, 4), round(result.lower, 4), round(result.upper, 4)
    (-1.1163, -1.6495, -0.5779)
    """
    be = get_backend(backend)
    finite, sizes = (rule._replace(allows_nan=False) for rule in (FINITE, whole_from(2)))
    arrays = checked(be, means=(means, finite), weights=(weights, finite), n=(n, sizes))
    if arrays["means"].shape != arrays["weights"].shape or arrays["n"].ndim > 1:
        raise ValueError("means and weights must be two lists with one number for each group")
    means, weights, n = np.broadcast_arrays(*arrays.values())
    if means.ndim != 1 or not abs(weights.sum()) < 1e-9 * abs(weights).sum():
        raise ValueError(f"weights must be a list that adds up to 0, not all 0; got {weights}")
    d = (weights * means).sum() / checked_scalar(be, "sd", sd, POSITIVE)
    total, size = int(n.sum()), 1 / (weights**2 / n).sum()
    sample = samples.exact_t(be, "independent", int(n.min()), d, total - len(n), size, {"n": total})
    return estimate(sample, method, Settings(confidence_level, alternative))
