"""The unrounded statistics that a claim allows.

No convention depends on the scores' unit, so a study is a point (d_p, log(sx/sy), log(1 − r)).
Some unit suits all of the printed means and SDs just when each pair of them has a possible ratio,
so the unit need not be searched for: the ratios are the constraints.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._methods.effect_sizes import one_minus_rW
from ..._methods.ranges import Array, ordered, overlap, product, quotient
from .claims import RESULTS, STATISTICS, Claim

DP, LOG_RATIO, LOG_GAP = range(3)

# Wide ranges are cut here, into cells in which every convention is close to linear.
_RATIO_CUTS = np.array([-np.inf, -1.2, -0.4, -0.1, 0, 0.1, 0.4, 1.2, np.inf])
_R_CUTS = np.array(
    [1 - 1e-8, 1 - 1e-6, 0.9999, 0.999, 0.99, 0.96, 0.88, 0.7, 0.4, 0, -0.5, -1 + 1e-8]
)
_UNKNOWN_RATIO = np.log(20)  # how far unreported SDs may differ
_UNKNOWN_R = 0.9999
_UNKNOWN_DP = 10  # in multiples of the largest reported result


class Sample(NamedTuple):
    """The arguments of the conventions' formulas, an element for each point."""

    dp: Array
    r: Array
    sx: Array
    sy: Array
    n: Array
    ny: Array
    rho: Array
    tail: Array

    def take(self, rows: Array) -> "Sample":
        return Sample(*(column[rows] for column in self))


def sample_at(points: Array, settings: Array) -> Sample:
    """The statistics at `points`, in units of the root mean variance. `settings` are n to tail."""
    dp, log_ratio, log_gap = points.T
    return Sample(dp, -np.expm1(log_gap), _sd(log_ratio), _sd(-log_ratio), *settings.T)


def scale_free(sample: Sample) -> Array:
    """What `Region.constraints` limits: the difference and s_diff over each SD, then d_z and t."""
    dp, r, sx, sy, n, ny = sample[:6]
    s_diff = np.sqrt(2 * one_minus_rW(r, sx, sy))
    pooled = ((n - 1) * sx**2 + (ny - 1) * sy**2) / (n + ny - 2)
    t = dp / np.sqrt(np.where(np.isnan(ny), s_diff**2 / n, pooled * (1 / n + 1 / ny)))
    return np.column_stack([dp / sx, dp / sy, s_diff / sx, s_diff / sy, dp / s_diff, t])


def against_the_means(claim: Claim, name: str) -> bool:
    """Whether `t` or `dp` has the sign of y − x. Papers often print t without its sign."""
    if claim.has(name, "mx", "my"):
        x, y = claim.numbers["mx"], claim.numbers["my"]
        effect, margin = x.value - y.value, x.half + y.half
    elif claim.has(name, "dp"):
        effect, margin, _ = claim.numbers["dp"]
    else:
        return False
    return effect * claim.numbers[name].value < 0 and abs(effect) > 0.99 * margin


class Region:
    """The ranges of many claims as arrays, and cells that cover all that each claim allows."""

    def __init__(self, claims: Sequence[Claim]) -> None:
        self.claims = claims
        self.settings = np.array([(c.n, c.ny, c.rho, c.tail) for c in claims]).reshape(-1, 4)
        ranges = {name: _ranges(claims, name) for name in STATISTICS + RESULTS}
        difference, s_diff = ranges["mx"] - ranges["my"][::-1], ranges["s_diff"]
        ratios = [quotient(top, ranges[sd]) for top in (difference, s_diff) for sd in ("sx", "sy")]
        # Both have the shape (2, claims, quantities).
        self.constraints = np.stack([*ratios, quotient(difference, s_diff), ranges["t"]], axis=-1)
        self.results = np.stack([ranges[name] for name in RESULTS], axis=-1)
        self.results[np.isinf(self.results)] = np.nan
        self.printed_axes = _printed_axes(claims, ranges)
        self.owner, self.cells = self._cut(_with_defaults(self, difference))

    def _cut(self, box: Array) -> tuple[Array, Array]:
        """For each cell, its claim and its range on the three axes."""
        owner = np.arange(len(self.claims))
        for axis, cuts in ((LOG_RATIO, _RATIO_CUTS), (LOG_GAP, np.log1p(-_R_CUTS))):
            low, high = box[..., axis, np.newaxis]
            meets = (low < cuts[1:]) & (high > cuts[:-1]) | (low == high) & (high == cuts[1:])
            rows, part = np.nonzero(meets)
            owner, box = owner[rows], box[:, rows]
            box[..., axis] = overlap(box[..., axis], np.array([cuts[part], cuts[part + 1]]))
        box = _tighten(box, self.constraints[:, owner], *self.settings[owner, :2].T)
        # Where nothing limits d_p, the reported results give its order of size.
        size = 1 + np.nan_to_num(abs(self.results[:, owner])).max(axis=(0, 2))
        widest = np.outer([-1, 1], _UNKNOWN_DP * size)
        box[..., DP] = np.where(np.isnan(box[..., DP]), widest, box[..., DP])
        possible = (box[0] <= box[1]).all(axis=1)
        return owner[possible], box[:, possible]


