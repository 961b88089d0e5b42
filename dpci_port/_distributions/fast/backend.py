"""The `fast` backend: NumPy arrays in blocks, with the route to G chosen for each element."""

import functools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special

from ..._errors import NumericalError
from ..backend import Backend, Formula, Number, Pair
from . import Floats, adaptive, chi, grid, quantiles

_BLOCK = 32_768  # elements at a time; this bounds the working memory

# Rounding a shift of size s moves Φ's argument by s·1e-16. A density feels all of that, while a
# probability feels it only across Φ's step, which is narrow just when s is large.
_MAX_SHIFT = 1e12
_MAX_SHIFT_FOR_DENSITY = 1e6

_Kernel = Callable[["FastBackend", Floats, Floats, Floats], Floats]


def _elementwise(kernel: _Kernel) -> Callable[..., Number]:
    """Hand a kernel flat arrays, and turn its NaNs into an error."""

    @functools.wraps(kernel)
    def broadcasting(self: "FastBackend", first: Number, df: Number, center: Number) -> Number:
        table = np.empty((3, *np.broadcast(first, df, center).shape))
        table[0], table[1], table[2] = first, df, center
        columns = table.reshape(3, -1)
        result = np.empty(columns.shape[1])
        with np.errstate(all="ignore"):
            for start in range(0, result.size, 2 * _BLOCK):
                block = slice(start, start + 2 * _BLOCK)
                result[block] = kernel(self, *columns[:, block])
        if np.isnan(result).any():
            arguments = ", ".join(f"{x:.10g}" for x in columns[:, np.isnan(result).argmax()])
            raise NumericalError(
                f"{kernel.__name__}({arguments}) is beyond the range that double precision "
                "computes reliably (df from 0.1, noncentrality within ±1e6)"
            )
        return result.reshape(table.shape[1:])

    return broadcasting


class FastBackend(Backend):
    name = "fast"

    def numbers(self, values: NDArray[Any]) -> NDArray[Any]:
        # Integers stay as they are: `apply` converts them block by block, without a full copy.
        return values if values.dtype.kind in "iuf" else values.astype(float)

    def apply(
        self, formula: Formula, arguments: Sequence[NDArray[Any]], outputs: int
    ) -> tuple[NDArray[Any], ...]:
        broadcast = np.broadcast(*arguments)
        results = np.full((outputs, broadcast.size), np.nan)
        for start in range(0, broadcast.size, _BLOCK):
            block = slice(start, min(start + _BLOCK, broadcast.size))
            columns = np.empty((len(arguments), block.stop - start))
            for column, argument in zip(columns, arguments, strict=True):
                column[:] = _block_of(argument, broadcast.shape, block)
            missing = np.isnan(columns).any(axis=0)
            if not missing.any():
                results[:, block] = self._run(formula, columns)
            elif not missing.all():
                results[:, block][:, ~missing] = self._run(formula, columns[:, ~missing])
        return tuple(result.reshape(broadcast.shape) for result in results)

    def _run(self, formula: Formula, columns: Floats) -> tuple[Number, ...]:
        try:
            with np.errstate(over="raise", divide="raise", invalid="raise", under="ignore"):
                return formula(self, *columns)
        except FloatingPointError as error:
            raise NumericalError(
                f"the input is too extreme for double precision: {error}"
            ) from None

    def sqrt(self, x: Number) -> Number:
        return np.sqrt(x)

    def exp(self, x: Number) -> Number:
        return np.exp(x)

    def expm1(self, x: Number) -> Number:
        return np.expm1(x)

    def log1p(self, x: Number) -> Number:
        return np.log1p(x)

    def log_J(self, df: Number) -> Number:
        return chi.log_mean(df - 1.0) - 0.5 * np.log1p(1 / (df - 1.0))

    def qnorm(self, p: Number) -> Number:
        return special.ndtri(p)

    @_elementwise
    def dt(self, x: Floats, df: Floats, ncp: Floats) -> Floats:
        return _density("slope derivative", df, x, -ncp)

    @_elementwise
    def pt(self, q: Floats, df: Floats, ncp: Floats) -> Floats:
        return _probability(df, q, -ncp)

    @_elementwise
    def qt(self, p: Floats, df: Floats, ncp: Floats) -> Floats:
        return _quantile(p, df, -ncp, for_slope=True)

    @_elementwise
    def dlambdap(self, x: Floats, df: Floats, t: Floats) -> Floats:
        return _density("shift derivative", df, -t, x)

    @_elementwise
    def plambdap(self, q: Floats, df: Floats, t: Floats) -> Floats:
        return _probability(df, -t, q)

    @_elementwise
    def qlambdap(self, p: Floats, df: Floats, t: Floats) -> Floats:
        return _quantile(p, df, -t, for_slope=False)

    def both_tails(
        self, quantile: Callable[..., Number], tail: Number, df: Number, center: Number
    ) -> Pair:
        # One call for both halves the overhead, which is most of the cost of a single interval.
        centers = np.empty((2, *np.broadcast(tail, df, center).shape))
        centers[0], centers[1] = center, -center
        lower, mirrored = quantile(tail, df, centers)
        return lower, -mirrored


def _block_of(argument: NDArray[Any], shape: tuple[int, ...], block: slice) -> NDArray[Any]:
    if argument.size == 1:
        return argument.reshape(1)
    return argument[block] if len(shape) == 1 else np.broadcast_to(argument, shape).flat[block]


def _probability(df: Floats, slope: Floats, shift: Floats) -> Floats:
    least = np.full(df.size, grid.LEAST_PROBABILITY)
    result = grid.expand(df, slope, shift, least, in_slope=False)[0]
    infinite = np.isinf(slope) | np.isinf(shift)
    result[infinite] = (slope + shift)[infinite] > 0
    hard = ~(result >= least) & ~infinite
    if hard.any():
        result[hard] = np.exp(adaptive.log_integral("value", df[hard], slope[hard], shift[hard]))
    return _refuse_beyond(_MAX_SHIFT, slope, shift, np.minimum(result, 1))


def _density(quantity: adaptive.Quantity, df: Floats, slope: Floats, shift: Floats) -> Floats:
    result = np.zeros(df.size)
    finite = np.isfinite(slope) & np.isfinite(shift)
    result[finite] = np.exp(
        adaptive.log_integral(quantity, df[finite], slope[finite], shift[finite])
    )
    return _refuse_beyond(_MAX_SHIFT_FOR_DENSITY, slope, shift, result)


def _quantile(p: Floats, df: Floats, known: Floats, *, for_slope: bool) -> Floats:
    # Always solve in the smaller tail: 1 − G(slope, shift) = G(−slope, −shift).
    sign = np.where(p > 0.5, -1.0, 1.0)
    tail = np.minimum(p, 1 - p)
    endpoint = tail == 0
    tail[endpoint] = 0.5
    root = quantiles.solve(tail, df, sign * known, for_slope=for_slope)
    root[endpoint] = -np.inf
    return _refuse_beyond(_MAX_SHIFT, root, known, sign * root)


def _refuse_beyond(limit: float, slope: Floats, shift: Floats, result: Floats) -> Floats:
    """Rounding matters only where slope and shift are both large, and so can cancel."""
    result[np.minimum(abs(slope), abs(shift)) > limit] = np.nan
    return result
