"""Which columns of a table hold scores, and the scores in them."""

import re
import shlex
from collections.abc import Collection, Hashable

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._cells import (
    find_column,
    listed,
    name_key,
    parse_numbers,
    place,
    require_column,
    to_numbers,
    without_codes,
)
from .numerals import holds_numbers
from .roles import ROW_NAME, is_unnamed, may_name_scores, names_a_factor, names_an_id

Floats = NDArray[np.float64]

_SCORE_NAME = re.compile(r"[ab]|(pre|post|before|after|score|value|x|y)(test)?\d*|t(ime)?\d+")
_LEAST_TELLING = 5  # fewer scores may well look like a counter or like codes by chance
_LEAST_IN_ORDER = 8  # so many scores rise from row to row once in 40,320 times
_MOST_CODES = 4
_FAR = 10  # in ranges of the other scores


def choose_column(table: pd.DataFrame, name: object) -> Hashable:
    """The column with this name or, failing that, this number."""
    if find_column(table, name) is None and str(name).isdecimal():
        unnamed = find_column(table, f"column {name}")
        if unnamed is not None:
            return unnamed
        if 1 <= int(str(name)) <= table.shape[1]:
            name = table.columns[int(str(name)) - 1]
    return require_column(table, name)


def scores_in(column: pd.Series, missing: Collection[str | float]) -> Floats:
    """The column's scores, NaN where missing; `missing` holds the user's own codes for that."""
    try:
        scores = to_numbers(without_codes(column, missing))
    except ValueError as error:
        raise ValueError(
            f"{error}; correct it, declare it with --missing, or leave the row out with --skip-rows"
        ) from None
    for at in np.flatnonzero(np.isinf(scores))[:1]:
        raise ValueError(f"{place(column, at)}: a score must be finite, not {column.iloc[at]!r}")
    return scores


def score_columns(
    table: pd.DataFrame, taken: Collection[Hashable], notes: list[str]
) -> list[Hashable]:
    """The columns that may hold scores: those with numbers that are not ids or group codes."""
    found = [
        name
        for name, column in table.items()
        if name not in taken
        and not is_named_id(column)
        and not names_a_factor(name)
        and holds_numbers(column.iloc[:1000])
        and not _is_aside(column, table)
    ]
    for name in found:
        require_column(table, name)  # refuses a name that two columns share
    values = {name: _present(table[name]) for name in found}
    ids = [
        name
        for name in found
        if not _is_named_score(name, table)
        and (
            _counts_rows(values[name], len(found))
            or _is_zero_padded(table[name])
            or _is_serial(values[name], [values[other] for other in found if other != name])
        )
    ]
    ids += [
        name for name, column in table.items() if name not in taken and _is_id_by_name_alone(column)
    ]
    notes += [f"Column {name!r} looks like ids, so it is not taken for scores." for name in ids]
    return [name for name in found if name not in ids]


def _is_aside(column: pd.Series, table: pd.DataFrame) -> bool:
    """Whether a column holds just a few workings, without a name, beside a table with names."""
    if not is_unnamed(column.name) or all(map(is_unnamed, table.columns)):
        return False
    return 2 * len(_present(column)) < len(column)


def _present(column: pd.Series) -> Floats:
    values = parse_numbers(column)[0]
    return values[np.isfinite(values)]


def _is_whole(values: Floats) -> bool:
    return not (values % 1).any()


def is_named_id(column: pd.Series) -> bool:
    """Whether the name says so, unless it is a word such as "patient" above fractions."""
    if not names_an_id(column.name):
        return False
    return not may_name_scores(column.name) or _is_whole(_present(column))


def _is_id_by_name_alone(column: pd.Series) -> bool:
    """Whether a column such as "case" is set aside although its numbers could be scores."""
    values = np.unique(_present(column)) if may_name_scores(column.name) else np.empty(0)
    return _is_whole(values) and not np.array_equal(values, np.arange(1, len(values) + 1))


def _is_named_score(name: Hashable, table: pd.DataFrame) -> bool:
    if name_key(name) == "x":  # without a y, this is what R calls row names that it reads back
        return table.shape[1] == 1 or "y" in map(name_key, table.columns)
    return bool(_SCORE_NAME.fullmatch(name_key(name)))