def _sd(log_ratio: Array) -> Array:
    """sx in units of the root mean variance; the opposite ratio gives sy."""
    return np.sqrt(2 / (1 + np.exp(-2 * log_ratio.clip(-300, 300))))


def _ranges(claims: Sequence[Claim], name: str) -> Array:
    ranges = np.full((2, len(claims)), np.nan)
    for row, claim in enumerate(claims):
        if claim.has(name) and not (name == "t" and _may_be_welch(claim)):
            turned = name in ("t", "dp") and against_the_means(claim, name)
            ranges[:, row] = claim.numbers[name].times(-1 if turned else 1).range
    if name in ("sx", "sy", "s_diff"):  # one that is printed as zero is small, but positive
        ranges[0] = np.where(ranges[0] > 0, ranges[0], ranges[1] / 1000)
    return ranges


def _may_be_welch(claim: Claim) -> bool:
    """Welch's t differs from Student's in unequal groups, so there t is left out if it can be."""
    unequal = claim.design == "independent" and claim.n != claim.ny
    return unequal and claim.has("mx", "my", "sx", "sy")


def _printed_axes(claims: Sequence[Claim], ranges: dict[str, Array]) -> Array:
    """The range on each axis that is printed directly, or that the design fixes."""
    design = np.array([claim.design for claim in claims])
    log_ratio = np.log(quotient(ranges["sx"], ranges["sy"]))
    # r stops short of ±1, where formulas divide by zero, but its range keeps some width.
    r = ranges["r"].clip(_R_CUTS[-1] + [[0], [1e-9]], _R_CUTS[0] - [[1e-9], [0]])
    # One sample has the t and d of pairs with equal SDs and r = ½; for two groups, r is not used.
    log_ratio[:, design == "one-sample"] = 0
    r[:, design != "paired"] = 0.5
    return np.stack([ranges["dp"], log_ratio, np.log1p(-r[::-1])], axis=-1)


def _with_defaults(region: Region, difference: Array) -> Array:
    """Each claim's box, with wide ranges for the SDs' ratio and for r if they are not printed."""
    box = region.printed_axes.copy()
    # Means without any SD still give the sign.
    sign = np.where(difference * [[1], [-1]] > 0, 0, np.nan)
    box[..., DP] = overlap(box[..., DP], sign)
    # With neither SD known, every convention is symmetric in them, so one half of the axis will do.
    one_sd = np.array([claim.has("sx") or claim.has("sy") for claim in region.claims])
    r_follows = [claim.has("sx", "sy") and not claim.lacks_r for claim in region.claims]
    top_r = np.where(r_follows, _R_CUTS[0], _UNKNOWN_R)
    defaults = np.full_like(box, np.nan)
    defaults[0, :, LOG_RATIO], defaults[1, :, LOG_RATIO] = -_UNKNOWN_RATIO * one_sd, _UNKNOWN_RATIO
    defaults[0, :, LOG_GAP], defaults[1, :, LOG_GAP] = np.log1p(-top_r), np.log1p(-_R_CUTS[-1])
    return np.where(np.isnan(box), defaults, box)


def _tighten(box: Array, constraints: Array, n: Array, ny: Array) -> Array:
    """Narrow d_p and r in each cell by what the other statistics say of them."""
    dp, log_ratio, log_gap = np.moveaxis(box, -1, 0)
    mean_per_sx, mean_per_sy, diff_per_sx, diff_per_sy, dz, t = np.moveaxis(constraints, -1, 0)
    sx, sy = _sd(log_ratio), ordered(_sd(-log_ratio))
    dp = overlap(dp, product(mean_per_sx, sx), product(mean_per_sy, sy))
    # Two groups: the pooled SD lies between the two SDs.
    between = np.array([np.minimum(sx[0], sy[0]), np.maximum(sx[1], sy[1])])
    dp = overlap(dp, product(t * np.sqrt(1 / n + 1 / ny), between))
    dz = overlap(dz, np.where(np.isnan(ny), t / np.sqrt(n), np.nan))

    # s_diff² = (sx − sy)² + 2·sx·sy·(1 − r), and both terms are monotone within a cell.
    apart = ordered((_sd(log_ratio) - _sd(-log_ratio)) ** 2)
    cross = ordered(2 * _sd(log_ratio) * _sd(-log_ratio))
    s_diff = overlap(product(diff_per_sx, sx), product(diff_per_sy, sy), quotient(dp, dz))
    gap = overlap(np.exp(log_gap), quotient(s_diff.clip(0) ** 2 - apart[::-1], cross))
    log_gap = np.where(gap == np.exp(log_gap), log_gap, np.log(gap.clip(1e-300)))
    dp = overlap(dp, product(dz, np.sqrt(apart + cross * gap.clip(0))))
    return np.stack([dp, log_ratio, log_gap], axis=-1)
