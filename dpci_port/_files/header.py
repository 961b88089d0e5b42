"""Which row of a grid names the columns, and which rows around it are not data."""

import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._cells import is_missing, listed, name_key
from .grid import Grid
from .numerals import Cells, holds_numbers, is_numeral
from .roles import names_an_id

Rows = NDArray[np.intp]

SAMPLE_ROWS = 100

_UNIT_OR_RULE = re.compile(r"[-=:]*|\(\D*\)|\[\D*\]")
_YEAR = re.compile(r"(19|20)\d\d")
# What Qualtrics and SurveyMonkey put in the row under the names
_SURVEY_WORDS = {"startdate", "responseid", "response", "openendedresponse"}


class Header(NamedTuple):
    row: int | None
    body: Rows
    notes: list[str]


def find_header(grid: Grid, rows: Rows) -> Header:
    """Among these rows, the header if there is one, and the rows of data."""
    sample = grid.cells[rows[:SAMPLE_ROWS]]
    at = _header_position(grid, sample, rows)
    first = _first_data_position(sample) if at is None else at + 1
    notes = []
    if above := rows[: first if at is None else at].tolist():
        notes.append(
            f"left out {row_numbers(above)} above the table; "
            "if that is wrong, give the row of the column names with --header"
        )
    if at is None:
        notes.append(
            f"found no column names, so row {rows[first] + 1} counts as data; "
            f"if it holds the names, say --header {rows[first] + 1}"
        )
        return Header(None, rows[first:], notes)
    if extra := _extra_header_rows(sample[first:]):
        under = row_numbers(rows[first : first + extra].tolist())
        notes.append(f"left out {under}, where the columns are described")
    return Header(int(rows[at]), rows[first + extra :], notes)


def row_numbers(rows: list[int]) -> str:
    return f"row{'s' * (len(rows) > 1)} {listed(row + 1 for row in rows)}"


def filled_width(row: Cells | list[str]) -> int:
    """The number of cells up to the last one that is not empty."""
    return max((at + 1 for at, cell in enumerate(row) if cell.strip()), default=0)


def has_row_names(grid: Grid, top: int, body: Rows) -> bool:
    """Whether every row has one cell more than the header, as R's write.table leaves it."""
    head = body[body < len(grid.widths)]
    if not len(head) or not grid.cells[top, 0].strip():
        return False
    width, names = grid.widths[top], grid.cells[head, 0]
    return (
        all(grid.widths[row] == width + 1 for row in head)
        and any(cell.strip() for cell in grid.cells[head, width])
        and len(set(names)) == len(names)
        and all(name.strip().isdecimal() or not is_numeral(name) for name in names)
    )


def _header_position(grid: Grid, sample: Cells, rows: Rows) -> int | None:
    """Which row of the sample names the columns: the fullest of the text rows above the data."""
    numeric = _numeric_columns(sample)
    if not numeric:
        return _fullest(sample, list(range(len(sample))))
    numbers = [sum(map(is_numeral, row)) for row in sample[:, numeric]]
    words = [sum(map(_is_word, row)) for row in sample[:, numeric]]
    titles = [_is_title(row, sample) or _is_prose(row, sample, grid.separator) for row in sample]
    positions = [at for at in range(len(sample)) if not titles[at]]
    usual = np.median([count for count in numbers if count])
    data = next((at for at in positions if 2 * numbers[at] > usual + words[at]), len(sample))
    texts = [
        at
        for at in positions
        if at <= data
        and words[at]
        and (
            not numbers[at]
            or any(map(names_an_id, sample[at, numeric]))
            or (at < data and _is_wordy(sample[at]))
        )
    ]
    if texts:
        # Export details stand apart, so a tie goes to the rows that adjoin the last.
        adjoining = [at for at in texts if rows[texts[-1]] - rows[at] == texts[-1] - at]
        return _fullest(sample, adjoining + texts)
    if data < len(sample) - 1 and _is_numbers_as_names(sample[data], sample[data + 1 :], numeric):
        return data
    # The lone name that R writes above one column with row names looks like a title.
    numbered = data == 1 and all(cell.isdecimal() for cell in sample[1:, 0])
    return 0 if numbered and has_row_names(grid, rows[0], rows[1:]) else None


def _is_numbers_as_names(row: Cells, below: Cells, numeric: list[int]) -> bool:
    """Whether a row of numbers is a header, as "subject, 0, 10" and "2019, 2020" are."""
    corner, names = row[0].strip(), [cell.strip() for cell in below[:, 0]]
    if len(set(names)) == len(names) > 2 and names_an_id(corner):
        return True
    if not corner and names == [str(int(names[0] == "1") + at) for at in range(len(names))]:
        return True  # over the row numbers of R or pandas
    years = [at for at in numeric if _YEAR.fullmatch(row[at].strip())]
    if len(years) < 2 or len(years) < sum(map(is_numeral, row)):
        return False
    return not any(re.match(r"\s*[1-9]\d{3}", cell) for cell in below[:, years].ravel())


def _numeric_columns(sample: Cells) -> list[int]:
    with_numbers = sample[[any(map(is_numeral, row)) for row in sample]]
    return [at for at, column in enumerate(with_numbers.T) if holds_numbers(column)]


def _is_title(row: Cells, sample: Cells) -> bool:
    """Whether a row is a comment, a "key: value" line, or lone text in front of a wider table."""
    first, *others = [cell.strip() for cell in row if cell.strip()]
    if first == "#" and filled_width(row) != filled_width(sample[-1]):
        return True
    if first.startswith("# ") or (first.endswith(":") and not (others and others[0].endswith(":"))):
        return True
    lone_text = filled_width(row) == 1 and _is_word(first)
    return lone_text and 2 * sum(filled_width(other) > 1 for other in sample) >= len(sample)


def _first_data_position(sample: Cells) -> int:
    return next((at for at, row in enumerate(sample) if not _is_title(row, sample)), 0)


def _is_wordy(row: Cells) -> bool:
    return sum(map(_is_word, row)) > sum(map(is_numeral, row))


def _is_word(cell: str) -> bool:
    return not is_numeral(cell) and not is_missing(cell)


def _is_prose(row: Cells, sample: Cells, separator: str) -> bool:
    """Whether a row is a sentence that spaces have split into more cells than the table has."""
    if separator != " " or not _is_wordy(row):
        return False
    return filled_width(row) > np.median(list(map(filled_width, sample[len(sample) // 2 :])))


def _fullest(sample: Cells, positions: list[int]) -> int:
    return max(positions, key=lambda at: len({cell.strip() for cell in sample[at]} - {""}))


def _extra_header_rows(below: Cells) -> int:
    """How many rows under the header belong to it: units, a rule, or those of a survey tool."""
    for at in range(min(2, len(below))):
        if any(cell.startswith('{"ImportId"') for cell in below[at]):
            return at + 1
    if len(below) < 2 or any(map(is_numeral, below[0])):
        return 0
    from_survey = _SURVEY_WORDS & (set(map(name_key, below[0])) - set(map(name_key, below[1])))
    return int(bool(from_survey) or all(_UNIT_OR_RULE.fullmatch(cell.strip()) for cell in below[0]))
