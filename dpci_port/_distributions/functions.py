"""The distribution functions under R's names.

All take scalars, lists, arrays or Series and broadcast them; NaN gives NaN. `df` may be
fractional. `backend` is "fast", "mpmath" or "r".
"""

import math
from typing import Any

import numpy as np

from .arguments import (
    ANY,
    FINITE,
    LEVEL,
    POSITIVE,
    PROBABILITY,
    Limits,
    Rule,
    checked,
    evaluate,
    evaluate_one,
    require,
)
from .backend import Backend, Number, Pair, get_backend

_ABOVE_ONE = Rule("greater than 1 and finite", lambda x: (x > 1) & (x < np.inf))
_TAIL = Rule("at least 0 and below 1", lambda x: (x >= 0) & (x < 1), allows_nan=False)


def J(df: Any, *, backend: str = "fast") -> Number:
    """Hedges's correction Γ(df/2) / (√(df/2)·Γ((df − 1)/2)), which unbiases d.

    >>> round(J(16), 6)
    0.952254
    """
    return evaluate_one(get_backend(backend), lambda be, df: be.J(df), df=(df, _ABOVE_ONE))


def dt(x: Any, df: Any, ncp: Any = 0, *, backend: str = "fast") -> Number:
    """The density of the noncentral t, (Z + ncp)/√(χ²_df/df)."""
    return evaluate_one(
        get_backend(backend),
        lambda be, x, df, ncp: be.dt(x, df, ncp),
        x=(x, ANY),
        df=(df, POSITIVE),
        ncp=(ncp, FINITE),
    )


def pt(q: Any, df: Any, ncp: Any = 0, lower_tail: bool = True, *, backend: str = "fast") -> Number:
    """P(t′ ≤ q) for the noncentral t, or P(t′ > q). A small tail keeps all its digits.

    >>> f"{pt(-3, 50, 12):.6e}"
    '1.509687e-47'
    """
    sign = _tail_sign(lower_tail)
    return evaluate_one(
        get_backend(backend),
        lambda be, q, df, ncp: be.pt(sign * q, df, sign * ncp),
        q=(q, ANY),
        df=(df, POSITIVE),
        ncp=(ncp, FINITE),
    )


def qt(p: Any, df: Any, ncp: Any = 0, lower_tail: bool = True, *, backend: str = "fast") -> Number:
    """The point of the noncentral t with probability `p` below it, or above it.

    >>> round(qt(0.025, 30, 37.7), 6)
    29.937403
    """
    sign = _tail_sign(lower_tail)
    return evaluate_one(
        get_backend(backend),
        lambda be, p, df, ncp: sign * be.qt(p, df, sign * ncp),
        p=(p, PROBABILITY),
        df=(df, POSITIVE),
        ncp=(ncp, FINITE),
    )


def dlambdap(x: Any, df: Any, t: Any, *, backend: str = "fast") -> Number:
    """The density of Λ′, Z + t·√(χ²_df/df) (Lecoutre, 2007)."""
    return evaluate_one(
        get_backend(backend),
        lambda be, x, df, t: be.dlambdap(x, df, t),
        x=(x, ANY),
        df=(df, POSITIVE),
        t=(t, FINITE),
    )


def plambdap(q: Any, df: Any, t: Any, lower_tail: bool = True, *, backend: str = "fast") -> Number:
    """P(Λ′ ≤ q), or P(Λ′ > q). A small tail keeps all its digits."""
    sign = _tail_sign(lower_tail)
    return evaluate_one(
        get_backend(backend),
        lambda be, q, df, t: be.plambdap(sign * q, df, sign * t),
        q=(q, ANY),
        df=(df, POSITIVE),
        t=(t, FINITE),
    )


def qlambdap(p: Any, df: Any, t: Any, lower_tail: bool = True, *, backend: str = "fast") -> Number:
    """The point of Λ′ with probability `p` below it, or above it.

    The limits in Figure 1 of Lecoutre (2007):

    >>> qlambdap([0.025, 0.975], 22, 1.0076).round(3)
    array([-0.986,  2.979])
    """
    sign = _tail_sign(lower_tail)
    return evaluate_one(
        get_backend(backend),
        lambda be, p, df, t: sign * be.qlambdap(p, df, sign * t),
        p=(p, PROBABILITY),
        df=(df, POSITIVE),
        t=(t, FINITE),
    )


def conf_limits_nct(
    ncp: Any,
    df: Any,
    conf_level: Any = 0.95,
    alpha_lower: Any = None,
    alpha_upper: Any = None,
    *,
    backend: str = "fast",
) -> Limits:
    """Confidence limits for the noncentrality behind an observed t, which MBESS calls `ncp`.

    For unequal tails give both `alpha_lower` and `alpha_upper`, in place of `conf_level`. A tail
    of 0 leaves that side open.

    >>> lower, upper = conf_limits_nct(2.83, 126, alpha_lower=0.05, alpha_upper=0)
    >>> round(lower, 4), upper
    (1.1538, inf)
    """
    be = get_backend(backend)
    data = {"ncp": (ncp, FINITE), "df": (df, POSITIVE)}
    if alpha_lower is None and alpha_upper is None:
        arrays = checked(be, **data, conf_level=(conf_level, LEVEL))
        return Limits(*evaluate(be, _equal_tail_limits, arrays, 2))

    if alpha_lower is None or alpha_upper is None:
        raise ValueError("give both alpha_lower and alpha_upper; a tail of 0 leaves its side open")
    arrays = checked(be, **data, alpha_lower=(alpha_lower, _TAIL), alpha_upper=(alpha_upper, _TAIL))
    alpha = np.asarray(arrays["alpha_lower"] + arrays["alpha_upper"])
    require("alpha_lower + alpha_upper", alpha, Rule("strictly between 0 and 1", LEVEL.holds))
    _refuse_another_level(conf_level, alpha)
    return Limits(*evaluate(be, _unequal_tail_limits, arrays, 2))


def _equal_tail_limits(be: Backend, t: Number, df: Number, level: Number) -> Pair:
    return be.both_tails(be.pivot, (1 - level) / 2, df, t)


def _unequal_tail_limits(be: Backend, t: Number, df: Number, below: Number, above: Number) -> Pair:
    return be.pivot(below, df, t), -be.pivot(above, df, -t)


def _refuse_another_level(conf_level: Any, alpha: Any) -> None:
    """A level beside the two tails must be left at its default, be None, or agree with them."""
    if conf_level is None or (np.ndim(conf_level) == 0 and conf_level == 0.95):
        return
    total = np.asarray(conf_level, dtype=float) + alpha.astype(float)
    if not all(math.isclose(x, 1) for x in np.ravel(total)):
        raise ValueError(f"conf_level {conf_level} contradicts alpha_lower + alpha_upper = {alpha}")


def _tail_sign(lower_tail: bool) -> int:
    """An upper tail is the lower tail of the mirrored distribution."""
    if not isinstance(lower_tail, bool | np.bool_):
        raise ValueError(f"lower_tail must be True or False; got {lower_tail!r}")
    return 1 if lower_tail else -1
