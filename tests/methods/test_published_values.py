"""Worked examples from the papers, and values that other programs publish, to their digits."""

import numpy as np
import pytest

import dpci_port
from dpci_port import (
    J,
    adjustedlambdaprime,
    ci_d_av,
    dp_from_dz,
    dz_from_dp,
    fitts2022,
    independent_from_stats,
    lambdaprim,
    olkin_pratt_r2,
    paired_from_stats,
    qt,
)

# Of the d_av note's sample, which R 4.2.2 draws from the seed 1234.
D_AV_NOTE = {
    "t": 7.72696065922,
    "n": 20,
    "s_1": 1.05870018808,
    "s_2": 0.924399503168,
    "s_diff": 0.500619637548,
}


def test_confidence_and_precision_intervals_of_the_2021_paper():
    # The paper prints 0.468 for the first limit; see docs/reproduce.md.
    assert np.round(lambdaprim(1, 0.3, 1, 1, 25), 3).tolist() == [0.487, 1.504]
    scale = np.sqrt(25 / (2 * 0.7))
    assert (qt([0.025, 0.975], 48 / 1.09, scale) / scale).round(3).tolist() == [0.526, 1.574]


@pytest.mark.filterwarnings("ignore::dpci_port.MethodWarning")
@pytest.mark.parametrize(
    ("method", "limits"),
    [
        ("Hd", [0.076877, 2.218295]),
        ("Hg", [0.028710, 2.157190]),
        ("Sd", [0.000580, 1.972144]),
        ("Sg", [-0.041062, 1.919303]),
    ],
)
def test_appendix_1_of_fitts_2021(method, limits):
    result = independent_from_stats(mx=1, my=0, sx=1, sy=1, nx=9, ny=9, method=method)
    found = [result.g, result.variance_d, result.variance_g, result.lower, result.upper]
    assert np.round(found, 6).tolist() == [0.952254, 0.294031, 0.266624, *limits]


def test_hedges_correction_in_fitts_2021():
    assert J([2, 16]).round(5).tolist() == [0.56419, 0.95225]


def test_the_d_av_note():
    assert np.round(ci_d_av(**D_AV_NOTE), 7).tolist() == [0.5133963, 1.2181452]


@pytest.mark.parametrize("t", [0.5, 6, 40])
def test_d_av_is_right_for_negative_t(t):
    lower, upper = ci_d_av(**{**D_AV_NOTE, "t": t})
    assert ci_d_av(**{**D_AV_NOTE, "t": -t}) == (-upper, -lower)


def test_d_av_refuses_sds_that_cannot_be():
    with pytest.raises(ValueError, match="s_diff must be between"):
        ci_d_av(2, 10, 1, 1, 2.5)


@pytest.mark.parametrize(
    ("method", "limits"),
    [(adjustedlambdaprime, (-1.0595437, 0.5883274)), (fitts2022, (-1.0681263, 0.5752457))],
)
def test_cohensdplibrary(method, limits):
    # Its own search for a quantile stops at about 5e-6.
    assert method(-0.25, 0.2, 16, 16, 10) == pytest.approx(limits, abs=5e-6)


def test_fitts2022_refuses_a_level_that_it_does_not_define():
    with pytest.raises(ValueError, match=r"0.9, 0.95, 0.99 \(for others use adjustedlambdaprime"):
        fitts2022(0.5, 0.3, 1, 1, 25, 0.8)


def test_where_r_reverses_the_interval():
    limits = adjustedlambdaprime(3.61, 0.302, 8.36, 13.84, 20_000)
    assert np.round(limits, 10).tolist() == [3.5788767285, 3.6409840168]


def test_the_two_scales_convert_as_the_scores_say():
    x, y = np.random.default_rng(1).normal([[1], [0]], [[1], [3]], (2, 15))
    stats = dpci_port.describe(np.column_stack([x, y]))
    dz = (x - y).mean() / (x - y).std(ddof=1)
    assert dz_from_dp(stats.dp, stats.r, stats.sx, stats.sy) == pytest.approx(dz, rel=1e-13)
    assert dp_from_dz(dz, stats.r, stats.sx, stats.sy) == pytest.approx(stats.dp, rel=1e-13)


@pytest.mark.parametrize("n", [6, 80])
def test_the_olkin_pratt_estimate_is_unbiased(n):
    rng, rho = np.random.default_rng(n), 0.6
    along = rho * np.sqrt(rng.chisquare(n - 1, 200_000)) + 0.8 * rng.normal(size=200_000)
    r = along / np.sqrt(along**2 + 0.64 * rng.chisquare(n - 2, 200_000))
    estimates = olkin_pratt_r2(r, n)
    error = estimates.std() / np.sqrt(r.size)
    assert abs(estimates.mean() - rho**2) < 4 * error < abs((r**2).mean() - rho**2)


def test_paired_g_follows_fitts_2025():
    result = paired_from_stats(dp=0.8, r=0.6, sx=1, sy=2, n=11)
    unbiased_r = 0.6 * (1 + 0.64 / 16)
    assert result.df == pytest.approx(20 / (1 + unbiased_r**2))
    assert result.g == pytest.approx(0.8 * J(result.df))
