"""A simulation's running sums on disk, so that it can go on after a kill."""

import json
import os
import time
from pathlib import Path
from typing import Any

import numpy as np

from .._atomic import atomic_output
from .._distributions.arguments import Array

_FORMAT = "dpci-port checkpoint"
_VERSION = 1
_SECONDS_BETWEEN_SAVES = 1.0


class Checkpoint:
    """A JSON file with the settings, the number of jobs done and their sums."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._path = Path(path).expanduser()
        self._stored = self._read() if self._path.exists() else None
        self._settings: dict[str, Any] = {}
        self._next_save = 0.0

    @property
    def seed(self) -> Any:
        """The stored run's seed, for a caller who gave none."""
        return self._stored and self._stored["settings"].get("seed")

    def resume(self, settings: dict[str, Any], sums: Array) -> int:
        """Load the stored sums into `sums`, and return the number of jobs that they cover."""
        self._settings = json.loads(json.dumps(settings))
        if self._stored is None:
            self.save(0, sums)  # a path that cannot be written fails before the work, not after
            return 0
        theirs = self._stored["settings"]
        if other := [name for name, ours in self._settings.items() if theirs.get(name) != ours]:
            raise ValueError(
                f"the checkpoint {self._path} is from a run with other settings "
                f"({', '.join(other)}); use the same settings, or another file"
            )
        try:
            sums[...] = np.array(self._stored["sums"], dtype=float).reshape(sums.shape)
        except (TypeError, ValueError):
            raise self._unreadable() from None
        return int(self._stored["jobs_done"])

    def save(self, jobs_done: int, sums: Array, *, only_if_due: bool = False) -> None:
        started = time.monotonic()
        if only_if_due and started < self._next_save:
            return
        content = {
            "format": _FORMAT,
            "version": _VERSION,
            "settings": self._settings,
            "jobs_done": jobs_done,
            "sums": [repr(x) for x in sums.ravel().tolist()],  # as text, since JSON has no inf
        }
        with atomic_output(self._path) as file:
            file.write(json.dumps(content).encode())
        finished = time.monotonic()
        self._next_save = finished + max(_SECONDS_BETWEEN_SAVES, 50 * (finished - started))

    def _read(self) -> dict[str, Any]:
        try:
            stored = json.loads(self._path.read_bytes())
        except ValueError:
            raise self._unreadable() from None
        if not isinstance(stored, dict) or stored.get("format") != _FORMAT:
            raise self._unreadable()
        if stored.get("version") != _VERSION:
            raise ValueError(
                f"the checkpoint {self._path} has format version {stored.get('version')}, "
                f"and this release reads version {_VERSION}; upgrade dpci-port"
            )
        kinds = {"settings": dict, "jobs_done": int, "sums": list}
        if not all(isinstance(stored.get(name), kind) for name, kind in kinds.items()):
            raise self._unreadable()
        return stored

    def _unreadable(self) -> ValueError:
        return ValueError(f"{self._path} is not a checkpoint, or is damaged; name another file")
