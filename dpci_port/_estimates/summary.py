"""From whichever paired statistics a paper reports to the five that the methods need.

Everything here works on arrays, so that a table of studies follows the same rules as one study.
"""

from collections.abc import Callable, Mapping

import numpy as np

from .._distributions.arguments import (
    FINITE,
    IMPERFECT_CORRELATION,
    POSITIVE,
    Array,
    Report,
    is_nan,
    raise_first,
    require,
    whole_from,
)
from .._distributions.backend import Backend, Number
from .._methods.effect_sizes import paired_g, pooled_sd
from .._methods.ranges import overlap, product

RULES = {
    "n": whole_from(3),
    "sx": POSITIVE,
    "sy": POSITIVE,
    "dp": FINITE,
    "mx": FINITE,
    "my": FINITE,
    "r": IMPERFECT_CORRELATION._replace(
        must_be="strictly between -1 and 1 (perfectly correlated scores have no interval)"
    ),
    "t": FINITE,
    "s_diff": POSITIVE,
}


def paired_statistics(
    be: Backend, given: Mapping[str, Array], report: Report = raise_first, *, needs_r: bool = True
) -> dict[str, Array]:
    """dp, r, sx, sy and n from the statistics named in `RULES`, where NaN means not given.

    Each fault goes to `report`, an element's first one only; if that returns, the element is NaN.
    """
    arrays = np.broadcast_arrays(*(be.numbers(np.asarray(given.get(k, np.nan))) for k in RULES))
    values = dict(zip(RULES, arrays, strict=True))

    def refuse(broken: Array, fault: Callable[[int], str]) -> None:
        broken = np.asarray(broken & ~refused, dtype=bool)
        if broken.any():
            report(broken, fault)
            refused[broken] = True
            values.update({name: np.where(broken, nan, x) for name, x in values.items()})

    refused = np.zeros(values["n"].shape, dtype=bool)
    nan = be.numbers(np.asarray(np.nan))
    for name, rule in RULES.items():
        require(name, values[name], rule, refuse)
    _require_enough(values, refuse, needs_r)
    _require_agreement(values, refuse)

    def compute(formula: Callable[..., Number], *names: str) -> Array:
        return be.apply(lambda *x: (formula(*x),), [values[name] for name in names], 1)[0]

    values["dp"] = _first_given(values["dp"], compute(_dp, "mx", "my", "sx", "sy"))
    from_t = is_nan(values["r"]) & is_nan(values["s_diff"]) & ~is_nan(values["t"])
    refuse(
        from_t & ((values["t"] == 0) | (values["dp"] == 0)),
        lambda _: "r cannot be recovered from t when t or the difference is 0; give r or s_diff",
    )
    values["t"] = np.where(from_t, values["t"], nan)
    s_diff = _first_given(values["s_diff"], compute(_s_diff, "dp", "t", "sx", "sy", "n"))
    values["s_diff"] = s_diff
    r = values["r"] = _first_given(values["r"], compute(_r, "s_diff", "sx", "sy"))
    refuse(
        abs(r) >= 1,
        lambda i: (
            f"{'t' if from_t.flat[i] else 's_diff'} contradicts the other statistics: it implies "
            f"r = {float(r.flat[i]):.4g}, but r must be strictly between -1 and 1"
            + ("; is it the paired t?" if from_t.flat[i] else "")
        ),
    )
    return {name: values[name] for name in ("dp", "r", "sx", "sy", "n")}


def paired_g_and_df(be: Backend, dp: Array, r: Array, n: Array) -> tuple[Array, ...]:
    """NaN for three pairs, where the correction of r is undefined."""
    return be.apply(paired_g, [dp, r, be.numbers(np.where(n > 3, n, np.nan))], 2)


def _dp(be: Backend, mx: Number, my: Number, sx: Number, sy: Number) -> Number:
    return (mx - my) / pooled_sd(be, sx, sy)


def _s_diff(be: Backend, dp: Number, t: Number, sx: Number, sy: Number, n: Number) -> Number:
    return dp / t * pooled_sd(be, sx, sy) * be.sqrt(n)


