"""A typed cm keeps the doubt of a predicted one, where that is asked for."""

import numpy as np
import pytest

import yearclass as yc
from yearclass.estimate.natural_mortality import LOG_SD
from yearclass.example.simulator import BASS, SurveyDesign, simulate_survey

TYPED = {"linf": 480, "k": 0.3, "t0": -0.4, "max_age": 12, "lw_intercept": -5.3, "lw_slope": 3.2}


def test_the_classic_m_moves_its_centre_and_keeps_its_spread():
    fish = simulate_survey(BASS, SurveyDesign(fish=400))
    result = yc.assess(fish, cm=0.25, cm_doubt=True, method="classic")
    m = result.estimates.set_index("metric").loc["m"]
    assert m["estimate"] == pytest.approx(-np.log(0.75))
    assert np.log(m["upper"] / m["lower"]) == pytest.approx(2 * 1.96 * LOG_SD, rel=0.1)


def test_typed_parameters_at_the_predicted_cm_give_the_predicted_intervals():
    predicted = yc.simulate_regulations(**TYPED, cf=0.3, regulations="none").regulations
    cm = predicted["cm"].item()
    moved = yc.simulate_regulations(**TYPED, cf=0.3, regulations="none", cm=cm, cm_doubt=True)
    bounds = ["yield_kg_lower", "yield_kg_upper"]
    np.testing.assert_allclose(moved.regulations[bounds], predicted[bounds])
