"""A small seeded version of benchmarks/calibration.py."""

from calibration import SCENARIOS, calibrate
from scipy.stats import binom


def test_intervals_hold_the_truth():
    """Of 120 surveys, half are of bass with uneven year classes and half of steady sauger."""
    bass = calibrate(*SCENARIOS["bass, CV 0.5"], seeds=range(60), draws=200)
    sauger = calibrate(*SCENARIOS["sauger, CV 0"], seeds=range(60, 120), draws=200)
    # True coverage of 93% falls below each bound about once in 500 times.
    together = (bass["coverage", "ours"] + sauger["coverage", "ours"]) / 2
    assert (together >= 100 * binom.ppf(0.002, 120, 0.93) / 120 - 1e-9).all()
    assert (bass["no_estimate", "ours"] + sauger["no_estimate", "ours"] <= 1).all()
    for found in (bass, sauger):
        assert (found["coverage", "ours"] >= 100 * binom.ppf(0.002, 60, 0.93) / 60 - 1e-9).all()
        assert abs(found["bias", "ours"]["linf"]) < abs(found["bias", "usual"]["linf"]) / 2
