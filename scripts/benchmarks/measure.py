"""What the benchmarks share: timing beside a peer, and one line of the report."""

import math
import time
from collections.abc import Callable
from typing import NamedTuple


class Result(NamedTuple):
    task: str
    ours: str
    peer: str  # its name and its figure
    ratio: str
    target: str
    met: bool


def best_times(*tasks: Callable[[], object], repeats: int = 5) -> list[float]:
    """The least wall time of each task. They take turns, so a busy moment hits them all."""
    best = [math.inf] * len(tasks)
    for _ in range(repeats):
        for i, task in enumerate(tasks):
            start = time.perf_counter()
            task()
            best[i] = min(best[i], time.perf_counter() - start)
    return best


def duration(seconds: float) -> str:
    for unit, size in (("s", 1.0), ("ms", 1e-3)):
        if seconds >= size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds * 1e6:.3g} µs"


def speed_up(task: str, ours: float, peer_name: str, peer: float, at_least: float) -> Result:
    ratio = peer / ours
    peer_text, target = f"{peer_name}: {duration(peer)}", f"≥ {at_least:,g}×"
    return Result(
        task, duration(ours), peer_text, f"{ratio:,.1f}× as fast", target, ratio >= at_least
    )


def cost(task: str, ours: float, peer_name: str, peer: float, at_most: float) -> Result:
    ratio = ours / peer
    peer_text, target = f"{peer_name}: {duration(peer)}", f"≤ {at_most:g}×"
    return Result(
        task, duration(ours), peer_text, f"{ratio:.2f}× the time", target, ratio <= at_most
    )
