"""Random samples from a scenario, as raw scores or directly as their sufficient statistics.

The populations have a root mean variance of 1, so δ is their difference in means.
"""

import numpy as np

from .._distributions.arguments import Array
from .._distributions.backend import Number
from .scenario import Scenario


def draw_statistics(scenario: Scenario, count: int, rng: np.random.Generator) -> dict[str, Number]:
    """Normal samples at a cost that does not grow with n, by Bartlett's decomposition."""
    n, rho = scenario.n, scenario.rho
    sigma_x, sigma_y = _sigmas(scenario)
    first = np.sqrt(rng.chisquare(n - 1, count))
    along = rho * first + np.sqrt(1 - rho**2) * rng.standard_normal(count)
    across = np.sqrt(1 - rho**2) * np.sqrt(2 * rng.standard_gamma((n - 2) / 2, count))
    second = np.hypot(along, across)
    spread = np.sqrt((sigma_x - sigma_y) ** 2 + 2 * sigma_x * sigma_y * (1 - rho))
    difference = scenario.delta + spread / np.sqrt(n) * rng.standard_normal(count)
    sx, sy = sigma_x * first / np.sqrt(n - 1), sigma_y * second / np.sqrt(n - 1)
    return _statistics(scenario, difference, sx, sy, along / second)


def draw_scores(scenario: Scenario, count: int, rng: np.random.Generator) -> tuple[Array, Array]:
    """x and y, one sample a row. For one sample, y is all zero."""
    x, y = rng.standard_normal((2, count, scenario.n))
    rho = normal_correlation(scenario)
    y = rho * x + np.sqrt(1 - rho**2) * y
    if scenario.skewness:
        c = _variation(scenario.skewness)
        log_variance = np.log1p(c * c)
        x, y = (np.expm1(np.sqrt(log_variance) * z - log_variance / 2) / c for z in (x, y))
    sigma_x, sigma_y = _sigmas(scenario)
    return scenario.delta + sigma_x * x, sigma_y * y


def statistics_of(scenario: Scenario, x: Array, y: Array) -> dict[str, Number]:
    mx, my = x.mean(axis=1), y.mean(axis=1)
    x, y = x - mx[:, np.newaxis], y - my[:, np.newaxis]
    xx, yy, xy = (
        np.einsum("ij,ij->i", a, b) / (scenario.n - 1) for a, b in ((x, x), (y, y), (x, y))
    )
    r = xy / np.sqrt(xx * yy) if scenario.design == "paired" else None
    return _statistics(scenario, mx - my, np.sqrt(xx), np.sqrt(yy), r)


def normal_correlation(scenario: Scenario) -> float:
    """That of the normal scores whose lognormal transforms have the scenario's correlation."""
    if not scenario.skewness:
        return scenario.rho
    square = _variation(scenario.skewness) ** 2
    least = -1 / (1 + square)
    if scenario.rho <= least:
        raise ValueError(
            f"rho must be above {least:.3f} for scores with skewness {scenario.skewness:g}; "
            f"got {scenario.rho:g}"
        )
    return float(np.log1p(scenario.rho * square) / np.log1p(square))


def _variation(skewness: float) -> float:
    """A lognormal's coefficient of variation c, from c³ + 3c = skewness; negative mirrors it."""
    return float(2 * np.sinh(np.arcsinh(skewness / 2) / 3))


def _sigmas(scenario: Scenario) -> tuple[float, float]:
    if scenario.design == "one-sample":
        return 1.0, 0.0
    sigma_y = (2 / (1 + scenario.sd_ratio**2)) ** 0.5
    return scenario.sd_ratio * sigma_y, sigma_y


def _statistics(
    scenario: Scenario, difference: Array, sx: Array, sy: Array, r: Array | None
) -> dict[str, Number]:
    d = difference / (sx if scenario.design == "one-sample" else np.sqrt((sx**2 + sy**2) / 2))
    if scenario.design == "paired":
        return {"dp": d, "r": r, "sx": sx, "sy": sy, "n": scenario.n, "rho": scenario.rho}
    df, size = scenario.df_and_size
    return {"d": d, "df": df, "size": size}
