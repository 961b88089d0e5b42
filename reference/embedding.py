"""Start R inside Python, or say what to install."""

import importlib.metadata
import importlib.util
import os
import re
import shutil
import subprocess
import sys
import warnings
from functools import cache
from pathlib import Path
from types import ModuleType

# The newest rpy2 calls C functions that R gained in this version.
_R_FOR_NEWEST_RPY2 = (4, 5)
_PROBE = "import rpy2.rinterface as r; r.initr(); r.evalr('1')"


class RUnavailableError(RuntimeError):
    """R, rpy2 or an R package is missing or does not work. The message names the remedy."""


def start_r() -> ModuleType:
    """`rpy2.rinterface` with R running. That module is the same in rpy2 3.5 and 3.6."""
    if problem := find_problem():
        raise RUnavailableError(problem)
    rinterface = importlib.import_module("rpy2.rinterface")
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Environment variable .* redefined by R")
        rinterface.initr()
    return rinterface


@cache
def find_problem() -> str | None:
    """Why R cannot be started from here, if it cannot."""
    r_version = _r_version()
    if r_version is None:
        return "R is not installed, or not on the PATH: install it (on Debian, r-base-core)"
    if importlib.util.find_spec("rpy2") is None:
        return f"rpy2 is not installed: run `pip install {_suitable_rpy2(r_version)}`"
    # In a child process, since an rpy2 that does not fit R can crash the interpreter.
    probe = subprocess.run([sys.executable, "-c", _PROBE], capture_output=True, text=True)
    if probe.returncode == 0:
        return None
    symptom = probe.stderr.strip().rpartition("\n")[2] or f"exit status {probe.returncode}"
    return describe_mismatch(importlib.metadata.version("rpy2"), r_version, symptom)


def describe_mismatch(rpy2_version: str, r_version: tuple[int, ...], symptom: str) -> str:
    """The message for an rpy2 that is installed but cannot load R."""
    return (
        f"rpy2 {rpy2_version} does not work with R {'.'.join(map(str, r_version))}: run "
        "`pip uninstall -y rpy2 rpy2-rinterface rpy2-robjects`, then "
        f"`pip install --no-cache-dir {_suitable_rpy2(r_version)}` ({symptom})"
    )


def _suitable_rpy2(r_version: tuple[int, ...]) -> str:
    return "rpy2" if r_version >= _R_FOR_NEWEST_RPY2 else "rpy2==3.5.17"


def _r_version() -> tuple[int, ...] | None:
    home = os.environ.get("R_HOME")
    program = shutil.which("R", path=Path(home, "bin") if home else None)
    if program is None:
        return None
    banner = subprocess.run([program, "--version"], capture_output=True, text=True)
    found = re.search(r"(\d+)\.(\d+)\.(\d+)", banner.stdout + banner.stderr)
    return tuple(map(int, found.groups())) if found else None
