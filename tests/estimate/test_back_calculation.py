"""Length at each annulus."""

import numpy as np
import pandas as pd
import pytest

from yearclass.errors import InputError, NotEstimableError
from yearclass.estimate.back_calculation import (
    back_calculate,
    resample_mean_lengths,
    runs_backwards,
)


@pytest.fixture
def fish():
    rng = np.random.default_rng(1)
    edge = rng.uniform(2, 8, 200)
    return 30 + 50 * edge * rng.lognormal(0, 0.1, 200), edge[:, None] * [0.3, 0.6, 0.9], edge


@pytest.mark.parametrize(
    ("label", "method", "intercept"),
    [("Dahl-Lea", "dahl-lea", None), ("Fraser-Lee, intercept 35 mm", "fraser-lee", 35)],
)
def test_mean_lengths_match_r(shared, reference, label, method, intercept):
    bass = pd.read_csv(shared / "data" / "SMBassWB.csv")
    radii = bass.filter(like="anu")
    found = back_calculate(bass.lencap, radii, bass.radcap, method, intercept_length=intercept)
    expected = reference("SMBassWB.csv", "", f"mean back-calculated length: {label}")
    means = {f"age_{i + 1}": np.nanmean(found[:, i]) for i in range(len(expected))}
    assert means == pytest.approx(expected, rel=1e-6)


def test_each_method_matches_its_usual_formula(fish):
    lc, ri, rc = fish[0][:, None], fish[1], fish[2][:, None]
    (b, a), (d, c) = np.polyfit(fish[2], fish[0], 1), np.polyfit(fish[0], fish[2], 1)
    formulas = {
        "fraser-lee": a + (lc - a) * ri / rc,
        "scale-proportional": (ri / rc * (c + d * lc) - c) / d,
        "body-proportional": lc * (a + b * ri) / (a + b * rc),
    }
    for method, expected in formulas.items():
        np.testing.assert_allclose(back_calculate(*fish, method), expected)
    found = back_calculate(*fish, "biological-intercept", intercept_length=20, intercept_radius=0.1)
    np.testing.assert_allclose(found, lc + (ri - rc) * (lc - 20) / (rc - 0.1))


@pytest.mark.parametrize("method", ["dahl-lea", "fraser-lee"])
def test_resampling_matches_a_plain_bootstrap_of_fish(fish, method):
    rng, origin = np.random.default_rng(2), {"intercept_length": None, "intercept_radius": None}
    _, means = resample_mean_lengths(*fish, np.ones(200), method, **origin, draws=3000, rng=rng)
    picks = rng.integers(200, size=(1000, 200))
    plain = [back_calculate(*(part[p] for part in fish), method).mean(axis=0) for p in picks]
    np.testing.assert_allclose(np.cov(means.T), np.cov(np.transpose(plain)), rtol=0.15)


def test_shrinking_is_seen_across_a_gap_and_at_the_edge():
    lengths = np.array([[100, np.nan, 90], [100, 200, 310], [100, 200, 300.0]])
    assert runs_backwards(lengths, np.full(3, 300.0)).tolist() == [True, True, False]


def test_what_gives_no_number():
    with pytest.raises(NotEstimableError, match="at least three"):
        back_calculate([100, 200], [[1], [1]], [2, 4], "fraser-lee")
    with pytest.raises(InputError, match="its length and its radius"):
        back_calculate([100], [[1]], [2], "biological-intercept")
    with pytest.raises(InputError, match="Choose from"):
        back_calculate([100], [[1]], [2], "lee")
