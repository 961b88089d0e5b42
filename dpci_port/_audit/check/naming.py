"""Which readings a claim's `method` selects."""

import difflib
from functools import cache

import numpy as np

from ..._cells import name_key
from ..._methods.ranges import Array
from .claims import Claim
from .conventions import READINGS, Reading

# Names that papers give, and the conventions that they stand for.
_OTHER_NAMES = {
    "esci": ("bonett",),
    "statpsych": ("bonett",),
    "spss": ("dz",),
    "jasp": ("dz", "drm"),
    "toster": ("dz", "drm"),
}


def convention_names(design: str = "paired") -> list[str]:
    readings = [reading for reading in READINGS if reading.design == design]
    return list(dict.fromkeys([r.name for r in readings] + [r.alias for r in readings if r.alias]))


@cache
def selected_by(method: str, design: str) -> Array:
    """Which readings decide the verdict: those of the named method, or all if none is named."""
    key = name_key(method)
    chosen = np.array([r.design == design and _answers_to(r, key) for r in READINGS])
    if not chosen.any():
        known = {name.lower(): name for name in convention_names(design)}
        near = [known[name] for name in difflib.get_close_matches(key, known)]
        guess = f" (did you mean {' or '.join(near)}?)" if near else ""
        raise ValueError(
            f"unknown method {method[:40]!r} for the {design} design{guess}: leave it empty, or "
            f"name one of {', '.join(known.values())}"
        )
    return chosen


def deciding(claim: Claim) -> Array:
    return selected_by(claim.method, claim.design)


def to_try(claim: Claim) -> Array:
    """The deciding readings, and those that are mentioned beside them, if they apply."""
    applicable = np.array([reading.obstacle(claim) is None for reading in READINGS])
    return (deciding(claim) | selected_by("", claim.design)) & applicable


def _answers_to(reading: Reading, key: str) -> bool:
    if not key:
        return not reading.only_if_named
    if "boot" in key:
        return reading.interval is None
    if key in _OTHER_NAMES:
        return reading.name in _OTHER_NAMES[key]
    method = reading.method
    spellings = method.aliases if method and method.name == reading.name else ()
    return key in map(name_key, (reading.name, reading.alias, *spellings))
