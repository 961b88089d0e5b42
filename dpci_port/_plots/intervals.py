"""Intervals one under another: the methods on one sample, and the studies of a batch."""

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._estimates.result import Estimate, caution_label, fixed, g_symbol, level_text, limits_text
from .figure import ACCENT, INK, MUTED, as_label, axes, symbol
from .wording import effect_name, method_name, point_of, typeset

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_MOST_LABELLED = 80  # more rows do not fit a page
_MOST_ROWS = 10_000
_LABEL_WIDTH = 34


class _Row(NamedTuple):
    label: str
    estimate: Estimate | None  # None where it could not be computed
    advised: bool = True


def plot_methods(estimates: Estimate | Iterable[Estimate], *, ax: "Axes | None" = None) -> "Axes":
    """Several methods' intervals for the same data, side by side.

    A method that the papers advise against is drawn in grey, with an open marker and the reason.
    Returns the axes: `ax`, or those of a new figure.
    """
    results = [estimates] if isinstance(estimates, Estimate) else list(estimates)
    if not results or not all(isinstance(result, Estimate) for result in results):
        raise ValueError("estimates must be one or more results, such as those of `paired`")
    if len({result.scale for result in results}) > 1:
        raise ValueError("the estimates are on different scales, so they cannot share an axis")
    mixed_levels = len(set(map(level_text, results))) > 1
    return _draw_labelled([_method_row(result, mixed_levels) for result in results], ax)


def _method_row(result: Estimate, with_level: bool) -> _Row:
    caution = caution_label(result)
    label = result.method + f" on {symbol(g_symbol(result))}" * (result.statistic == "g")
    label += f", {level_text(result)}" * with_level
    return _Row(f"{label}\n({caution})" if caution else label, result, advised=not caution)


def plot_forest(
    results: "pd.DataFrame", *, label: Hashable = None, ax: "Axes | None" = None
) -> "Axes":
    """A forest plot of the results of `batch`, in the table's order.

    `label` is the column that names the studies; by default, the first of the user's own.
    More than 80 rows are sorted by their effect and drawn without names.
    Returns the axes: `ax`, or those of a new figure.
    """
    from .._estimates.batch_rows import estimates_in, study_labels  # these bring in pandas

    check_forest_size(results)
    estimates = list(estimates_in(results))
    if not any(estimates):
        raise ValueError("no row has a result, so there is nothing to plot")
    if len(results) > _MOST_LABELLED:
        return _draw_sorted(estimates, ax)
    names = [as_label(name, _LABEL_WIDTH) for name in study_labels(results, label)]
    rows = list(map(_Row, names, estimates))
    if results["method"].nunique() > 1:
        rows = [
            _Row(f"{name}: {method}", found, advised=not (found and caution_label(found)))
            for name, method, found in zip(names, results["method"], estimates, strict=True)
        ]
    return _draw_labelled(rows, ax, with_sizes=True)


def check_forest_size(results: "pd.DataFrame") -> None:
    if len(results) > _MOST_ROWS:
        raise ValueError(f"a forest plot takes up to {_MOST_ROWS:,} rows; got {len(results):,}")


def _draw_labelled(rows: list[_Row], ax: "Axes | None", *, with_sizes: bool = False) -> "Axes":
    lines = [row.label.split("\n") for row in rows]
    label_width = 0.075 * max(len(line) for label in lines for line in label)
    heights = np.array([0.09 + 0.15 * len(label) for label in lines])  # in inches
    ax = axes(ax, 5.4 + 0.5 * with_sizes + label_width, 1.25 + heights.sum())
    positions = np.cumsum(heights) - heights / 2
    _draw_intervals(ax, rows, positions, size=5, width=1.4)
    ax.set_ylim(heights.sum() + 0.05, -0.05)
    ax.set_yticks(positions, [row.label for row in rows], fontsize=9)
    figures = ax.secondary_yaxis("right")
    figures.set_yticks(positions, [_figures(row.estimate) for row in rows], fontsize=9)
    for side in (ax, figures):
        side.tick_params(axis="y", length=0, pad=7)
        side.spines["right"].set_visible(False)
    ax.spines["left"].set_visible(False)
    if with_sizes:
        figures.tick_params(axis="y", pad=_draw_sizes(ax, rows, positions))
    return ax


