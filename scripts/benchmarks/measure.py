"""What the benchmarks share: timing beside a peer, and one line of the report."""

import math
import time
import tracemalloc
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
        task,
        duration(ours),
        peer_text,
        f"{ratio:,.{int(ratio < 100)}f}× as fast",
        target,
        ratio >= at_least,
    )


def cost(task: str, ours: float, peer_name: str, peer: float, at_most: float) -> Result:
    ratio = ours / peer
    peer_text, target = f"{peer_name}: {duration(peer)}", f"≤ {at_most:g}×"
    return Result(
        task, duration(ours), peer_text, f"{ratio:.2f}× the time", target, ratio <= at_most
    )


def within(task: str, ours: float, peer_name: str, peer: float, at_most: float) -> Result:
    """For a target in seconds. The ratio is what carries over to another machine."""
    peer_text, ratio = f"{peer_name}: {duration(peer)}", f"{ours / peer:,.3g}× the time"
    return Result(task, duration(ours), peer_text, ratio, f"≤ {duration(at_most)}", ours <= at_most)


def peak_memory(task: Callable[[], object]) -> int:
    """The most bytes that the task holds at once, its result included."""
    tracemalloc.start()
    try:
        task()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def memory(task: str, ours: int, peer_name: str, peer: int, at_most: float) -> Result:
    ours_text, peer_text, limit = (f"{size / 1e6:,.0f} MB" for size in (ours, peer, at_most))
    ratio = f"{ours / peer:.2g}× the memory"
    return Result(
        task, ours_text, f"{peer_name}: {peer_text}", ratio, f"≤ {limit}", ours <= at_most
    )
