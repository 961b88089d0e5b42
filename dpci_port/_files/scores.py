"""The scores to compare, from a wide or a long table."""

from collections.abc import Collection, Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .._cells import cell_text, listed
from .._estimates.method import DESIGNS, choose
from .columns import (
    Floats,
    choose_column,
    id_column,
    is_named_id,
    looks_like_codes,
    refuse_near_numbers,
    score_columns,
    scores_in,
    suspect_code,
    unclear_columns,
)
from .long import choose_conditions, conditions_in, pair_by_id, people_in, person_means
from .numerals import holds_numbers
from .roles import names_a_factor
from .table import Source, read_table
from .totals import drop_totals

Name = str | int | None


@dataclass(frozen=True, eq=False)
class Scores:
    """Scores from a file, NaN where missing. For one sample, `y` and `y_label` are None."""

    x: Floats
    y: Floats | None
    x_label: str
    y_label: str | None
    notes: tuple[str, ...]


def read_scores(
    source: Source | pd.DataFrame,
    *,
    x: Name = None,
    y: Name = None,
    id: Name = None,
    condition: Name = None,
    value: Name = None,
    design: str = "paired",
    missing: Collection[str | float] | str | float = (),
    **options: Any,
) -> Scores:
    """Read the scores for `paired`, `independent` or `one_sample`.

    Parameters
    ----------
    source
        Whatever `read_table` reads, or a DataFrame.
    x, y
        In a wide table, the two score columns, by name or by number from 1; if there are just
        two, the first is x. In a long table, two conditions; if there are just two, the first
        in sorted order is x.
    id, condition, value
        The columns of a long table. Scores are paired by id, and a person's repeated trials in
        a condition are averaged. Independent groups need no id.
    design
        "paired", "independent" or "one-sample". One sample is one column or condition, or two
        paired ones whose differences are wanted.
    missing
        Codes that stand for a missing score, such as -99, besides the usual spellings.
    **options
        Those of `read_table`.

    Returns
    -------
    Scores
        The arrays `x` and `y`, their `x_label` and `y_label`, and `notes` on what was done.
    """
    design = choose("design", design, DESIGNS)
    codes = [missing] if isinstance(missing, str | float | int) else missing
    notes: list[str] = []
    table = drop_totals(_text_table(source, options), notes)
    columns = _distinct_columns(table, id=id, condition=condition, value=value)
    request = _Request(table, design, codes, notes, **columns)
    samples = _wide(request, x, y) if condition is None else _long(request, x, y)
    if id is not None:
        samples = _by_person(request, samples)
    first, *second = [sample.to_numpy(dtype=float) for sample in samples]
    x_label, *y_label = [str(sample.name) for sample in samples]
    return Scores(first, next(iter(second), None), x_label, next(iter(y_label), None), tuple(notes))


@dataclass(frozen=True)
class _Request:
    table: pd.DataFrame
    design: str
    missing: Collection[str | float]
    notes: list[str]
    id: Hashable = None
    condition: Hashable = None
    value: Hashable = None

    @property
    def least_samples(self) -> int:
        return 1 if self.design == "one-sample" else 2

    def scores(self, column: pd.Series, label: Hashable) -> pd.Series:
        scores = scores_in(column, self.missing)
        if (code := suspect_code(scores)) is not None:
            self.notes.append(
                f"{code:g} counts as a score of {label!r}. "
                f"If it stands for a missing one, say --missing={code:g}."
            )
        return pd.Series(scores, column.index, name=label)

    def unclear(self, cause: str) -> ValueError:
        return unclear_columns(self.table, cause, self.design)


def _text_table(source: Source | pd.DataFrame, options: dict[str, Any]) -> pd.DataFrame:
    if not isinstance(source, pd.DataFrame):
        return read_table(source, **options)
    if options:
        raise TypeError(f"{listed(options)} can be used with a file, but not with a DataFrame")
    # A named index, as pivot and groupby leave it, may hold the ids or the conditions.
    levels = [name for name in source.index.names if name not in (None, "row", *source.columns)]
    if levels:
        source = source.reset_index(levels)
    table = source.astype(object).map(cell_text).astype(object)
    return table if table.index.is_unique else table.reset_index(drop=True)


def _distinct_columns(table: pd.DataFrame, **names: Name | Hashable) -> dict[str, Hashable]:
    columns: dict[str, Hashable] = {}
    for option, name in names.items():
        if name is not None:
            column = choose_column(table, name)
            for other in (other for other in columns if columns[other] == column):
                raise ValueError(f"--{other} and --{option} both name the column {column!r}")
            columns[option] = column
    return columns


