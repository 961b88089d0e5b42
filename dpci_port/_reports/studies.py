"""The results of `batch` as an aligned table, built by columns so that a long one is quick."""

import unicodedata
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from .._estimates.batch_rows import estimates_in, own_columns
from .._estimates.result import fixed, level_text
from .._progress import progress
from .safety import printable

TABLE_DIGITS = 4


def table_lines(results: pd.DataFrame, digits: int) -> Iterator[str]:
    """For the screen, without the columns that repeat the input or the heading."""
    own, several = own_columns(results), results["method"].nunique() > 1
    shown = [*own, "n", "r", *["method"] * several, "d", "g", "lower", "upper"]
    view = results[shown + ["error"] * bool(results["error"].notna().any())]
    view = view if own else view.reset_index()
    columns = []
    with progress(view.shape[1], "formatting", "columns") as bar:
        for name, column in view.items():
            columns.append(_aligned(str(name), column, digits))
            bar.update()
    if first := next(filter(None, estimates_in(results)), None):
        how = "intervals" if several else f"{first.kind} intervals ({first.method})"
        yield f"d_p of x - y, with {level_text(first)} {how}\n"
    for row in zip(*columns, strict=True):
        yield "  ".join(row).rstrip() + "\n"


def rounded(column: pd.Series, digits: int) -> list[str]:
    """Each number to so many decimals, and text as it is. A missing value is empty."""
    if column.dtype != np.float64:
        return [_rounded(cell, digits) for cell in column.to_numpy(dtype=object, na_value="")]
    spelled = (f"%.{digits}f\n" * len(column)) % tuple(column.tolist())
    return spelled.replace("nan", "").splitlines()


def _rounded(cell: Any, digits: int) -> str:
    if isinstance(cell, str | int):
        return str(cell)
    return fixed(cell, digits) if cell == cell else ""


def _aligned(name: str, column: pd.Series, digits: int) -> list[str]:
    cells = list(map(str.strip, [name, *rounded(column, digits)]))
    if not "".join(cells).isprintable():
        cells = list(map(printable, cells))
    widths = list(map(len if "".join(cells).isascii() else _screen_width, cells))
    width = max(widths)
    is_text = column.dtype.kind == "O" and any(isinstance(cell, str) for cell in column)
    pad = str.ljust if is_text else str.rjust
    return [pad(cell, width + len(cell) - own) for cell, own in zip(cells, widths, strict=True)]


def _screen_width(text: str) -> int:
    """Chinese, Japanese and Korean letters take two places, and combining accents none."""
    wide = sum(unicodedata.east_asian_width(sign) in ("W", "F") for sign in text)
    return len(text) + wide - sum(map(bool, map(unicodedata.combining, text)))
