"""r* straight from its definition, by grids and numerical derivatives in (μ, α, β)."""

import numpy as np
from scipy import optimize


def _jacobian(f, x):
    steps = np.diag(1e-4 * np.maximum(np.abs(x), 1e-3))
    return np.array([(f(x + h) - f(x - h)) / (2 * h.max()) for h in steps]).T


def modified_root(delta, d, r_w, n):
    m = n - 1
    ss_diff, ss_sum = 2 * m * (1 - r_w), 2 * m * (1 + r_w)

    def log_likelihood(theta):
        mu, alpha, beta = theta
        diff = n * np.log(alpha) + (ss_diff + n * (d - mu) ** 2) / alpha
        return -(diff + m * np.log(beta) + ss_sum / beta) / 2

    def canonical(theta):
        return np.array([theta[0] / theta[1], 1 / theta[1], 1 / theta[2]])

    def constrained(variances):
        alpha, beta = variances
        return np.array([delta * np.sqrt(alpha + beta) / 2, alpha, beta])

    def information(f, x):
        return np.linalg.det(-_jacobian(lambda y: _jacobian(f, y), x))

    def loss(logs):
        return -log_likelihood(constrained(np.exp(logs)))

    best = np.array([d, ss_diff / n, ss_sum / m])
    grid = np.array(np.meshgrid(*[np.linspace(-2, 7, 120)] * 2)).reshape(2, -1)
    grid += np.log(best[1:, None])
    start = grid[:, loss(grid).argmin()]
    logs = optimize.minimize(loss, start, method="Nelder-Mead", options={"xatol": 1e-9}).x
    variances = np.exp(logs)
    sign = np.sign(2 * d / np.sqrt(best[1:].sum()) - delta)
    root = sign * np.sqrt(2 * (log_likelihood(best) + loss(logs)))

    departure = canonical(best) - canonical(constrained(variances))
    tangent = _jacobian(lambda v: canonical(constrained(v)), variances)
    q = np.linalg.det(np.column_stack([departure, tangent]))
    q /= np.linalg.det(_jacobian(canonical, best))
    q *= np.sqrt(information(log_likelihood, best))
    q /= np.sqrt(information(lambda v: log_likelihood(constrained(v)), variances))
    return root + np.log(abs(q / root)) / root
