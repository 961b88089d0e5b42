"""Each convention against what the real program printed."""

from pathlib import Path

import pandas as pd
import pytest

from dpci_port import check
from dpci_port._audit.check.conventions import READINGS

FIXTURES = Path(__file__).parent / "fixtures"
RESULTS = ["d", "lower", "upper"]
# These two round their results. The others are good to six decimals, as their searches allow.
DECIMALS = {"statpsych": 4, "esci": 4}
USUAL_DECIMALS = 6


@pytest.fixture(scope="module")
def claims():
    programs = pd.read_csv(FIXTURES / "programs.csv")
    claims = programs.merge(pd.read_csv(FIXTURES / "studies.csv"), on="study")
    for name in ("mx", "my", "sx", "sy", "r"):
        claims[name] = claims[name].map("{:.12f}".format)
    return claims


def as_printed(claims, shift=0):
    places = [DECIMALS.get(program, USUAL_DECIMALS) for program in claims.program]
    shifted = claims.assign(upper=claims.upper + shift)
    return claims.assign(
        **{
            name: [f"{value:.{k}f}" for value, k in zip(shifted[name], places, strict=True)]
            for name in RESULTS
        }
    )


def test_every_result_is_traced_to_its_program(claims):
    found = claims.assign(matches=check(as_printed(claims)).matches)
    untraced = [row for row in found.itertuples() if row.convention not in row.matches]
    assert untraced == []


def test_a_limit_that_is_off_in_the_fourth_decimal_is_refused(claims):
    wrong = as_printed(claims, shift=3e-4).assign(method=claims.convention)
    assert set(check(wrong).verdict) == {"inconsistent"}


def test_every_convention_of_another_program_has_figures(claims):
    theirs = {reading.name for reading in READINGS if reading.interval and not reading.method}
    assert theirs | {"bonett", "cohensdplibrary"} <= set(claims.convention)


def test_figures_that_other_programs_publish():
    """From the README of CohensdpLibrary."""
    statistics = {"mx": "76.000000", "my": "72.000000", "sx": "14.800000", "sy": "18.800000"}
    results = {"d": "0.236", "lower": "-0.3422415", "upper": "0.8025925"}
    claim = {**statistics, "n": "20", "r": "0.200000", **results}
    assert check(claim).matches[0] == ["cohensdplibrary"]


@pytest.mark.parametrize(
    ("claim", "convention"),
    [
        # MBESS 4.9.42: conf.limits.nct(45, 99), over 10. It is past R's jump at 37.62.
        ({"n": "100", "t": "45.0000", "d": "4.50", "lower": "3.83191", "upper": "5.14536"}, "dz"),
        # sadists 0.2.5: Listing 6 at n = 4, where its expansion is coarse.
        (
            {"n": "4", "dp": "2.000000", "sx": "1.000000", "sy": "1.000000", "r": "0.900000"}
            | {"lower": "0.50515", "upper": "3.51486"},
            "lambdaprim",
        ),
    ],
)
def test_the_approximations_of_r_are_recognised(claim, convention):
    finding = check(claim).iloc[0]
    assert convention in finding.matches
    assert "with R's approximations" in " ".join(finding.notes)
