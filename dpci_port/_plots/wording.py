"""How an estimate is named in a figure."""

from typing import Any

from .._estimates.result import Estimate, g_symbol, level_text
from .._estimates.table import get_method
from .figure import symbol


def point_of(estimate: Estimate) -> Any:
    """The estimate that the interval is built around."""
    return estimate.g if estimate.statistic == "g" else estimate.d


def effect_name(estimates: list[Estimate]) -> str:
    if all(estimate.statistic == "g" for estimate in estimates):
        return f"Hedges’ {symbol(g_symbol(estimates[0]))}"
    return f"Cohen’s {symbol(estimates[0].scale)}"


def interval_name(estimate: Estimate) -> str:
    return (
        f"{level_text(estimate)} {'CI' if estimate.kind == 'confidence' else 'precision interval'}"
    )


def method_name(estimate: Estimate) -> str:
    return f"{get_method(estimate.method, estimate.design).title} method"


def typeset(numbers: str) -> str:
    return numbers.replace("-", "−").replace("inf", "∞")
