"""`paired_from_stats` for a whole table of studies at once."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .._cells import (
    find_column,
)
from .._distributions.arguments import (
    IMPERFECT_CORRELATION,
    LEVEL,
    Array,
    checked_scalar,
    is_nan,
    require,
)
from .._distributions.backend import Backend, get_backend
from .._distributions.faults import in_parts
from .._errors import warn
from .._progress import progress
from . import summary
from .batch_columns import (
    RESULTS,
    STATISTICS,
    read_statistics,
    require_columns,
    warn_of_own_settings,
)
from .method import ALTERNATIVES, Method, choose
from .table import get_method, usable_methods

NUMBERS = ("d", "g", "lower", "upper", "df")

_COMPUTED = ("r", *NUMBERS)
_BLOCK_ROWS = {"fast": 32_768, "r": 256, "mpmath": 4}  # between two steps of the progress bar


def batch(
    table: Any,
    *,
    method: str = "adjustedlambdaprime",
    confidence_level: Any = 0.95,
    alternative: str = "two-sided",
    backend: str = "fast",
) -> pd.DataFrame:
    """Paired d and its interval for each row of a table of summary statistics.

    Parameters
    ----------
    table
        A DataFrame, or what makes one, with a study a row. Its columns are named like the
        arguments of `paired_from_stats`: n, sx and sy; dp, or mx and my; r, t or s_diff; and rho
        for "knownrho". Rows may differ in which of them they give.
    method
        One of `list_methods()` that works from statistics, or "all" for a row per method.
        The result's ``attrs["left_out"]`` then says why any method does not apply.

    Returns
    -------
    DataFrame
        The table's own index and columns, with r filled in where it was recovered, followed by
        method, d, g, lower, upper, confidence_level, alternative, df and error. A row that
        cannot be computed has NaN for its results and the reason in `error`.

    Examples
    --------
    >>> studies = {"n": [10, 2], "dp": -0.25, "sx": 16, "sy": 16, "r": 0.2}
    >>> batch(studies)[["lower", "upper"]].round(4)
        lower   upper
    0 -1.0595  0.5883
    1     NaN     NaN
    """
    if isinstance(table, str) or hasattr(table, "__fspath__"):
        raise ValueError(f"table must be a DataFrame: read the file with read_table({table!r})")
    is_one_study = isinstance(table, Mapping) and not any(map(np.ndim, table.values()))
    table = pd.DataFrame([table] if is_one_study else table)
    be = get_backend(backend)
    level = checked_scalar(be, "confidence_level", confidence_level, LEVEL)
    alternative = choose("alternative", alternative, ALTERNATIVES)
    labels = {name: find_column(table, name) for name in STATISTICS}
    columns = {name: label for name, label in labels.items() if label is not None}
    methods, left_out = _methods(method, be, level, alternative, has_rho="rho" in columns)
    if not any("rho" in method.needs for method in methods):
        columns.pop("rho", None)
    require_columns(table, columns, needs_r="r" in methods[0].needs)
    warn_of_own_settings(table, level)

    given, errors, kept = read_statistics(be, table, columns)
    with progress(len(table) * len(methods), "computing", "rows") as bar:
        jobs = [_Job(be, method, level, alternative, given, errors.copy()) for method in methods]
        results = [job.results(kept, bar.update) for job in jobs]
    if len(results) == 1:
        return results[0]
    by_study = np.arange(len(table) * len(methods)).reshape(len(methods), -1).T.ravel()
    together = pd.concat(results).iloc[by_study]
    together.attrs["left_out"] = left_out
    return together


def mark_failed(results: pd.DataFrame, reasons: Mapping[int, str]) -> None:
    """Withdraw the results of the rows with these labels, for faults that `batch` cannot see."""
    if reasons:
        failed = results.index.isin(list(reasons))
        results.loc[failed, list(NUMBERS)] = np.nan
        results["error"] = np.where(failed, results.index.map(reasons.get), results["error"])


def _methods(
    name: str, be: Backend, level: Any, alternative: str, has_rho: bool
) -> tuple[list[Method], dict[str, str]]:
    """The method asked for or, for "all", those that apply and why the others do not."""

    def check(method: Method) -> None:
        if method.is_bootstrap:
            raise ValueError(
                f"{method.name} resamples raw scores, not summary statistics: "
                f"use {method.better_choice}"
            )
        if "rho" in method.needs and not has_rho:
            raise ValueError(f"{method.name} needs a column rho, the true correlation")
        method.require_settings(be, level, alternative)

    if str(name).strip().lower() != "all":
        method = get_method(name)
        check(method)
        if advice := method.advice(method.least_n):
            warn(advice)
        return [method], {}
    return usable_methods("paired", check)


@dataclass
class _Job:
    """One method on every row. `errors` holds each row's first fault."""

    be: Backend
    method: Method
    level: Any
    alternative: str
    given: dict[str, Array]
    errors: Array

    def results(self, kept: pd.DataFrame, advance: Callable[[int], object]) -> pd.DataFrame:
        size, step = len(kept), _BLOCK_ROWS[self.be.name]
        found = np.full((len(_COMPUTED), size), np.nan, dtype=self.given["n"].dtype)

        def fill(rows: Array) -> None:
            found[:, rows] = self._compute(rows)

        def record(row: int, error: Exception) -> None:
            self.errors[row] = self.errors[row] or str(error)

        for start in range(0, size, step):
            rows = np.arange(start, min(start + step, size))
            in_parts(fill, rows[pd.isna(self.errors[rows])], record)
            advance(len(rows))
        failed = ~pd.isna(self.errors)
        found[:, failed] = np.nan
        values: dict[str, Any] = dict(zip(_COMPUTED, found, strict=True))
        if "r" in kept and failed.any():
            values["r"] = np.where(failed, kept["r"], values["r"])
        values |= {"method": self.method.name, "confidence_level": self.level}
        values |= {"alternative": self.alternative, "error": self.errors}
        return kept.assign(**{name: values[name] for name in ("r", *RESULTS)})

    def _compute(self, rows: Array) -> tuple[Array, ...]:
        def record(broken: Array, fault: Callable[[int], str]) -> None:
            for at in np.flatnonzero(broken).tolist():
                self.errors[rows[at]] = self.errors[rows[at]] or fault(at)

        be, method = self.be, self.method
        given = {name: values[rows] for name, values in self.given.items()}
        found = summary.paired_statistics(be, given, record, needs_r="r" in method.needs)
        require("n", found["n"], method.n_rule, record)
        if "rho" in method.needs:
            found["rho"] = given["rho"]
            record(is_nan(given["rho"]), lambda _: "rho is missing")
            require("rho", given["rho"], IMPERFECT_CORRELATION, record)
        found["dp"] = np.where(
            pd.isna(self.errors[rows]), found["dp"], be.numbers(np.array(np.nan))
        )
        g, df = summary.paired_g_and_df(be, found["dp"], found["r"], found["n"])
        lower, upper = method.limits(be, found, self.level, self.alternative)
        return found["r"], found["dp"], g, lower, upper, df
