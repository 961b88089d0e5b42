"""Two independent groups, one sample, and d_z."""

import numpy as np
import pytest
from scipy import stats

from dpci_port import (
    MethodWarning,
    independent,
    independent_from_stats,
    one_sample,
    one_sample_from_stats,
)

X, Y = np.split(np.random.default_rng(4).normal(size=19) + (np.arange(19) < 7), [7])


def assert_inverts_the_t_test(result, test, size):
    assert (result.d * np.sqrt(size), result.df) == pytest.approx((test.statistic, test.df))
    ncp = np.array([result.lower, result.upper]) * np.sqrt(size)
    assert stats.nct.cdf(test.statistic, test.df, ncp) == pytest.approx([0.975, 0.025], abs=1e-10)


def test_groups_of_unequal_size():
    result = independent(X, Y)
    assert_inverts_the_t_test(result, stats.ttest_ind(X, Y), 7 * 12 / 19)
    assert (result.n, result.nx, result.ny, result.r) == (19, 7, 12, None)
    summary = {"mx": X.mean(), "my": Y.mean(), "sx": X.std(ddof=1), "sy": Y.std(ddof=1)}
    assert independent_from_stats(**summary, nx=7, ny=12).lower == pytest.approx(result.lower)


def test_one_sample():
    result = one_sample(X, mu=0.3)
    assert_inverts_the_t_test(result, stats.ttest_1samp(X, 0.3), 7)
    from_stats = one_sample_from_stats(mx=X.mean(), sx=X.std(ddof=1), n=7, mu=0.3)
    assert from_stats.upper == pytest.approx(result.upper)


def test_paired_columns_give_d_z_and_say_that_it_is_another_scale():
    result = one_sample(X, Y[:7])
    assert_inverts_the_t_test(result, stats.ttest_rel(X, Y[:7]), 7)
    assert result.scale == "d_z"
    assert "different scale from d_p" in str(result)


def test_the_variance_of_d_is_that_of_the_noncentral_t():
    result = one_sample(X)
    assert result.variance_d == pytest.approx(stats.nct.var(6, result.d * np.sqrt(7)) / 7)


def test_missing_scores_are_counted():
    result = independent([*X, np.nan], [None, *Y])
    assert (result.n_dropped, result.d) == (2, independent(X, Y).d)


def test_advice_depends_on_the_sample_size():
    with pytest.warns(MethodWarning, match="Hd is too liberal .* prefer Sd"):
        one_sample_from_stats(mx=1, sx=1, n=10, method="hd")
    assert one_sample_from_stats(mx=1, sx=1, n=100, method="hd").notes == ()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: independent([1], Y), "x must have at least 2 scores"),
        (lambda: independent([1, 1], [2, 2]), "both constant"),
        (lambda: independent(X, Y, method="bca"), "bca is for the paired design"),
        (lambda: one_sample([2, 2, 2]), "x is constant"),
        (lambda: one_sample(X, X + 0.1), "x - y is constant"),
        (lambda: one_sample([1, 2], method="Hg"), r"at least 3 for Hg \(or use Sd\)"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
