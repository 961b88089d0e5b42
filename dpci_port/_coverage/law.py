"""The joint law of a sample's statistics, for normal scores with equal variances.

A paired sample is fixed by three independent variables. With m = n − 1 and a = √(n/(2(1 − ρ))):

    U = 2·Beta(m/2, m/2) − 1                    gives r_W = (ρ + U)/(1 + ρU),
    V = 2·Beta((m − 1)/2, (m − 1)/2) − 1        gives the ratio of the SDs, and with it r,
    T = t′ on 2m df with noncentrality a·δ      gives d_p = T/(a·√(1 + ρU)).

In the other designs T alone is needed.
"""

import numpy as np
from scipy import special

from .._distributions.arguments import Array
from .._distributions.backend import Number
from .scenario import FAST, Scenario

_NEARLY_ONE = 1 - 1e-12  # far nodes would round r to ±1, where some formulas divide by zero


def t_law(scenario: Scenario) -> tuple[float, float, float]:
    """T's degrees of freedom, its noncentrality, and the factor that turns δ into that."""
    if scenario.design == "paired":
        df, size = 2.0 * (scenario.n - 1), scenario.n / (2 * (1 - scenario.rho))
    else:
        df, size = scenario.df_and_size
    return df, scenario.delta * size**0.5, size**0.5


def statistics_at(scenario: Scenario, t: Number, u: Number = 0, v: Number = 0) -> dict[str, Number]:
    """What the methods need, at given values of T, U and V."""
    d = t / t_law(scenario)[2]
    if scenario.design != "paired":
        df, size = scenario.df_and_size
        return {"d": d, "df": df, "size": size}
    rho = scenario.rho
    r_w = np.clip((rho + u) / (1 + rho * u), -_NEARLY_ONE, _NEARLY_ONE)
    imbalance = np.minimum(abs(v) * np.sqrt(1 - r_w**2), _NEARLY_ONE)  # half of sx² − sy²
    sx, sy = np.sqrt(1 + imbalance), np.sqrt(1 - imbalance)
    r = np.clip(r_w / (sx * sy), -_NEARLY_ONE, _NEARLY_ONE)
    dp = d / np.sqrt(1 + rho * u)
    return {"dp": dp, "r": r, "sx": sx, "sy": sy, "n": scenario.n, "rho": rho}


def statistics_at_quantiles(scenario: Scenario, p: Array) -> dict[str, Number]:
    """The same, where the three columns of p are the probabilities below T, U and V."""
    df, ncp, _ = t_law(scenario)
    t = FAST.qt(p[:, 0], df, ncp)
    if scenario.design != "paired":
        return statistics_at(scenario, t)
    u, v = (
        2 * special.betaincinv(shape, shape, probability) - 1
        for shape, probability in (((scenario.n - 1) / 2, p[:, 1]), ((scenario.n - 2) / 2, p[:, 2]))
    )
    return statistics_at(scenario, t, u, v)
