"""The study of one population."""

import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from population_study import StudyOptions, analyse, population_of, simulated_columns

from yearclass.assessment.annuli import Annuli
from yearclass.biology.growth import VonBertalanffy
from yearclass.errors import NotEstimableError
from yearclass.example.simulator import BASS, SurveyDesign, simulate_survey
from yearclass.survey.read import read_survey


def estimate(analyses, metric):
    return next(e for e in analyses.estimates if e.metric == metric)


def strongest(table):
    return table["birth_year"][table["residual"].idxmax()]


def with_radii(rng, n=120):
    age, size = rng.integers(2, 9, n), rng.lognormal(-0.005, 0.1, n)
    annuli = np.arange(1, 9)
    radii = size[:, None] * BASS.growth.length_at(annuli) / 100
    length = size * BASS.growth.length_at(age + 0.5)
    radii[annuli > age[:, None]] = np.nan
    return population_of({"length": length, "age": age}, radii=radii, edge=length / 100)


def test_a_planted_year_class_is_found_in_its_birth_year():
    truth = replace(BASS, year_classes={2019: 3})
    surveys = (simulate_survey(truth, seed=seed) for seed in range(20))
    tables = [
        analyse(population_of(simulated_columns(s))).tables["year_class_strength"] for s in surveys
    ]
    assert sum(strongest(table) == 2019 for table in tables) >= 18


def test_sampling_years_are_kept_apart_and_averaged():
    truth = replace(BASS, year_classes={2019: 3})
    surveys = [simulate_survey(truth, SurveyDesign(year=year), year) for year in (2023, 2024, 2025)]
    found = analyse(population_of(simulated_columns(pd.concat(surveys))))
    alone = [
        estimate(analyse(population_of(simulated_columns(s))), "rvi").estimate for s in surveys
    ]
    assert strongest(found.tables["year_class_means"]) == 2019
    assert estimate(found, "rvi").estimate == pytest.approx(np.mean(alone))


def test_catch_at_age_alone_gives_rcd_and_birth_years():
    age, catch = np.arange(1, 7), np.array([300, 120, 110, 30, 20, 8])
    population = population_of({"age": age, "count": catch})
    found = analyse(population, survey_year=2010, catch_curve="unweighted")
    r = np.corrcoef(age, np.log(catch))[0, 1]
    assert estimate(found, "rcd").estimate == pytest.approx(r**2)
    assert strongest(found.tables["year_class_strength"]) == 2007


def test_two_year_classes_give_reasons_and_no_numbers():
    found = analyse(population_of({"age": [1, 2], "count": [30, 10]}))
    for metric in ("rvi", "rcd"):
        assert not estimate(found, metric).known
        assert "needs" in estimate(found, metric).note
    assert pickle.loads(pickle.dumps(found)).skipped.keys() == {"Year-class strength"}


def test_readers_alone_are_grouped_by_structure():
    otolith = np.tile([2.0, 4, 6, 8], 10)
    readings = {"Scale 1": otolith - 1, "Scale 2": otolith - 1, "Otolith 1": otolith}
    readings = pd.DataFrame(readings | {"Otolith 2": otolith})
    found = analyse(population_of({"age": otolith * np.nan}, readings=readings))
    assert found.tables["reader_precision"][
        ["comparison", "percent_agreement"]
    ].values.tolist() == [
        ["otolith readers", 100],
        ["scale readers", 100],
        ["otolith (median) vs scale (median)", 0],
    ]
    assert not analyse(population_of({"age": otolith}, readings=readings)).cautions
    (caution,) = analyse(population_of({"age": otolith - 1}, readings=readings)).cautions
    assert "follow scale (median), which average 1.0 years younger" in caution


