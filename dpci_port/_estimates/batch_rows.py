"""Reading the results of `batch` row by row, for sentences and figures."""

from collections.abc import Hashable, Iterator

import pandas as pd

from .._cells import cell_text, require_column
from .batch_columns import RESULTS, STATISTICS
from .result import Estimate
from .table import get_method

_FIELDS = ("r", *RESULTS[:-1])


def own_columns(results: pd.DataFrame) -> list[Hashable]:
    """The user's columns that are not statistics."""
    return [name for name in results if name not in (*STATISTICS, *RESULTS)]


def study_labels(results: pd.DataFrame, column: Hashable = None) -> list[str]:
    """Each row's name: from `column`, else from the user's first column, else from the index."""
    if column is None:
        # R's row names come first, but are mostly just numbers.
        column = min(own_columns(results), key=lambda name: name == "row name", default=None)
    index = results.index
    prefix = f"{index.name} " if index.name and index.dtype.kind in "iu" else ""
    places = [prefix + " ".join(map(str, row)) for row in index.to_frame().to_numpy()]
    if column is None:
        return places
    names = map(cell_text, results[require_column(results, column)])
    return [name.strip() or place for name, place in zip(names, places, strict=True)]


def estimates_in(results: pd.DataFrame) -> Iterator[Estimate | None]:
    """Each row as an `Estimate`, or None where it could not be computed."""
    if lacking := [name for name in ("n", *_FIELDS) if name not in results]:
        raise ValueError(f"results must come from `batch`, but have no {', '.join(lacking)}")
    for n, rho, *values in results.reindex(columns=["n", "rho", *_FIELDS]).itertuples(False, None):
        row = dict(zip(_FIELDS, values, strict=True))
        if pd.isna(row["d"]):
            yield None
            continue
        method = get_method(row["method"])
        notes = tuple(filter(None, [method.advice(n)]))
        known_rho = rho if "rho" in method.needs else None
        yield Estimate(n=int(n), kind=method.kind, rho=known_rho, notes=notes, **row)
