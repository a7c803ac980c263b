"""The estimators, called as Python users call them. The fish are invented."""

import dataclasses
import inspect
import pickle
import warnings
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import yearclass as yc
from yearclass.api.estimators import functions

pytestmark = pytest.mark.filterwarnings("error::yearclass.errors.YearclassWarning")

AGE = np.repeat([1.0, 2, 3, 4, 5], [16, 10, 6, 4, 2])
LENGTH = np.round(500 * (1 - np.exp(-0.3 * (AGE + 0.3)))) + np.tile([-12, 12], 19)
SOME_AGES = np.where(np.isin(np.arange(38), [1, 2, 3, 4, 5, 6, 7, 8, 17, 18]), np.nan, AGE)
CURVE = yc.VonBertalanffy(500, 0.3, -0.3)
LIFE = yc.LifeHistory(CURVE, -5.3, 3.19, 12, 0.35)
NETS = pd.Series(["N1"] * 2 + ["N2"] * 5 + ["N3"] * 20)
HOURS = pd.Series({"N1": 0.25, "N2": 0.5, "N3": 2.0})
STAGED = np.arange(200.0, 400, 10)
MATURE = np.array([0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 1, 0, 1, 1, 1, 1, 1, 1, 1, 1])
KEY = yc.age_length_key(LENGTH, np.where(np.arange(38) % 3, AGE, np.nan), 100)
TYPED = {"linf": 500, "k": 0.3, "t0": 0, "max_age": 12, "lw_intercept": -5.3, "lw_slope": 3.19}


def test_catch_and_effort_are_paired_by_label():
    for catch, effort in [
        (NETS.value_counts(), HOURS),
        (pd.DataFrame({"n": [2, 5, 20]}), HOURS),
        ([2, 5, 20], pd.to_timedelta(HOURS, unit="h")),
    ]:
        found = yc.cpue(catch, effort)
        assert (found.cpue, found.n, found.samples) == (pytest.approx(28 / 3), 27, 3)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: yc.cpue([27], HOURS), "`catch` has 1 and `effort` has 3"),
        (lambda: yc.cpue(NETS[2:].value_counts(), HOURS), "Write 0"),
        (lambda: yc.cpue(HOURS.rename({"N1": "N4"}), HOURS), "match only in part"),
        (lambda: yc.per_recruit(LIFE, "min:14", 0.3), "min:14in"),
        (lambda: yc.per_recruit(LIFE, "min:35.6", 0.3), "too short"),
        (
            lambda: yc.per_recruit(dataclasses.replace(LIFE, lw_intercept=5e-6), "none", 0.3),
            "log10",
        ),
        (lambda: yc.age_length_key(LENGTH / 25.4, SOME_AGES), "in mm"),
        (lambda: yc.assign_ages(LENGTH / 10, SOME_AGES), "in mm"),
        (lambda: yc.psd(LENGTH, 8, 12), "too short"),
        (lambda: yc.psd(LENGTH, 20, 30), "too short"),
        (lambda: yc.psd(LENGTH, 300, 200), "stock length first"),
        (lambda: yc.relative_weight([300], [0.4], "LMB"), "in g"),
        (lambda: yc.relative_weight([300], [14], "LMB"), "in g"),
        (lambda: yc.relative_weight([12], [400], "LMB"), "in mm"),
        (lambda: yc.relative_growth_index(AGE, LENGTH / 10, CURVE), "in mm"),
        (lambda: yc.natural_mortality(linf=500, k=0.3, temperature=59), "Celsius"),
        (lambda: yc.natural_mortality(linf=19.7, k=0.3, temperature=15), "in mm"),
        (lambda: yc.natural_mortality(linf=500, winf=2.1), "in g"),
        (lambda: yc.fit_growth(["1", "2", "3+"] * 3, [150, 250, 320] * 3), r"`age` holds '3\+'"),
        (lambda: yc.fit_growth(2024 - AGE, LENGTH), "right column"),
    ],
)
def test_input_that_would_give_a_wrong_number_is_refused(call, words):
    with pytest.raises(yc.InputError, match=words):
        call()


