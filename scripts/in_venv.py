"""Run a command in the project's own environment, `.venv`, setting that up first if need be.

python scripts/in_venv.py dpci ci examples/sleep.csv
python scripts/in_venv.py pytest
"""

import hashlib
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
EXTRAS = {"dpci": "plot", "ruff": "test,lint", "mypy": "test,lint"}  # any other command: "test"


def set_up(extras: str) -> None:
    """A stamp for each set of extras saves asking pip again until the project's needs change."""
    needs = hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest()
    stamp = ENVIRONMENT / f"installed-{extras}"
    if stamp.exists() and stamp.read_text() == needs:
        return
    print(f"Installing dpci-port[{extras}] into .venv ...", file=sys.stderr)
    if shutil.which("pip", path=PROGRAMS) is None:
        venv.create(ENVIRONMENT, with_pip=True)
    install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable"]
    subprocess.run([PROGRAMS / "python", *install, f".[{extras}]"], cwd=ROOT, check=True)
    stamp.write_text(needs)


def main() -> int:
    if len(sys.argv) < 2 or sys.argv[1].startswith("-"):
        print(__doc__, file=sys.stderr)
        return 2
    command, *arguments = sys.argv[1:]
    try:
        set_up(EXTRAS.get(command, "test"))
    except subprocess.CalledProcessError:
        sys.exit("error: the set-up failed; it needs Python 3.11 or newer, with venv and pip")
    program = shutil.which(command, path=PROGRAMS)
    if program is None:
        sys.exit(f"error: .venv has no command {command!r}")
    return subprocess.run([program, *arguments]).returncode


if __name__ == "__main__":
    sys.exit(main())
