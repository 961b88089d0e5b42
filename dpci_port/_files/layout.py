"""Finding the table in a grid: its header, its rows, and what surrounds them."""

import re
import unicodedata
from collections.abc import Collection

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._cells import is_missing, listed
from .grid import Grid
from .numerals import Cells, holds_numbers, is_numeral, respell_numbers
from .roles import names_an_id

Rows = NDArray[np.intp]

_SAMPLE_ROWS = 100
_UNIT_OR_RULE = re.compile(r"[-=]*|\(\D*\)|\[\D*\]")


def find_table(
    grid: Grid, header: int | None, skip_rows: Collection[int], decimal: str | None
) -> tuple[pd.DataFrame, list[str]]:
    """The table, indexed by the file's row numbers, and notes on the rows that were left out."""
    cells = grid.cells
    rows = np.setdiff1d(_filled_rows(cells), [row - 1 for row in skip_rows], assume_unique=True)
    if not len(rows):
        raise ValueError("the file is empty")
    if header is None:
        top, body, notes = _find_header(cells, rows, grid.separator)
    elif header and header - 1 not in rows:
        raise ValueError(f"row {header} cannot be the header (--header): it is empty or skipped")
    else:
        top, body, notes = header - 1 if header else None, rows[rows >= header], []
    if not len(body):
        raise ValueError("the file has column names but no rows of data")
    data = cells[body]
    names = [""] * cells.shape[1] if top is None else _names(cells[top], data, grid.separator)
    if grid.separator:
        _check_widths(names, data, body, grid.separator)
    kept = [at for at, name in enumerate(names) if name or _is_filled(data[:, at])]
    columns = respell_numbers([data[:, at] for at in kept], decimal, grid.separator)
    table = pd.DataFrame(dict(enumerate(columns)), pd.Index(body + 1, name="row"), dtype=object)
    table.columns = pd.Index([names[at] or f"column {at + 1}" for at in kept])
    return table, notes


def _filled_rows(cells: Cells) -> Rows:
    blank = np.arange(len(cells))
    for column in cells.T:
        blank = blank[np.array([not cell.strip() for cell in column[blank].tolist()], dtype=bool)]
    return np.delete(np.arange(len(cells)), blank)


def _is_filled(cells: Cells) -> bool:
    return any(cell.strip() for cell in cells)


def _width(row: Cells | list[str]) -> int:
    return max((at + 1 for at, cell in enumerate(row) if cell.strip()), default=0)


def _find_header(cells: Cells, rows: Rows, separator: str) -> tuple[int | None, Rows, list[str]]:
    """The header's row if there is one, the rows of data, and notes."""
    sample = cells[rows[:_SAMPLE_ROWS]]
    at = _header_position(sample, rows, separator)
    first = _first_data_position(sample) if at is None else at + 1
    notes = []
    if above := rows[: first if at is None else at].tolist():
        notes.append(
            f"left out {_row_numbers(above)} above the table; "
            "if that is wrong, give the row of the column names with --header"
        )
    if at is None:
        notes.append(
            f"found no column names, so row {rows[first] + 1} counts as data; "
            f"if it holds the names, say --header {rows[first] + 1}"
        )
        return None, rows[first:], notes
    if extra := _extra_header_rows(sample[first:]):
        under = _row_numbers(rows[first : first + extra].tolist())
        notes.append(f"left out {under}, where the columns are described")
    return int(rows[at]), rows[first + extra :], notes


def _row_numbers(rows: list[int]) -> str:
    return f"row{'s' * (len(rows) > 1)} {listed(row + 1 for row in rows)}"


def _numeric_columns(sample: Cells) -> list[int]:
    with_numbers = sample[[any(map(is_numeral, row)) for row in sample]]
    return [at for at, column in enumerate(with_numbers.T) if holds_numbers(column)]


def _is_title(row: Cells, sample: Cells) -> bool:
    """Whether a row is a comment, or a lone piece of text in front of a wider table."""
    filled = [cell.strip() for cell in row if cell.strip()]
    if filled[0].startswith("# ") or filled[0].endswith(":"):
        return True
    lone_text = _width(row) == 1 and not is_numeral(row[0]) and not is_missing(row[0])
    return lone_text and 2 * sum(_width(other) > 1 for other in sample) >= len(sample)


