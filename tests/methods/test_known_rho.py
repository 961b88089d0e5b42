import numpy as np
import pytest
from scipy import integrate, stats

from dpci_port import paired_from_stats, steigerfouladi97


def limits(dp, n, rho, level=0.95):
    options = {"method": "knownrho", "rho": rho, "confidence_level": level}
    result = paired_from_stats(dp=dp, n=n, sx=1, sy=1, **options)
    return result.lower, result.upper


def test_value_from_a_separate_program():
    """It inverted the same mixture on Gauss–Jacobi nodes, and shares no code with this package."""
    assert np.round(limits(-0.25, 10, 0.5), 6).tolist() == [-0.872157, 0.380373]


def test_without_correlation_it_is_the_exact_interval_of_two_groups():
    assert limits(0.8, 14, 0) == pytest.approx(steigerfouladi97(0.8, 14), abs=1e-10)


@pytest.mark.parametrize(("dp", "n", "rho"), [(1.2, 3, 0.9), (0.4, 8, -0.7), (-0.3, 200, 0.95)])
def test_each_limit_leaves_its_tail_by_scipys_quadrature(dp, n, rho):
    scale, shape = np.sqrt(n / (2 * (1 - rho))), (n - 1) / 2

    def below(delta):
        def given(b):
            t = dp * scale * np.sqrt(1 + rho * (2 * b - 1))
            return stats.nct.cdf(t, 2 * (n - 1), scale * delta) * stats.beta.pdf(b, shape, shape)

        return integrate.fixed_quad(
            given, *stats.beta.ppf([1e-13, 1 - 1e-13], shape, shape), n=150
        )[0]

    assert [below(limit) for limit in limits(dp, n, rho, 0.9)] == pytest.approx(
        [0.95, 0.05], abs=1e-9
    )


def test_rho_is_needed_here_and_refused_elsewhere():
    study = {"dp": 0.5, "r": 0.3, "sx": 1, "sy": 1, "n": 25}
    with pytest.raises(ValueError, match=r"knownrho needs rho.* or use adjustedlambdaprime"):
        paired_from_stats(**study, method="knownrho")
    with pytest.raises(ValueError, match="rho is used by knownrho only"):
        paired_from_stats(**study, rho=0.3)
