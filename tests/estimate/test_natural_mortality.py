import numpy as np
import pytest
from scipy.integrate import quad

from yearclass.biology.growth import weight_at
from yearclass.biology.rates import conditional
from yearclass.estimate.natural_mortality import (
    ESTIMATORS,
    mean_natural_mortality,
    natural_mortality,
)


def test_hoenig_matches_brown_2022():
    m = natural_mortality(max_age=np.array([7, 9, 11, 12]))["hoenig"]
    assert m == pytest.approx([0.603, 0.468, 0.382, 0.350], abs=5e-4)


@pytest.mark.parametrize(
    ("linf", "k", "t0", "max_age", "intercept", "slope", "cm"),
    [(448.38, 0.34, -0.37, 14, -5.03, 3.09, 0.33), (478.356, 0.296, -0.42, 13, -5.31, 3.19, 0.31)],
)
def test_mean_cm_matches_sterling_2022(linf, k, t0, max_age, intercept, slope, cm):
    winf = weight_at(linf, intercept, slope)
    m = natural_mortality(max_age=max_age, linf=linf, k=k, t0=t0, winf=winf, temperature=12)
    assert list(m) == list(ESTIMATORS)
    assert conditional(mean_natural_mortality(m)) == pytest.approx(cm, abs=0.01)


def test_chen_watanabe_is_the_mean_of_their_age_specific_m():
    mean = quad(lambda t: 0.3 / (1 - np.exp(-0.3 * (t + 0.4))), 1, 12)[0] / 11
    assert natural_mortality(max_age=12, k=0.3, t0=-0.4)["chen_watanabe"] == pytest.approx(mean)


def test_estimators_at_round_inputs():
    m = natural_mortality(max_age=10, linf=1000, k=1, winf=10_000, temperature=10)
    expected = {
        "quinn_deriso": 0.460517,
        "jensen": 1.5,
        "peterson_wroblewski": 0.192,
        "pauly": 10 ** (-0.0066 - 2 * 0.279 + 0.4634),
        "lorenzen": 3 * 10**-1.152,
        "then_age": 4.899 * 10**-0.916,
        "then_growth": 4.118 * 10**-0.66,
        "hamel_cope": 0.54,
    }
    assert {name: m[name] for name in expected} == pytest.approx(expected, rel=1e-6)


def test_estimators_without_their_inputs_are_left_out():
    m = natural_mortality(max_age=11, linf=114, k=0.41, t0=2.5)
    assert not {"pauly", "chen_watanabe", "lorenzen"} & set(m)