def test_the_same_calls_in_the_right_units():
    assert yc.per_recruit(LIFE, "min:14in", 0.3).yield_kg == pytest.approx(132.5, abs=0.1)
    assert yc.age_length_key(LENGTH, SOME_AGES).catch == pytest.approx([16, 10, 6, 4, 2])
    assert yc.psd(LENGTH, 203.2, 304.8).value == yc.psd(LENGTH, "8in", "12in").value
    assert yc.psd(LENGTH, 200, 300).value == pytest.approx(100 * 12 / 22)
    pauly = yc.natural_mortality(linf=500, k=0.3, temperature=15)["pauly"]
    assert pauly == pytest.approx(0.53, abs=0.005)


def test_calls_in_any_one_unit_still_work_where_the_unit_does_not_matter():
    inches = LENGTH / 25.4
    assert yc.psd(inches, 8, 12).value == yc.psd(LENGTH, 203.2, 304.8).value
    assert yc.age_length_key(inches, SOME_AGES, 1).catch == pytest.approx([16, 10, 6, 4, 2])
    assert 25.4 * yc.fit_growth(AGE, inches).linf == pytest.approx(yc.fit_growth(AGE, LENGTH).linf)
    assert yc.cpue([2, 4], 0.5).cpue == yc.cpue(3, 0.5).cpue == 6
    assert np.ndim(yc.relative_weight(400, 999, "LMB")) == 0
    annuli = CURVE.length_at(np.tile([1.0, 2, 3], (2, 1)))
    assert yc.relative_growth_index([1, 2, 3], annuli, (500, 0.3, -0.3)) == pytest.approx(100)


@pytest.mark.parametrize("code", [-1, -99, 99, 999])
def test_a_code_for_a_missing_age_is_no_age(code):
    coded = np.nan_to_num(SOME_AGES, nan=code)
    with pytest.warns(yc.YearclassWarning, match=f"`age` holds {code}, .*10 of 38") as caught:
        assert yc.age_length_key(LENGTH, coded).ages.tolist() == [1, 2, 3, 4, 5]
        assert yc.fit_growth(coded, LENGTH).linf == yc.fit_growth(SOME_AGES, LENGTH).linf
    assert caught[0].filename == __file__
    assert caught[0].message.note.code == "missing_value_code"


def test_a_length_or_radius_of_zero_is_none():
    with pytest.warns(yc.YearclassWarning, match="holds 0"):
        with_zero = yc.fit_maturity(np.r_[STAGED, 0], np.r_[MATURE, 1])
        lengths = yc.back_calculate([200, 300], [[1, 0], [1.1, 2]], [1.5, 2.4])
    assert with_zero == yc.fit_maturity(STAGED, MATURE)
    np.testing.assert_allclose(lengths[0], [200 / 1.5, np.nan])


def test_an_unknown_catch_is_not_zero():
    ages, catch = range(2, 8), [90, 55, np.nan, 20, 12, 7]
    assert yc.catch_curve(ages, catch, method="poisson").z == pytest.approx(0.51, abs=0.005)
    with pytest.raises(yc.NotEstimableError, match='method="poisson"'):
        yc.catch_curve(ages, catch, method="chapman-robson")
    with pytest.raises(yc.NotEstimableError, match="not known"):
        yc.recruitment_variability_index(ages, catch)


def test_too_little_data_gives_the_reason_in_pythons_words():
    with pytest.raises(yc.NotEstimableError, match=r"does not decline.*`ages`"):
        yc.catch_curve(range(1, 6), [5, 9, 14, 20, 31], (1, 5))
    with pytest.raises(yc.NotEstimableError, match="growth needs 8"):
        yc.fit_growth([1, 2, 3], [150, 250, 310])
    with pytest.warns(yc.YearclassWarning, match="mean length at age"):
        assert yc.fit_growth(range(1, 6), CURVE.length_at(range(1, 6))).k == pytest.approx(0.3)
    with pytest.warns(yc.YearclassWarning, match='curve="gompertz"'):
        yc.fit_growth(AGE, 100 * AGE + np.tile([-5, 5], 19))


