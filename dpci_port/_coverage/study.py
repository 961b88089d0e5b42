"""A simulation's settings, how it splits into jobs, and what one job does."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .._distributions.arguments import Array
from .._distributions.backend import Number
from .._distributions.faults import in_parts
from .._estimates.method import Method
from .._estimates.summary import paired_g_and_df
from .._estimates.table import get_method
from .._methods import bootstrap
from .._methods.effect_sizes import olkin_pratt_r
from . import sampling
from .scenario import FAST, Scenario

# The layout of a job's sums. A checkpoint stores them, so a change needs a new format version.
COUNTS = ("failed", "left", "right")
MEANS = ("mean_lower", "mean_upper", "mean_width", "bias_d", "bias_g", "bias_r", "bias_r_op")

# These fix which random numbers a replication gets, so they are part of that format too.
_STATISTICS_PER_JOB = 20_000
_SCORES_PER_JOB = 1_000_000
_BOOTSTRAPS_PER_JOB = 1000
_SAMPLES_SHARING_RESAMPLES = 100
_RESAMPLED_AT_ONCE = 2_000_000


@dataclass(frozen=True)
class Settings:
    """What is the same for all scenarios."""

    methods: tuple[str, ...]
    levels: tuple[float, ...]
    alternative: str
    replications: int
    seed: int
    n_resamples: int | None  # None if no method resamples
    statistic: str


def job_sizes(settings: Settings, scenario: Scenario) -> Iterator[int]:
    size = _STATISTICS_PER_JOB
    if _needs_scores(settings, scenario):
        most = _BOOTSTRAPS_PER_JOB if settings.n_resamples else size
        size = min(most, max(1, _SCORES_PER_JOB // scenario.n))
    return (min(size, settings.replications - i) for i in range(0, settings.replications, size))


def run_job(settings: Settings, scenario: Scenario, number: int, count: int) -> Array:
    """Sums over `count` replications: by method, by level, then COUNTS, MEANS and their squares."""
    limits, statistics = draw_intervals(settings, scenario, number, count)
    lower, upper = limits[:, :, 0], limits[:, :, 1]
    failed = np.isnan(lower) | np.isnan(upper)
    with np.errstate(invalid="ignore"):  # limits may be infinite
        # About δ, so that the sums of squares keep their digits.
        spans = np.where(failed, 0, [lower - scenario.delta, upper - scenario.delta, upper - lower])
        terms = [*spans, *_errors(scenario, statistics)]
        sums = [failed, spans[0] > 0, spans[1] < 0, *terms, *(x * x for x in terms)]
        return np.stack(np.broadcast_arrays(*(x.sum(axis=-1) for x in sums)), axis=-1)


def draw_intervals(
    settings: Settings, scenario: Scenario, number: int, count: int
) -> tuple[Array, dict[str, Number]]:
    """Limits by method, level, side and replication, NaN where they fail; and the statistics."""
    rng = stream(settings.seed, scenario, number)
    methods = [get_method(name, scenario.design) for name in settings.methods]
    limits = np.empty((len(methods), len(settings.levels), 2, count))
    cases = list(itertools.product(enumerate(methods), enumerate(settings.levels)))
    if _needs_scores(settings, scenario):
        x, y = sampling.draw_scores(scenario, count, rng)
        statistics = sampling.statistics_of(scenario, x, y)
    else:
        statistics = sampling.draw_statistics(scenario, count, rng)

    for (i, method), (j, level) in cases:
        if not method.is_bootstrap:
            limits[i, j] = limits_or_nan(method, statistics, count, level, settings.alternative)
    if settings.n_resamples:
        for rows, resamples in resampled(x, y, settings.n_resamples, settings.statistic, rng):
            for (i, method), (j, level) in cases:
                if method.is_bootstrap:
                    given = {"resamples": resamples}
                    limits[i, j, :, rows] = method.limits(FAST, given, level, settings.alternative)
    return limits, statistics


def stream(seed: int, scenario: Scenario, number: int) -> np.random.Generator:
    """Keyed by the scenario's values, so that its results do not depend on the other scenarios."""
    key = (np.array(scenario[1:], dtype="<f8") + 0.0).view("<u4").tolist()  # −0.0 becomes 0.0
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(*key, number)))


def resampled(
    x: Array, y: Array, n_resamples: int, statistic: str, rng: np.random.Generator
) -> Iterator[tuple[slice, bootstrap.Resamples]]:
    """The samples' bootstrap distributions, in groups that share their resamples' counts."""
    step = max(1, min(_SAMPLES_SHARING_RESAMPLES, _RESAMPLED_AT_ONCE // n_resamples))
    for start in range(0, len(x), step):
        rows = slice(start, start + step)
        yield (
            rows,
            bootstrap.resample(FAST, x[rows], y[rows], n_resamples, rng, unbiased=statistic == "g"),
        )


def limits_or_nan(
    method: Method, statistics: dict[str, Number], count: int, level: float, alternative: str
) -> Array:
    def compute(rows: Array) -> Array:
        some = {name: x[rows] if np.ndim(x) else x for name, x in statistics.items()}
        return np.array(method.limits(FAST, some, level, alternative))

    return np.hstack(in_parts(compute, np.arange(count), lambda *_: np.full((2, 1), np.nan)))


def _needs_scores(settings: Settings, scenario: Scenario) -> bool:
    return bool(settings.n_resamples or scenario.skewness)


def _errors(scenario: Scenario, statistics: dict[str, Number]) -> list[Array]:
    """Of d, g, r and the Olkin–Pratt r as estimates; NaN where one is undefined."""
    d = statistics["dp" if scenario.design == "paired" else "d"]
    undefined = np.full_like(d, np.nan)
    if scenario.design != "paired":
        df = float(statistics["df"])
        g = d * FAST.J(df) if df > 1 else undefined
        return [d - scenario.delta, g - scenario.delta, undefined, undefined]
    r = statistics["r"]
    g, _ = paired_g_and_df(FAST, d, r, np.asarray(scenario.n))
    r_op = olkin_pratt_r(r, scenario.n) if scenario.n > 3 else undefined
    return [d - scenario.delta, g - scenario.delta, r - scenario.rho, r_op - scenario.rho]
