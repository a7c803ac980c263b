"""A small seeded version of benchmarks/calibration.py."""

import pytest
from calibration import SCENARIOS, calibrate
from scipy.stats import binom


@pytest.mark.parametrize("scenario", ["bass, CV 0.5", "sauger, CV 0"])
def test_intervals_hold_the_truth(scenario):
    found = calibrate(*SCENARIOS[scenario], seeds=range(120), draws=200)
    # True coverage of 93% falls below this about once in 500 times.
    assert (found["coverage", "ours"] >= 100 * binom.ppf(0.002, 120, 0.93) / 120 - 1e-9).all()
    assert (found["no_estimate", "ours"] <= 1).all()
    assert abs(found["bias", "ours"]["linf"]) < abs(found["bias", "usual"]["linf"]) / 2