def test_a_keys_catch_goes_into_a_catch_curve():
    with pytest.warns(yc.YearclassWarning, match="taken as fish"):
        found = yc.catch_curve(KEY.ages, KEY.catch, method="chapman-robson")
    assert found.z == pytest.approx(-np.log(42 / 79), abs=0.1)  # the survival of the true ages
    by_ends = yc.catch_curve(KEY.ages, KEY.catch, ages=(KEY.ages[1], KEY.ages[-1]))
    assert by_ends.z == yc.catch_curve(KEY.ages, KEY.catch, ages=range(2, 6)).z
    assert by_ends.ages.tolist() == [2, 3, 4, 5]
    assert KEY.weights([700, np.nan, 20]).tolist() == [0, 0, 0]


def test_one_functions_result_goes_into_the_next():
    expected = yc.relative_weight([300], [400], "LMB")
    assert expected == pytest.approx(105, abs=0.5)
    for species in (
        yc.species_standards("LMB"),
        yc.species_standards("LMB").weight,
        pd.Series(["LMB"]),
    ):
        assert yc.relative_weight([300], [400], species) == expected
    each = yc.relative_weight([300, 150], [400, 70], ["LMB", "Bluegill"])
    assert each.tolist() == [expected[0], yc.relative_weight(150, 70, "Bluegill")]
    assert yc.relative_weight(pd.DataFrame({"l": [300, 400]}), [400, 950], "LMB").shape == (2,)

    fit = yc.fit_growth(AGE, LENGTH)
    by_fit, by_curve = (
        yc.per_recruit(dataclasses.replace(LIFE, growth=growth), "none", 0.3)
        for growth in (fit, fit.curve)
    )
    assert by_fit.yield_kg == by_curve.yield_kg

    hoenig = yc.natural_mortality(max_age=[8, 12])["hoenig"]
    assert hoenig[1] == yc.natural_mortality(max_age=12)["hoenig"] == pytest.approx(0.350, abs=5e-4)
    for cm in (1 - np.exp(-hoenig[1]), np.array(0.3)):
        rules = yc.simulate_regulations(**TYPED, cm=cm, draws=0, figures=False).regulations
        assert rules["cm"].unique() == pytest.approx([float(cm)])


def test_maturity_may_be_in_words():
    words = np.where(MATURE, "Mature", "immature")
    assert yc.fit_maturity(STAGED, words) == yc.fit_maturity(STAGED, MATURE)


def test_a_fish_exactly_on_an_inch_category_is_in_it():
    categories = yc.species_standards("Bluegill", inches=True).categories
    lengths = np.array([3, 3, 4, 5, 5, 6, 6, 6, 7, 8]) * 25.4
    found = yc.psd(lengths, categories["stock"], categories["quality"])
    assert (found.value, found.n) == (50, 10)


def test_an_estimator_can_be_sent_to_a_worker():
    assert pickle.loads(pickle.dumps(yc.cpue)) is yc.cpue


def columns_of_each():
    """For each estimator, its arguments that have a value a row, and its other arguments."""
    rng = np.random.default_rng(1)
    age = np.repeat([1.0, 2, 3, 4, 5, 6], [40, 28, 20, 14, 10, 8])
    length = np.round(CURVE.length_at(age) * rng.normal(1, 0.06, 120))
    weight = np.round(5e-6 * length**3.19 * rng.normal(1, 0.05, 120))
    some, second = np.where(np.arange(120) % 5, age, np.nan), age + rng.integers(0, 2, 120)
    group, sample = np.tile(["east", "west"], 60), np.arange(120) % 7
    mature = 1.0 * (length + rng.normal(0, 40, 120) > 260)
    radii = np.column_stack([length / 300, np.where(age > 1, length / 200, np.nan)])
    at_age, catch = [np.arange(1.0, 7), np.array([60.0, 41, 18, 14, 5, 3])], rng.poisson(5, (8, 3))
    return {
        "cpue": ([np.array([2.0, 5, 20, 0]), np.array([0.25, 0.5, 2, 1])], []),
        "length_frequency": ([length], []),
        "psd": ([length], [200, 300]),
        "weight_length": ([length, weight], []),
        "relative_weight": ([length, weight], ["LMB"]),
        "sex_ratio": ([np.where(mature, "F", "M"), 1.0 + sample, sample], []),
        "fit_maturity": ([length, mature], []),
        "age_length_key": ([length, some], []),
        "assign_ages": ([length, some], []),
        "reader_precision": ([np.column_stack([some, second])], []),
        "symmetry_tests": ([some, second], []),
        "age_bias": ([some, second], []),
        "back_calculate": ([length, radii, length / 100], []),
        "fit_growth": ([some, length], []),
        "relative_growth_index": ([some, length], ["SMB"]),
        "compare_growth": ([some, length, group, sample], []),
        "compare_length_at_age": ([some, length, group, sample], []),
        "compare_means": ([length, group, sample], []),
        "anosim": ([catch, group[:8]], []),
        "nmds": ([catch], []),
        "catch_curve": (at_age, []),
        "year_class_strength": (at_age, []),
        "recruitment_variability_index": (at_age, []),
        "estimate_vulnerability": ([length, mature], []),
    }


