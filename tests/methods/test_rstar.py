import numpy as np
import pytest
from scipy import stats

from dpci_port import rstar
from tests.methods.rstar_reference import modified_root


@pytest.mark.parametrize(
    ("study", "limits"),
    [
        ((0.5, 0.3, 1, 1, 25, 0.95), (0.01137, 0.99080)),
        ((-0.25, 0.2, 16, 16, 10, 0.95), (-1.08758, 0.59913)),
        ((1.4, 0.8, 2, 3, 12, 0.99), (0.65073, 2.32807)),
    ],
)
def test_values_from_a_separate_program(study, limits):
    """It was written apart from this package, from the same definition, and gave five decimals."""
    assert tuple(np.round(rstar(*study), 5)) == limits


@pytest.mark.parametrize(
    ("dp", "r", "n", "level"),
    [(0.7, 0.5, 20, 0.95), (3, -0.6, 4, 0.95), (2.5, 0.95, 5, 0.99), (1, 0.3, 10, 0.3)],
)
def test_the_limits_solve_the_definition(dp, r, n, level):
    z = stats.norm.ppf((1 + level) / 2)
    roots = [modified_root(limit, dp, r, n) for limit in rstar(dp, r, 1, 1, n, level)]
    assert roots == pytest.approx([z, -z], abs=1e-4)  # the reference differentiates numerically


def test_the_outermost_of_several_crossings_is_taken():
    dp, r, n = 4, 0.1, 4
    lower = rstar(dp, r, 1, 1, n).lower
    deltas = np.linspace(lower - 1, dp, 40)
    rejected = np.array([modified_root(delta, dp, r, n) > 1.959964 for delta in deltas])
    assert rejected[deltas < lower].all()
    assert rejected[deltas > lower].any()


def test_limits_pass_smoothly_through_the_estimate_where_the_formula_is_0_over_0():
    levels = np.linspace(1e-6, 0.3, 2000)
    for limits in rstar(1.5, 0.4, 1, 1, 6, levels):
        assert abs(np.diff(limits, 2)).max() < 1e-6


def test_every_corner_gives_an_interval():
    dp, r, n, level = np.meshgrid(
        [0, 1e-9, 0.5, 30], [-0.9999, 0, 0.9999], [3, 4, 10**7], [0.01, 0.95, 0.999999]
    )
    lower, upper = rstar(dp, r, 1, 1, n, level)
    assert np.isfinite([lower, upper]).all()
    assert (lower < upper).all()


def test_refusals():
    with pytest.raises(ValueError, match="fast backend only; use that, or adjustedlambdaprime"):
        rstar(0.5, 0.3, 1, 1, 25, backend="mpmath")
    with pytest.raises(ValueError, match="perfectly correlated"):
        rstar(0.5, -1, 1, 1, 25)
