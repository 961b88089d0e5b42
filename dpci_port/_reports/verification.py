"""The checks of `dpci verify` as text, as records and as JUnit XML."""

from collections.abc import Sequence
from xml.etree import ElementTree

from .._audit.verify.checks import Check, Mismatch, mismatches_of
from .._audit.verify.regression import NOISE
from .._distributions.r.regimes import Regime
from .records import Record, as_table, grouped

_MOST_SHOWN = 20


def fixtures_text(checks: Sequence[Check]) -> str:
    comparisons = list(grouped(checks, lambda check: check.comparison))
    by_function = [
        {"function": function, "rows": _rows(own, comparisons[0]), **_worst_of_each(own)}
        for function, own in grouped(checks, lambda check: check.function).items()
    ]
    against_r = [check for check in checks if check.regime]
    groups = grouped(against_r, lambda check: check.regime)
    by_regime = [
        {
            "regime": regime,
            "rows": _rows(own, own[0].comparison),
            **_worst_of_each(own),
            "why R differs": own[0].cause,
        }
        for regime in (*(regime.name.lower() for regime in Regime), NOISE)
        if (own := groups.get(regime))
    ]
    unbounded = ", ".join(
        f"{sum(check.unbounded for check in own)} in {comparison}"
        for comparison, own in grouped(against_r, lambda check: check.comparison).items()
    )
    return _paragraphs(
        "Worst error by function (relative above 1; against R, without its rounding noise)",
        as_table(by_function, 0),
        "Worst difference from R by regime",
        as_table(by_regime, 0),
        f"Rows in which R may print anything, so that no bound applies: {unbounded}.",
        *_mismatch_lines(checks),
        _verdict(checks, _rows(checks, comparisons[0]), "are within their bounds"),
    )


def table_text(checks: Sequence[Check], tolerance: float) -> str:
    by_method = [
        {
            "method": check.function,
            "rows": check.rows,
            "worst error": f"{check.worst:.1e}",
            "mismatches": len(check.mismatches),
        }
        for check in checks
    ]
    verdict = _verdict(checks, sum(check.rows for check in checks), f"agree within {tolerance:g}")
    return _paragraphs(as_table(by_method, 0), *_mismatch_lines(checks), verdict)


def records(checks: Sequence[Check]) -> list[Record]:
    return [
        {
            "function": check.function,
            "comparison": check.comparison,
            "regime": check.regime or None,
            "rows": check.rows,
            "unbounded": check.unbounded,
            "worst_error": check.worst,
            "passed": not check.mismatches,
            "mismatches": [_sentence(mismatch) for mismatch in check.mismatches],
        }
        for check in checks
    ]


def junit(checks: Sequence[Check]) -> bytes:
    counts = {"tests": str(len(checks)), "failures": str(sum(bool(c.mismatches) for c in checks))}
    root = ElementTree.Element("testsuites", counts)
    suite = ElementTree.SubElement(root, "testsuite", counts, name="dpci verify", errors="0")
    for check in checks:
        name = ", ".join(filter(None, (check.function, check.comparison, check.regime)))
        case = ElementTree.SubElement(suite, "testcase", classname="dpci.verify", name=name)
        if check.mismatches:
            summary = f"{len(check.mismatches)} of {check.rows} rows differ"
            failure = ElementTree.SubElement(case, "failure", message=summary)
            failure.text = "\n".join(map(_sentence, check.mismatches))
        measured = f"rows: {check.rows}; worst error: {check.worst:.1e}"
        ElementTree.SubElement(case, "system-out").text = measured
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="utf-8", xml_declaration=True) + b"\n"


def _rows(checks: Sequence[Check], comparison: str) -> int:
    return sum(check.rows for check in checks if check.comparison == comparison)


def _worst_of_each(checks: Sequence[Check]) -> dict[str, str]:
    """By comparison. R's noise counts only where it stands alone, as it would hide the rest."""
    firm = [check for check in checks if check.regime != NOISE] or checks
    groups = grouped(firm, lambda check: check.comparison)
    return {name: f"{max(check.worst for check in own):.1e}" for name, own in groups.items()}


def _sentence(mismatch: Mismatch, joint: str = ". ") -> str:
    cause = f"{joint}Explained: {mismatch.cause}" if mismatch.cause else ""
    return mismatch.description + cause


def _mismatch_lines(checks: Sequence[Check]) -> list[str]:
    """Those that R does not explain come first, since they are the ones to look into."""
    mismatches = mismatches_of(checks)
    mismatches.sort(key=lambda mismatch: mismatch.cause is not None)
    lines = [_sentence(mismatch, "\n  ") for mismatch in mismatches[:_MOST_SHOWN]]
    if len(mismatches) > _MOST_SHOWN:
        lines.append(f"and {len(mismatches) - _MOST_SHOWN:,} more; --format json lists them all")
    return ["\n".join(lines)] if lines else []


def _verdict(checks: Sequence[Check], rows: int, success: str) -> str:
    mismatches = mismatches_of(checks)
    counted = f"{rows:,} row{'s' * (rows != 1)}"
    if not mismatches:
        return f"PASS: {counted}; all {success}."
    verdict = f"FAIL: {len(mismatches):,} mismatch{'es' * (len(mismatches) != 1)} in {counted}."
    if explained := sum(mismatch.cause is not None for mismatch in mismatches):
        verdict += f" Known behaviour of R explains {explained:,}."
    return verdict


def _paragraphs(*texts: str) -> str:
    return "\n\n".join(texts)
