"""Changes to what a row, a sample or a water is, alone and in pairs."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from messy_survey import EFFORT, LENGTH, WEIGHT, change, check

SAMPLE = ["Lake", "Date", "Site"]


def some_fish(table, rng, size=None):
    return rng.choice(np.flatnonzero(table[LENGTH].notna()), size, replace=False)


def sample_numbers(table):
    return table.groupby(SAMPLE, sort=False, dropna=False).ngroup()


def with_ids(table):
    return table if "Fish ID" in table else table.assign(**{"Fish ID": table.index + 1})


def with_copies(table, copies):
    """Put each copy under its original."""
    return pd.concat([table, copies]).sort_index(kind="stable")


@change()
def ids_restart_in_each_sample(table, rng):
    return table.assign(**{"Fish ID": table.groupby(sample_numbers(table)).cumcount() + 1})


@change()
def ids_restart_in_each_lake(table, rng):
    return table.assign(**{"Fish ID": table.groupby("Lake").cumcount() + 1})


@change()
def a_row_for_each_annulus(table, rng):
    table = with_ids(table)
    return table.loc[table.index.repeat(table["Age"].fillna(1).astype(int))]


@change()
def rows_entered_twice(table, rng):
    table = with_ids(table)
    return with_copies(table, table.iloc[some_fish(table, rng, 3)])


@change()
def back_calculated_rows_with_a_mark(table, rng):
    older = table[table["Age"] > 1]
    earlier = older.assign(**{"Age": 1, LENGTH: 130, WEIGHT: None, "Back-calculated": "yes"})
    return with_copies(table.assign(**{"Back-calculated": "no"}), earlier)


@change()
def back_calculated_rows_with_ids(table, rng):
    table = with_ids(table)
    earlier = [
        table[table["Age"] > age].assign(**{"Age": age, WEIGHT: None, LENGTH: 100 + 30 * age})
        for age in range(1, 6)
    ]
    return pd.concat([*earlier, table]).sort_index(kind="stable")


@change()
def recaptures(table, rng):
    again = table.iloc[some_fish(table, rng, 12)]
    again = again[again["Site"].isin([2, 3, 4, 5])].assign(Status="recap")
    return with_copies(table.assign(Status="new"), again)


@change()
def a_row_of_means_below(table, rng):
    means = {name: table[name].mean() for name in (LENGTH, WEIGHT)}
    return pd.concat([table, pd.DataFrame([{"Lake": "Mean"} | means])])


@change()
def rows_in_any_order(table, rng):
    return table.sample(frac=1, random_state=rng)


@change()
def a_nickname_for_some_samples(table, rng):
    number = sample_numbers(table)
    is_named = (number % 4 == 0) & ~number.duplicated()
    return table.assign(**{"Sample ID": 7000 + number, "Station": np.where(is_named, "Cut", "")})


@change("a fish with no sample")
def one_blank_date(table, rng):
    table.loc[some_fish(table, rng), "Date"] = None
    return table


@change()
def one_blank_gear(table, rng):
    table.loc[some_fish(table, rng), "Gear"] = None
    return table


@change()
def one_blank_effort(table, rng):
    table.loc[some_fish(table, rng), EFFORT] = None
    return table


@change("a fish with no sample")
def one_blank_site(table, rng):
    table.loc[some_fish(table, rng), "Site"] = None
    return table


@change()
def an_empty_sample_with_no_site(table, rng):
    table.loc[
        rng.choice(np.flatnonzero(table["Species"].isna() & table[EFFORT].notna())), "Site"
    ] = None
    return table


@change("sample_with_two_efforts")
def a_slip_in_one_effort(table, rng):
    table.loc[some_fish(table, rng), EFFORT] = 51
    return table


@change("sample_with_two_dates")
def a_slip_in_one_date(table, rng):
    row = some_fish(table, rng)
    table.loc[row, "Date"] = table.loc[row, "Date"][:8] + "28"
    return table


@change("sample_with_two_dates")
def a_slip_in_one_gear(table, rng):
    table.loc[some_fish(table, rng), "Gear"] = "Baot"
    return table


@change("namesakes_pooled")
def two_lakes_of_one_name(table, rng):
    is_lake = table["Lake"].str.endswith("Lake")
    return table.assign(
        County=table["Lake"].where(is_lake), Lake=table["Lake"].mask(is_lake, "Mud Lake")
    )


# In the order in which they could befall a file.
CHANGES = [
    *(ids_restart_in_each_sample, ids_restart_in_each_lake, a_nickname_for_some_samples),
    *(recaptures, back_calculated_rows_with_a_mark, back_calculated_rows_with_ids),
    *(a_row_for_each_annulus, rows_entered_twice, two_lakes_of_one_name),
    *(a_slip_in_one_effort, a_slip_in_one_date, a_slip_in_one_gear),
    *(one_blank_date, one_blank_gear, one_blank_effort, one_blank_site),
    *(an_empty_sample_with_no_site, rows_in_any_order, a_row_of_means_below),
]


@pytest.mark.parametrize("one", CHANGES, ids=repr)
def test_one_change_gives_the_same_estimates_or_names_its_cause(one):
    check([one], seed=1)


@given(st.sets(st.sampled_from(CHANGES), min_size=2, max_size=2), st.integers(0, 3))
def test_two_changes_give_the_same_estimates_or_name_a_cause(pair, seed):
    check(sorted(pair, key=CHANGES.index), seed)
