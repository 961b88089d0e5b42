"""Compare this package with R, or with your own table of limits.

  dpci verify                           the tables of R's values and true values that it ships with
  dpci verify limits.csv                your table, against the true values
  dpci verify limits.csv --backend r    your table, against what R prints

A table has the columns method, dp, r, sx, sy, n, lower and upper, and gamma unless it is 0.95.
The exit status is 1 on any mismatch, even one that R explains.
"""

import argparse
import math

from .._atomic import atomic_output, check_output
from .._audit.verify.checks import Check, mismatches_of
from .._audit.verify.regression import verify_fixtures
from .._audit.verify.user_table import TOLERANCE, rounding_of, verify_user_table
from .._distributions.backend import BACKENDS
from .._files.table import read_table
from .._reports import verification
from .._reports.records import render
from .file_options import add_file_options, file_options
from .options import FORMATS, note


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("table", nargs="?", metavar="TABLE", help="a file, or - for standard input")
    parser.add_argument(
        "--backend",
        type=str.lower,
        choices=BACKENDS,
        help="the backend to compare (fast; without a TABLE, both fast and r)",
    )
    parser.add_argument(
        "--tolerance",
        type=_tolerance,
        help=f"the largest difference allowed ({TOLERANCE:g}; the shipped tables have their own)",
    )
    parser.add_argument("--junit", metavar="FILE", help="also write the result as JUnit XML")
    parser.add_argument("--format", type=str.lower, choices=FORMATS, default="table")
    add_file_options(parser)


def run(args: argparse.Namespace) -> int:
    if args.junit is not None:
        check_output(args.junit, [args.table])
    checks, text = _shipped_tables(args) if args.table is None else _users_table(args)
    if args.junit is not None:
        with atomic_output(args.junit, [args.table]) as file:
            file.write(verification.junit(checks))
    if args.format != "table":
        text = render(verification.records(checks), args.format, None)
    print(text)
    return 1 if mismatches_of(checks) else 0


def _shipped_tables(args: argparse.Namespace) -> tuple[list[Check], str]:
    if file_options(args):
        raise ValueError("the options for reading a file need a TABLE")
    checks = verify_fixtures(args.backend, args.tolerance)
    return checks, verification.fixtures_text(checks)


def _users_table(args: argparse.Namespace) -> tuple[list[Check], str]:
    tolerance = TOLERANCE if args.tolerance is None else args.tolerance
    table = read_table(args.table, **file_options(args))
    checks = verify_user_table(table, args.backend or "fast", tolerance)
    mismatches = mismatches_of(checks)
    if args.backend != "r" and any(mismatch.cause for mismatch in mismatches):
        note("--backend r compares with what R prints, its approximations included")
    if mismatches and (rounding := rounding_of(table)) > tolerance:
        note(f"the limits look rounded; --tolerance {rounding + tolerance:g} allows for that")
    return checks, verification.table_text(checks, tolerance)


def _tolerance(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 <= value < math.inf:
        raise argparse.ArgumentTypeError(f"must be a finite number of at least 0; got {text}")
    return value