def _draw_sizes(ax: "Axes", rows: list[_Row], positions: Any) -> float:
    """A column of n, and headings for it and for the figures. Returns where those start."""
    sizes = [f"{row.estimate.n:,}" if row.estimate else "" for row in rows]
    right = 10 + 6 * max(map(len, sizes))  # in points from the axes, as is `start`
    start = right + 10
    style: dict[str, Any] = {"textcoords": "offset points", "fontsize": 9}
    for size, at in zip(sizes, positions, strict=True):
        on_row = {"xycoords": ax.get_yaxis_transform(), "va": "center_baseline", **style}
        ax.annotate(size, (1, at), (right, 0), ha="right", **on_row)
    on_top = {"xycoords": "axes fraction", **style}
    ax.annotate("$n$", (1, 1), (right, 3), ha="right", **on_top)
    ax.annotate("$d_p$ [interval]", (1, 1), (start + 14, 3), **on_top)
    return start


def _draw_sorted(estimates: list[Estimate | None], ax: "Axes | None") -> "Axes":
    rows = [_Row("", found) for found in sorted(filter(None, estimates), key=lambda e: e.d)]
    ax = axes(ax, 5.5, 7)
    width = min(1.0, 250 / len(rows))  # about half the points that a row has
    _draw_intervals(ax, rows, np.arange(len(rows)), size=1 + 1.5 * width, width=max(width, 0.1))
    left_out = len(estimates) - len(rows)
    ax.set_ylabel(
        f"{len(rows):,} intervals, in order of effect"
        + f" ({left_out:,} not computed)" * bool(left_out)
    )
    ax.set_yticks([])
    ax.margins(y=0.01)
    ax.spines[["left", "right"]].set_visible(False)
    return ax


def _draw_intervals(ax: "Axes", rows: list[_Row], at: Any, size: float, width: float) -> None:
    """A marker and a line for each row. An open side runs to the edge and ends in an arrow."""
    estimates = [row.estimate for row in rows if row.estimate]
    at = at[[row.estimate is not None for row in rows]]
    advised = np.array([row.advised for row in rows if row.estimate])
    point, lower, upper = np.array([(point_of(e), e.lower, e.upper) for e in estimates], float).T
    left, right = _span(np.concatenate([point, lower, upper]))
    colours = np.where(advised, ACCENT, MUTED)
    ax.axvline(0, color=MUTED, linewidth=0.8, linestyle=(0, (4, 3)), zorder=1)
    ax.hlines(at, np.maximum(lower, left), np.minimum(upper, right), colours.tolist(), lw=width)
    for edge, is_open, arrow in ((left, np.isinf(lower), "<"), (right, np.isinf(upper), ">")):
        ends = np.full(is_open.sum(), edge)
        ax.scatter(ends, at[is_open], size**2, colours[is_open], marker=arrow, lw=0, clip_on=False)
    faces, edges = np.where(advised, INK, "white"), np.where(advised, INK, MUTED).tolist()
    ax.scatter(point, at, size**2, faces, marker="s", edgecolors=edges, lw=size / 5, zorder=3)
    ax.set_xlim(left, right)
    ax.set_xlabel(_axis_label(estimates))
    ax.spines["top"].set_visible(False)


def _span(values: Any) -> tuple[float, float]:
    """Room for zero, for every finite value, and for the arrows of open sides."""
    finite = np.append(values[np.isfinite(values)], 0)
    margin = np.ptp(finite) or 1
    left, right = (0.2 if end in values else 0.06 for end in (-np.inf, np.inf))
    return finite.min() - left * margin, finite.max() + right * margin


def _axis_label(estimates: list[Estimate]) -> str:
    first = estimates[0]
    level = f"{level_text(first)} " * (len(set(map(level_text, estimates))) == 1)
    kind = f"{first.kind} " * (len({estimate.kind for estimate in estimates}) == 1)
    method = f"\n({method_name(first)})" * (len({estimate.method for estimate in estimates}) == 1)
    return f"{effect_name(estimates)} with {level}{kind}interval{method}"


def _figures(estimate: Estimate | None) -> str:
    if estimate is None:
        return "not computed"
    text = f"{fixed(point_of(estimate), 2)} {limits_text(estimate, 2)}"
    # A space as wide as a digit keeps the decimal points nearly in line.
    return typeset("\N{FIGURE SPACE}" * (text[0] != "-") + text)
