"""Solving G = p for the slope (a quantile of t′) or for the shift (a quantile of Λ′)."""

import numpy as np
from scipy import special

from . import Floats, adaptive, chi, grid, steep

_MAX_STEPS = 12
# A step from within this relative distance of p leaves an error near its fifth power, 1e-13.
_CLOSE = 0.003
_TAYLOR_REACH = 0.3


def solve(p: Floats, df: Floats, known: Floats, *, for_slope: bool) -> Floats:
    """The slope at a known shift, or the reverse, for 0 < p ≤ ½. NaN where none is found."""
    root = steep.solve(p, df, known, for_slope=for_slope)
    for route in (_solve_on_grids, _solve_by_bracketing):
        rows = np.isnan(root).nonzero()[0]
        if rows.size:
            root[rows] = route(p[rows], df[rows], known[rows], for_slope)
    return root


def _first_guess(p: Floats, df: Floats, known: Floats, for_slope: bool) -> Floats:
    """Cornish–Fisher on four cumulants of Z − slope·S, whose p quantile is the shift."""
    z = special.ndtri(p)
    log_mean = chi.log_mean(df)
    mean, variance = np.exp(log_mean), -np.expm1(2 * log_mean)
    third = mean * (1 / df - 2 * variance)
    fourth = variance * (4 + 4 / df - 6 * variance) - 2 / df
    zz = z * z
    skew_term = third * (zz - 1) / 6
    kurtosis_term = fourth * z * (zz - 3) / 24
    square_term = third * third * z * (2 * zz - 5) / 36

    def score(slope: Floats) -> Floats:
        share = slope / np.sqrt(1 + slope * slope * variance)
        cube = share * share * share
        return z - cube * (skew_term - share * kurtosis_term + cube * square_term)

    if not for_slope:
        return score(known) * np.sqrt(1 + known * known * variance) - known * mean

    def slope_at(w: Floats) -> Floats:
        # Where a normal S would be negative too often the equation has no root; go far out.
        leading = np.maximum(mean * mean - w * w * variance, 0.02)
        return (w * np.sqrt(leading + variance * known * known) - known * mean) / leading

    return slope_at(score(slope_at(score(slope_at(z)))))


def _solve_on_grids(p: Floats, df: Floats, known: Floats, for_slope: bool) -> Floats:
    """Invert G's Taylor series. The guess is so close that one pass settles most elements."""
    x = _first_guess(p, df, known, for_slope)
    root = np.full(p.size, np.nan)
    rows = np.arange(p.size)
    for _ in range(_MAX_STEPS):
        slope, shift = (x, known) if for_slope else (known, x)
        value, first, second, third, fourth = grid.expand(df, slope, shift, p, in_slope=for_slope)
        y = (p - value) / first
        a, b, c = second * y / (2 * first), third * y * y / (6 * first), fourth / (24 * first)
        taylor = y * (1 - a - b + a * (2 * a + 5 * (b - a * a)) - c * y * y * y)
        # Measured against G's own curvature too, which can be sharp where G is not small.
        miss = np.maximum(abs(value / p - 1), np.maximum(abs(2 * a), np.sqrt(abs(6 * b))))
        done = miss < _CLOSE
        root[rows[done]] = (x + taylor)[done]
        if done.all():
            break
        x = x + np.where(miss < _TAYLOR_REACH, taylor, np.log(p / value) * value / first)
        again = np.flatnonzero(~done & np.isfinite(x))
        if not again.size:
            break
        rows, p, df, known, x = rows[again], p[again], df[again], known[again], x[again]
    return root


def _solve_by_bracketing(p: Floats, df: Floats, known: Floats, for_slope: bool) -> Floats:
    """Search in asinh(x), since a heavy tail can put the root orders of magnitude away."""
    from scipy.optimize import elementwise  # takes longer to import than most calls take to run

    def excess(y: Floats, log_p: Floats, df: Floats, known: Floats) -> Floats:
        x = np.sinh(np.clip(y, -700, 700))
        slope, shift = (x, known) if for_slope else (known, x)
        return adaptive.log_integral("value", df, slope, shift) - log_p

    guess = _first_guess(p, df, known, for_slope)
    start = np.arcsinh(np.where(np.isfinite(guess), guess, 0))
    arguments = (np.log(p), df, known)
    bracket = elementwise.bracket_root(
        excess, start - 0.02, start + 0.02, factor=4, maxiter=10, args=arguments
    )
    found = elementwise.find_root(
        excess, bracket.bracket, args=arguments, maxiter=100, tolerances={"xatol": 1e-14}
    )
    return np.where(found.success, np.sinh(found.x), np.nan)
