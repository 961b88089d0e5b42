"""Measure `check` on claims that are simulated from raw scores and rounded as a paper would.

Run it from the root of the repository: python -m scripts.measure_check [--claims N] [--seed N]
"""

import argparse
import time
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from dpci_port import check
from dpci_port._audit.check import evaluation
from dpci_port._audit.check.claims import RESULTS
from dpci_port._audit.check.conventions import READINGS
from dpci_port._audit.check.region import sample_at

USUAL = ("mx", "my", "sx", "sy", "r")
# What else a paper may print; the first five determine every convention.
PATTERNS = (
    USUAL,
    ("mx", "my", "sx", "sy", "t"),
    ("mx", "my", "sx", "sy", "s_diff"),
    ("dp", "sx", "sy", "r"),
    ("mx", "my", "sx", "sy", "dp", "r", "t", "s_diff"),
    ("mx", "my", "sx", "sy"),
    ("mx", "my", "s_diff"),
    ("dp", "r"),
    ("t",),
)
PAIRED = [i for i, r in enumerate(READINGS) if r.design == "paired" and not r.only_if_named]
# Each convention in its usual form; knownrho would need a column that papers do not have.
PLAIN = list(
    {READINGS[i].name: i for i in reversed(PAIRED) if READINGS[i].name != "knownrho"}.values()
)


def simulate_studies(
    rng: np.random.Generator, count: int, readings: Sequence[int], *, harsh: bool = False
) -> pd.DataFrame:
    """Unrounded statistics of normal scores, with the results of a reading drawn for each."""
    studies = pd.DataFrame([_study(rng, harsh) for _ in range(count)])
    studies["level"] = rng.choice([0.9, 0.95, 0.99], count) if harsh else 0.95
    chosen = rng.choice(readings, count)
    points = np.c_[studies.dp, np.log(studies.sx / studies.sy), np.log1p(-studies.r)]
    settings = np.c_[studies.n, np.full(count, np.nan), studies.rho, (1 - studies.level) / 2]
    studies[list(RESULTS)] = evaluation.results(chosen, sample_at(points, settings))
    studies["source"] = [READINGS[i].name for i in chosen]
    # R's normal approximation has no finite limit in a few tiny samples.
    return studies.dropna().reset_index(drop=True)


def _study(rng: np.random.Generator, harsh: bool) -> dict[str, float]:
    n = round(np.exp(rng.uniform(*np.log([5, 1000] if harsh else [8, 200]))))
    rho = np.tanh(rng.uniform(-1.5, 3.5)) if harsh else rng.uniform(-0.3, 0.9)
    delta = rng.normal(0, 1.2 if harsh else 0.6)
    sd = np.exp(rng.uniform(*np.log([0.7, 20])))
    first, noise = rng.standard_normal((2, n))
    x = 20 + sd * (first + delta)
    y = 20 + sd * np.exp(rng.normal(0, 0.2)) * (rho * first + np.sqrt(1 - rho**2) * noise)
    sx, sy, s_diff = (np.std(scores, ddof=1) for scores in (x, y, x - y))
    return {
        "n": n,
        "mx": x.mean(),
        "my": y.mean(),
        "sx": sx,
        "sy": sy,
        "dp": (x - y).mean() / np.sqrt((sx**2 + sy**2) / 2),
        "r": np.corrcoef(x, y)[0, 1],
        "t": (x - y).mean() / s_diff * np.sqrt(n),
        "s_diff": s_diff,
        "rho": rho,
    }


def printed(studies: pd.DataFrame, statistics: Sequence[str], decimals: Any = 2) -> pd.DataFrame:
    """The claims as text. `decimals` broadcasts over the rows, and the statistics then results."""
    names = [*statistics, *RESULTS]
    text = np.vectorize(lambda value, places: f"{value:.{places}f}")(studies[names], decimals)
    return studies[["n", "level"]].join(pd.DataFrame(text, studies.index, names))


def harshly_printed(rng: np.random.Generator, studies: pd.DataFrame) -> pd.DataFrame:
    """Any pattern of statistics with 0 to 4 decimals each, and results with 1 to 6."""
    tables = []
    for pattern, group in studies.groupby(rng.integers(len(PATTERNS), size=len(studies))):
        statistics = PATTERNS[int(str(pattern))]
        of_inputs = rng.integers(0, 5, (len(group), len(statistics)))
        of_results = rng.integers(1, 7, (len(group), 1)).repeat(len(RESULTS), axis=1)
        tables.append(printed(group, statistics, np.c_[of_inputs, of_results]))
    rho = studies.rho.where(studies.source == "knownrho")
    return pd.concat(tables).sort_index().assign(rho=rho, method=studies.source)


def with_an_error(rng: np.random.Generator, studies: pd.DataFrame) -> pd.DataFrame:
    """The studies with one of d, lower and upper moved up or down by 0.05."""
    shift = np.eye(3)[rng.integers(3, size=len(studies))] * rng.choice(
        [-0.05, 0.05], (len(studies), 1)
    )
    return studies.assign(**(studies[list(RESULTS)] + shift))


def _timed(label: str, claims: pd.DataFrame) -> pd.DataFrame:
    start = time.process_time()
    result = check(claims)
    seconds = 1000 * (time.process_time() - start) / len(claims)
    counts = ", ".join(f"{n} {verdict}" for verdict, n in result.verdict.value_counts().items())
    print(f"{label}: {counts}; {seconds:.0f} CPU seconds per 1,000", flush=True)
    return result


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--claims", type=int, default=2000)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    rng = np.random.default_rng(args.seed)
    studies = simulate_studies(rng, args.claims, PLAIN)

    for decimals in (2, 3):
        matches = _timed(f"Right, {decimals} decimals", printed(studies, USUAL, decimals)).matches
        traced = sum(source in names for source, names in zip(studies.source, matches, strict=True))
        counts = matches.map(len)
        print(
            f"  source among the matches: {traced}; median number of matches: {counts.median():g}"
        )
        print(f"  singled out: {(counts == 1).mean():.1%}", end="")
        print(f"; up to 20 pairs: {(counts == 1)[studies.n <= 20].mean():.1%}", end="")
        print(f"; above 50: {(counts == 1)[studies.n > 50].mean():.1%}")

    wrong = printed(with_an_error(rng, studies), USUAL)
    _timed("Off by 0.05, method named", wrong.assign(method=studies.source))
    _timed("Off by 0.05, no method named", wrong)

    found = _timed("Right, without r", printed(studies, USUAL[:-1]))
    on_dp = ~studies.source.isin(["mote", "pingouin", "dz", "drm"])
    inside = studies.r.between(found.r_min, found.r_max)[on_dp]
    print(
        f"  d_p with a method that uses r: the true r is in {inside.sum()} of {len(inside)}", end=""
    )
    print(f" ranges; median width: {(found.r_max - found.r_min)[on_dp].median():.2f}")

    harsh = harshly_printed(rng, simulate_studies(rng, args.claims, PAIRED, harsh=True))
    result = _timed("Right, harsh, method named", harsh)
    failed = (result.verdict == "inconsistent") | result.error.notna()
    if failed.any():
        print(harsh[failed].to_csv())


if __name__ == "__main__":
    main()
