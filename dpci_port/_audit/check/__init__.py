"""Checking a published d and its interval against the published statistics.

`claims` reads the printed numbers, and `region` turns them into boxes of unrounded statistics.
`conventions` lists the readings: each convention with its variants. `search` looks in the boxes
for a point at which a reading gives the printed results, `matching` decides what to search, and
`verdicts` draws the conclusion, with `nearest`, `slips` and `notes` to explain it.
"""

from collections.abc import Hashable
from dataclasses import fields
from typing import Any

import numpy as np
import pandas as pd

from ..._cells import cell_text, find_column, find_level, listed
from ..._progress import progress
from .claims import COLUMNS, RESULTS, Claim, read_claim
from .naming import deciding
from .verdicts import Finding, judge

_BLOCK = 300  # claims at a time; this bounds the working memory
_RESULT_COLUMNS = [*(field.name for field in fields(Finding)), *RESULTS, "level", "method"]


def check(table: Any) -> pd.DataFrame:
    """Say for each reported effect size whether it follows from the reported statistics.

    A convention fits if some study analysed with it would round to all of the printed numbers,
    the statistics as well as d and the limits. "Inconsistent" is no accusation: the authors may
    have used a method that is not tried here, such as a bootstrap.

    Parameters
    ----------
    table
        A DataFrame, a list of dicts or one dict: a claim a row, with `d`, `lower`, `upper` and
        whichever of `n`, `mx`, `my`, `sx`, `sy`, `dp`, `r`, `t` and `s_diff` were printed.
        Optional: `id`, `level`, `alternative`, `method`, `rho`, `design`, `nx`, `ny` and `mu`.
        Give numbers as text, as `read_table` does: "0.50" is within 0.005, but the float 0.5
        only within 0.05.

    Returns
    -------
    A row for each claim, under the same index: `id`; `verdict` ("consistent", "inconsistent" or
    "undetermined"); `matches`, a list of the conventions that fit; `nearest` and `recomputed_d`,
    `recomputed_lower`, `recomputed_upper` if inconsistent; `r_min` and `r_max` if no correlation
    is given; the lists `missing` and `notes`; `error`, the reason why a row is unreadable; and the
    claim's own `d`, `lower`, `upper` (as text), `level` and `method`.

    Examples
    --------
    >>> claim = {"n": "18", "mx": "23.55", "my": "20.30", "sx": "2.70", "sy": "2.89", "r": ".70"}
    >>> result = check({**claim, "d": "1.16", "lower": "0.72", "upper": "1.75"})
    >>> result.verdict[0], result.matches[0]
    ('consistent', ['tprime'])
    """
    frame = _as_frame(table)
    rows = _rows(frame)
    records: list[dict[str, Any]] = []
    with progress(len(rows), "checking", "claims") as bar:
        for start in range(0, len(rows), _BLOCK):
            records += _check_block(rows[start : start + _BLOCK])
            bar.update(len(records) - start)
    result = pd.DataFrame(records, index=frame.index, columns=_RESULT_COLUMNS)
    ids = [row.get("id") for row in rows]
    result.insert(0, "id", [i if cell_text(i) else at for at, i in enumerate(ids, start=1)])
    return result


def claim_columns(table: pd.DataFrame) -> dict[str, Hashable]:
    """The label in `table` of each column that `check` reads."""
    labels = {name: find_column(table, name) for name in COLUMNS}
    labels["level"] = find_level(table)
    return {name: label for name, label in labels.items() if label is not None}


def _as_frame(table: Any) -> pd.DataFrame:
    if isinstance(table, pd.DataFrame):
        return table
    if isinstance(table, dict | pd.Series):
        is_one_claim = all(np.ndim(cell) == 0 for _, cell in table.items())
        return pd.DataFrame([dict(table)] if is_one_claim else table, dtype=object)
    if isinstance(table, list | tuple) and all(isinstance(row, dict) for row in table):
        return pd.DataFrame(list(table), dtype=object)
    raise ValueError(
        "table must be a DataFrame, a list of dicts or a dict (read a file with read_table); "
        f"got {type(table).__name__}"
    )


def _rows(frame: pd.DataFrame) -> list[dict[str, Any]]:
    labels = claim_columns(frame)
    if len(frame) and labels.keys().isdisjoint(RESULTS):
        found = listed(frame.columns)
        raise ValueError(f"a table of claims needs the columns d, lower and upper; it has {found}")
    # `array` keeps single-precision floats, whose digits would grow as doubles.
    columns = {name: frame[label].array for name, label in labels.items()}
    return [{name: cells[i] for name, cells in columns.items()} for i in range(len(frame))]


def _check_block(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    claims: dict[int, Claim] = {}
    records: dict[int, dict[str, Any]] = {}
    for i, row in enumerate(rows):
        try:
            claim = read_claim(row)
            deciding(claim)  # refuses an unknown method
            claims[i] = claim
        except ValueError as error:
            records[i] = vars(Finding(error=str(error)))
    # Ranges are NaN where they have no limit, and an extreme claim must not stop the others.
    with np.errstate(all="ignore"):
        findings = judge(list(claims.values()))
    for (i, claim), finding in zip(claims.items(), findings, strict=True):
        printed = {name: claim.numbers[name].text for name in RESULTS if claim.has(name)}
        records[i] = (
            vars(finding) | printed | {"level": claim.level, "method": claim.method or None}
        )
    return [records[i] for i in range(len(rows))]
