"""Rows of totals and means under a spreadsheet's data, which must not count as people."""

import re

import pandas as pd

from .._cells import listed, name_key

_SUMMARY = re.compile(
    r"(grand)?(totals?|sum|means?|average)|avg|median|sd|stdev|stddev|standarddeviation|sem?"
    r"|variance|min|max|count|summe|gesamt|mittelwert|moyenne|somme|promedio|gemiddelde|totaal"
)
_WEAK = re.compile(r"sd|sem?|min|max|[mn]")  # also initials or names, so not enough alone
_MOST_ROWS = 10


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
        return table
    rows = listed(table.index[-len(labels) :])
    notes.append(f"Left out the summary below the data: row {rows} ({listed(labels)}).")
    return table.iloc[: -len(labels)]


def _key(cell: str) -> str:
    return name_key(cell).rstrip(":")


def _summary_label(table: pd.DataFrame, at: int) -> str | None:
    """The row's first filled cell, if it names a summary and no row above has the same."""
    for column, cell in enumerate(table.iloc[at]):
        if cell.strip():
            is_summary = _SUMMARY.fullmatch(_key(cell)) or _WEAK.fullmatch(_key(cell))
            return cell if is_summary and (table.iloc[:at, column] != cell).all() else None
    return None
