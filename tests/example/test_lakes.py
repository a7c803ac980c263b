"""The bundled example is what its recipe makes, and its lakes teach what they are meant to."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import yearclass as yc
from yearclass.example.lakes import EXAMPLE_RULES, MANAGEMENT, TRUE_LAKES, simulate_lakes
from yearclass.example.simulator import BASS, Management, SurveyDesign, simulate_managed_lake


def test_the_file_is_what_the_recipe_makes():
    made = simulate_lakes().replace("", np.nan)
    pd.testing.assert_frame_equal(yc.example_survey(), made, check_dtype=False)


def test_the_rules_file_names_the_rules_that_were_simulated():
    def minimum(rule):
        return 200 if rule == "none" else round(yc.Regulation.parse(rule).limits[0], 1)

    told = {
        row.Lake: Management(minimum(row.Current), minimum(row.Previous), row.Since)
        if pd.notna(row.Since)
        else Management(minimum(row.Current))
        for row in pd.read_csv(EXAMPLE_RULES).itertuples()
    }
    assert told == MANAGEMENT


@pytest.mark.parametrize(("lake", "best"), [("Cedar Lake", "min:356"), ("Mill Pond", "min:254")])
def test_one_lake_needs_a_higher_limit_and_one_should_keep_its_own(lake, best):
    truth, rules = TRUE_LAKES[lake], ["min:200", "min:254", "min:305", "min:356"]
    life = yc.LifeHistory(truth.growth, truth.lw_intercept, truth.lw_slope, truth.max_age, truth.m)
    yields = {
        rule: yc.per_recruit(life, rule, [1 - np.exp(-truth.f)]).yield_kg[0] for rule in rules
    }
    assert max(yields, key=yields.get) == best


def test_a_fish_is_legal_under_each_rule_in_turn():
    at_2, at_5 = BASS.growth.length_at([2, 5])
    raised = Management(at_5, previous_minimum=at_2, since=2022)
    since = 2 + 133 / 365  # by 14 May 2024
    ages = np.array([4.0, 6.0, 9.0])
    assert raised.years_legal(BASS.growth, ages, 2024) == pytest.approx([0, 6 - since - 2 + 1, 7])
    assert raised.years_legal(BASS.growth, ages, 2020) == pytest.approx([2, 4, 7])


def test_fishing_spares_short_fish_and_takes_fast_growers_first():
    truth = replace(BASS, length_cv=0.1, f=1.0)
    design = SurveyDesign(fish=40_000, aged_per_bin=None, size_clustering=0)
    fish = simulate_managed_lake(truth, Management(380), [design])
    at_age = fish.groupby("Age")["Length (mm)"]
    assert at_age.size()[2] / at_age.size()[1] == pytest.approx(np.exp(-truth.m), rel=0.04)
    assert at_age.mean()[2] == pytest.approx(truth.growth.length_at(2), rel=0.005)
    assert at_age.mean()[8] < 0.95 * truth.growth.length_at(8)
