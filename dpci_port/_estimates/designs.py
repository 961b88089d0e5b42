"""The everyday functions: one for each design from scores, and one from summary statistics."""

from typing import Any

from .._distributions.backend import get_backend
from . import samples
from .engine import Settings, estimate
from .resampling import DEFAULT_RESAMPLES
from .result import Estimate


def paired(
    x: Any,
    y: Any,
    *,
    method: str = "adjustedlambdaprime",
    confidence_level: Any = 0.95,
    alternative: str = "two-sided",
    nan_policy: str = "omit",
    rho: Any = None,
    statistic: str = "d",
    n_resamples: int = DEFAULT_RESAMPLES,
    rng: Any = None,
    backend: str = "fast",
) -> Estimate:
    """d_p, the mean of x − y over the pooled SD, with its confidence interval.

    Parameters
    ----------
    x, y
        Scores in the same order: lists, arrays, or Series with the same index.
    method
        One of `list_methods()`, in any letter case.
    alternative
        "two-sided"; "greater" for a lower limit alone; "less" for an upper limit alone.
    nan_policy
        "omit" drops incomplete pairs and counts them in `n_dropped`; "raise" refuses them.
    rho
        The population's correlation, for the method "knownrho".
    statistic, n_resamples, rng
        For "bca" and "percentile": whether to resample "d" or "g", how often, and a seed or a
        NumPy Generator.
    backend
        "fast", "mpmath" for any precision, or "r" for what R prints.

    Examples
    --------
    >>> drug2 = [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4]
    >>> drug1 = [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0]
    >>> print(paired(drug2, drug1))
    Paired design, n = 10 pairs, r = 0.7952
    d_p = 0.8322, g_p = 0.7728
    95% confidence interval [0.2586, 1.3540] (adjustedlambdaprime)
    """
    sample = samples.paired_scores(get_backend(backend), x, y, nan_policy)
    settings = Settings(confidence_level, alternative, rho, statistic, n_resamples, rng)
    return estimate(sample, method, settings)


def paired_from_stats(
    *,
    n: Any,
    sx: Any,
    sy: Any,
    dp: Any = None,
    mx: Any = None,
    my: Any = None,
    r: Any = None,
    t: Any = None,
    s_diff: Any = None,
    method: str = "adjustedlambdaprime",
    confidence_level: Any = 0.95,
    alternative: str = "two-sided",
    rho: Any = None,
    backend: str = "fast",
) -> Estimate:
    """`paired`, from one study's summary statistics; `batch` takes a table of them.

    Give the difference as `dp` or as the means `mx` and `my`. Give the correlation as `r`, or
    have it recovered from the paired `t` or from `s_diff`, the SD of the differences. Statistics
    given twice over must agree within their rounding.

    >>> result = paired_from_stats(mx=72, my=76, sx=16, sy=16, r=0.2, n=10)
    >>> round(result.lower, 4), round(result.upper, 4)
    (-1.0595, 0.5883)
    """
    given = dict(n=n, sx=sx, sy=sy, dp=dp, mx=mx, my=my, r=r, t=t, s_diff=s_diff)  # noqa: C408
    sample = samples.paired_summary(get_backend(backend), given, needs_r=rho is None)
    return estimate(sample, method, Settings(confidence_level, alternative, rho))


def independent(
    x: Any,
    y: Any,
    *,
    method: str = "Sd",
    confidence_level: Any = 0.95,
    alternative: str = "two-sided",
    nan_policy: str = "omit",
    backend: str = "fast",
) -> Estimate:
    """d for two groups of any sizes, over their pooled SD, by "Hd", "Hg", "Sd" or "Sg".

    The other arguments are those of `paired`. See Fitts (2021), equations 5 to 13.
    """
    sample = samples.independent_scores(get_backend(backend), x, y, nan_policy)
    return estimate(sample, method, Settings(confidence_level, alternative))


def independent_from_stats(
    *,
    mx: Any,
    my: Any,
    sx: Any,
    sy: Any,
    nx: Any,
    ny: Any,
    method: str = "Sd",
    confidence_level: Any = 0.95,
    alternative: str = "two-sided",
    backend: str = "fast",
) -> Estimate:
    """`independent`, from the groups' means, SDs and sizes.

    Appendix 1 of Fitts (2021):

    >>> result = independent_from_stats(mx=1, my=0, sx=1, sy=1, nx=9, ny=9)
    >>> round(result.lower, 6), round(result.upper, 6), round(result.variance_d, 6)
    (0.00058, 1.972144, 0.294031)
    """
    sample = samples.independent_summary(get_backend(backend), mx, my, sx, sy, nx, ny)
    return estimate(sample, method, Settings(confidence_level, alternative))


def one_sample(
    x: Any,
    y: Any = None,
    *,
    mu: Any = 0,
    method: str = "Sd",
    confidence_level: Any = 0.95,
    alternative: str = "two-sided",
    nan_policy: str = "omit",
    backend: str = "fast",
) -> Estimate:
    """d for one sample, (mean − mu)/SD, by "Hd", "Hg", "Sd" or "Sg".

    With paired scores `y` as well, it is the d_z of x − y, which is not on the scale of d_p.
    The other arguments are those of `paired`.
    """
    sample = samples.one_sample_scores(get_backend(backend), x, y, mu, nan_policy)
    return estimate(sample, method, Settings(confidence_level, alternative))


def one_sample_from_stats(
    *,
    mx: Any,
    sx: Any,
    n: Any,
    mu: Any = 0,
    method: str = "Sd",
    confidence_level: Any = 0.95,
    alternative: str = "two-sided",
    backend: str = "fast",
) -> Estimate:
    """`one_sample`, from the mean, the SD and the number of scores."""
    sample = samples.one_sample_summary(get_backend(backend), mx, sx, n, mu)
    return estimate(sample, method, Settings(confidence_level, alternative))
