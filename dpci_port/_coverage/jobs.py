"""Running jobs on any executor, and getting their results back in order."""

import collections
import contextlib
import itertools
import multiprocessing
import os
import signal
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from typing import Any, TypeVar

from .._errors import import_extra, warn

T = TypeVar("T")

_IN_FLIGHT = 1000  # keeps a large cluster busy, while memory stays flat however many jobs follow
_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


def in_order(
    function: Callable[..., T], jobs: Iterable[tuple[Any, ...]], executor: Executor | None
) -> Iterator[T]:
    """`function(*job)` for each job. The fixed order makes sums the same on any executor."""
    if executor is None:
        yield from itertools.starmap(function, jobs)
        return
    waiting: collections.deque[Future[T]] = collections.deque()
    try:
        for job in jobs:
            waiting.append(executor.submit(function, *job))
            while waiting and (len(waiting) >= _IN_FLIGHT or waiting[0].done()):
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        for future in waiting:
            future.cancel()


@contextlib.contextmanager
def open_executor(workers: int | None, scheduler: str | None = None) -> Iterator[Executor | None]:
    """A Dask cluster, or local processes (by default one a core); None for a single worker."""
    if scheduler is not None:
        distributed = import_extra("distributed", "dask", "--scheduler")
        with distributed.Client(scheduler, timeout=10, set_as_default=False) as client:
            if not client.nthreads():
                warn(f"the scheduler at {scheduler} has no workers yet; waiting", UserWarning)
            yield client.get_executor(pure=False)
        return
    workers = _cores() if workers is None else workers
    if workers < 1:
        raise ValueError(f"workers must be at least 1; got {workers}")
    if workers == 1:
        yield None
        return
    # Each worker has a core to itself, so threads in its linear algebra would only compete.
    unset = [name for name in _THREAD_LIMITS if name not in os.environ]
    os.environ.update(dict.fromkeys(unset, "1"))
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _start_worker)
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)
        for name in unset:
            del os.environ[name]


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _start_worker() -> None:
    """Leave Ctrl-C to the parent, warn in one line as it does, and do not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    warnings.formatwarning = lambda message, *_, **__: f"warning: {message}\n"

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=follow_parent, daemon=True).start()