def _wide(request: _Request, x: Name, y: Name) -> list[pd.Series]:
    table = request.table
    if request.value is not None and (request.least_samples == 2 or (x, y) != (None, None)):
        raise request.unclear("--value needs --condition, the column that tells the scores apart")
    named = _distinct_columns(table, id=request.id, x=x, y=y, value=request.value)
    names = [named.get("x", named.get("value")), named.get("y")]
    if request.least_samples == 1 and names[0] is not None and y is None:
        names.pop()
    for name in (name for name in names if name is not None and is_named_id(table[name])):
        request.notes.append(f"Column {name!r} is used as scores, but its name suggests ids.")
    _check_one_row_each(request, guessing=None in names)
    if None in names:
        names = _fill_in(request, names)
    samples = [request.scores(table[name], name) for name in names]
    if request.design == "independent":  # the cells under the smaller group are not scores
        samples = [
            sample.iloc[: len(np.trim_zeros(table[sample.name].str.strip().to_numpy(bool), "b"))]
            for sample in samples
        ]
    return samples


def _check_one_row_each(request: _Request, guessing: bool) -> None:
    """Guard against a long table that is read as a wide one."""
    name = id_column(request.table)
    if request.id is not None or name is None or list(request.table).count(name) > 1:
        return
    ids = request.table[name].str.strip()
    repeated = ids[ids.duplicated() & (ids != "")].unique()
    cause = f"Column {name!r} is named like ids and repeats {listed(repeated[:3])}"
    if len(repeated) and guessing:
        raise request.unclear(f"{cause[0].lower()}{cause[1:]}, so a row is not one person")
    if len(repeated):
        request.notes.append(f"{cause}, but each row counts as a person: --id averages them.")


def _fill_in(request: _Request, names: list[Hashable]) -> list[Hashable]:
    """The names, with the table's other score columns for those that the user left open."""
    table = request.table
    given = [name for name in names if name is not None]
    free = score_columns(table, [request.id, *given], request.notes)
    found = given + free
    if len(found) < request.least_samples:
        refuse_near_numbers(table, request.missing)
    if not request.least_samples <= len(found) <= 2:
        raise request.unclear(_count_of_score_columns(table, found))
    for name, other in zip(found, reversed(found), strict=True):
        if name in free and looks_like_codes(table, name, other):
            raise request.unclear(f"column {name!r} seems to hold group codes, not scores")
    for factor in [name for name in table.columns if names_a_factor(name)][:1]:
        if request.design == "independent":
            raise request.unclear(f"the groups may be two columns, or those of column {factor!r}")
        if table[factor].nunique() > 1:
            request.notes.append(f"All rows form one sample, whatever their {factor!r}.")
    return [free.pop(0) if name is None else name for name in names[: len(found)]]


def _count_of_score_columns(table: pd.DataFrame, found: list[Hashable]) -> str:
    holds = {0: "no column holds", 1: "one column holds"}.get(len(found))
    text = f"{holds or f'{len(found)} columns hold'} scores" + f" ({listed(found)})" * bool(found)
    numeric = [name for name, column in table.items() if holds_numbers(column.iloc[:1000])]
    others = [name for name in numeric if name not in found]
    return text + f" besides the ids or codes in {listed(others)}" * (
        len(found) < 2 and bool(others)
    )


def _long(request: _Request, x: Name, y: Name) -> list[pd.Series]:
    table, value = request.table, request.value
    if value is None:
        found = score_columns(table, [request.id, request.condition], request.notes)
        if len(found) != 1:
            choices = listed(found or table.columns)
            raise ValueError(f"name the score column with --value, one of {choices}")
        value = found[0]
        request.notes.append(f"The scores are from column {value!r}.")
    conditions = conditions_in(table, request.condition, request.notes)
    levels = choose_conditions(table, conditions, x, y, request.least_samples)
    if request.id is None and request.design != "independent" and len(levels) == 2:
        raise ValueError(
            "scores in rows of their own are paired by id, never by their order: name the id "
            "column with --id or, for separate groups, use --design independent"
        )
    if others := sorted(set(conditions.unique()) - set(levels)):
        request.notes.append(f"Conditions not used: {listed(others)}.")
    cells = table[value].loc[conditions.index]
    return [request.scores(cells[conditions == level], level) for level in levels]


def _by_person(request: _Request, samples: list[pd.Series]) -> list[pd.Series]:
    ids = request.table[request.id]
    samples = [sample.set_axis(pd.Index(people_in(ids.loc[sample.index]))) for sample in samples]
    means = person_means(samples, request.notes)
    if request.design != "independent":
        return pair_by_id(means, request.notes)
    if request.condition is not None and len(means[0].index.intersection(means[1].index)):
        request.notes.append(
            "Some ids occur in both groups. If they are the same people, use --design paired."
        )
    return means