def _r(be: Backend, s_diff: Number, sx: Number, sy: Number) -> Number:
    return 1 - (s_diff - (sx - sy)) / sx * ((s_diff + (sx - sy)) / sy) / 2


def _first_given(first: Array, second: Array) -> Array:
    return np.where(is_nan(first), second, first)


def _require_enough(values: Mapping[str, Array], refuse: Report, needs_r: bool) -> None:
    absent = {name: is_nan(x) for name, x in values.items()}
    no_difference = absent["dp"] & (absent["mx"] | absent["my"])
    no_correlation = absent["r"] & absent["t"] & absent["s_diff"] & needs_r
    gaps = {
        **{f"{name} is missing": absent[name] for name in ("n", "sx", "sy")},
        "the difference is missing: give dp, or both mx and my": no_difference,
        "the correlation is missing: give r, the paired t, or s_diff": no_correlation,
    }
    refuse(
        np.any(list(gaps.values()), axis=0),
        lambda i: "; ".join(text for text, rows in gaps.items() if np.asarray(rows).flat[i]),
    )


def _require_agreement(values: Mapping[str, Array], refuse: Report) -> None:
    """Statistics that say the same thing twice must agree, allowing for their rounding."""
    with np.errstate(invalid="ignore"):  # mpmath 1.3 sets the flag when it converts a NaN
        v = {name: np.asarray(x, dtype=float) for name, x in values.items()}
    has = {name: ~np.isnan(x) for name, x in v.items()}

    def quoting(*names: str) -> Callable[[int], str]:
        return lambda i: ", ".join(f"{k} = {v[k].flat[i]:g}" for k in names if has[k].flat[i])

    signs = quoting("t", "dp", "mx", "my")
    refuse(
        np.sign(v["t"]) * np.sign(_first_given(v["dp"], v["mx"] - v["my"])) < 0,
        lambda i: (
            f"t contradicts the difference: both are for x - y, yet their signs differ ({signs(i)})"
        ),
    )
    repeated = (has["dp"] & has["mx"]) | (has["r"] * 1 + has["t"] + has["s_diff"] > 1)
    if not repeated.any():
        return
    with np.errstate(all="ignore"):
        differences, spreads = _ranges(v)
        means, correlations = quoting("dp", "mx", "my", "sx", "sy"), quoting("r", "t", "s_diff")
        refuse(
            _disjoint(differences),
            lambda i: f"dp contradicts the means and SDs ({means(i)}); give dp or the means",
        )
        refuse(
            _disjoint(spreads),
            lambda i: (
                f"these contradict each other, as they imply different correlations: "
                f"{correlations(i)}; give just one"
            ),
        )


def _ranges(v: Mapping[str, Array]) -> tuple[list[Array], list[Array]]:
    """The mean difference and the SD of the differences, as each source bounds them."""
    (sx, sy, mx, my, s_diff), (dp, r, t) = (
        [_unrounded(v[name], decimals) for name in names]
        for names, decimals in ((("sx", "sy", "mx", "my", "s_diff"), 1), (("dp", "r", "t"), 2))
    )
    differences = [product(dp, np.hypot(sx, sy) / np.sqrt(2)), mx - my[::-1]]
    difference = overlap(*differences)
    by_r = np.sqrt(_magnitude(sx - sy[::-1]) ** 2 + 2 * sx * sy * np.maximum(1 - r[::-1], 0))
    by_t = _magnitude(difference) * np.sqrt(v["n"]) / _magnitude(t)[::-1]
    return differences, [s_diff, by_r, by_t]


def _unrounded(x: Array, least_decimals: int) -> Array:
    """The lowest and highest numbers that round to x at the decimals it shows."""
    half_unit = 1e-12 * abs(x)
    for decimals in range(12, least_decimals - 1, -1):
        half_unit = np.where(np.round(x, decimals) == x, 0.5 * 10.0**-decimals, half_unit)
    return x + np.multiply.outer([-1, 1], half_unit + 1e-7 * abs(x))  # single precision's too


def _magnitude(bounds: Array) -> Array:
    low, high = bounds
    return np.array([np.maximum(np.maximum(low, -high), 0), np.maximum(-low, high)])


def _disjoint(ranges: list[Array]) -> Array:
    low, high = overlap(*ranges)
    return low > high
