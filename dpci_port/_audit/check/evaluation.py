"""Computing many readings at many points, and telling what each reading depends on."""

import contextlib
from collections.abc import Callable, Hashable
from functools import cache
from typing import Any

import numpy as np

from ..._distributions.backend import Backend, get_backend
from ..._distributions.faults import in_parts
from ..._distributions.r.backend import recording
from ..._errors import NumericalError
from ..._methods.ranges import Array
from .conventions import IS_BOOTSTRAP, READINGS, Reading
from .peers import Estimator, Interval
from .region import Sample, sample_at, scale_free


def _groups(key: Callable[[Reading], Hashable]) -> Array:
    """For each reading, the first reading with the same key."""
    first: dict[Hashable, int] = {}
    return np.array([first.setdefault(key(reading), i) for i, reading in enumerate(READINGS)])


SAME_ESTIMATE = _groups(lambda reading: reading.estimator)
SAME_LIMITS = _groups(lambda reading: (reading.interval, reading.backend))

_ON_FAST = _groups(lambda reading: (reading.estimator, reading.interval))

# Any point would do at which no two statistics happen to be related.
_GENERIC_POINT = np.array([0.83, 0.37, -0.91])
_STEP = 1e-4
_FLAT = 1e-5  # a slope below this is the error of the differences


def estimates(readings: Array, sample: Sample) -> Array:
    """Each point's d under its reading, as a column. NaN where it cannot be computed."""
    values = np.empty((len(readings), 1))
    for first in np.unique(SAME_ESTIMATE[readings]):
        rows = SAME_ESTIMATE[readings] == first
        values[rows] = _compute("fast", READINGS[first].estimator, sample.take(rows), 1)
    return values


def limits(readings: Array, sample: Sample) -> Array:
    """Each point's two limits under its reading. NaN where they cannot be computed."""
    values = np.full((len(readings), 2), np.nan)
    for first in np.unique(SAME_LIMITS[readings]):
        rows, reading = SAME_LIMITS[readings] == first, READINGS[first]
        if reading.interval:
            distinct, places = _distinct(sample.take(rows))
            values[rows] = _compute(reading.backend, reading.interval, distinct, 2)[places]
    return values


def results(readings: Array, sample: Sample) -> Array:
    return np.hstack([estimates(readings, sample), limits(readings, sample)])


def r_noise(reading: Reading, sample: Sample) -> float:
    """How far rounding may move the limits that R prints for one sample."""
    with recording() as accounts, contextlib.suppress(NumericalError):
        interval = reading.interval
        assert interval
        get_backend("r").apply(lambda be, _: interval(be, sample), [sample.n], 2)
    return max((float(account.noise.max()) for account in accounts), default=0)


def _distinct(sample: Sample) -> tuple[Sample, Array]:
    """The distinct points, and each point's place among them. Cells share their corners."""
    table = np.column_stack(sample)
    as_bytes = table.view(f"V{table[0].nbytes}").ravel()  # so that NaN equals NaN
    _, first, places = np.unique(as_bytes, return_index=True, return_inverse=True)
    return sample.take(first), places


def _compute(backend: str, part: Estimator | Interval, sample: Sample, outputs: int) -> Array:
    def formula(be: Backend, rows: Array) -> Any:
        # `apply` skips elements with a NaN, and a sample has NaN for what its design lacks.
        values = part(be, sample.take(rows.astype(int)))
        return values if outputs > 1 else (values,)

    def compute(rows: Array) -> Array:
        return np.column_stack(get_backend(backend).apply(formula, [rows], outputs))

    failed = np.full((1, outputs), np.nan)
    with recording():  # R's noise is no cause for a warning here
        values = np.vstack(in_parts(compute, np.arange(len(sample.n)), lambda *_: failed))
    return np.where(np.isfinite(values), values, np.nan)


@cache
def determined_by(given: tuple[bool, ...], design: str) -> Array:
    """Which readings are functions of the given quantities: the axes, then those of `scale_free`.

    A reading is one if it stays the same in every direction in which they all do. So t and n
    determine d_z, and d_p and t determine Algina and Keselman's interval, with no list of needs.
    """
    # The slopes along the three axes are central differences, from six points.
    points = _GENERIC_POINT + _STEP * np.vstack([np.eye(3), -np.eye(3)])
    n, rho, tail = 13, 0.4, 0.025
    ny = n if design == "independent" else np.nan
    sample = sample_at(points, np.tile([n, ny, rho, tail], (6, 1)))
    known = np.hstack([points, scale_free(sample)])[:, list(given)]
    free_directions = _unchanging(_slopes(known))

    determined = np.array([reading.design == design for reading in READINGS]) & ~IS_BOOTSTRAP
    if free_directions.size:
        rows = np.flatnonzero(determined)
        values = results(_ON_FAST[rows].repeat(6), sample.take(np.tile(np.arange(6), len(rows))))
        changes = free_directions @ _slopes(values.reshape(len(rows), 6, 3))
        determined[rows] = abs(changes).max(axis=(1, 2)) < _FLAT
    return determined


def _slopes(values: Array) -> Array:
    return (values[..., :3, :] - values[..., 3:, :]) / (2 * _STEP)


def _unchanging(slopes: Array) -> Array:
    """As rows, the directions in which no column of `slopes` changes."""
    directions, sizes, _ = np.linalg.svd(np.hstack([slopes, np.zeros((3, 3))]))
    return directions.T[sizes < _FLAT]
