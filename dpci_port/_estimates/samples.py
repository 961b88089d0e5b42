"""One study in any design, reduced to what the methods and the `Estimate` need."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._distributions.arguments import (
    FINITE,
    POSITIVE,
    Array,
    Rule,
    checked_scalar,
    whole_from,
)
from .._distributions.backend import Backend, Number
from .._methods.effect_sizes import pooled_sd, variance_of_d
from . import scores, summary

_NOT_NEGATIVE = Rule("finite and not negative", lambda x: (x >= 0) & (x < np.inf))
_D_Z = (
    "d_z divides by the SD of the differences, so it is on a different scale from d_p and from "
    "the d of two groups"
)


@dataclass(frozen=True)
class Sample:
    be: Backend
    design: str
    n: int  # of pairs, or of the smaller group: what a method's least n refers to
    statistics: dict[str, Any]  # by the names of the formulas' parameters
    fields: dict[str, Any]  # those of `Estimate` that no method changes
    pairs: tuple[Array, Array] | None = None
    notes: tuple[str, ...] = ()


def paired_scores(
    be: Backend, x: Any, y: Any, nan_policy: str = "omit", names: tuple[str, str] = ("x", "y")
) -> Sample:
    x, y, n_dropped = scores.complete_pairs(be, x, y, names, nan_policy, least=3)
    scores.require_variation(names[0], x)
    scores.require_variation(names[1], y)
    found = scores.describe_pairs(be, x, y)
    noise = scores.ROUNDING * (abs(x).max() / found.sx + abs(y).max() / found.sy)
    if 1 - abs(found.r) <= scores.ROUNDING + noise**2:
        raise ValueError(
            f"{names[0]} and {names[1]} are perfectly correlated (r = {float(found.r):.0f}): one "
            "is a linear function of the other, so no interval for d_p applies"
        )
    statistics = {name: getattr(found, name) for name in ("dp", "r", "sx", "sy", "n")}
    return _paired(be, statistics, n_dropped, (x, y))


def paired_summary(be: Backend, given: dict[str, Any], *, needs_r: bool = True) -> Sample:
    values = {
        name: checked_scalar(be, name, value, summary.RULES[name])
        for name, value in given.items()
        if value is not None
    }
    return _paired(be, summary.paired_statistics(be, values, needs_r=needs_r))


def _paired(
    be: Backend, found: dict[str, Any], n_dropped: int = 0, pairs: tuple[Array, Array] | None = None
) -> Sample:
    statistics = {name: be.numbers(np.asarray(x)) for name, x in found.items()}
    dp, r, n = statistics["dp"], statistics["r"], statistics["n"]
    g, df = (x.item() for x in summary.paired_g_and_df(be, dp, r, n))
    size = int(n.item())
    fields = {"d": dp.item(), "g": g, "n": size, "df": df, "n_dropped": n_dropped}
    fields["r"] = r.item() if r == r else None
    notes = () if g == g else ("g_p needs the correlation of at least 4 pairs",)
    return Sample(be, "paired", size, statistics, fields, pairs, notes)


def independent_scores(
    be: Backend, x: Any, y: Any, nan_policy: str = "omit", names: tuple[str, str] = ("x", "y")
) -> Sample:
    x, dropped_x = scores.present_scores(be, names[0], x, nan_policy)
    y, dropped_y = scores.present_scores(be, names[1], y, nan_policy)
    if scores.is_constant(x) and scores.is_constant(y):
        raise ValueError(f"{names[0]} and {names[1]} are both constant, so the pooled SD is 0")
    (mx, sx), (my, sy) = scores.mean_and_sd(be, x), scores.mean_and_sd(be, y)
    return independent_summary(be, mx, my, sx, sy, len(x), len(y), dropped_x + dropped_y)


def independent_summary(
    be: Backend, mx: Any, my: Any, sx: Any, sy: Any, nx: Any, ny: Any, n_dropped: int = 0
) -> Sample:
    mx, my = checked_scalar(be, "mx", mx, FINITE), checked_scalar(be, "my", my, FINITE)
    sx, sy = (checked_scalar(be, *item, _NOT_NEGATIVE) for item in (("sx", sx), ("sy", sy)))
    nx, ny = (checked_scalar(be, *item, whole_from(2)) for item in (("nx", nx), ("ny", ny)))
    if sx == sy == 0:
        raise ValueError("sx and sy are both 0, so the pooled SD is 0")
    df = nx + ny - 2
    d = (mx - my) / pooled_sd(be, sx, sy, (nx - 1) / df)
    fields = {"n": int(nx + ny), "nx": int(nx), "ny": int(ny), "n_dropped": n_dropped}
    return exact_t(be, "independent", int(min(nx, ny)), d, df, nx * ny / (nx + ny), fields)


def one_sample_scores(
    be: Backend,
    x: Any,
    y: Any = None,
    mu: Any = 0,
    nan_policy: str = "omit",
    names: tuple[str, str] = ("x", "y"),
) -> Sample:
    if y is None:
        values, n_dropped = scores.present_scores(be, names[0], x, nan_policy)
        name, magnitude = names[0], None
    else:
        x, y, n_dropped = scores.complete_pairs(be, x, y, names, nan_policy, least=2)
        values, name, magnitude = x - y, " - ".join(names), max(abs(x).max(), abs(y).max())
    if scores.is_constant(values, magnitude):
        raise ValueError(f"{name} is constant (always {float(values[0]):g}), so its SD is 0")
    mean, sd = scores.mean_and_sd(be, values)
    return one_sample_summary(be, mean, sd, len(values), mu, n_dropped, differences=y is not None)


def one_sample_summary(
    be: Backend, mx: Any, sx: Any, n: Any, mu: Any, n_dropped: int = 0, *, differences: bool = False
) -> Sample:
    mx, mu = checked_scalar(be, "mx", mx, FINITE), checked_scalar(be, "mu", mu, FINITE)
    sx, n = checked_scalar(be, "sx", sx, POSITIVE), checked_scalar(be, "n", n, whole_from(2))
    fields = {"n": int(n), "n_dropped": n_dropped, **({"scale": "d_z"} if differences else {})}
    return exact_t(
        be, "one-sample", int(n), (mx - mu) / sx, n - 1, n, fields, (_D_Z,) * differences
    )


def exact_t(
    be: Backend,
    design: str,
    n: int,
    d: Number,
    df: Number,
    size: Number,
    fields: dict[str, Any],
    notes: tuple[str, ...] = (),
) -> Sample:
    """A sample in which d·√size is exactly a t′ on df degrees of freedom."""

    def compute(formula: Any, least_df: int) -> Number:
        arguments = [be.numbers(np.asarray(x)) for x in (d, df if df >= least_df else np.nan, size)]
        return be.apply(lambda *x: (formula(*x),), arguments, 1)[0].item()

    point = {
        "d": compute(lambda be, d, df, size: d, 1),
        "g": compute(lambda be, d, df, size: d * be.J(df), 2),
        "variance_d": compute(variance_of_d, 3),
        "variance_g": compute(lambda be, *x: variance_of_d(be, *x) * be.J(x[1]) ** 2, 3),
    }
    fields = {"scale": "d", "df": int(df), **point, **fields}
    return Sample(be, design, n, {"d": d, "df": df, "size": size}, fields, notes=notes)