CALLS = columns_of_each()


def as_pandas(column):
    labels = [f"row {i}" for i in range(len(column))]
    return (pd.Series if column.ndim == 1 else pd.DataFrame)(column, labels).convert_dtypes()


def test_no_public_estimator_is_outside_the_gate():
    public = [getattr(yc, name) for name in yc.__all__]
    homes = [one.__module__ for one in public if inspect.isfunction(one)]
    assert not [
        home for home in homes if home.startswith(("yearclass.estimate", "yearclass.simulate"))
    ]
    assert all(getattr(yc, name) is getattr(functions, name) for name in CALLS)


@pytest.mark.parametrize("name", CALLS)
def test_nullable_columns_in_any_order_give_what_arrays_give(name):
    function, (columns, others) = getattr(yc, name), CALLS[name]
    first, *rest = map(as_pandas, columns)
    shuffled = [one.sample(frac=1, random_state=seed) for seed, one in enumerate(rest)]
    expected = repr(function(*columns, *others))
    assert repr(function(first, *shuffled, *others)) == expected
    assert repr(function(*(one.to_numpy().tolist() for one in (first, *rest)), *others)) == expected


@pytest.mark.parametrize("name", [name for name in CALLS if len(CALLS[name][0]) > 1])
def test_unequal_lengths_are_refused(name):
    (*columns, last), others = CALLS[name]
    with pytest.raises(yc.InputError, match="a value for every row"):
        getattr(yc, name)(*columns, last[1:], *others)


def test_samples_of_another_length_are_refused():
    with pytest.raises(yc.InputError, match="`sample` has 37"):
        yc.psd(LENGTH, 200, 300, sample=AGE[1:])


def test_yearly_series_may_be_nullable():
    flow = pd.Series([3, 9, None, 4, 8, 1, 6], range(2010, 2017), dtype="Int64")
    assert yc.year_class_correlation(-flow, flow[::-1]).r == pytest.approx(-1)
    assert yc.synchrony(pd.DataFrame({"east": flow, "west": 2 * flow})).mean_r == pytest.approx(1)


ODD_CELLS = [None, pd.NA, np.inf, -1, 0, 9999, "", "n/a", "7", "old", True, pd.Timestamp("2024")]
ODD_ARGUMENTS = [None, [], 3, "abc", {"a": 1}, [[1, 2], [3]], np.ones((2, 2, 2)), [np.nan] * 120]


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.sampled_from(sorted(set(CALLS) - {"nmds"})), st.data())
def test_odd_input_never_gives_a_raw_traceback(name, data):
    columns, others = CALLS[name]
    columns, which = list(columns), data.draw(st.integers(0, len(columns) - 1))
    if data.draw(st.booleans()):
        columns[which] = data.draw(st.sampled_from(ODD_ARGUMENTS))
    else:
        columns[which] = columns[which].astype(object)
        columns[which].flat[:: data.draw(st.integers(1, 9))] = data.draw(st.sampled_from(ODD_CELLS))
    with suppress(yc.YearclassError), warnings.catch_warnings():
        warnings.simplefilter("ignore", yc.YearclassWarning)
        assert getattr(yc, name)(*columns, *others) is not None
