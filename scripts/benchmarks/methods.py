"""The bootstrap beside SciPy's, and r*."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy import stats

from dpci_port import adjustedlambdaprime, paired, rstar, simulate

from .measure import Result, best_times, memory, peak_memory, speed_up, within

_SCIPY = "`scipy.stats.bootstrap`"
_SIMULATED = 1000
_INTERVALS = 10_000


def d_p(x: NDArray[np.float64], y: NDArray[np.float64], axis: int) -> NDArray[np.float64]:
    return (x - y).mean(axis) / np.sqrt((x.var(axis, ddof=1) + y.var(axis, ddof=1)) / 2)


def run() -> Iterator[Result]:
    rng = np.random.default_rng(2021)
    x, y = rng.normal(size=(2, 100_000))
    alone, simulated, scipy = best_times(
        lambda: paired(x[:50], y[:50], method="bca", rng=1),
        lambda: simulate("bca", delta=0.5, n=50, rho=0.5, replications=_SIMULATED, rng=1),
        lambda: stats.bootstrap((x[:50], y[:50]), d_p, paired=True, n_resamples=10_000, rng=1),
        repeats=9,
    )
    yield speed_up("BCa, 50 pairs, 10,000 resamples", alone, _SCIPY, scipy, at_least=2)
    yield speed_up("the same in `simulate`", simulated / _SIMULATED, _SCIPY, scipy, at_least=10)
    peak = peak_memory(lambda: paired(x, y, method="bca", rng=1))
    task = "memory of BCa, 100,000 pairs, 10,000 resamples"
    yield memory(task, peak, "the scores", x.nbytes + y.nbytes, at_most=500e6)

    dp, r = rng.uniform(-1.5, 1.5, _INTERVALS), rng.uniform(-0.9, 0.9, _INTERVALS)
    n = rng.integers(10, 101, _INTERVALS)
    ours, default = best_times(
        lambda: rstar(dp, r, 1, 1.2, n), lambda: adjustedlambdaprime(dp, r, 1, 1.2, n)
    )
    task = f"`rstar`, each of {_INTERVALS:,}"
    yield within(task, ours / dp.size, "`adjustedlambdaprime`", default / dp.size, at_most=100e-6)
