"""What other programs compute for a paired d. The fixtures of the tests hold their own figures."""

from collections.abc import Callable
from typing import TypeAlias

from ..._distributions.backend import Backend, Number, Pair
from ..._methods.effect_sizes import one_minus_rW, paired_df, t_per_dp
from ..._methods.noncentral import Sd
from .region import Sample

Estimator: TypeAlias = Callable[[Backend, Sample], Number]
Interval: TypeAlias = Callable[[Backend, Sample], Pair]


def dp(be: Backend, s: Sample) -> Number:
    return s.dp


def dav(be: Backend, s: Sample) -> Number:
    """The difference over the mean of the two SDs."""
    return s.dp * 2 / (s.sx + s.sy)


def dz(be: Backend, s: Sample) -> Number:
    return s.dp * t_per_dp(be, s.r, s.sx, s.sy, 1)


def drm(be: Backend, s: Sample) -> Number:
    return dz(be, s) * be.sqrt(2 * (1 - s.r))


def bonett_unbiased(be: Backend, s: Sample) -> Number:
    return s.dp * be.sqrt((s.n - 2) / (s.n - 1))


def metafor_g(be: Backend, s: Sample) -> Number:
    return s.dp * be.J(paired_df(s.r, s.n))


def metafor(estimator: Estimator) -> Interval:
    def interval(be: Backend, s: Sample) -> Pair:
        d = estimator(be, s)
        return _normal(be, s, d, (2 * (1 - s.r) + d**2 * (1 + s.r**2) / 4) / s.n)

    return interval


def pivoted(estimator: Estimator) -> Interval:
    """The interval that treats d·√n as a t on n − 1 degrees of freedom, whatever d is."""
    return lambda be, s: Sd(be, estimator(be, s), s.n - 1, s.n, s.tail)


def effectsize_av(be: Backend, s: Sample) -> Pair:
    return _normal(be, s, s.dp, 2 * one_minus_rW(s.r, s.sx, s.sy) / s.n)


def effectsize_z(be: Backend, s: Sample) -> Pair:
    d = dz(be, s)
    return _normal(be, s, d, (1 + d**2 / 2) / s.n)


def effectsize_rm(be: Backend, s: Sample) -> Pair:
    d = drm(be, s)
    return _normal(be, s, d, (1 + d**2 / 2) * 2 * (1 - s.r) / s.n)


def pingouin(be: Backend, s: Sample) -> Pair:
    margin = -be.qt(s.tail, s.n - 1, 0) * be.sqrt((1 + s.dp**2 / 2) / s.n)
    return s.dp - margin, s.dp + margin


def with_harmonic_mean(interval: Interval) -> Interval:
    """The same method with the harmonic mean of the variances in r_W, as in CohensdpLibrary.

    That squares the factor W of r_W = r·W. The SDs are replaced by two whose W is that square.
    """

    def harmonic(be: Backend, s: Sample) -> Pair:
        W = (s.sx * s.sy) ** 2  # the SDs' mean square is 1
        spread = be.sqrt(1 + W) * abs(s.sx**2 - s.sy**2) / 2
        return interval(be, s._replace(sx=1 + spread, sy=W))

    return harmonic


def _normal(be: Backend, s: Sample, d: Number, variance: Number) -> Pair:
    margin = -be.qnorm(s.tail) * be.sqrt(variance)
    return d - margin, d + margin
