"""A population and a sample size, and the checks on them that all of this layer shares."""

import itertools
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .._distributions.arguments import (
    IMPERFECT_CORRELATION,
    LEVEL,
    Array,
    Rule,
    checked,
    whole_from,
)
from .._distributions.backend import get_backend
from .._estimates.method import DESIGNS, Method, choose

FAST = get_backend("fast")
MAX_N = 10_000_000
_MAX_SCENARIOS = 100_000


class Scenario(NamedTuple):
    """Normal scores with equal variances, unless the last two fields say otherwise."""

    design: str
    delta: float
    n: int
    rho: float  # 0 outside the paired design
    sd_ratio: float = 1.0
    skewness: float = 0.0

    @property
    def df_and_size(self) -> tuple[float, float]:
        """Of the t′ that d·√size follows, outside the paired design."""
        return (
            (2 * self.n - 2, self.n / 2) if self.design == "independent" else (self.n - 1, self.n)
        )

    @property
    def labels(self) -> dict[str, Any]:
        """The columns that name it in a table of results."""
        rho = {"rho": self.rho} if self.design == "paired" else {}
        return {"design": self.design, "delta": self.delta, "n": self.n, **rho}


def population(
    design: str, methods: Sequence[Method], delta: Any, n: Any, rho: Any
) -> dict[str, tuple[Any, Rule]]:
    """δ, n and ρ with their rules, for `checked`."""
    paired = choose("design", design, DESIGNS) == "paired"
    if paired and rho is None:
        raise ValueError("rho, the correlation in the population, is needed for the paired design")
    if not paired and rho is not None:
        raise ValueError(f"rho is for the paired design, and the design is {design}")
    strictest = max(methods, key=lambda method: method.least_n)
    enough = whole_from(strictest.least_n, f" for {strictest.name}, and at most {MAX_N:,}")
    return {
        "delta": (delta, Rule("between -100 and 100", lambda x: abs(x) <= 100)),
        "n": (n, enough._replace(holds=lambda x: enough.holds(x) & (x <= MAX_N))),
        "rho": (rho if paired else 0, IMPERFECT_CORRELATION),
    }


def values_of(name: str, value: Any, rule: Rule) -> list[float]:
    """One number or a list of them, none missing, without repeats."""
    array: Array = checked(FAST, **{name: (value, rule._replace(allows_nan=False))})[name]
    if array.ndim > 1 or not array.size:
        raise ValueError(f"{name} must be a number or a list of numbers; got shape {array.shape}")
    return list(dict.fromkeys(np.ravel(array).astype(float).tolist()))


def crossed(design: str, methods: Sequence[Method], delta: Any, n: Any, rho: Any) -> list[Scenario]:
    """Every combination of the values."""
    rules = population(design, methods, delta, n, rho)
    axes = [values_of(name, *value_and_rule) for name, value_and_rule in rules.items()]
    if (count := int(np.prod([len(axis) for axis in axes]))) > _MAX_SCENARIOS:
        raise ValueError(
            f"delta, n and rho give {count:,} scenarios; the most is {_MAX_SCENARIOS:,}"
        )
    design = choose("design", design, DESIGNS)
    return [Scenario(design, delta, int(n), rho) for delta, n, rho in itertools.product(*axes)]


def checked_levels(methods: Sequence[Method], levels: Any, alternative: str) -> list[float]:
    values = values_of("confidence_level", levels, LEVEL)
    for method, level in itertools.product(methods, values):
        method.require_settings(FAST, level, alternative)
    return values
