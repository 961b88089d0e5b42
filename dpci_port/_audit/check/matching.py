"""Which readings fit each claim, searched in the order that saves the most work."""

from typing import NamedTuple

import numpy as np

from ..._methods.ranges import Array
from .conventions import IN_R, IS_USUAL, READINGS, Reading
from .naming import deciding, to_try
from .r_range import RangesOfR, ranges_of_r
from .search import Search, Trials

_CONVENTION = np.unique([reading.name for reading in READINGS], return_inverse=True)[1]


class Fit(NamedTuple):
    reading: Reading
    reversed: bool
    decides: bool  # the claim names its method, or names none
    certain: bool  # it rests on no statistic that the claim leaves out


class Evidence(NamedTuple):
    fits: list[Fit]  # those that decide come first, and the plainest first among them
    ranges_of_r: RangesOfR  # empty unless the claim lacks r
    statistics_agree: bool


def gather_evidence(search: Search) -> list[Evidence]:
    """The evidence on each claim. The arrays here have a flag for each claim and reading."""
    tried = np.array([to_try(claim) for claim in search.claims])
    decides = np.array([deciding(claim) for claim in search.claims])
    determined = search.determined()
    wants_r = np.array([c.lacks_r and (c.has("lower") or c.has("upper")) for c in search.claims])

    certain = _certain_fits(search, tried & decides & determined)
    possible = _possible_fits(search, tried & decides & ~determined, certain.claim, wants_r)
    unnamed = _certain_fits(search, tried & ~decides & determined)
    ranges = ranges_of_r(search, possible.take(wants_r[possible.claim]))

    fits = _by_claim(certain.join(possible).join(unnamed), decides, determined)
    return list(map(Evidence, fits, ranges, search.statistics_agree.tolist()))


def _certain_fits(search: Search, wanted: Array) -> Trials:
    """R's approximations are tried only for conventions that do not fit without them."""
    exact = search.fits(wanted & ~IN_R)
    fitted = np.zeros((len(wanted), _CONVENTION.max() + 1), dtype=bool)
    fitted[exact.claim, _CONVENTION[exact.reading]] = True
    return exact.join(search.fits(wanted & IN_R & ~fitted[:, _CONVENTION]))


def _possible_fits(search: Search, wanted: Array, settled: Array, wants_r: Array) -> Trials:
    """Fits for some value of what a claim leaves out.

    One is enough to spare a claim the verdict "inconsistent", so the rarer readings are tried only
    while it has none. A range of r, though, has to cover the variants too.
    """
    unsettled = np.ones(len(wanted), dtype=bool)
    unsettled[settled] = False

    def attempt(chosen: Array) -> Trials:
        fits = search.fits(wanted & chosen)
        unsettled[fits.claim] = False
        return fits

    fits = attempt(np.outer(wants_r, ~IN_R))
    for readings in (IS_USUAL, ~IS_USUAL & ~IN_R):
        fits = fits.join(attempt(np.outer(unsettled & ~wants_r, readings)))
    return fits.join(attempt(np.outer(unsettled, IN_R)))


def _by_claim(trials: Trials, decides: Array, determined: Array) -> list[list[Fit]]:
    fits: list[list[Fit]] = [[] for _ in decides]
    distinct = np.unique(np.column_stack([trials.claim, trials.reversed, trials.reading]), axis=0)
    for claim, is_reversed, reading in distinct:
        flags = is_reversed, decides[claim, reading], determined[claim, reading]
        fits[claim].append(Fit(READINGS[reading], *map(bool, flags)))
    for each in fits:
        each.sort(key=lambda fit: (not fit.decides, len(fit.reading.words) + fit.reversed))
    return fits
