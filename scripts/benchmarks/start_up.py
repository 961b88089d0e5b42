"""The command on summary statistics, beside the one import that it cannot do without."""

import subprocess
import sys
from collections.abc import Iterator

from .measure import Result, best_times, cost

_STUDY = "--dp 0.5 --r 0.3 --sx 1 --sy 1 --n 25"


def python(*arguments: str) -> None:
    subprocess.run([sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL)


def run() -> Iterator[Result]:
    ours, peer = best_times(
        lambda: python("-m", "dpci_port", "ci", *_STUDY.split()),
        lambda: python("-c", "import scipy.special"),
        repeats=9,
    )
    yield cost("`dpci ci` on statistics", ours, "`import scipy.special`", peer, at_most=2)
