"""The quantiles beside SciPy's, the mpmath backend, and working memory."""

from collections.abc import Iterator

import mpmath
import numpy as np
from numpy.typing import NDArray
from scipy import special

from dpci_port import adjustedlambdaprime, qlambdap, qt

from .measure import Result, best_times, memory, peak_memory, speed_up, within

_COUNT = 100_000
_MANY = 10_000_000


def ordinary_inputs(count: int) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """df from 9 to 200, and |ncp| up to 1.5√df."""
    rng = np.random.default_rng(2021)
    df = rng.uniform(9, 200, count)
    return df, rng.uniform(-1.5, 1.5, count) * np.sqrt(df)


def time_of_nctdtrit() -> float:
    """Of one value, which other topics use as their yardstick."""
    df, ncp = ordinary_inputs(10_000)
    return best_times(lambda: special.nctdtrit(df, ncp, 0.025))[0] / df.size


def run() -> Iterator[Result]:
    df, ncp = ordinary_inputs(_COUNT)
    *ours, scipy = best_times(
        lambda: qt(0.025, df, ncp),
        lambda: qlambdap(0.025, df, ncp),
        lambda: special.nctdtrit(df, ncp, 0.025),
    )
    for name, time in zip(("qt", "qlambdap"), ours, strict=True):
        task = f"`{name}`, each of {_COUNT:,}"
        yield speed_up(task, time / _COUNT, "SciPy's `nctdtrit`", scipy / _COUNT, at_least=10)

    with mpmath.workdps(30):
        precise, fast = best_times(
            lambda: adjustedlambdaprime("0.5", "0.3", 1, 1, 25, "0.95", backend="mpmath"),
            lambda: adjustedlambdaprime(0.5, 0.3, 1, 1, 25),
        )
    yield within("one interval to 30 digits", precise, "the `fast` backend", fast, at_most=1)

    dp, r = np.random.default_rng(2021).uniform(-0.9, 0.9, (2, _MANY))
    peak = peak_memory(lambda: adjustedlambdaprime(dp, r, 1, 2, 25))
    results = 2 * dp.nbytes
    task = f"working memory, {_MANY:,} intervals"
    yield memory(task, peak - results, "their limits", results, at_most=200e6)
