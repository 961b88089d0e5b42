"""The columns of a table of studies: which are needed, what they hold, and how they are kept."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from .._cells import (
    cell_text,
    find_column,
    find_level,
    listed,
    name_key,
    number_text,
    parse_numbers,
)
from .._distributions.arguments import (
    Array,
)
from .._distributions.backend import Backend
from .._errors import warn
from . import summary
from .method import DESIGNS

STATISTICS = (*summary.RULES, "rho")
RESULTS = ("method", "d", "g", "lower", "upper", "confidence_level", "alternative", "df", "error")


def warn_of_own_settings(table: pd.DataFrame, level: Any) -> None:
    """`check` reads a level and a design from each row, so a user may expect that here too."""
    if (label := find_level(table)) is not None:
        values = parse_numbers(table[label].map(cell_text).astype(object).str.rstrip("%"))[0]
        levels = np.where(values >= 50, values / 100, values)
        if ((levels > 0) & (levels < 1) & (abs(levels - float(level)) > 1e-7)).any():
            warn(f"the column {label!r} is not used: every row is at the level {level}")
    if (label := find_column(table, "design")) is not None:
        others = {name_key(design) for design in DESIGNS if design != "paired"}
        if others & set(map(name_key, table[label].unique())):
            warn(f"the column {label!r} is not used: every row is taken as paired")


def require_columns(table: pd.DataFrame, columns: dict[str, Hashable], needs_r: bool) -> None:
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


def read_statistics(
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
