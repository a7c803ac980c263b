import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st

from yearclass.estimate.age_key import age_length_key, assign_ages


@pytest.mark.parametrize(
    ("file", "column", "width"), [("WR79.csv", "len", 5), ("RockBassLO2.csv", "tl", 10)]
)
def test_matches_fsa(shared, reference, file, column, width):
    fish = pd.read_csv(shared / "data" / file)
    key = age_length_key(fish[column], fish.age, width)
    table = key.age_frequency()
    # In a bin with one aged fish FSA's within-bin term is 0/0, and it then drops the bin's
    # among-bin term too, which is well defined. We keep it, so take it out to compare.
    lone = key.aged.sum(1) == 1
    dropped = key.measured[lone] @ (key.proportions[lone] - table.proportion.to_numpy()) ** 2
    table["proportion_se"] = np.sqrt(table.proportion_se**2 - dropped / key.measured.sum() ** 2)
    for ours, analysis in {
        "proportion": "proportion at age",
        "proportion_se": "SE of proportion",
        "mean_length_mm": "mean length at age (Bettoli-Miranda)",
    }.items():
        theirs = reference(file, f"{width} mm bins", f"age-length key: {analysis}")
        values = {f"age_{a:g}": v for a, v in zip(table.age, table[ours], strict=True)}
        assert values == pytest.approx(theirs, rel=1e-6)


fish_lists = st.lists(
    st.tuples(st.floats(20, 900), st.one_of(st.just(np.nan), st.integers(0, 12))), max_size=60
).map(lambda fish: np.array([*fish, (250, 3)], dtype=float).T)


@given(fish_lists, st.sampled_from([10, 25, 25.4]))
def test_no_measured_fish_is_dropped(fish, width):
    key = age_length_key(*fish, width)
    assert key.proportions.sum(1) == pytest.approx(1)
    assert key.catch.sum() + key.too_small == pytest.approx(fish.shape[1])


@given(fish_lists)
def test_assigned_ages_keep_read_ones_and_follow_the_key(fish):
    length, age = fish
    assigned, key = assign_ages(length, age), age_length_key(length, age)
    assert (assigned[np.isfinite(age)] == age[np.isfinite(age)]).all()
    counts = age_length_key(length, assigned).aged
    assert np.abs(counts - key.measured[:, None] * key.proportions).max() < 1 + 1e-9


def test_an_empty_bin_is_filled_as_a_multinomial_regression_would():
    rng = np.random.default_rng(2)
    age = rng.choice([1.0, 2, 3], 6000, p=[0.5, 0.3, 0.2])
    length = np.exp(4.9 + 0.25 * age + rng.normal(0, 0.11, 6000))
    gap = (length >= 200) & (length < 205)
    key = age_length_key(length, np.where(gap, np.nan, age), 5)
    model = sm.MNLogit(age[~gap], sm.add_constant(np.log(length[~gap]))).fit(disp=0)
    row = key.positions([202])[0]
    assert key.filled[row]
    assert key.proportions[row] == pytest.approx(model.predict([[1, np.log(202.5)]])[0], abs=0.03)


def test_fish_of_an_age_file_are_not_extra_catch():
    key = age_length_key(
        [101, 102, 103, 104], [1, 2, np.nan, np.nan], 10, [1, 1, 4, 6], [0, 0, 1, 1]
    )
    assert key.catch.tolist() == [5, 5]