def _counts_rows(values: Floats, n_candidates: int) -> bool:
    """Whether the values number the rows, in any order or with a few gaps."""
    least = 2 if n_candidates > 2 else _LEAST_TELLING
    if len(values) < least or not _is_whole(values):
        return False
    steps = np.diff(values)
    with_gaps = len(values) >= _LEAST_IN_ORDER and steps.min() > 0 and np.median(steps) == 1
    return bool(with_gaps or (np.diff(np.sort(values)) == 1).all())


def _is_zero_padded(column: pd.Series) -> bool:
    return bool(column.str.fullmatch(r"0\d+").any()) and column.is_unique


def _is_serial(values: Floats, others: list[Floats]) -> bool:
    """Whether distinct whole numbers are too unlike the other columns to be on their scale."""
    rest = np.concatenate([[], *others])
    if min(len(values), len(rest)) < _LEAST_TELLING or not _is_whole(values):
        return False
    if len(np.unique(values)) < len(values):
        return False
    rising = len(values) >= _LEAST_IN_ORDER and (np.diff(values) > 0).all()
    far_above = values.min() - rest.max() > _FAR * np.ptp(rest)
    return bool(far_above or (rising and not _is_whole(rest)))


def refuse_near_numbers(table: pd.DataFrame, missing: Collection[str | float]) -> None:
    """Raise for the first bad cell in a column of near numbers, such as "12 ms" or "45%"."""
    for name, column in table.items():
        if not (names_an_id(name) or names_a_factor(name)) and column.str.match(r"\W*\d").any():
            scores_in(column, missing)


def suspect_code(scores: Floats) -> float | None:
    """A score such as -99 that lies so far from the others that it may stand for "missing"."""
    coded = np.isin(np.abs(scores), (99, 999, 9999))
    rest = scores[~coded & ~np.isnan(scores)]
    if len(rest) < _LEAST_TELLING:
        return None
    far = np.abs(scores - np.median(rest)) > 3 * np.ptp(rest)
    return next(iter(scores[coded & far]), None)


def id_column(table: pd.DataFrame) -> Hashable | None:
    """The first column whose name says that it tells the people apart."""
    names = [name for name, column in table.items() if is_named_id(column)]
    # R's row names come first, but number the rows rather than the people.
    return min(names, key=lambda name: name == ROW_NAME, default=None)


def looks_like_codes(table: pd.DataFrame, name: Hashable, other: Hashable) -> bool:
    """Whether a column holds a few whole numbers, over and over, beside more varied scores."""
    if len(table) <= _LEAST_TELLING or _is_named_score(name, table):
        return False
    values, counts = np.unique(_present(table[name]), return_counts=True)
    few = 2 <= len(values) <= _MOST_CODES and _is_whole(values) and counts.min() > 1
    return few and table[other].nunique() > 2 * len(values)


def unclear_columns(table: pd.DataFrame, cause: str, design: str) -> ValueError:
    """The error for a table whose score columns the user must name."""
    wide = "--x" if design == "one-sample" else "--x and --y"
    long = "--condition and --value" if design == "independent" else "--id, --condition and --value"
    return ValueError(
        f"{cause}. Name the score columns with {wide} or, if each row holds one score, give "
        f"{long}{_likely_long_options(table, design)}. The columns are {listed(table.columns)}"
    )


def _likely_long_options(table: pd.DataFrame, design: str) -> str:
    """The options to type, if the table has just one column for each of their roles."""
    if not table.columns.is_unique:
        return ""
    others = [name for name, column in table.items() if not is_named_id(column)]
    others.sort(key=lambda name: table[name].nunique())
    person = id_column(table)
    if len(others) != 2 or not 2 <= table[others[0]].nunique() <= min(_MOST_CODES, len(table) / 2):
        return ""
    options = ["--condition", others[0], "--value", others[1]]
    if design != "independent" and person is not None and not table[person].is_unique:
        options = ["--id", person, *options]
    elif design != "independent":
        options = ["--design", "independent", *options]
    return f" (here perhaps {shlex.join(map(str, options))})"
