"""The sentences that go with a verdict."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from .claims import RESULTS, Claim
from .matching import Fit
from .nearest import Nearest
from .r_range import RangesOfR
from .region import against_the_means

BOOTSTRAP = "A bootstrap interval cannot be recomputed from statistics"
IS_DZ = "The printed d is d_z, over the SD of the differences; it is not d_p."
_PIVOTS_OF_D = {"mote", "dz", "drm"}  # one formula, which ignores r, for three kinds of d
_MOST_NAMED = 4


def some_of(names: Iterable[str]) -> str:
    """A few of the conventions, for a sentence that a long list would drown."""
    distinct = list(dict.fromkeys(names))
    if len(distinct) <= _MOST_NAMED:
        return ", ".join(distinct)
    shown = distinct[: _MOST_NAMED - 1]
    return f"{', '.join(shown)} and {len(distinct) - len(shown)} others"


def on_printing(claim: Claim) -> Iterator[str]:
    """Where a number was not taken quite as a reader might take it."""
    for name in ("t", "dp"):
        if against_the_means(claim, name):
            yield f"{name} has the sign of the reversed subtraction, so only its size is used."
    halves = {name: claim.numbers[name].half for name in RESULTS if claim.has(name)}
    finest = min(filter(None, halves.values()), default=0)
    for name, half in halves.items():
        if half > finest and half >= 0.05:  # as when a spreadsheet has dropped a zero
            text = claim.numbers[name].text
            yield f"{name} = {text} has fewer decimals than the rest, so it is taken as ±{half:g}."


def on_matches(claim: Claim, matches: Mapping[str, Fit]) -> Iterator[str]:
    """What had to be allowed for the matches to fit."""
    names_by_words: dict[str, list[str]] = {}
    for name, fit in matches.items():
        departures, method = _departures(fit), fit.reading.method
        if name == "cohensdplibrary" and method and method.name in matches:
            del departures[0]  # which method it has a version of is then plain
        for words in departures:
            names_by_words.setdefault(words, []).append(name)
    for words, names in names_by_words.items():
        who = "every match" if len(names) == len(matches) > 1 else ", ".join(names)
        yield f"For {who}: {words}."
    if {fit.reading.scale for fit in matches.values()} == {"d_z"}:
        yield IS_DZ
    elif "mote" in matches and matches.keys() <= _PIVOTS_OF_D and not claim.has("mx", "my"):
        yield "A d_z of this size has the same interval, so the number given as dp may be d_z."


def on_possible(claim: Claim, fits: Sequence[Fit]) -> str:
    """What can be said of a claim that gives too little for a verdict."""
    if fits[0].reading.interval is None:
        return f"{BOOTSTRAP}{'; d does not contradict them' if claim.has('d') else ''}."
    return f"What is given does not rule out {some_of(fit.reading.name for fit in fits)}."


def on_r(ranges: RangesOfR) -> Iterator[str]:
    for scale, (least, greatest) in ranges.items():
        yield f"As {scale}, it would be explained by r between {least:.2f} and {greatest:.2f}."


def on_nearest(claim: Claim, nearest: Nearest) -> Iterator[str]:
    words = _departures(nearest)
    if nearest.reading.interval is None:
        yield f"{BOOTSTRAP}, so only d was compared."
    elif claim.lacks_r:
        yield "No value of r would explain it."
        words.append(f"r is taken as {nearest.r:.2f}")
    if words:
        yield f"For the recomputed values: {'; '.join(words)}."
    if nearest.noisy_in_r:
        yield "R's own limits for such a study can be rounding noise, which cannot be recomputed."


def _departures(fit: Fit | Nearest) -> list[str]:
    """How the fit differs from its convention's usual form."""
    return [*fit.reading.words, *["the subtraction is reversed, y − x"] * fit.reversed]
