"""Choosing the subcommand, and turning its errors and warnings into single lines."""

import argparse
import importlib
import io
import os
import re
import sys
import warnings
from collections.abc import Sequence
from typing import Any, NoReturn

from .. import __version__
from .._errors import MissingExtraError, NumericalError
from .._reports.safety import printable
from .options import note

# Each is a module here with `configure(parser)` and `run(args)`; only the chosen one is imported.
_COMMANDS = {
    "ci": "an effect size and its interval, from a data file or from summary statistics",
    "batch": "intervals for a table of studies, one a row",
    "check": "whether a published d and interval follow from the published statistics",
    "coverage": "how often a method's interval covers the true effect",
    "plan": "the sample size that gives an interval of a wanted width",
    "reproduce": "recompute the tables and examples of the five source papers",
    "verify": "compare this package with R, or with your own table of limits",
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today would stop working when a new flag shares its start.
        super().__init__(allow_abbrev=False, **settings)
        # argparse would take -1e-3 and -0.9,-0.7 for flags.
        self._negative_number_matcher = re.compile(r"-(\.?\d|inf)")

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"error: {printable(message)} (see `{self.prog} --help`)\n")


def main(argv: Sequence[str] | None = None) -> int:
    """Exit status 0 is fine, 1 a failed check or computation, and 2 bad input."""
    argv = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        return _run(_parser(argv[0] if argv else None).parse_args(argv or ["--help"]))
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except OSError as error:
        note(f"{error.filename}: {error.strerror}" if error.filename else str(error), "error")
        return 2
    except (ValueError, MissingExtraError) as error:
        note(str(error), "error")
        return 2
    except NumericalError as error:
        note(str(error), "error")
        return 1
    except KeyboardInterrupt:
        note("interrupted", "error")
        return 130


def _parser(chosen: str | None) -> argparse.ArgumentParser:
    parser = _Parser(prog="dpci", description="Confidence intervals for Cohen's d.")
    parser.add_argument("--version", action="version", version=f"dpci {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in _COMMANDS.items():
        command = commands.add_parser(
            name, help=summary, formatter_class=argparse.RawDescriptionHelpFormatter
        )
        if name == chosen:
            module = importlib.import_module(f".{name}", __package__)
            command.description = module.__doc__
            command.set_defaults(run=module.run)
            module.configure(command)
    return parser


def _run(args: argparse.Namespace) -> int:
    shown: set[str] = set()

    def show_once(message: Warning | str, *_: Any, **__: Any) -> None:
        if str(message) not in shown:
            shown.add(str(message))
            note(str(message), "warning")

    with warnings.catch_warnings():
        warnings.simplefilter("always", UserWarning)
        warnings.simplefilter("ignore", DeprecationWarning)  # some are UserWarnings too
        warnings.showwarning = show_once
        status: int = args.run(args)
    sys.stdout.flush()
    return status
