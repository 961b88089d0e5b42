import numpy as np
import pytest

from dpci_port import MethodWarning, adjustedlambdaprime, sample_size, simulate


@pytest.mark.parametrize(
    "case",
    [
        {"delta": 0.5, "rho": 0.6, "width": 0.7},
        {"delta": 1.2, "rho": -0.3, "width": 1.5, "method": "MAG"},
        {"delta": 0.3, "width": 0.9, "design": "one-sample", "method": "Hg"},
    ],
)
def test_n_is_the_least_with_that_mean_width(case):
    plan = sample_size(**case)
    population = {"delta": plan.delta, "rho": plan.rho, "design": plan.design}
    table = simulate(plan.method, **population, n=[plan.n - 1, plan.n], replications=40_000, rng=1)
    assert table.mean_width[0] > case["width"] >= table.mean_width[1]
    assert abs(plan.mean_width - table.mean_width[1]) < 4 * table.mean_width_se[1]


def test_assurance_holds_for_raw_scores():
    plan = sample_size(width=0.8, delta=0.5, rho=0.6, assurance=0.9)

    def share_within(n):
        covariance, rng = [[1, 0.6], [0.6, 1]], np.random.default_rng(n)
        x, y = rng.multivariate_normal([0.5, 0], covariance, (n, 40_000)).transpose(2, 0, 1)
        sx, sy = x.std(axis=0, ddof=1), y.std(axis=0, ddof=1)
        r = ((x - x.mean(axis=0)) * y).sum(axis=0) / (n - 1) / (sx * sy)
        dp = (x - y).mean(axis=0) / np.sqrt((sx**2 + sy**2) / 2)
        lower, upper = adjustedlambdaprime(dp, r, sx, sy, n)
        return (upper - lower <= 0.8).mean()

    assert share_within(plan.n - 1) < 0.9 <= share_within(plan.n)
    assert plan.probability == pytest.approx(share_within(plan.n), abs=4 * np.sqrt(0.09 / 40_000))


@pytest.mark.parametrize(
    ("delta", "rho", "level", "width", "n"), [(0, 0.2, 0.95, 0.93, 30), (1, 0, 0.9, 0.70, 50)]
)
def test_against_the_bca_widths_of_fitts_2025(delta, rho, level, width, n):
    case = {"width": width, "delta": delta, "rho": rho, "confidence_level": level}
    # A width printed to 0.005 fixes n to 1.5%, and the simulated search adds as much again.
    assert sample_size(**case, method="bca", rng=1).n == pytest.approx(n, abs=1 + 0.03 * n)


def test_a_generous_width_needs_the_least_n():
    assert sample_size(width=50, delta=0, rho=0).n == 3


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"width": 0}, "width must be positive"),
        ({"width": 1e-5}, "needs an n above 10,000,000"),
        ({"assurance": 90}, r"assurance must be .*0.9 for 90%"),
        ({"rho": None}, "rho, the correlation"),
    ],
)
def test_bad_input(change, message):
    with pytest.raises(ValueError, match=message):
        sample_size(**{"width": 0.5, "delta": 0.5, "rho": 0.5, **change})


def test_a_method_advised_against_says_so():
    with pytest.warns(MethodWarning, match="too liberal"):
        sample_size(width=0.8, delta=0.4, rho=0.6, method="morris2000")
