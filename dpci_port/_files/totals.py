"""Rows of totals and means under a spreadsheet's data, which must not count as people."""

import re

import numpy as np
import pandas as pd

from .._cells import listed, name_key, parse_numbers

_SUMMARY = re.compile(
    r"(grand)?(totals?|sum|means?|average)|avg|median|sd|stdev|stddev|standarddeviation|sem?"
    r"|variance|min|max|count|summe|gesamt|mittelwert|moyenne|somme|promedio|gemiddelde|totaal"
)
_WEAK = re.compile(r"sd|sem?|min|max|[mn]")  # also initials or names, so not enough alone
_MOST_ROWS = 10
_LEAST_ROWS, _MOST_TYPED_ROWS = 4, 10_000  # the tables in which a bare total is looked for


def drop_totals(table: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """The table without the labelled summary rows at its foot."""
    labels: list[str] = []
    for at in range(len(table) - 1, max(len(table) - _MOST_ROWS, 0), -1):
        label = _summary_label(table, at)
        if label is None:
            break
        labels.insert(0, label)
    while labels and _WEAK.fullmatch(_key(labels[0])):
        labels.pop(0)
    if not labels:
        _note_bare_total(table, notes)
        return table
    rows = listed(table.index[-len(labels) :])
    notes.append(f"Left out the summary below the data: row {rows} ({listed(labels)}).")
    return table.iloc[: -len(labels)]


def _note_bare_total(table: pd.DataFrame, notes: list[str]) -> None:
    """Point out a last row without a label that holds the sums or means of the rows above."""
    if not _LEAST_ROWS < len(table) <= _MOST_TYPED_ROWS:
        return
    numbers = pd.DataFrame([parse_numbers(column)[0] for _, column in table.items()]).T
    numbers = numbers.loc[:, np.isfinite(numbers.iloc[-1]) & (numbers.nunique() > 1)]
    above, last = numbers.iloc[:-1], numbers.iloc[-1]
    for name, summary in (("sums", above.sum()), ("means", above.mean())):
        if len(last) and np.allclose(last, summary, rtol=1e-6, atol=0):
            row = table.index[-1]
            notes.append(
                f"Row {row} equals the {name} of the rows above. "
                f"If it is no person, leave it out with --skip-rows {row}."
            )


def _key(cell: str) -> str:
    return name_key(cell).rstrip(":")


def _summary_label(table: pd.DataFrame, at: int) -> str | None:
    """The row's first filled cell, if it names a summary and no row above has the same."""
    for column, cell in enumerate(table.iloc[at]):
        if cell.strip():
            is_summary = _SUMMARY.fullmatch(_key(cell)) or _WEAK.fullmatch(_key(cell))
            return cell if is_summary and (table.iloc[:at, column] != cell).all() else None
    return None
