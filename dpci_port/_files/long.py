"""Long data, with one score a row: choosing the conditions and gathering each person's scores."""

import re
from collections.abc import Hashable

import numpy as np
import pandas as pd

from .._cells import is_missing, listed, name_key, place, plain
from .spss import VALUE_LABELS

_WHOLE_WITH_POINT = re.compile(r"^(-?\d+)\.0*$")
_LEADING_ZEROS = re.compile(r"(?<![\d.])0+(?=\d)")


def natural_order(label: str) -> tuple[list[tuple[int, str]], str]:
    """A sort key under which "t2" comes before "t10"."""
    parts = re.split(r"([0-9]+)", label.casefold())
    return [(len(part) * (at % 2), part) for at, part in enumerate(parts)], label


def _label(cell: str) -> str:
    return _WHOLE_WITH_POINT.sub(r"\1", plain(cell))


def _labels(column: pd.Series) -> pd.Series:
    return column.map({cell: _label(cell) for cell in column.unique()}).astype(object)


def people_in(column: pd.Series) -> pd.Series:
    """Each row's id. A row without one cannot be paired, and is refused."""
    ids = _labels(column)
    for at in np.flatnonzero(ids.isin([name for name in ids.unique() if is_missing(name)]))[:1]:
        raise ValueError(
            f"{place(column, at)}: the id is missing; fill it in, or leave the row out with "
            "--skip-rows"
        )
    return ids


def conditions_in(table: pd.DataFrame, name: Hashable, notes: list[str]) -> pd.Series:
    """Each row's condition, under one spelling, for the rows that have one."""
    value_labels = table.attrs.get(VALUE_LABELS, {}).get(name, {})
    labels = _labels(table[name])
    if len(set(value_labels.values())) == len(value_labels):
        labels = labels.map(lambda code: value_labels.get(code, code))
    # "none" and "-" are likelier to name a control condition than to stand for a missing one.
    unknown = labels.isin(["", "NA", "NaN", "nan", "<NA>", "#N/A", "#NULL!", "."])
    if unknown.any():
        notes.append(f"Left out the rows with no {name!r}: {listed(labels.index[unknown])}.")
    return _merge_letter_case(labels[~unknown], notes)


def _merge_letter_case(labels: pd.Series, notes: list[str]) -> pd.Series:
    spellings: dict[str, list[str]] = {}
    for label in sorted(labels.unique()):
        spellings.setdefault(label.casefold(), []).append(label)
    if len(spellings) < 2:  # then the case is all that tells the conditions apart
        return labels
    for group in spellings.values():
        if len(group) > 1:
            notes.append(f"Took {listed(group)} for one condition.")
    return labels.map({label: group[0] for group in spellings.values() for label in group})


def choose_conditions(
    table: pd.DataFrame, conditions: pd.Series, x: object, y: object, least: int
) -> list[str]:
    """The conditions to compare, x first. Those not named are taken in sorted order."""
    levels = sorted(conditions.unique(), key=natural_order)
    codes = table.attrs.get(VALUE_LABELS, {}).get(conditions.name, {})
    named = [None if name is None else _level(levels, name, codes) for name in (x, y)]
    if named[0] is not None and named[0] == named[1]:
        raise ValueError(f"--x and --y both name the condition {named[0]!r}")
    if least == 1 and y is None and (named[0] is not None or len(levels) == 1):
        return [named[0] or levels[0]]
    rest = [level for level in levels if level not in named]
    if len(levels) < 2:
        raise ValueError(
            f"column {conditions.name!r} must hold two conditions, but has {listed(levels) or 0}"
        )
    if None in named and len(levels) > 2:
        raise ValueError(
            f"column {conditions.name!r} holds {len(levels)} conditions ({listed(levels)}): "
            "choose two with --x and --y"
        )
    return [name or rest.pop(0) for name in named]


def _level(levels: list[str], name: object, codes: dict[str, str]) -> str:
    label = _label(str(name))
    for spelling in (label, codes.get(label)):
        if spelling in levels:
            return spelling
    near = [level for level in levels if name_key(level) == name_key(label)]
    if len(near) != 1:
        raise ValueError(
            f"there is no condition {name!r}; the conditions are {listed(levels)}. With "
            "--condition, --x and --y name conditions, and --value names the column of scores"
        )
    return near[0]


def person_means(samples: list[pd.Series], notes: list[str]) -> list[pd.Series]:
    """Each person's mean in each sample of scores, which is indexed by id."""
    # Sorted first, so that the order of the rows cannot reach even the last bit of a mean.
    groups = [sample.sort_values().groupby(level=0) for sample in samples]
    if any(sample.index.has_duplicates for sample in samples):
        counts = pd.concat([group.count() for group in groups])
        least, most = counts[counts > 0].min(), counts.max()
        trials = f"{least} to {most}" if least < most else most
        notes.append(f"Averaged the repeated trials of each person and condition ({trials} each).")
        if lost := sum(int(sample.isna().sum()) for sample in samples):
            notes.append(f"Trials without a score, left out of those means: {lost}.")
    return [group.mean() for group in groups]


def _respelled_ids(first: pd.Series, second: pd.Series, notes: list[str]) -> dict[str, str]:
    """Ids without a partner that have one in another letter case, or with other leading zeros."""
    alone = []
    for ids in (first.index.difference(second.index), second.index.difference(first.index)):
        keys = pd.Series(ids, [_LEADING_ZEROS.sub("", name.casefold()) for name in ids])
        alone.append(keys[~keys.index.duplicated(keep=False)].to_dict())
    same = {name: alone[0][key] for key, name in alone[1].items() if key in alone[0]}
    if same:
        pairs = listed(f"{ours} = {theirs}" for theirs, ours in same.items())
        notes.append(f"Paired these ids despite their spelling: {pairs}.")
    return same


def pair_by_id(means: list[pd.Series], notes: list[str]) -> list[pd.Series]:
    """The samples in one order of ids, with NaN where a person lacks a score."""
    if len(means) == 2:
        means = [means[0], means[1].rename(index=_respelled_ids(means[0], means[1], notes))]
    ids = sorted({person for sample in means for person in sample.index}, key=natural_order)
    paired = [sample.reindex(ids) for sample in means]
    incomplete = paired[0].isna() | paired[-1].isna()
    if len(paired) == 2 and incomplete.all():
        raise ValueError(
            "no id has a score in both conditions; for separate groups, use --design independent"
        )
    if len(paired) == 2 and incomplete.any():
        notes.append(
            f"Ids without a score in both conditions: {listed(incomplete.index[incomplete])}."
        )
    return paired
