"""From the readings that fit a claim to its verdict."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..._cells import name_key
from . import notes
from .claims import RESULTS, Claim
from .conventions import IS_BOOTSTRAP, READINGS
from .matching import Evidence, Fit, gather_evidence
from .naming import deciding, to_try
from .nearest import Nearest, find_nearest
from .search import Search
from .slips import find_slips


@dataclass
class Finding:
    """What `check` says of one claim."""

    verdict: str = "undetermined"
    matches: list[str] = field(default_factory=list)
    nearest: str | None = None
    recomputed_d: float = math.nan
    recomputed_lower: float = math.nan
    recomputed_upper: float = math.nan
    r_min: float = math.nan
    r_max: float = math.nan
    missing: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    error: str | None = None


def judge(claims: Sequence[Claim]) -> list[Finding]:
    """The finding for each claim."""
    testable = [claim for claim in claims if _is_testable(claim)]
    findings = iter(_judge_testable(testable) if testable else ())
    return [
        _with_order_checked(claim, next(findings) if _is_testable(claim) else _untested(claim))
        for claim in claims
    ]


def _with_order_checked(claim: Claim, finding: Finding) -> Finding:
    """Even where nothing can be recomputed, the three results must stand in order."""

    def exceeds(first: str, second: str) -> bool:
        numbers = claim.numbers
        return claim.has(first, second) and numbers[first].range[0] > numbers[second].range[1]

    if finding.verdict == "undetermined" and not finding.error:
        if exceeds("lower", "upper"):
            return Finding("inconsistent", notes=["The lower limit is above the upper limit."])
        if exceeds("lower", "d") or exceeds("d", "upper"):
            finding.notes.append("The printed d lies outside its own interval, which is unusual.")
    return finding


def _is_testable(claim: Claim) -> bool:
    return not _missing_sizes(claim) and any(map(claim.has, RESULTS))


def _untested(claim: Claim) -> Finding:
    if IS_BOOTSTRAP[deciding(claim)].all():
        return Finding(missing=["the raw scores"], notes=[f"{notes.BOOTSTRAP}."])
    return Finding(missing=_missing(claim))


def _judge_testable(claims: Sequence[Claim]) -> list[Finding]:
    search = Search(claims)
    findings = list(map(_finding, claims, gather_evidence(search)))
    failed = [i for i, finding in enumerate(findings) if finding.verdict == "inconsistent"]
    nearest = find_nearest(search, failed)
    for i, slips in zip(failed, find_slips([claims[i] for i in failed]), strict=True):
        findings[i].notes += [slip for slip in slips if slip not in findings[i].notes]
        if i in nearest:
            _add_nearest(findings[i], claims[i], nearest[i])
        elif search.statistics_agree[i]:  # so nothing fitted because nothing could be computed
            findings[i] = Finding(error="the numbers are too extreme to be recomputed")
    return findings


def _finding(claim: Claim, evidence: Evidence) -> Finding:
    matches = _matches(claim, evidence.fits)
    r_min, r_max = next(iter(evidence.ranges_of_r.values()), (math.nan, math.nan))
    finding = Finding(matches=list(matches), r_min=r_min, r_max=r_max)
    possible = [fit for fit in evidence.fits if fit.decides]
    usual_reading = READINGS[np.argmax(deciding(claim))]

    if any(fit.decides for fit in matches.values()):
        finding.verdict = "consistent"
    elif possible:
        is_bootstrap = possible[0].reading.interval is None
        finding.missing = ["the raw scores"] if is_bootstrap else _missing(claim)
        finding.notes.append(notes.on_possible(claim, possible))
    elif not evidence.statistics_agree:
        finding.verdict = "inconsistent"
        finding.notes.append("The statistics contradict each other, whatever the method.")
    elif not (deciding(claim) & to_try(claim)).any():
        finding.missing = ["rho"] if usual_reading.needs_rho and math.isnan(claim.rho) else []
        finding.notes.append(f"{usual_reading.obstacle(claim)}.")
    else:
        finding.verdict = "inconsistent"

    finding.notes += notes.on_r(evidence.ranges_of_r)
    finding.notes += [*notes.on_matches(claim, matches), *notes.on_printing(claim)]
    return finding


def _matches(claim: Claim, fits: list[Fit]) -> dict[str, Fit]:
    """The plainest fit of each convention that gives the whole claim with nothing assumed."""
    matches: dict[str, Fit] = {}
    for fit in fits:
        if fit.certain and claim.has(*RESULTS):
            alias = fit.reading.alias
            by_alias = alias and name_key(alias) == name_key(claim.method)
            matches.setdefault(alias if by_alias else fit.reading.name, fit)
    return matches


def _missing_sizes(claim: Claim) -> list[str]:
    sizes = {"nx": claim.n, "ny": claim.ny} if claim.design == "independent" else {"n": claim.n}
    return [name for name, size in sizes.items() if math.isnan(size)]


def _missing(claim: Claim) -> list[str]:
    missing = _missing_sizes(claim)
    means = [name for name in ("mx", "my") if not claim.has(name)]
    if means and not claim.has("dp"):
        missing.append(" and ".join(means) + (" (or dp)" if claim.design == "paired" else ""))
    sds = ("sx",) if claim.design == "one-sample" else ("sx", "sy")
    missing += [name for name in sds if not claim.has(name)]
    if claim.lacks_r:
        missing.append("r (or t or s_diff)")
    return missing + [name for name in RESULTS if not claim.has(name)]


def _add_nearest(finding: Finding, claim: Claim, nearest: Nearest) -> None:
    finding.nearest = nearest.reading.name
    printed = [claim.numbers[name].value if claim.has(name) else 0 for name in RESULTS]
    results = np.where(np.isinf(printed), printed, nearest.results).tolist()  # an open end stays
    finding.recomputed_d, finding.recomputed_lower, finding.recomputed_upper = results
    finding.notes += notes.on_nearest(claim, nearest)
