"""`paired_from_stats` for a whole table of studies at once."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .._cells import find_column, listed, number_text, parse_numbers
from .._distributions.arguments import (
    IMPERFECT_CORRELATION,
    LEVEL,
    Array,
    checked_scalar,
    is_nan,
    require,
)
from .._distributions.backend import Backend, get_backend
from .._errors import NumericalError, warn
from .._progress import progress
from . import summary
from .method import ALTERNATIVES, Method, choose
from .table import get_method, methods_for

STATISTICS = (*summary.RULES, "rho")
RESULTS = ("method", "d", "g", "lower", "upper", "confidence_level", "alternative", "df", "error")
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
    methods = _methods(method, be, level, alternative, has_rho="rho" in columns)
    if not any("rho" in method.needs for method in methods):
        columns.pop("rho", None)
    _require_columns(table, columns, needs_r="r" in methods[0].needs)

    given, errors, kept = _read_statistics(be, table, columns)
    with progress(len(table) * len(methods), "computing", "rows") as bar:
        jobs = [_Job(be, method, level, alternative, given, errors.copy()) for method in methods]
        results = [job.results(kept, bar.update) for job in jobs]
    if len(results) == 1:
        return results[0]
    by_study = np.arange(len(table) * len(methods)).reshape(len(methods), -1).T.ravel()
    return pd.concat(results).iloc[by_study]


def mark_failed(results: pd.DataFrame, reasons: Mapping[int, str]) -> None:
    """Withdraw the results of the rows with these labels, for faults that `batch` cannot see."""
    if reasons:
        failed = results.index.isin(list(reasons))
        results.loc[failed, list(NUMBERS)] = np.nan
        results["error"] = np.where(failed, results.index.map(reasons.get), results["error"])


def _methods(name: str, be: Backend, level: Any, alternative: str, has_rho: bool) -> list[Method]:
    """The method asked for or, for "all", those that these settings and columns allow."""

    def checked(method: Method) -> Method:
        if method.is_bootstrap:
            raise ValueError(
                f"{method.name} resamples raw scores, not summary statistics: "
                f"use {method.better_choice}"
            )
        if "rho" in method.needs and not has_rho:
            raise ValueError(f"{method.name} needs a column rho, the true correlation")
        method.require_settings(be, level, alternative)
        return method

    if str(name).strip().lower() != "all":
        method = checked(get_method(name))
        if advice := method.advice(method.least_n):
            warn(advice)
        return [method]
    usable = []
    for method in methods_for("paired"):
        try:
            usable.append(checked(method))
        except ValueError:
            continue
    return usable


def _require_columns(table: pd.DataFrame, columns: dict[str, Hashable], needs_r: bool) -> None:
    lacking = [name for name in ("n", "sx", "sy") if name not in columns]
    if "dp" not in columns and not {"mx", "my"} <= set(columns):
        lacking.append("dp (or mx and my)")
    if needs_r and not {"r", "t", "s_diff"} & set(columns):
        lacking.append("r (or t, or s_diff)")
    if lacking:
        raise ValueError(
            f"the table needs a column for {', '.join(lacking)}; "
            f"its columns are {listed(table.columns) or 'none'}"
        )


def _read_statistics(
    be: Backend, table: pd.DataFrame, columns: dict[str, Hashable]
) -> tuple[dict[str, Array], Array, pd.DataFrame]:
    """The statistics, each row's first bad cell, and the user's columns as they are to be kept."""
    given, errors = {}, np.full(len(table), None, dtype=object)
    kept = table.copy(deep=False)
    for name, label in columns.items():
        cells = table[label]
        values, reasons = parse_numbers(cells)
        for at, reason in reasons.items():
            errors[at] = errors[at] or f"column {label!r}: {reason}"
        given[name] = _exact(be, cells, values) if be.name == "mpmath" else values
        kept[label] = _as_read(cells, values, list(reasons), whole=name == "n")
    kept.columns = _free_names(table.columns, {label: name for name, label in columns.items()})
    return given, errors, kept


def _exact(be: Backend, cells: pd.Series, values: Array) -> Array:
    """Text counts as the decimal that it spells, not as the nearest double."""
    exact = [
        number_text(cell) if isinstance(cell, str) and value == value else value
        for cell, value in zip(cells, values, strict=True)
    ]
    return be.numbers(np.array(exact, dtype=object))


def _as_read(cells: pd.Series, values: Array, bad: list[int], whole: bool) -> Any:
    """A column of statistics as numbers. A bad cell keeps its text, for the user to correct."""
    numbers: Any = values
    if whole:
        fits = (abs(values) < 2**53) & (values == np.floor(values))
        numbers = pd.array(np.where(fits, values, np.nan), dtype="Int64")
        bad = bad + np.flatnonzero(~fits & ~np.isnan(values)).tolist()
    if not bad:
        return numbers
    mixed = np.array(numbers.astype(object))
    mixed[bad] = cells.iloc[bad]
    return mixed


def _free_names(labels: pd.Index, statistics: dict[Hashable, str]) -> pd.Index:
    """The statistics under their own names, and the other columns clear of ours and each other."""
    names: list[Hashable] = []
    for label in labels:
        name = statistics.get(label, label)
        while name in RESULTS or name in names or (name != label and name in labels):
            name = f"input_{name}"
        if label not in statistics and name != label:
            warn(f"the table's own column {label!r} is kept as {name!r}", UserWarning)
        names.append(name)
    return pd.Index(names)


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
        for start in range(0, size, step):
            rows = np.arange(start, min(start + step, size))
            self._fill(found, rows[pd.isna(self.errors[rows])])
            advance(len(rows))
        failed = ~pd.isna(self.errors)
        found[:, failed] = np.nan
        values: dict[str, Any] = dict(zip(_COMPUTED, found, strict=True))
        if "r" in kept and failed.any():
            values["r"] = np.where(failed, kept["r"], values["r"])
        values |= {"method": self.method.name, "confidence_level": self.level}
        values |= {"alternative": self.alternative, "error": self.errors}
        return kept.assign(**{name: values[name] for name in ("r", *RESULTS)})

    def _fill(self, found: Array, rows: Array) -> None:
        """Halve a block that fails numerically until the rows at fault stand alone."""
        try:
            found[:, rows] = self._compute(rows)
        except NumericalError as error:
            if len(rows) == 1:
                self.errors[rows[0]] = self.errors[rows[0]] or str(error)
                return
            for half in np.array_split(rows, 2):
                self._fill(found, half)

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
