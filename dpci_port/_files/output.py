"""Tables out, as CSV, TSV, xlsx or JSON. Users' text never becomes a formula."""

import io
import json
import math
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, BinaryIO, TextIO

import numpy as np
import pandas as pd

from .._cells import cell_text
from .atomic import FilePath, atomic_output, check_output

_SUFFIXES = (".csv", ".tsv", ".xlsx", ".json")
_BLOCK_ROWS = 20_000
_XLSX_ROWS, _XLSX_COLUMNS, _XLSX_CHARACTERS = 1_048_576, 16_384, 32_767

# What a spreadsheet would run, if it opened the cell: all but a number and a lone sign.
_FORMULA = re.compile(r"[\t\r]|\s*(?:[=@]|[+-](?!(?:(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)?\s*\Z))")
_MAY_HOLD_FORMULA = re.compile(r"\n(?:[=@+\s]|-(?![\d.]*\n))")
# Text that a workbook can hold as a number without loss: not "007", nor a 16-digit id.
_PLAIN_NUMBER = re.compile(r"-?(?:(?:0|[1-9]\d{0,14})(?:\.\d+)?|\.\d+)", re.ASCII)


def check_table_output(path: FilePath, inputs: Iterable[FilePath | None] = ()) -> None:
    """Refuse what `write_table` would refuse, before the table is computed."""
    check_output(path, inputs)
    if Path(path).suffix.lower() not in _SUFFIXES:
        raise ValueError(f"the output must end in {', '.join(_SUFFIXES)}, unlike {str(path)!r}")


def write_table(
    table: pd.DataFrame, path: FilePath, inputs: Iterable[FilePath | None] = ()
) -> None:
    """Write a table, without its index, in the format of the path's suffix."""
    check_table_output(path, inputs)
    suffix = Path(path).suffix.lower()
    with atomic_output(path) as file:
        if suffix == ".xlsx":
            _write_xlsx(table, file)
            return
        text = io.TextIOWrapper(file, encoding="utf-8", newline="")
        if suffix == ".json":
            write_json(table, text)
        else:
            write_delimited(table, text, "\t" if suffix == ".tsv" else ",")
        text.detach()


def _blocks(table: pd.DataFrame) -> Iterator[pd.DataFrame]:
    for start in range(0, len(table), _BLOCK_ROWS):
        yield table.iloc[start : start + _BLOCK_ROWS]


def write_delimited(table: pd.DataFrame, stream: TextIO, separator: str = ",") -> None:
    """CSV or TSV at full precision; a missing value is an empty cell."""
    stream.write(separator.join(_escaped(list(map(str, table.columns)), separator)) + "\n")
    for block in _blocks(table):
        columns = [_column_text(column, separator) for _, column in block.items()]
        stream.write("\n".join(map(separator.join, zip(*columns, strict=True))) + "\n")


def _column_text(column: pd.Series, separator: str) -> list[str]:
    if column.dtype == np.float64:
        codes, values = pd.factorize(column.to_numpy())
        return np.array([*map(repr, values.tolist()), ""], dtype=object)[codes].tolist()
    if column.dtype.kind in "iub":
        codes, whole = pd.factorize(column)
        return np.array([*map(str, whole), ""], dtype=object)[codes].tolist()
    cells = column.tolist()
    if set(map(type, cells)) != {str}:
        cells = list(map(_text, cells))
    return _escaped(cells, separator)


def _text(cell: Any) -> str:
    return " ".join(map(str, cell)) if isinstance(cell, list | tuple) else cell_text(cell)


def _escaped(cells: list[str], separator: str) -> list[str]:
    """The cells, quoted where need be, and with an apostrophe before any formula."""
    # A semicolon is quoted too, because spreadsheets in much of Europe split there.
    special = re.compile(f'[{separator};\t"\r\n]')
    if _MAY_HOLD_FORMULA.search("\n" + "\n".join(filter(None, cells)) + "\n"):
        cells = [f"'{cell}" if _FORMULA.match(cell) else cell for cell in cells]
    if special.search("".join(cells)):
        cells = [_quoted(cell) if special.search(cell) else cell for cell in cells]
    return cells


def _quoted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"'


def write_json(table: pd.DataFrame, stream: TextIO) -> None:
    """A strict JSON list with an object a row; missing and infinite values are null."""
    names = list(map(str, table.columns))
    if len(set(names)) < len(names):
        twice = next(name for name in names if names.count(name) > 1)
        raise ValueError(f"JSON cannot hold two columns named {twice!r}: rename one")
    stream.write("[")
    for number, block in enumerate(_blocks(table)):
        columns = [map(_json_value, column.tolist()) for _, column in block.items()]
        rows = (dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True))
        stream.write(",\n" if number else "\n")
        stream.write(",\n".join(map(json.dumps, rows)))
    stream.write("\n]\n")


def _json_value(cell: Any) -> Any:
    cell = cell.item() if isinstance(cell, np.generic) else cell
    if isinstance(cell, float):
        return cell if math.isfinite(cell) else None
    return cell if isinstance(cell, str | int | list | tuple) else cell_text(cell) or None


def _write_xlsx(table: pd.DataFrame, file: BinaryIO) -> None:
    import xlsxwriter

    if len(table) >= _XLSX_ROWS or table.shape[1] > _XLSX_COLUMNS:
        raise ValueError(f"a sheet cannot hold {len(table):,} rows by {table.shape[1]}: write CSV")
    with xlsxwriter.Workbook(file, {"constant_memory": True}) as book:
        sheet = book.add_worksheet("results")
        sheet.freeze_panes(1, 0)
        bold = book.add_format({"bold": True})
        for column, name in enumerate(table.columns):
            sheet.write_string(0, column, str(name), bold)
        for row, cells in enumerate(table.itertuples(index=False, name=None), 1):
            for column, cell in enumerate(cells):
                _write_cell(sheet, row, column, cell)


def _write_cell(sheet: Any, row: int, column: int, cell: Any) -> None:
    text = _text(cell)
    if len(text) > _XLSX_CHARACTERS:
        raise ValueError(f"a sheet cannot hold a cell of {len(text):,} characters: write CSV")
    if _PLAIN_NUMBER.fullmatch(text) or (isinstance(cell, float) and math.isfinite(cell)):
        sheet.write_number(row, column, float(text))
    elif text:
        sheet.write_string(row, column, text)
