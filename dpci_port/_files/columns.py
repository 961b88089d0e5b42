"""Which columns of a table hold scores, and the scores in them."""

import re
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
    plain,
    require_column,
    to_numbers,
)
from .numerals import holds_numbers
from .roles import names_a_factor, names_an_id

Floats = NDArray[np.float64]

_SCORE_NAME = re.compile(r"[xyab]|(pre|post|before|after|score|value|t|time|x|y)(test)?\d*")
_LEAST_TELLING = 5  # fewer scores may well look like a counter or like codes by chance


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
    codes = pd.Series([plain(str(code)) for code in missing], dtype=object)
    if len(codes):
        column = column.mask(column.map(plain).isin(codes), "")
    try:
        scores = to_numbers(column)
    except ValueError as error:
        raise ValueError(
            f"{error}; correct it, declare it with --missing, or leave the row out with --skip-rows"
        ) from None
    scores = np.where(np.isin(scores, parse_numbers(codes)[0]), np.nan, scores)
    for at in np.flatnonzero(np.isinf(scores))[:1]:
        raise ValueError(f"{place(column, at)}: a score must be finite, not {column.iloc[at]!r}")
    return scores


def score_columns(table: pd.DataFrame, taken: Collection[Hashable] = ()) -> list[Hashable]:
    """The columns that may hold scores: those with numbers that are not ids or group codes."""
    found = [
        name
        for name, column in table.items()
        if name not in taken
        and not names_an_id(name)
        and not names_a_factor(name)
        and holds_numbers(column.iloc[:1000])
    ]
    for name in found:
        require_column(table, name)  # refuses a name that two columns share
    return [name for name in found if not _is_counter(table[name], len(found))]


def _is_counter(column: pd.Series, n_candidates: int) -> bool:
    """Whether a column numbers the rows, in any order or with a few gaps, whatever its name."""
    if _SCORE_NAME.fullmatch(name_key(column.name)):
        return False
    least = 2 if n_candidates > 2 else _LEAST_TELLING
    values = parse_numbers(column)[0]
    values = values[np.isfinite(values)]
    if len(values) < least or (values % 1).any():
        return False
    steps = np.diff(values)
    with_gaps = len(values) >= 2 * _LEAST_TELLING - 2 and steps.min() > 0 and np.median(steps) == 1
    return bool(with_gaps or (np.diff(np.sort(values)) == 1).all())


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
    names = [name for name in table.columns if names_an_id(name)]
    # R's row names come first, but number the rows rather than the people.
    return min(names, key=lambda name: name == "row name", default=None)


def looks_like_codes(column: pd.Series, other: pd.Series) -> bool:
    """Whether a column holds a few whole numbers, over and over, beside more varied scores."""
    if len(column) <= _LEAST_TELLING or _SCORE_NAME.fullmatch(name_key(column.name)):
        return False
    values, counts = np.unique(parse_numbers(column)[0], return_counts=True)
    two_codes = len(values) == 2 and set(values) <= {-1, 0, 1, 2} and counts.min() > 1
    return two_codes and other.nunique() > _LEAST_TELLING - 1


def unclear_columns(table: pd.DataFrame, cause: str, design: str) -> ValueError:
    """The error for a table whose score columns the user must name."""
    wide = "--x" if design == "one-sample" else "--x and --y"
    long = "--condition and --value" if design == "independent" else "--id, --condition and --value"
    return ValueError(
        f"{cause}. Name the score columns with {wide} or, if each row holds one score, give "
        f"{long}. The columns are {listed(table.columns)}"
    )
