"""The scores of each design, beside their effect size."""

import math
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._distributions.arguments import Array
from .._distributions.backend import get_backend
from .._estimates.designs import independent, one_sample, paired
from .._estimates.result import Estimate, fixed, g_symbol, limits_text, size_text
from .._estimates.scores import complete_pairs, describe_pairs, mean_and_sd, present_scores
from .._methods.effect_sizes import pooled_sd
from .figure import ACCENT, INK, MUTED, as_label, axes, symbol
from .wording import effect_name, interval_name, method_name, point_of, typeset

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_VECTOR_SCORES = 2000  # more are drawn as an image, to keep a PDF or SVG small
_SWARM_BANDS, _SWARM_WIDTH, _SWARM_STEP = 40, 0.56, 0.055
_WIDEST_LINE = 5


class _Scale(NamedTuple):
    """How scores and effect sizes share one pair of axes."""

    zero: float  # the score at which the effect is 0
    mean: float  # of x
    sd: float

    def to_effect(self, score: Any) -> Any:
        return (score - self.zero) / self.sd

    def to_score(self, effect: Any) -> Any:
        return self.zero + effect * self.sd


def plot_paired(
    x: Any,
    y: Any,
    estimate: Estimate | None = None,
    *,
    labels: tuple[str, str] | None = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Each pair's scores, and beside them d_p with its interval.

    The axis on the right is in pooled SDs from the mean of y, so d_p is level with the mean of x.
    Pairs with the same scores share one line, which is wider.

    Parameters
    ----------
    x, y
        As for `paired`. Incomplete pairs are left out.
    estimate
        The result of `paired` for these scores; by default, with its default method.
    labels
        The names of x and y; by default, those of two Series.

    Returns the axes: `ax`, or those of a new figure.
    """
    be = get_backend("fast")
    x_label, y_label = labels or (_name(x, "x"), _name(y, "y"))
    estimate = estimate or paired(x, y)
    x, y, _ = complete_pairs(be, x, y, ("x", "y"), "omit", least=3)
    found = describe_pairs(be, x, y)
    scale = _Scale(found.My, found.Mx, found.sdp)
    _require_match(estimate, scale, "paired")
    ax = axes(ax, 5.2, 4.2)
    _draw_pairs(ax, x, y)
    ax.plot([0, 1], [found.My, found.Mx], "o-", color=INK, linewidth=2, markersize=6)
    return _finish(ax, estimate, scale, [y_label, x_label], [x_label, y_label])


def plot_independent(
    x: Any,
    y: Any,
    estimate: Estimate | None = None,
    *,
    labels: tuple[str, str] | None = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """As `plot_paired`, for the two groups and the result of `independent`."""
    be = get_backend("fast")
    x_label, y_label = labels or (_name(x, "x"), _name(y, "y"))
    estimate = estimate or independent(x, y)
    x, y = present_scores(be, "x", x, "omit")[0], present_scores(be, "y", y, "omit")[0]
    (mx, sx), (my, sy) = mean_and_sd(be, x), mean_and_sd(be, y)
    scale = _Scale(my, mx, pooled_sd(be, sx, sy, (len(x) - 1) / (len(x) + len(y) - 2)))
    _require_match(estimate, scale, "independent")
    ax = axes(ax, 5.2, 4.2)
    _draw_swarms(ax, [y, x])
    return _finish(ax, estimate, scale, [y_label, x_label], [x_label, y_label])


def plot_one_sample(
    x: Any,
    estimate: Estimate | None = None,
    *,
    mu: float = 0,
    label: str | None = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """As `plot_paired`, for the result of `one_sample` with this `mu`. For d_z, x is x − y."""
    be = get_backend("fast")
    label = label or _name(x, "x")
    estimate = estimate or one_sample(x, mu=mu)
    x = present_scores(be, "x", x, "omit")[0]
    scale = _Scale(float(mu), *mean_and_sd(be, x))
    _require_match(estimate, scale, "one-sample")
    ax = axes(ax, 4.4, 4.2)
    _draw_swarms(ax, [x])
    _finish(ax, estimate, scale, [label], [])
    ax.set_xlabel(f"Against {typeset(f'{float(mu):.10g}')}; {ax.get_xlabel()}", fontsize=9)
    return ax


def _name(scores: Any, default: str) -> Any:
    name = getattr(scores, "name", None)
    return default if name is None else name


def _require_match(estimate: Estimate, scale: _Scale, design: str) -> None:
    d = scale.to_effect(scale.mean)
    if estimate.design != design or not math.isclose(estimate.d, d, rel_tol=1e-6, abs_tol=1e-6):
        raise ValueError(
            f"estimate must be the result of {design.replace('-', '_')}() for these scores, "
            f"whose effect is {d:.4f}; got {estimate.scale} = {fixed(estimate.d, 4)}"
        )


def _ink(count: int, spread: float = 1) -> dict[str, Any]:
    """Fainter as there is more to draw, so that crowded places show darker."""
    alpha = float(np.clip(6 * (count / spread) ** -0.7, 0.012, 0.8))
    return {"color": MUTED, "alpha": alpha, "rasterized": count > _MOST_VECTOR_SCORES}


def _draw_pairs(ax: "Axes", x: Array, y: Array) -> None:
    from matplotlib.collections import LineCollection

    pairs = np.column_stack([y, x])
    _, first, counts = np.unique(pairs, axis=0, return_index=True, return_counts=True)
    pairs, counts = pairs[np.sort(first)], counts[np.argsort(first)]
    widths = np.maximum(counts * min(0.8, _WIDEST_LINE / counts.max()), 0.5)
    ends = np.stack([np.broadcast_to([0, 1], pairs.shape), pairs], axis=2)
    ax.add_collection(LineCollection(list(ends), linewidths=widths, **_ink(len(pairs))))
    ax.scatter(ends[..., 0], ends[..., 1], s=12, linewidths=0, **_ink(len(pairs)))


def _draw_swarms(ax: "Axes", groups: list[Array]) -> None:
    """Each group's scores, side by side where they would cover each other, and its mean."""
    edges = np.histogram_bin_edges(np.concatenate(groups), _SWARM_BANDS)[1:-1]
    bands = [np.digitize(scores, edges) for scores in groups]
    step = min(_SWARM_STEP, _SWARM_WIDTH / max(np.bincount(band).max() for band in bands))
    for at, (scores, band) in enumerate(zip(groups, bands, strict=True)):
        offsets = np.empty(len(scores))
        for number in np.unique(band):
            size = int((band == number).sum())
            offsets[band == number] = step * (np.arange(size) - (size - 1) / 2)
        ax.scatter(at + offsets, scores, s=16, linewidths=0, **_ink(len(scores), spread=20))
        ax.plot([at - 0.3, at + 0.3], [scores.mean()] * 2, color=INK, linewidth=2)


def _finish(
    ax: "Axes", estimate: Estimate, scale: _Scale, columns: list[str], terms: list[str]
) -> "Axes":
    """The effect to the right of the columns of scores, and the labels of both."""
    effect_at, right = len(columns) - 0.1, len(columns) + 0.35
    ax.set_xlim(-0.45, right)
    ax.hlines([scale.zero, scale.mean], [0, len(columns) - 1], right, INK, "dotted", linewidth=0.8)
    _draw_effect(ax, estimate, scale, effect_at)
    names = [as_label(label, 15, lines=4) for label in columns]
    ax.set_xticks([*range(len(columns)), effect_at], [*names, _figures(estimate)], fontsize=9)
    terms = [as_label(term, 64, lines=1) for term in terms]
    if sum(map(len, terms)) > 44:  # the names stand under the columns already
        terms = ["Right", "left"]
    sample = "; ".join(filter(None, [" − ".join(terms), size_text(estimate)]))
    ax.set_xlabel(f"{sample}\n{interval_name(estimate)}, {method_name(estimate)}", fontsize=9)
    ax.set_ylabel("Difference" if estimate.scale == "d_z" else "Score")
    ax.spines["top"].set_visible(False)
    return ax


def _draw_effect(ax: "Axes", estimate: Estimate, scale: _Scale, at: float) -> None:
    limits = scale.to_score(np.array([estimate.lower, estimate.upper], dtype=float))
    point = scale.to_score(float(point_of(estimate)))
    # An open side runs to the edge, which is at least one SD away.
    reach = np.where(np.isinf(limits), point + np.sign(limits) * scale.sd, limits)
    ax.update_datalim([(at, end) for end in reach])
    ax.autoscale_view(scalex=False)
    ends = np.clip(limits, *ax.set_ylim(ax.get_ylim()))
    ax.vlines(at, ends[0], ends[1], ACCENT, linewidth=1.6)
    for end, limit, arrow in zip(ends, limits, "v^", strict=True):
        # Caps keep a short interval in sight behind its marker.
        marker, size = (arrow, 5) if np.isinf(limit) else ("_", 13)
        ax.plot(at, end, marker, color=ACCENT, markersize=size, markeredgewidth=1.2, clip_on=False)
    ax.plot(at, point, "s", color=ACCENT, markersize=5)
    effects = ax.secondary_yaxis("right", functions=(scale.to_effect, scale.to_score))
    effects.set_ylabel(effect_name([estimate]))


def _figures(estimate: Estimate) -> str:
    name = symbol(g_symbol(estimate) if estimate.statistic == "g" else estimate.scale)
    return typeset(f"{name} = {fixed(point_of(estimate), 2)}\n{limits_text(estimate, 2)}")
