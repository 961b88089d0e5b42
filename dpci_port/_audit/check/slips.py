"""Likely slips behind an inconsistent claim. Each is undone, and told if the claim then fits."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .claims import RESULTS, Claim
from .conventions import IN_R, READINGS, Reading
from .naming import deciding, to_try
from .notes import IS_DZ, some_of
from .search import Search

_USUAL_LEVELS = (0.90, 0.95, 0.99)


class _Mended(NamedTuple):
    claim: Claim
    sentence: str  # "{}" stands for the conventions that then fit
    last_resort: bool = False  # it names no cause, so it is told only if nothing else does


def find_slips(claims: Sequence[Claim]) -> list[list[str]]:
    """For each claim, a sentence on its d alone, and one for each slip that would explain it."""
    sentences = [[sentence] if sentence else [] for sentence in _about_d(claims)]
    attempts = [(i, mended) for i, claim in enumerate(claims) for mended in _mendings(claim)]
    fitting = _fitting([mended.claim for _, mended in attempts])
    explained = set()
    for (i, mended), readings in zip(attempts, fitting, strict=True):
        if readings and not (mended.last_resort and i in explained):
            explained.add(i)
            names = some_of(reading.name for reading in readings)
            sentences[i].append(mended.sentence.format(names))
    return sentences


def _fitting(claims: Sequence[Claim]) -> list[list[Reading]]:
    """The readings that fit each claim with nothing assumed."""
    readings: list[list[Reading]] = [[] for _ in claims]
    if claims:
        search = Search(claims)
        wanted = np.array([deciding(claim) & to_try(claim) for claim in claims])
        fits = search.fits(wanted & search.determined() & ~IN_R)
        for claim, reading in sorted(set(zip(fits.claim, fits.reading, strict=True))):
            readings[claim].append(READINGS[reading])
    return readings


def _about_d(claims: Sequence[Claim]) -> Iterator[str | None]:
    alone = [replace(claim.without("lower", "upper"), method="") for claim in claims]
    for claim, readings in zip(claims, _fitting(alone), strict=True):
        scales = {reading.scale for reading in readings}
        named = {READINGS[i].scale for i in np.flatnonzero(deciding(claim))}
        if not claim.has("d") or not scales:
            yield None
        elif "d_z" in scales and "d_p" not in scales and (not claim.method or "d_p" in named):
            yield IS_DZ
        elif scales & named:
            yield "The printed d follows from the statistics; the interval does not."
        else:
            yield f"The printed d is {readings[0].scale}, which {claim.method} does not estimate."


def _mendings(claim: Claim) -> Iterator[_Mended]:
    if not claim.has(*RESULTS):
        return
    for level in _USUAL_LEVELS:
        if level != claim.level:
            sentence = f"It fits as a {level:.0%} interval, not {100 * claim.level:g}% ({{}})."
            yield _Mended(replace(claim, level=level), sentence)
    yield from _misprints(claim)
    yield from _wrong_inputs(claim)


def _misprints(claim: Claim) -> Iterator[_Mended]:
    lower, upper = claim.numbers["lower"], claim.numbers["upper"]
    if lower.value > upper.value:
        swapped = claim.with_numbers(lower=upper, upper=lower)
        yield _Mended(swapped, "It fits with the two limits swapped ({}).")
    without_d = "The interval follows from the statistics ({}); the printed d does not go with it."
    yield _Mended(claim.without("d"), without_d)
    for name in RESULTS:
        number = claim.numbers[name]
        if number.value and math.isfinite(number.value):
            mended = claim.with_numbers(**{name: number.times(-1)})
            d, low, high = (mended.numbers[result].value for result in RESULTS)
            if low <= d <= high:
                yield _Mended(mended, f"It fits with the sign of {name} changed ({{}}).")


def _wrong_inputs(claim: Claim) -> Iterator[_Mended]:
    sizes = {"sx": claim.n, "sy": claim.n if math.isnan(claim.ny) else claim.ny}
    if sds := {k: claim.numbers[k].times(math.sqrt(n)) for k, n in sizes.items() if claim.has(k)}:
        yield _Mended(claim.with_numbers(**sds), "It fits if the SDs are standard errors ({}).")
    if claim.design != "paired":
        return
    unpaired = replace(
        claim.without("r", "t", "s_diff"), design="independent", ny=claim.n, method=""
    )
    yield _Mended(unpaired, "It fits as two independent groups, with the pairing ignored ({}).")
    sources_of_r = [name for name in ("r", "t", "s_diff") if claim.has(name)]
    if len(sources_of_r) > 1:
        for name in sources_of_r:
            yield _Mended(claim.without(name), f"It fits if {name} is left out ({{}}).")
    if claim.has("dp") and not claim.lacks_r:
        as_dz = claim.without("dp", "t").with_numbers(t=claim.numbers["dp"].times(claim.n**0.5))
        yield _Mended(replace(as_dz, method="dz"), "It fits if the number given as dp is d_z ({}).")
    if claim.has("mx", "my") or claim.has("dp"):
        as_given = claim.without("mx", "my", "t").with_numbers(dp=claim.numbers["d"])
        sentence = "The interval follows from the printed d, taken as d_p ({})."
        yield _Mended(as_given, sentence, last_resort=True)
