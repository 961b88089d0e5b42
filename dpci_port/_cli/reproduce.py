"""Recompute the tables and worked examples of the five source papers.

Each printed number is a match, is explained by a cause that the run confirms, or differs. The
exit status is 1 if any differs. CSV and JSON hold every item.

examples:
  dpci reproduce                             all five papers, in a minute or two
  dpci reproduce lecoutre2007 --format csv
  dpci reproduce --full --checkpoint runs    the papers' 100,000 samples a scenario; takes hours
"""

import argparse
from pathlib import Path

from .._audit.reproduce import PAPERS
from .._audit.reproduce.comparison import Item
from .._audit.reproduce.run import PAPER_REPLICATIONS, Run
from .._coverage.jobs import open_executor
from .._estimates.resampling import seed_from
from .._reports.reproduction import report
from . import options


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "paper",
        nargs="?",
        type=str.lower,
        choices=PAPERS,
        metavar="PAPER",
        help=f"{', '.join(PAPERS)}; by default all",
    )
    parser.add_argument(
        "--full", action="store_true", help="simulate what the papers did, with as many samples"
    )
    options.add_output(parser)
    group = parser.add_argument_group("simulation")
    group.add_argument("--seed", type=int, default=0, help="other random numbers (%(default)s)")
    options.add_execution(group)
    group.add_argument(
        "--checkpoint", metavar="FOLDER", help="save the simulations here, and resume from it"
    )


def run(args: argparse.Namespace) -> int:
    papers = [args.paper] if args.paper else list(PAPERS)
    seed = seed_from(args.seed)
    items: list[Item] = []
    with open_executor(args.workers, args.scheduler) as executor:
        folder = None if args.checkpoint is None else _folder(args.checkpoint)
        settings = Run(PAPER_REPLICATIONS if args.full else None, seed, executor, folder)
        for position, paper in enumerate(papers, 1):
            options.note(f"{paper} ({position} of {len(papers)})", "recomputing")
            items += PAPERS[paper](settings)
    print(report(items, args.format, args.digits))
    return 1 if any(item.status == "differs" for item in items) else 0


def _folder(name: str) -> Path:
    folder = Path(name).expanduser()
    if folder.exists() and not folder.is_dir():
        raise ValueError(
            f"--checkpoint needs a folder, a file for each simulation; {name} is a file"
        )
    folder.mkdir(parents=True, exist_ok=True)
    return folder