def _first_data_position(sample: Cells) -> int:
    return next((at for at, row in enumerate(sample) if not _is_title(row, sample)), 0)


def _header_position(sample: Cells, rows: Rows, separator: str) -> int | None:
    """Which row of the sample names the columns: the fullest of the text rows above the data."""
    numeric = _numeric_columns(sample)
    if not numeric:
        return _fullest(sample, list(range(len(sample))))
    numbers = [sum(map(is_numeral, row)) for row in sample[:, numeric]]
    words = [sum(map(_is_word, row)) for row in sample[:, numeric]]
    titles = [_is_title(row, sample) or _is_prose(row, sample, separator) for row in sample]
    positions = [at for at in range(len(sample)) if not titles[at]]
    usual = np.median([count for count in numbers if count])
    data = next((at for at in positions if 2 * numbers[at] > usual + words[at]), len(sample))
    texts = [
        at
        for at in positions
        if at <= data
        and words[at]
        # Columns may be named by numbers, as in "id, 2019, 2020".
        and (
            not numbers[at]
            or any(map(names_an_id, sample[at, numeric]))
            or (at < data and _is_wordy(sample[at]))
        )
    ]
    if not texts:
        return _row_names_header(sample, data, separator)
    # Export details stand apart, so a tie goes to the rows that no blank row parts from the last.
    adjoining = [at for at in texts if rows[texts[-1]] - rows[at] == texts[-1] - at]
    return _fullest(sample, adjoining + texts)


def _is_wordy(row: Cells) -> bool:
    return sum(map(_is_word, row)) > sum(map(is_numeral, row))


def _is_word(cell: str) -> bool:
    return not is_numeral(cell) and not is_missing(cell)


def _is_prose(row: Cells, sample: Cells, separator: str) -> bool:
    """Whether a row is a sentence that spaces have split into more cells than the table has."""
    return separator == " " and _width(row) > _width(sample[-1]) and _is_wordy(row)


def _row_names_header(sample: Cells, data: int, separator: str) -> int | None:
    """The lone name that R writes above one column with row names, which looks like a title."""
    numbered = data == 1 and all(cell.isdecimal() for cell in sample[1:, 0])
    return 0 if numbered and _has_row_names(sample[0], sample[1:], separator) else None


def _fullest(sample: Cells, positions: list[int]) -> int:
    return max(positions, key=lambda at: len({cell.strip() for cell in sample[at]} - {""}))


def _extra_header_rows(below: Cells) -> int:
    """How many rows under the header belong to it: units, a rule, or those of Qualtrics."""
    for at, start in ((1, '{"ImportId"'), (0, '{"ImportId"'), (0, "Start Date")):
        if len(below) > at and below[at, 0].startswith(start):
            return at + 1
    return int(len(below) > 1 and all(_UNIT_OR_RULE.fullmatch(cell.strip()) for cell in below[0]))


def _has_row_names(header: Cells, data: Cells, separator: str) -> bool:
    """Whether every row has one cell more than the header, as R's write.table leaves it."""
    head, width = data[:_SAMPLE_ROWS], _width(header)
    shifted = bool(separator) and all(_width(row) == width + 1 for row in head)
    return shifted and len(set(head[:, 0])) == len(head) and bool(header[0].strip())


def _names(header: Cells, data: Cells, separator: str) -> list[str]:
    names = [unicodedata.normalize("NFC", cell).strip() for cell in header]
    if _has_row_names(header, data, separator):
        names = ["", *names[:-1]]
    if not names[0] and _is_filled(data[:, 0]):
        names[0] = "row name"  # R and pandas leave this name out
    return names


def _check_widths(names: list[str], data: Cells, body: Rows, separator: str) -> None:
    """Refuse a row of a text file whose cells may have slipped into the wrong columns."""
    width = _width(names) or max(map(_width, data[:3]))
    uneven = (data[:, width:] != "").any(axis=1)
    if separator == " ":
        uneven |= data[:, width - 1] == ""
    for at in np.flatnonzero(uneven):
        if (found := _width(data[at])) > width or separator == " ":
            raise ValueError(
                f"row {body[at] + 1} has {found} cell{'s' * (found > 1)} where the table has "
                f"{width} columns (split at {separator!r}): correct the row, leave it out with "
                "--skip-rows, or give the --separator or the --header row"
            )
