"""The brute-force lakes against closed forms."""

import numpy as np
import pytest
from simulated_lakes import SCENARIOS, STEPS_A_YEAR, Lake, Scenario, long_series


def age_at(kind, length):
    return kind.t0 - np.log(1 - length / kind.linf) / kind.k


def test_identical_fish_under_a_minimum_follow_baranov():
    lake = Lake(Scenario(linf_cv=0), 3, "bass")
    kind, m, f = lake.kind, lake.m, lake.f
    legal, large = age_at(kind, 305), age_at(kind, kind.large_length)
    ages = np.arange(1, lake.life_span + 1)
    length = kind.linf * (1 - np.exp(-kind.k * (ages - kind.t0)))
    eggs = np.exp(-m * ages) * kind.weight(length) * (length >= kind.maturity_length)
    outcome = lake.outcome("min:305")
    # Lengths are crossed to the nearest step, which moves survival by up to Z times half a step.
    within = (m + f) / STEPS_A_YEAR / 2
    assert outcome.harvested == pytest.approx(np.exp(-m * legal) * f / (m + f), rel=within)
    assert outcome.large_fish == pytest.approx(np.exp(-m * large - f * (large - legal)), rel=within)
    spr = np.average(np.exp(-f * np.maximum(ages - legal, 0)), weights=eggs)
    assert outcome.spr == pytest.approx(spr, rel=within)


def test_a_new_limit_spares_only_the_years_since():
    lake = Lake(Scenario(linf_cv=0, limit_since=2023), 3, "bass")
    lake.in_force = "min:500"
    age = 6  # on 1 May 2024, so the limit has stood for a year and a third
    fished = age - 4 / 3 - age_at(lake.kind, lake.kind.stock_length)
    alive = lake.survivors(2024, np.array([age * STEPS_A_YEAR]))
    expected = np.exp(-lake.base_m * age - lake.f * fished)
    assert alive == pytest.approx(expected, rel=lake.f / STEPS_A_YEAR / 2)


def test_only_autumn_surveys_catch_age_0():
    assert Lake(SCENARIOS["spring"], 1).survey["Age"].min() == 1
    assert Lake(SCENARIOS["autumn"], 1).survey["Age"].min() == 0


def test_the_long_series_has_30000_aged_fish_and_larger_females():
    survey = long_series().survey
    assert survey["Age"].count() == pytest.approx(30_000, rel=0.1)
    at_age_6 = survey[survey["Age"] == 6].groupby("Sex")["Length (mm)"].mean()
    assert at_age_6["F"] > at_age_6["M"]
