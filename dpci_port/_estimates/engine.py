"""Applying a method, or all of them, to one sample."""

import dataclasses
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._distributions.arguments import IMPERFECT_CORRELATION, LEVEL, checked_scalar, require
from .._errors import warn
from . import resampling
from .method import ALTERNATIVES, Method, choose
from .result import Estimate
from .samples import Sample
from .table import get_method, usable_methods


@dataclass(frozen=True)
class Settings:
    """The user's choices other than the method."""

    confidence_level: Any = 0.95
    alternative: str = "two-sided"
    rho: Any = None
    statistic: str = "d"
    n_resamples: Any = resampling.DEFAULT_RESAMPLES
    rng: Any = None


def estimate(sample: Sample, name: str | None, settings: Settings) -> Estimate:
    """One method's result. Its cautions are also raised as warnings, once."""
    method = get_method(name, sample.design)
    settings = _checked(sample, settings)
    if settings.rho is not None and "rho" not in method.needs:
        raise ValueError(f"rho is used by knownrho only, and the method is {method.name}")
    if settings.statistic == "g" and not method.is_bootstrap:
        raise ValueError(
            f"statistic 'g' is for bca and percentile, and the method is {method.name}"
        )
    _require_applicable(method, sample, settings)
    result, cautions = _compute(method, sample, settings, _run_for([method], sample, settings))
    if cautions:
        warn(". Also, ".join(cautions))
    return result


def estimate_all(sample: Sample, settings: Settings) -> tuple[list[Estimate], dict[str, str]]:
    """The results of every method that applies, and for each of the others the reason.

    The papers' advice stays in the results' notes, since the user chose none of these methods.
    """
    settings = _checked(sample, settings)
    usable, reasons = usable_methods(
        sample.design, lambda method: _require_applicable(method, sample, settings)
    )
    results = []
    run = _run_for(usable, sample, settings)
    for method in usable:
        try:
            result, cautions = _compute(method, sample, settings, run)
        except resampling.BreakdownError as error:
            reasons[method.name] = str(error)
            continue
        results.append(result)
        for caution in cautions:
            if caution != method.advice(sample.n):
                warn(caution)
    return results, reasons


def remarks(sample: Sample, alternative: str) -> tuple[str, ...]:
    """The notes that hold whatever the method."""
    if alternative == "two-sided":
        return sample.notes
    side = "upper" if alternative == "greater" else "lower"
    return (*sample.notes, f"the interval is one-sided, so its {side} limit is infinite")


def _checked(sample: Sample, settings: Settings) -> Settings:
    be, rho = sample.be, settings.rho
    return dataclasses.replace(
        settings,
        confidence_level=checked_scalar(be, "confidence_level", settings.confidence_level, LEVEL),
        alternative=choose("alternative", settings.alternative, ALTERNATIVES),
        rho=None if rho is None else checked_scalar(be, "rho", rho, IMPERFECT_CORRELATION),
        statistic=choose("statistic", settings.statistic, ("d", "g")),
    )


def _require_applicable(method: Method, sample: Sample, settings: Settings) -> None:
    instead = f"or use {method.better_choice}"
    if method.is_bootstrap and sample.pairs is None:
        raise ValueError(
            f"{method.name} resamples raw scores, not summary statistics: give them, {instead}"
        )
    if "rho" in method.needs and settings.rho is None:
        raise ValueError(f"{method.name} needs rho, the true correlation: give it, {instead}")
    if "r" in method.needs and sample.fields["r"] is None:
        raise ValueError(f"{method.name} needs the correlation: give r, the paired t, or s_diff")
    method.require_settings(sample.be, settings.confidence_level, settings.alternative)
    rule = method.n_rule
    require("n", np.asarray(sample.n), rule._replace(must_be=f"{rule.must_be} ({instead})"))


def _run_for(methods: list[Method], sample: Sample, settings: Settings) -> resampling.Run | None:
    """The resamples, if any of the methods needs them; they all get the same."""
    if sample.pairs is None or not any(method.is_bootstrap for method in methods):
        return None
    return resampling.run(
        sample.be, *sample.pairs, settings.statistic, settings.n_resamples, settings.rng
    )


def _compute(
    method: Method, sample: Sample, settings: Settings, run: resampling.Run | None
) -> tuple[Estimate, list[str]]:
    level, alternative = settings.confidence_level, settings.alternative
    statistics = {**sample.statistics, "rho": settings.rho, "resamples": run and run.resamples}
    lower, upper = (x.item() for x in method.limits(sample.be, statistics, level, alternative))
    fields = {"statistic": method.statistic, **sample.fields}
    cautions = [advice] if (advice := method.advice(sample.n)) else []
    if "rho" in method.needs:
        fields["rho"] = settings.rho
    if run and method.is_bootstrap:
        cautions += run.review(method, level, alternative, lower, upper)
        fields |= run.fields
    result = Estimate(
        method=method.name,
        lower=lower,
        upper=upper,
        confidence_level=level,
        alternative=alternative,
        design=sample.design,
        kind=method.kind,
        notes=(*remarks(sample, alternative), *cautions),
        **fields,
    )
    return result, cautions
