"""The paired bootstrap against R's boot package."""

import numpy as np
import pytest
from scipy import stats

import dpci_port

pytestmark = pytest.mark.filterwarnings("ignore:percentile covers:dpci_port.MethodWarning")

RESAMPLES = 9_999
SEED = 2025

# Returns both kinds of limits. With `rows`, boot.ci works on those resamples and not its own.
BOOT = """
function(x, y, count, level, rows) {
  dp <- function(scores, i) {
    (mean(scores[i, 1]) - mean(scores[i, 2])) / sqrt((var(scores[i, 1]) + var(scores[i, 2])) / 2)
  }
  scores <- cbind(x, y)
  set.seed(1)
  run <- boot::boot(scores, dp, R = if (length(rows)) 2 else count)
  if (length(rows)) {
    run$R <- count
    run$t <- matrix(apply(matrix(rows, ncol = count), 2, dp, scores = scores))
  }
  jackknife <- sapply(-seq_along(x), dp, scores = scores)
  found <- boot::boot.ci(run, level, c("perc", "bca"), L = mean(jackknife) - jackknife)
  c(found$percent[4:5], found$bca[4:5], run$t)
}
"""


def skewed_scores(n):
    rng = np.random.default_rng(n)
    x = rng.lognormal(1, 0.7, n)
    return x, 0.4 * x + rng.normal(0, 1, n)


def limits(x, y, level):
    options = {"confidence_level": level, "n_resamples": RESAMPLES, "rng": SEED}
    estimates = [dpci_port.paired(x, y, method=name, **options) for name in ("percentile", "bca")]
    return np.ravel([(estimate.lower, estimate.upper) for estimate in estimates])


@pytest.mark.parametrize(("n", "level"), [(20, 0.95), (45, 0.8)])
def test_on_the_same_resamples_the_limits_are_within_one_rank(r_with, n, level):
    x, y = skewed_scores(n)
    rows = np.random.default_rng(SEED).integers(0, n, (RESAMPLES, n)) + 1
    in_r, resampled = np.split(r_with("boot").call(BOOT, x, y, RESAMPLES, level, rows), [4])
    ours, theirs = np.interp([limits(x, y, level), in_r], np.sort(resampled), range(RESAMPLES))
    # boot puts the quantile p at rank (B + 1)p, and NumPy's rule at (B − 1)p + 1.
    assert abs(ours - theirs).max() < 1
    assert abs(theirs[:2] - theirs[2:]).min() > 20  # so these scores tell the two methods apart


def test_on_boots_own_resamples_the_limits_are_within_chance(r_with):
    x, y = skewed_scores(30)
    in_r, resampled = np.split(r_with("boot").call(BOOT, x, y, RESAMPLES, 0.9, []), [4])
    ours, theirs = stats.ecdf(resampled).cdf.evaluate([limits(x, y, 0.9), in_r])
    # A share of the resamples has a binomial error in both runs, and z0 adds about as much.
    standard_error = np.sqrt(4 * theirs * (1 - theirs) / RESAMPLES)
    assert (abs(ours - theirs) < 3 * standard_error).all()