def test_back_calculated_lengths_from_the_file_match_r(shared, reference):
    (bass,) = read_survey(shared / "data" / "SMBassWB.csv", length_unit="mm").populations()
    found = analyse(bass, back_calculation="fraser-lee", intercept_length=35).tables
    for label, column in (
        ("Dahl-Lea", "dahl_lea_mm"),
        ("Fraser-Lee, intercept 35 mm", "fraser_lee_mm"),
    ):
        expected = reference("SMBassWB.csv", "", f"mean back-calculated length: {label}")
        means = found["back_calculation_methods"][column][:9]
        np.testing.assert_allclose(means, list(expected.values()), rtol=1e-6)


def test_intervals_of_back_calculated_growth_cover_the_truth():
    rng = np.random.default_rng(1)
    found = [
        estimate(analyse(with_radii(rng), draws=200), "back_calculated_linf") for _ in range(60)
    ]
    assert 52 <= sum(e.lower < BASS.growth.linf < e.upper for e in found) < 60


def test_fish_without_radii_are_counted_and_backward_ones_named():
    population = with_radii(np.random.default_rng(2))
    population.radii[:7] = np.nan
    population.radii[10, :2] = population.radii[10, 1::-1]
    found = analyse(population)
    assert found.tables["back_calculation_counts"]["n"].tolist() == [113, 7, 1]
    assert "1 fish (rows 12)" in found.cautions[0]
    assert np.isfinite(Annuli.of(population, StudyOptions()).lengths()[:, 0]).argmax() == 7
    with pytest.raises(NotEstimableError, match="no radii"):
        Annuli.of(replace(population, radii=None), StudyOptions())


def test_fish_a_tenth_above_the_standard_score_110():
    age = np.repeat([1, 2, 3, 4], 5)
    columns = {"age": age, "length": 1.1 * VonBertalanffy(500, 0.3, 0).length_at(age)}
    found = analyse(population_of(columns), growth_standard="500,0.3,0")
    assert estimate(found, "rgi").estimate == pytest.approx(110)
    in_inches = analyse(population_of(columns), growth_standard="20,0.3,0")
    assert "in mm" in in_inches.skipped["Relative growth index"]


def test_larger_females_are_found_and_the_ratio_is_not_skewed_by_the_ageing_quota():
    columns = simulated_columns(simulate_survey(design=SurveyDesign(fish=8000, aged_per_bin=None)))
    rng = np.random.default_rng(1)
    female = rng.random(len(columns["age"])) < 0.5
    length = columns["length"] * np.where(female, 1.25, 1)
    aged = (
        pd.Series(length)
        .sample(frac=1, random_state=1)
        .pipe(lambda x: x.groupby(x // 25).cumcount())
    )
    aged = aged.sort_index().to_numpy() < 40
    columns |= {"length": length, "age": np.where(aged, columns["age"], np.nan)}
    found = analyse(
        population_of(columns | {"sex": np.where(aged, np.where(female, "F", "M"), "")})
    )
    ratio = found.tables["sex_ratio"].iloc[0]
    assert ratio["p_textbook"] < 0.001
    assert ratio["share_female_lower"] < 0.5 < ratio["share_female_upper"]
    tests = found.tables["growth_by_sex_tests"].set_index("same")["p"]
    assert tests["linf"] < 0.001
    assert tests["k"] > 0.05


def test_gear_contrasts_recover_a_planted_gap():
    rng = np.random.default_rng(1)
    age, gear = rng.integers(1, 5, 400), rng.choice(["net", "rod"], 400)
    length = 100 * age + 30 * (gear == "rod") * (age == 3) + rng.normal(0, 10, 400)
    found = analyse(population_of({"age": age, "length": length, "gear": gear})).tables
    np.testing.assert_allclose(found["gear_contrasts"]["difference_mm"], [0, 0, -30, 0], atol=5)
    assert found["gear_tests"].set_index("term")["p"]["age × gear"] < 0.001


def test_an_incredible_estimated_intercept_is_cautioned():
    population = with_radii(np.random.default_rng(3))
    population.fish["length"] = 200 + 50 * population.edge
    found = analyse(population, back_calculation="fraser-lee")
    assert "intercept of length on radius, 200 mm" in found.cautions[0]
    assert not analyse(population, back_calculation="fraser-lee", intercept_length=35).cautions
