import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import least_squares

from yearclass.biology.growth import CURVES
from yearclass.errors import InputError, NotEstimableError
from yearclass.estimate.age_key import age_length_key
from yearclass.estimate.growth.fit import fit_growth, fit_growth_draws
from yearclass.example.simulator import BASS, simulate_survey

AGES = np.arange(1.0, 11)


def test_fits_are_no_worse_than_r_nls_and_give_its_verdicts(shared):
    references = pd.read_csv(shared / "reference" / "growth_fits.csv")
    assert len(references) == 16
    for row in references.itertuples():
        fish = pd.read_csv(shared / "data" / row.file)
        age, length = fish[row.age_column], fish[row.length_column]
        fit = fit_growth(age, length)
        assert (fit.n, fit.verdict) == (row.n, row.verdict), row.file
        if row.verdict != "no asymptote":
            # The reference is printed to seven figures.
            assert float(f"{fit.rss:.7g}") <= row.rss, row.file
            assert float(f"{fit_growth(age, length, curve='gompertz').rss:.7g}") <= row.gompertz_rss
            assert fit.linf == pytest.approx(row.linf, rel=1e-3), row.file


@pytest.mark.parametrize("curve", CURVES)
@given(linf=st.floats(80, 1500), k=st.floats(0.08, 1.2), t0=st.floats(-1, 0.9))
def test_exact_lengths_give_back_their_curve(curve, linf, k, t0):
    fit = fit_growth(AGES, CURVES[curve](linf, k, t0).length_at(AGES), curve=curve)
    assert (fit.linf, fit.k, fit.t0) == pytest.approx((linf, k, t0), rel=1e-4, abs=1e-4)


@pytest.mark.parametrize("curve", CURVES)
@pytest.mark.parametrize(
    "fixed", [{}, {"linf": 520}, {"k": 0.4}, {"t0": 0.2}, {"linf": 520, "t0": 0}]
)
def test_batched_fits_match_scipy(curve, fixed):
    rng, kind = np.random.default_rng(4), CURVES[curve]
    lengths = kind(500, 0.35, 0.3).length_at(AGES) + rng.normal(0, 12, (12, 10))
    weights = rng.integers(0, 30, (12, 10))
    fits = fit_growth_draws(AGES, weights, lengths, curve=curve, fixed=fixed)
    start = {n: v for n, v in {"linf": 500, "k": 0.35, "t0": 0.3}.items() if n not in fixed}
    for i in range(12):

        def residuals(x, i=i):
            candidate = kind(**dict(zip(start, x, strict=True)), **fixed)
            return np.sqrt(weights[i]) * (lengths[i] - candidate.length_at(AGES))

        best = least_squares(residuals, list(start.values()), xtol=1e-14, ftol=1e-14)
        assert [getattr(fits, n)[i] for n in start] == pytest.approx(best.x, rel=1e-4, abs=1e-4)


def test_weighting_removes_the_bias_of_stratified_ageing():
    weighted, plain = [], []
    for seed in range(60):
        fish = simulate_survey(BASS, seed=seed).dropna(subset="Length (mm)")
        length, age = fish["Length (mm)"], fish["Age"]
        weights = age_length_key(length, age, 25).weights(length)
        weighted.append(fit_growth(age, length, weights).linf)
        plain.append(fit_growth(age, length).linf)
    assert np.median(weighted) == pytest.approx(478.356, rel=0.015)
    assert np.median(plain) > 478.356 * 1.02


def test_standard_errors_match_the_spread_of_repeated_fits():
    rng, age = np.random.default_rng(0), np.repeat(AGES, 20)
    fits = [
        fit_growth(age, BASS.growth.length_at(age) * rng.normal(1, 0.08, 200)) for _ in range(200)
    ]
    spread = np.std([(f.linf, f.k, f.t0) for f in fits], axis=0)
    assert np.mean([f.se for f in fits], axis=0) == pytest.approx(spread, rel=0.15)


def test_a_fit_to_means_counts_each_age_once():
    lengths = BASS.growth.length_at(AGES) + np.tile([9, -9], 5)
    crowded = fit_growth(np.r_[AGES, [1] * 50], np.r_[lengths, [lengths[0]] * 50], means=True)
    assert crowded.linf == pytest.approx(fit_growth(AGES, lengths).linf)


def test_data_that_hold_no_curve_say_why():
    with pytest.raises(NotEstimableError, match="at least 3 ages"):
        fit_growth([1, 1, 2, 2], [100, 110, 200, 210])
    with pytest.raises(NotEstimableError, match="does not increase"):
        fit_growth(AGES, 400 - 10 * AGES)
    with pytest.raises(InputError, match="Cannot fix"):
        fit_growth(AGES, 40 * AGES, fixed={"linf": -1})
    assert fit_growth(AGES, 40 * AGES + AGES**2).verdict == "no asymptote"


def test_a_tally_is_the_same_as_its_fish():
    rng = np.random.default_rng(1)
    age, count, weights = np.repeat(AGES, 3), rng.integers(1, 9, 30), rng.uniform(1, 5, 30)
    length = BASS.growth.length_at(age) + rng.normal(0, 20, 30)
    tally = fit_growth(age, length, weights, count=count)
    fish = fit_growth(*(np.repeat(values, count) for values in (age, length, weights)))
    assert (tally.n, tally.aic, *tally.se) == pytest.approx((fish.n, fish.aic, *fish.se))
