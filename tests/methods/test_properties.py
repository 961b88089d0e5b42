"""What must hold for every paired interval that works from statistics."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dpci_port
from dpci_port import list_methods, paired

NAMES = [name for name in list_methods() if hasattr(dpci_port, name)]
METHODS = pytest.mark.parametrize("method", [getattr(dpci_port, name) for name in NAMES], ids=NAMES)
SD = st.floats(0.1, 10)
STUDY = st.tuples(
    st.floats(-6, 6), st.floats(-0.99, 0.99), SD, SD, st.integers(5, 40) | st.integers(5, 10**6)
)
few = settings(max_examples=25)


@METHODS
@few
@given(STUDY)
def test_a_higher_level_nests_a_lower(method, study):
    lower, upper = method(*study, [0.9, 0.95, 0.99])
    assert lower[2] < lower[1] < lower[0] < upper[0] < upper[1] < upper[2]


@METHODS
@few
@given(STUDY)
def test_changing_the_sign_mirrors_the_interval(method, study):
    dp, *rest = study
    lower, upper = method([dp, -dp], *rest)
    assert (lower[0], upper[0]) == (-upper[1], -lower[1])


@METHODS
@few
@given(STUDY, st.sampled_from([1e-200, 1e-3, 7, 1e200]))
def test_the_unit_of_the_sds_does_not_matter(method, study, unit):
    dp, r, sx, sy, n = study
    assert method(dp, r, sx * unit, sy * unit, n) == pytest.approx(method(*study), abs=1e-10)


@METHODS
@settings(max_examples=10)
@given(st.lists(STUDY, min_size=2, max_size=4))
def test_an_array_gives_what_its_elements_give_alone(method, studies):
    together = method(*zip(*studies, strict=True))
    assert list(zip(*together, strict=True)) == [method(*study) for study in studies]


@pytest.mark.filterwarnings("ignore::dpci_port.MethodWarning")
@pytest.mark.parametrize("name", list_methods())
@settings(max_examples=8)
@given(st.integers(0, 1000), st.sampled_from([1e-150, 0.01, 3, 1e150]), st.floats(-1e3, 1e3))
def test_the_scale_and_origin_of_the_scores_do_not_matter(name, seed, unit, origin):
    x, y = np.random.default_rng(seed).normal(size=(2, 12))
    options = {"method": name, "rng": 1, "rho": 0.3 if name == "knownrho" else None}
    plain, moved = (
        paired(x, y, **options),
        paired((x + origin) * unit, (y + origin) * unit, **options),
    )
    assert (moved.lower, moved.upper) == pytest.approx((plain.lower, plain.upper), abs=1e-9)


@METHODS
def test_nan_gives_nan_in_its_own_element(method):
    for position in range(5):
        study = [0.5, 0.3, 1, 2, 25]
        expected = method(*study)
        study[position] = pd.Series([study[position], None], dtype="Float64")
        lower, upper = method(*study)
        assert (lower[0], upper[0]) == expected
        assert np.isnan([lower[1], upper[1]]).all()


@METHODS
@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"gamma": 95}, "gamma must be strictly between 0 and 1 .* got 95"),
        ({"gamma": np.nan}, "gamma must be .* got nan"),
        ({"r": [0.2, -1.01]}, "r must be between -1 and 1; got -1.01 at position 1"),
        ({"r": 1}, "perfectly correlated"),
        ({"sx": -1}, "sx must be positive"),
        ({"sy": 0}, "sy must be positive"),
        ({"n": 2}, "n must be a whole number of at least"),
        ({"n": 10.5}, "n must be a whole number .* got 10.5"),
        ({"dp": np.inf}, "dp must be finite"),
        ({"dp": pd.Series([1.0]), "r": pd.Series([0.1], index=[7])}, "different indexes"),
    ],
)
def test_bad_input_names_its_cause(method, change, message):
    with pytest.raises(ValueError, match=message):
        method(**{"dp": 0.5, "r": 0.3, "sx": 1, "sy": 1, "n": 25, **change})


def test_other_spellings():
    assert dpci_port.lambdaprime is dpci_port.lambdaprim
    assert dpci_port.adjustedlambdapprime is dpci_port.adjustedlambdaprime
