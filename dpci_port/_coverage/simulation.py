"""`simulate`: coverage, width and bias by Monte Carlo."""

import dataclasses
import itertools
import os
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor
from typing import Any

import numpy as np
import pandas as pd

from .._distributions.arguments import Array, Rule, checked_scalar, require, whole_from
from .._estimates import resampling
from .._estimates.method import ALTERNATIVES, Method, choose
from .._estimates.table import get_method
from .._progress import progress
from . import study
from .checkpoint import Checkpoint
from .jobs import in_order
from .sampling import normal_correlation
from .scenario import FAST, Scenario, checked_levels, crossed

_SD_RATIO = Rule("between 0.001 and 1000", lambda x: (x >= 1e-3) & (x <= 1e3))
_SKEWNESS = Rule("between -50 and 50", lambda x: abs(x) <= 50)


def simulate(
    methods: str | Iterable[str],
    *,
    delta: Any,
    n: Any,
    rho: Any = None,
    design: str = "paired",
    replications: int,
    rng: Any = None,
    executor: Executor | None = None,
    confidence_level: Any = 0.95,
    alternative: str = "two-sided",
    sd_ratio: float = 1,
    skewness: float = 0,
    n_resamples: int = resampling.DEFAULT_RESAMPLES,
    statistic: str = "d",
    checkpoint: str | os.PathLike[str] | None = None,
) -> pd.DataFrame:
    """Apply methods to the same random samples, and tabulate how they do.

    Parameters
    ----------
    methods
        A name or several. "knownrho" is given the population's `rho`.
    delta, n, rho, confidence_level
        Each a number or a list; every combination is a row. `n` is per group.
    rng
        A seed or a NumPy Generator. A seed gives the same table on any executor.
    executor
        Any `concurrent.futures` executor; by default the work is done in this process.
    sd_ratio, skewness
        σx/σy, and the skewness of lognormal scores: what broken assumptions cost.
    n_resamples, statistic
        As in `paired`, for the bootstrap.
    checkpoint
        A file that records progress. The same call resumes from it.

    Returns
    -------
    DataFrame
        `coverage`, `left` (δ < lower), `right`, `mean_lower`, `mean_upper`, `mean_width`,
        `bias_d`, `bias_g`, and for pairs `bias_r` and `bias_r_op`, each with its standard error
        in a column ending `_se`. `failed` counts intervals that could not be computed: they
        count as not covering, and have no part in the mean limits.
    """
    names = [methods] if isinstance(methods, str) else list(methods)
    chosen = list(dict.fromkeys(get_method(name, design) for name in names))
    if not chosen:
        raise ValueError("methods must name at least one method")
    alternative = choose("alternative", alternative, ALTERNATIVES)
    scenarios = _with_shape(crossed(design, chosen, delta, n, rho), sd_ratio, skewness)
    resamples = any(method.is_bootstrap for method in chosen)
    store = None if checkpoint is None else Checkpoint(checkpoint)
    settings = study.Settings(
        methods=tuple(method.name for method in chosen),
        levels=tuple(checked_levels(chosen, confidence_level, alternative)),
        alternative=alternative,
        replications=int(checked_scalar(FAST, "replications", replications, whole_from(2))),
        seed=resampling.seed_from(store.seed if store and rng is None else rng),
        n_resamples=resampling.checked_resamples(n_resamples) if resamples else None,
        statistic=checked_statistic(statistic, chosen, scenarios),
    )
    sums = _accumulate(settings, scenarios, executor, store)
    return pd.DataFrame(_rows(settings, chosen, scenarios, sums))


def checked_statistic(statistic: str, methods: Sequence[Method], scenarios: list[Scenario]) -> str:
    statistic = choose("statistic", statistic, ("d", "g"))
    if statistic == "g":
        if not any(method.is_bootstrap for method in methods):
            raise ValueError("statistic 'g' is for bca and percentile, and neither is chosen")
        least = np.asarray(min(scenario.n for scenario in scenarios))
        require("n", least, whole_from(resampling.LEAST_N_FOR_G, " to resample g_p"))
    return statistic


