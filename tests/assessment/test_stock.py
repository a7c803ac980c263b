import numpy as np
import pytest
from cohorts import ERRORS, typed_stock

from yearclass.biology.rates import conditional
from yearclass.errors import InputError
from yearclass.options.regulations import RegulationOptions

GIVEN_CM = RegulationOptions.parse({"cm": 0.31})


def test_draws_have_the_errors_and_correlation_given():
    errors = ERRORS | {"t0_se": 0.1, "max_age_se": 1, "present_cf_se": 0.05}
    errors |= {"lw_intercept_se": 0.05, "lw_slope_se": 0.02}
    (case,) = typed_stock(GIVEN_CM, draws=20_000, **errors).cases
    linf, k, t0, intercept, slope, max_age, m = case.draws.parameters()
    drawn = [linf, k, t0, intercept, slope, max_age, conditional(m), conditional(case.f_draws)]
    assert np.std(drawn, axis=1) == pytest.approx(
        [20, 0.03, 0.1, 0.05, 0.02, 1, 0.05, 0.05], rel=0.04
    )
    assert np.corrcoef(linf, k)[0, 1] == pytest.approx(-0.9, abs=0.01)
    assert np.log(case.draws.weight_at(316)).std() < 0.01  # the line pivots on its middle


def test_certain_parameters_give_no_draws_but_a_predicted_cm_does():
    given, predicted = typed_stock(RegulationOptions.parse({"cm": "0.31,mean"}), draws=5000).cases
    assert given.draws is None
    assert np.log(predicted.draws.m).std() == pytest.approx(0.31, abs=0.01)


def test_predicted_cm_matches_sterling():
    mean, lowest = typed_stock(RegulationOptions.parse({"cm": "mean,lowest"}), temperature=12).cases
    assert conditional(mean.life.m) == pytest.approx(0.315, abs=0.001)
    winf = 10**-5.31 * 478.356**3.19
    assert lowest.life.m == pytest.approx(1.92 * winf**-0.25)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"linf": 18.8}, "19in"),
        ({"k": 0}, "--k cannot be 0"),
        ({"t0": 14}, "0 mm long"),
        ({"lw_intercept": 5.31}, "weighs"),
        ({"lw_intercept": -3.49}, "weighs"),  # for inches and pounds
        ({"k_se": 3}, "--k-se cannot be 3"),
        ({"present_cf": None, "present_cf_se": 0.1}, "needs a number above 0 for --present-cf"),
    ],
)
def test_refuses_impossible_parameters(given, message):
    with pytest.raises(InputError, match=message):
        typed_stock(GIVEN_CM, **given)


@pytest.mark.parametrize(
    ("species", "hint"),
    [("Largemuth Bass", "Did you mean Largemouth"), ("Brown Trout", "--variant")],
)
def test_says_why_a_species_has_no_categories(species, hint):
    assert hint in typed_stock(GIVEN_CM, species=species).cautions[0]


def test_an_estimator_may_be_named_alone_or_in_a_list():
    options = RegulationOptions.parse({"cm": "Hoenig,0.3,then-age,lowest"})
    hoenig, given, then, lowest = typed_stock(options).cases
    assert hoenig.label == "Hoenig 1983"
    assert hoenig.life.m == pytest.approx(np.exp(1.46 - 1.01 * np.log(13)))
    assert then.life.m == pytest.approx(4.899 * 13**-0.916)
    assert given.draws is None
    assert lowest.life.m <= hoenig.life.m
    with pytest.raises(InputError, match=r"Pauly 1980 needs .* --temperature"):
        typed_stock(RegulationOptions.parse({"cm": "pauly"}))
