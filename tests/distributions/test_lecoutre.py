"""The worked example of Lecoutre (2007): Bird's two contrasts of three groups of 30."""

import numpy as np
import pytest
from scipy import integrate

from dpci_port import dlambdap, lambdap_moments, qlambdap, qlambdap_approx, standardized_contrast

TAILS = [0.0125, 0.9875]
HALF_UNIT = 5e-5  # of a printed limit, and of the printed t that it is computed from here
MEANS, SD = [22.467, 24.933, 32.0], 7.435


def test_limits_for_the_noncentrality():
    assert qlambdap(TAILS, 87, -4.9924).round(4).tolist() == [-7.3766, -2.5844]
    normal = qlambdap_approx(TAILS, 87, -4.9924, "normal")
    assert normal == pytest.approx([-7.3742, -2.5820], abs=2 * HALF_UNIT)
    assert qlambdap_approx(TAILS, 87, -4.9924, "chi-square").round(4).tolist() == [-7.3766, -2.5844]


@pytest.mark.parametrize(
    ("weights", "printed"),
    [([0.5, 0.5, -1], [-1.1163, -1.6495, -0.5779]), ([1, -1, 0], [-0.3318, -0.9123, 0.2506])],
)
def test_standardized_contrasts(weights, printed):
    result = standardized_contrast(MEANS, weights, SD, 30, confidence_level=0.975)
    # The means and the SD are printed to three decimals, which moves d by up to 0.001/7.435.
    assert [result.d, result.lower, result.upper] == pytest.approx(
        printed, abs=0.001 / SD + HALF_UNIT
    )
    assert (result.df, result.n) == (87, 90)


@pytest.mark.parametrize(
    ("approximation", "printed"),
    [
        ("bird", [-1.6264, -0.6063]),
        ("normal", [-1.6489, -0.5773]),
        ("chisquare", [-1.6495, -0.5779]),
    ],
)
def test_approximate_limits_of_the_first_contrast(approximation, printed):
    scale = np.sqrt(1.5 / 30)
    limits = qlambdap_approx(TAILS, 87, -4.9924, approximation) * scale
    assert limits == pytest.approx(printed, abs=HALF_UNIT * (1 + scale))


@pytest.mark.parametrize(("df", "t"), [(3, 4), (87, -4.9924)])
def test_moments_are_those_of_the_density(df, t):
    mean, variance, third, _ = lambdap_moments(df, t)
    x = np.linspace(-15, 25, 401)
    central = [integrate.trapezoid((x - mean) ** k * dlambdap(x, df, t), x) for k in (1, 2, 3)]
    assert central == pytest.approx([0, variance, third], abs=1e-10)


def test_bad_input():
    with pytest.raises(ValueError, match="approximation must be one of bird, normal, chisquare"):
        qlambdap_approx(0.1, 5, 1, "exact")
    with pytest.raises(ValueError, match="adds up to 0"):
        standardized_contrast(MEANS, [1, 1, -1], SD, 30)
    with pytest.raises(ValueError, match="shapes do not match"):
        standardized_contrast(MEANS, [1, -1], SD, 30)