def _with_shape(scenarios: list[Scenario], sd_ratio: Any, skewness: Any) -> list[Scenario]:
    sd_ratio = float(checked_scalar(FAST, "sd_ratio", sd_ratio, _SD_RATIO))
    skewness = float(checked_scalar(FAST, "skewness", skewness, _SKEWNESS))
    if sd_ratio != 1 and scenarios[0].design == "one-sample":
        raise ValueError("sd_ratio compares two SDs, and the one-sample design has one")
    shaped = [scenario._replace(sd_ratio=sd_ratio, skewness=skewness) for scenario in scenarios]
    normal_correlation(min(shaped, key=lambda scenario: scenario.rho))  # refuses an impossible one
    return shaped


def _accumulate(
    settings: study.Settings,
    scenarios: list[Scenario],
    executor: Executor | None,
    store: Checkpoint | None,
) -> Array:
    def plan() -> Iterator[tuple[int, int, int]]:
        for index, scenario in enumerate(scenarios):
            for number, count in enumerate(study.job_sizes(settings, scenario)):
                yield index, number, count

    width = len(study.COUNTS) + 2 * len(study.MEANS)
    sums = np.zeros((len(scenarios), len(settings.methods), len(settings.levels), width))
    described = {**dataclasses.asdict(settings), "scenarios": scenarios}
    done = store.resume(described, sums) if store else 0
    jobs = ((settings, scenarios[i], *rest) for i, *rest in itertools.islice(plan(), done, None))
    results = in_order(study.run_job, jobs, executor)
    with progress(len(scenarios) * settings.replications, "Simulating", "samples") as bar:
        for position, (index, _, count) in enumerate(plan(), 1):
            if position > done:
                with np.errstate(invalid="ignore"):
                    sums[index] += next(results)
                if store:
                    store.save(position, sums, only_if_due=True)
            bar.update(count)
    if store:
        store.save(position, sums)
    return sums


def _rows(
    settings: study.Settings, methods: list[Method], scenarios: list[Scenario], sums: Array
) -> Iterator[dict[str, Any]]:
    for (j, method), (i, scenario), (k, level) in itertools.product(
        enumerate(methods), enumerate(scenarios), enumerate(settings.levels)
    ):
        yield {
            "method": method.name,
            **scenario.labels,
            "confidence_level": level,
            **_summary(scenario, settings.replications, sums[i, j, k]),
            "replications": settings.replications,
            "alternative": settings.alternative,
            "sd_ratio": scenario.sd_ratio,
            "skewness": scenario.skewness,
            "statistic": settings.statistic if method.is_bootstrap else method.statistic,
            "n_resamples": settings.n_resamples if method.is_bootstrap else 0,
            "seed": settings.seed,
        }


def _summary(scenario: Scenario, total: int, sums: Array) -> dict[str, Any]:
    (failed, left, right), means = np.split(sums, [len(study.COUNTS)])
    row: dict[str, Any] = {}
    rates = {"coverage": total - failed - left - right, "left": left, "right": right}
    for name, count in rates.items():
        share = count / total
        row |= {name: share, f"{name}_se": np.sqrt(share * (1 - share) / total)}
    for name, first, second in zip(study.MEANS, *means.reshape(2, -1), strict=True):
        if name.startswith("bias_r") and scenario.design != "paired":
            continue
        count = np.float64(total) - (failed if name.startswith("mean") else 0)
        with np.errstate(invalid="ignore", divide="ignore"):
            mean = first / count
            error = np.sqrt(np.maximum(second / count - mean**2, 0) / (count - 1))
        offset = scenario.delta if name in ("mean_lower", "mean_upper") else 0
        row |= {name: mean + offset, f"{name}_se": error}
    return {**row, "failed": int(failed)}
