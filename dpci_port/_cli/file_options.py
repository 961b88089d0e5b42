"""The options of every command that reads a file. Importing this must not import pandas."""

import argparse
from typing import Any

from .options import given

_FILE_OPTIONS = ("sheet", "encoding", "separator", "decimal", "header", "skip_rows")
_SCORE_OPTIONS = ("x", "y", "id", "condition", "value", "missing")


def add_file_options(parser: argparse.ArgumentParser) -> argparse._ActionsContainer:
    group = parser.add_argument_group("reading the file (detected unless given)")
    group.add_argument("--sheet", help="a workbook's sheet, by name or by number from 1")
    group.add_argument("--encoding", metavar="NAME", help="such as utf-8 or cp1250")
    group.add_argument(
        "--separator", metavar="SEP", help="one character, or comma, semicolon, tab or space"
    )
    group.add_argument("--decimal", choices=[".", ","], metavar="MARK", help="'.' or ','")
    group.add_argument(
        "--header", type=int, metavar="ROW", help="the row of the column names; 0 if there is none"
    )
    group.add_argument(
        "--skip-rows",
        type=_row_numbers,
        action="extend",
        metavar="ROWS",
        help="rows to leave out, such as 2,14-16",
    )
    return group


def add_score_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("choosing the scores (the effect is x - y)")
    group.add_argument("--x", metavar="NAME", help="a score column or, in long data, a condition")
    group.add_argument("--y", metavar="NAME", help="the column or condition to subtract from it")
    group.add_argument("--id", metavar="COLUMN", help="long data: whose score a row holds")
    group.add_argument("--condition", metavar="COLUMN", help="long data: its condition or group")
    group.add_argument("--value", metavar="COLUMN", help="long data: the score")
    add_missing(group)


def add_missing(group: argparse._ActionsContainer) -> None:
    group.add_argument(
        "--missing",
        action="append",
        metavar="CODE",
        help="a code for a missing value, such as -99; may be repeated",
    )


def file_options(args: argparse.Namespace) -> dict[str, Any]:
    """The file options that were given, as keywords for `read_table` or `read_scores`."""
    return given(args, _FILE_OPTIONS)


def score_options(args: argparse.Namespace) -> dict[str, Any]:
    """The score options that were given, as keywords for `read_scores`."""
    return given(args, _SCORE_OPTIONS)


def _row_numbers(text: str) -> list[int]:
    rows: list[int] = []
    for part in text.split(","):
        first, _, last = (side.strip() for side in part.partition("-"))
        last = last if "-" in part else first
        if not (first.isdecimal() and last.isdecimal() and 1 <= int(first) <= int(last) < 10**8):
            raise argparse.ArgumentTypeError(f"expected row numbers such as 2,14-16, not {text!r}")
        rows.extend(range(int(first), int(last) + 1))
    return rows
