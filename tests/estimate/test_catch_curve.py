import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st

from yearclass.errors import NotEstimableError
from yearclass.estimate.catch_curve import METHODS, catch_curve, z_of_draws

CASES = [
    ("BrookTroutTH.csv", None, (2, 6)),
    ("WalleyeKS.csv", "Cedar.Bluff", (2, 7)),
    ("WalleyeKS.csv", "Cheney", (2, 9)),
    ("WalleyeKS.csv", "Glen.Elder", (2, 7)),
]
AGES = np.arange(2.0, 10)
CATCH = np.array([140.0, 61, 55, 12, 0, 6, 1, 1])


@pytest.mark.parametrize(("file", "lake", "ages"), CASES)
def test_matches_fsa(shared, reference, file, lake, ages):
    table = pd.read_csv(shared / "data" / file)
    table = table[table.reservoir == lake] if lake else table
    subset = f"{lake + ', ' if lake else ''}ages {ages[0]}-{ages[1]}"
    for method in ("unweighted", "weighted"):
        fit = catch_curve(table.age, table.catch, ages, method)
        ours = {
            "z": fit.z,
            "z_se": fit.se,
            "z_lower": fit.lower,
            "z_upper": fit.upper,
            "r2": fit.r2,
        }
        assert ours == pytest.approx(reference(file, subset, f"catch curve, {method}"), rel=1e-6)
    ours = {f"age_{a:g}": r for a, r in zip(fit.ages, fit.residuals, strict=True) if np.isfinite(r)}
    theirs = reference(file, subset, "catch curve, weighted: externally studentized residual")
    assert ours == pytest.approx(theirs, rel=1e-6)
    fit = catch_curve(table.age, table.catch, ages, "chapman-robson")
    theirs = reference(file, subset, "Chapman-Robson, bias-corrected, variance inflated")
    assert {"s": fit.s, "z": fit.z, "z_se": fit.se} == pytest.approx(theirs, rel=1e-6)


def test_poisson_matches_statsmodels_and_keeps_zero_catches():
    glm = sm.GLM(CATCH, sm.add_constant(AGES), family=sm.families.Poisson()).fit(scale="X2")
    fit = catch_curve(AGES, CATCH, method="poisson")
    assert (fit.z, fit.se) == pytest.approx((-glm.params[1], glm.bse[1]), rel=1e-6)


def test_weighted_matches_statsmodels_with_negative_weights_set_to_zero():
    x, y = sm.add_constant(AGES[CATCH > 0]), np.log(CATCH[CATCH > 0])
    weights = sm.OLS(y, x).fit().fittedvalues
    assert weights.min() < 0
    wls = sm.WLS(y[weights > 0], x[weights > 0], weights[weights > 0]).fit()
    fit = catch_curve(AGES, CATCH)
    assert (fit.z, fit.se, fit.r2) == pytest.approx((-wls.params[1], wls.bse[1], wls.rsquared))


@pytest.mark.parametrize("method", METHODS)
def test_draws_match_single_fits(method):
    catches = np.random.default_rng(1).poisson(CATCH + 1, (20, 8)).astype(float)
    single = [catch_curve(AGES, row, (2, 9), method).z for row in catches]
    assert z_of_draws(AGES, catches, method) == pytest.approx(single)


@given(z=st.floats(0.05, 1.5), method=st.sampled_from(["weighted", "unweighted", "poisson"]))
def test_an_exact_decline_gives_its_z(z, method):
    fit = catch_curve(AGES, 1e6 * np.exp(-z * AGES), method=method, rates=False)
    assert fit.z == pytest.approx(z)


def test_starts_at_the_modal_age_but_never_age_0_and_pools_years():
    fit = catch_curve([0, 1, 2, 3, 4, 2], [900, 30, 25, 20, 10, 15])
    assert (fit.ages.tolist(), fit.z) == ([2, 3, 4], pytest.approx(np.log(2)))


def test_unsuitable_catches_say_why():
    with pytest.raises(NotEstimableError, match="at least 3"):
        catch_curve([1, 2, 3], [5, 30, 10])
    with pytest.raises(NotEstimableError, match="not rates"):
        catch_curve(AGES, CATCH / 7, method="chapman-robson")
    with pytest.raises(NotEstimableError, match="every older fish"):
        catch_curve(AGES, CATCH, (2, 5), "chapman-robson")
