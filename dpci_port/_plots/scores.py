"""Paired scores beside their effect size."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from .._distributions.backend import get_backend
from .._estimates.designs import paired
from .._estimates.result import Estimate, fixed, level_text, limits_text
from .._estimates.scores import Descriptives, complete_pairs, describe_pairs
from .figure import ACCENT, INK, MUTED, as_label, axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_EFFECT_AT, _RIGHT_EDGE = 1.9, 2.35  # the scores stand at 0 and 1
_MOST_VECTOR_PAIRS = 2000  # more are drawn as an image, to keep a PDF or SVG small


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
    if estimate.scale != "d_p" or not math.isclose(estimate.d, found.dp, abs_tol=1e-6):
        raise ValueError(
            f"estimate must be the result of paired(x, y), whose d_p is {found.dp:.4f}; "
            f"got {estimate.scale} = {fixed(estimate.d, 4)}"
        )
    ax = axes(ax, 5.2, 4.2)
    _draw_scores(ax, x, y, found)
    _draw_effect(ax, estimate, found)
    names = [as_label(label, 15, lines=4) for label in (y_label, x_label)]
    ax.set_xticks([0, 1, _EFFECT_AT], [*names, _figures(estimate)], fontsize=9)
    terms = [as_label(label, 64, lines=1) for label in (x_label, y_label)]
    difference = (" − " if sum(map(len, terms)) < 60 else "\n− ").join(terms)
    kind = "CI" if estimate.kind == "confidence" else "precision interval"
    ax.set_xlabel(
        f"{difference}\n{estimate.n} pairs; {level_text(estimate)} {kind} by {estimate.method}",
        fontsize=9,
    )
    return ax


def _name(scores: Any, default: str) -> Any:
    name = getattr(scores, "name", None)
    return default if name is None else name


def _draw_scores(ax: "Axes", x: Any, y: Any, found: Descriptives) -> None:
    # One collection, not one path, so that lines which coincide show darker.
    from matplotlib.collections import LineCollection

    style: dict[str, Any] = {"color": MUTED, "rasterized": found.n > _MOST_VECTOR_PAIRS}
    style["alpha"] = float(np.clip(4 / math.sqrt(found.n), 0.03, 0.8))
    ends = np.stack([np.broadcast_to([0, 1], (found.n, 2)), np.column_stack([y, x])], axis=2)
    ax.add_collection(LineCollection(list(ends), linewidths=0.8, **style))
    ax.scatter(ends[..., 0], ends[..., 1], s=12, linewidths=0, **style)
    ax.plot([0, 1], [found.My, found.Mx], "o-", color=INK, linewidth=2, markersize=6)
    ax.set_xlim(-0.4, _RIGHT_EDGE)
    ax.set_ylabel("Score")
    ax.spines["top"].set_visible(False)


def _draw_effect(ax: "Axes", estimate: Estimate, found: Descriptives) -> None:
    def to_score(d: Any) -> Any:
        return found.My + d * found.sdp

    limits = to_score(np.array([estimate.lower, estimate.upper], dtype=float))
    point = to_score(float(estimate.g if estimate.statistic == "g" else estimate.d))
    # An open side runs to the edge, which is at least one SD away.
    reach = np.where(np.isinf(limits), point + np.sign(limits) * found.sdp, limits)
    ax.update_datalim([(_EFFECT_AT, end) for end in reach])
    ax.autoscale_view(scalex=False)
    ends = np.clip(limits, *ax.set_ylim(ax.get_ylim()))
    ax.hlines([found.My, found.Mx], [0, 1], _RIGHT_EDGE, INK, "dotted", linewidth=0.8)
    ax.vlines(_EFFECT_AT, ends[0], ends[1], ACCENT, linewidth=2)
    for end, limit, arrow in zip(ends, limits, "v^", strict=True):
        if np.isinf(limit):
            ax.plot(_EFFECT_AT, end, arrow, color=ACCENT, clip_on=False)
    ax.plot(_EFFECT_AT, point, "s", color=ACCENT, markersize=7)
    scale = ax.secondary_yaxis("right", (lambda score: (score - found.My) / found.sdp, to_score))
    scale.set_ylabel("Cohen’s $d_p$")


def _figures(estimate: Estimate) -> str:
    name, point = ("g", estimate.g) if estimate.statistic == "g" else ("d", estimate.d)
    text = f"${name}_p$ = {fixed(point, 2)}\n{limits_text(estimate, 2)}"
    return text.replace("-", "−").replace("inf", "∞")
