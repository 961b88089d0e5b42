"""Exact coverage, and the nominal level that gives a wanted coverage."""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import optimize, special

from .._distributions.arguments import LEVEL, Array, Limits, checked, checked_scalar
from .._distributions.backend import Number
from .._errors import NumericalError
from .._estimates.method import ALTERNATIVES, DESIGNS, Method, choose
from .._estimates.table import get_method
from .._progress import progress
from .jobs import in_order
from .law import statistics_at, t_law
from .quadrature import rejection_rates
from .scenario import FAST, Scenario, population


@dataclass(frozen=True)
class Coverage:
    """How often an interval holds δ; `left` is P(δ < lower) and `right` is P(δ > upper).

    Outside the paired design, an interval holds δ just when the sample's d lies within
    `d_boundaries`, or its g within `g_boundaries` (Fitts, 2021).
    """

    coverage: Number
    left: Number
    right: Number
    d_boundaries: Limits | None = None
    g_boundaries: Limits | None = None


def expected_coverage(
    method: str,
    *,
    delta: Any,
    n: Any,
    rho: Any = None,
    design: str = "paired",
    confidence_level: Any = 0.95,
    alternative: str = "two-sided",
) -> Coverage:
    """A method's true coverage for normal scores with equal variances, without simulation.

    `delta` and `rho` describe the population, and `n` counts the pairs or the scores in each
    group. They and the level broadcast. Each tail is right to 1e-6. The bootstrap needs `simulate`.

    >>> result = expected_coverage("adjustedlambdaprime", delta=1, n=10, rho=0.7)
    >>> round(result.coverage, 6), round(result.left, 6), round(result.right, 6)
    (0.951566, 0.010976, 0.037458)
    """
    chosen, design = get_method(method, design), choose("design", design, DESIGNS)
    alternative = choose("alternative", alternative, ALTERNATIVES)
    require_exact(chosen)
    rules = population(design, [chosen], delta, n, rho)
    arrays = checked(FAST, **rules, confidence_level=(confidence_level, LEVEL))
    chosen.require_settings(FAST, arrays["confidence_level"], alternative)

    cases = np.broadcast(*arrays.values())
    table = np.full((6, cases.size), np.nan)
    with progress(cases.size, "Coverage", "scenarios") as bar:
        for i, (delta, n, rho, level) in enumerate(cases):  # type: ignore[misc]
            if not np.isnan([delta, n, rho]).any():
                scenario = Scenario(design, float(delta), int(n), float(rho))
                table[:, i] = _solve(chosen, scenario, float(level), alternative)
            bar.update()
    left, right, *edges = (x.reshape(cases.shape) if cases.shape else x.item() for x in table)
    boundaries = () if design == "paired" else (Limits(*edges[:2]), Limits(*edges[2:]))
    return Coverage(1 - left - right, left, right, *boundaries)


def nominal_level(
    method: str,
    *,
    delta: float,
    n: int,
    rho: float | None = None,
    design: str = "paired",
    coverage: float = 0.95,
    alternative: str = "two-sided",
) -> float:
    """The `confidence_level` to ask of a method so that its true coverage is `coverage`.

    >>> round(nominal_level("Hg", delta=1, n=9, design="independent"), 3)
    0.957
    """
    chosen = get_method(method, design)
    require_exact(chosen, at_any_level=True)
    wanted = checked_scalar(FAST, "coverage", coverage, LEVEL)
    for name, (value, rule) in population(design, [chosen], delta, n, rho).items():
        checked_scalar(FAST, name, value, rule)
    case: dict[str, Any] = {"delta": delta, "n": n, "rho": rho, "design": design}

    def surplus(score: float) -> float:
        found = expected_coverage(
            method, **case, confidence_level=special.ndtr(score), alternative=alternative
        )
        return float(found.coverage - wanted)

    start = special.ndtri(wanted)
    direction = -np.sign(surplus(start)) or 1
    for end in np.clip(start + direction * np.array([0.25, 1, 2, 4, 8]), -6, 6):
        if direction * surplus(end) >= 0:
            return float(special.ndtr(optimize.brentq(surplus, start, end, xtol=1e-8)))
    raise ValueError(f"no level gives {chosen.name} a coverage of {wanted} at n = {n}")


def coverage_records(
    methods: Sequence[Method],
    scenarios: Sequence[Scenario],
    levels: Sequence[float],
    alternative: str,
    executor: Executor | None = None,
) -> list[dict[str, Any]]:
    """One row for each combination of checked settings."""
    cases = [(m, s, level, alternative) for m in methods for s in scenarios for level in levels]
    records = []
    with progress(len(cases), "Coverage", "cases") as bar:
        for case, values in zip(cases, in_order(_solve, cases, executor), strict=True):
            (method, scenario, level, _), (left, right, *edges) = case, values.tolist()
            record = {"method": method.name, **scenario.labels, "confidence_level": level}
            record |= {"coverage": 1 - left - right, "left": left, "right": right}
            if scenario.design != "paired":
                record |= zip(("d_low", "d_high", "g_low", "g_high"), edges, strict=True)
            records.append({**record, "alternative": alternative})
            bar.update()
    return records


def level_records(
    methods: Sequence[Method], scenarios: Sequence[Scenario], coverage: float, alternative: str
) -> list[dict[str, Any]]:
    """`nominal_level` for each combination."""
    return [
        {
            "method": method.name,
            **case.labels,
            "coverage": coverage,
            "confidence_level": nominal_level(
                method.name, **case.labels, coverage=coverage, alternative=alternative
            ),
            "alternative": alternative,
        }
        for method in methods
        for case in scenarios
    ]


def require_exact(method: Method, *, at_any_level: bool = False) -> None:
    if at_any_level and method.levels:
        raise ValueError(
            f"{method.name} is defined at three levels only; use {method.better_choice}"
        )
    if method.is_bootstrap:
        raise ValueError(
            f"{method.name} is not a function of the summary statistics, so its coverage has no "
            "exact form; simulate it (--simulate)"
        )


def _solve(method: Method, scenario: Scenario, level: float, alternative: str) -> Array:
    """The left and right rejection rates, then the d and the g boundaries."""
    if scenario.design == "paired":
        rates = np.clip(rejection_rates(method, scenario, level, alternative), 0, 1)
        return np.append(rates, np.full(4, np.nan))
    df, ncp, scale = t_law(scenario)
    low = (
        -np.inf if alternative == "greater" else _boundary(method, scenario, level, alternative, 1)
    )
    high = np.inf if alternative == "less" else _boundary(method, scenario, level, alternative, 0)
    d = np.array([low, high]) / scale
    g = d * (FAST.J(float(df)) if df > 1 else np.nan)
    return np.array([FAST.pt(-high, df, -ncp), FAST.pt(low, df, ncp), *d, *g])


def _boundary(
    method: Method, scenario: Scenario, level: float, alternative: str, side: int
) -> float:
    """The T at which the lower (0) or upper (1) limit equals δ; limits rise with T."""

    def excess(t: float) -> float:
        limits = method.limits(FAST, statistics_at(scenario, t), level, alternative)
        return float(limits[side]) - scenario.delta

    ncp = t_law(scenario)[1]
    direction = -np.sign(excess(ncp)) or 1
    for end in ncp + direction * 3.0 ** np.arange(1, 25):
        if direction * excess(end) >= 0:
            return float(optimize.brentq(excess, ncp, end, xtol=1e-12))
    raise NumericalError(f"no rejection boundary was found for {scenario.labels}")
