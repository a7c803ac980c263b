import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from yearclass.model.ageing import ageing_matrix, cv_from_readers
from yearclass.model.catches import count_catches


@given(st.integers(0, 1000), st.sampled_from([1, 2.54, 5, 10, 12.7, 25.4]), st.floats(150, 1500))
def test_every_fish_is_counted_and_every_bin_has_as_many_marks(fish, seed, ruler, longest):
    rng = np.random.default_rng(seed)
    marks = ruler * np.arange(np.ceil(40 / ruler), longest / ruler)
    age = np.where(rng.random(len(marks)) < 0.5, rng.integers(0, 9, len(marks)), np.nan)
    age[0] = 1
    catches = count_catches(fish(marks, age, count=2.0))
    assert catches.measured.sum() == 2 * len(marks)
    assert catches.aged.sum() == 2 * np.isfinite(age).sum()
    whole_bins = np.trim_zeros(catches.measured[0])[1:-1]
    assert len(set(whole_bins)) == 1


def test_an_age_file_adds_ages_but_no_catch_and_a_plus_group_is_one_age(fish):
    catches = count_catches(
        fish([200, 300, 310, 400], [np.nan, 3, 5, 9], in_catch=[True, True, False, False]), 5
    )
    assert catches.measured.sum() == 2
    assert catches.aged.sum(axis=(0, 1)).tolist() == [0, 0, 0, 1, 0, 2]


def test_spring_and_autumn_and_each_gear_are_kept_apart(fish):
    month, gear = [4.0, 5.0, 10.0, 10.0], [0, 0, 0, 1]
    catches = count_catches(fish([200, 210, 220, 230], [1, 1, 1, 1], month=month, gear=gear))
    assert np.diff(catches.season) == pytest.approx(5.5 / 12)
    assert list(zip(catches.occasion, catches.gear, strict=True)) == [(0, 0), (1, 0), (1, 1)]


def test_fish_caught_in_identical_threes_have_a_design_effect_near_three(fish):
    rng = np.random.default_rng(1)
    length, sample = rng.uniform(100, 500, 3000), rng.integers(0, 200, 3000)
    alone, in_threes = (
        count_catches(fish(length, np.ones(3000), sample=sample, count=count)).design_effect[0]
        for count in (1.0, 3.0)
    )
    assert (alone, in_threes) == pytest.approx((1, 3), rel=0.15)


def test_the_cv_of_simulated_readers_is_recovered():
    rng = np.random.default_rng(1)
    age = rng.integers(1, 12, 4000)
    first, second = np.rint(age * rng.normal(1, 0.14, (2, len(age))))
    assert cv_from_readers(first, second) == pytest.approx(0.14, abs=0.015)
    np.testing.assert_allclose(ageing_matrix(15, 8, 0.14).sum(axis=1), 1)
