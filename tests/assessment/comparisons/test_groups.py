"""Comparisons among the groups of a survey."""

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from population_study import StudyOptions, compare, population_of, simulated_columns

from yearclass.assessment.comparisons.groups import compare_groups
from yearclass.assessment.population.aged_catch import Catch
from yearclass.assessment.population.state import describe_population
from yearclass.assessment.population.study_results import PopulationStudy
from yearclass.assessment.side_files.study_files import StudyFiles
from yearclass.biology.growth import VonBertalanffy
from yearclass.estimate.stats.domain_means import DomainMeans
from yearclass.example.simulator import BASS, SAUGER, SurveyDesign, simulate_survey
from yearclass.survey.read import read_survey


def lake(name, truth=BASS, **design):
    survey = simulate_survey(truth, SurveyDesign(**design), seed=name)
    return population_of(simulated_columns(survey), (str(name),))


def test_tests_reject_about_one_time_in_twenty_where_the_textbook_anova_does_not():
    p = defaultdict(list)
    lakes = [lake(i, SAUGER, fish=500) for i in range(100)]
    states, shared = [describe_population(p) for p in lakes], (StudyOptions(), StudyFiles())
    for pair in pairwise(zip(lakes, states, strict=True)):
        tables = compare_groups(
            *zip(*pair, strict=True), [PopulationStudy()] * 2, *shared, seed=1
        ).tables
        tests = tables["comparison_tests"]
        for measure, own in tests.groupby("measure"):
            p[measure] += list(own["p"])
        p["growth"] += [
            *tables["comparison_age_by_group"]["p"],
            tables["comparison_growth_tests"]["p"][0],
        ]
        p["textbook"].append(tests["p_textbook"][0])
    rejected = {name: np.mean(np.array(values) < 0.05) for name, values in p.items()}
    assert rejected.pop("textbook") > 0.2
    # 100 surveys give a true 5% a range of about 1% to 11%.
    assert all(0.01 <= share <= 0.11 for share in rejected.values()), rejected
    assert 0.03 < np.mean(list(rejected.values())) < 0.08


@pytest.mark.parametrize("aged_fish", ["from the first samples", "in a separate file"])
def test_variance_of_length_at_age_matches_that_among_simulated_surveys(aged_fish):
    means, rng = [], np.random.default_rng(1)
    for _ in range(400):
        age, sample = rng.integers(2, 5, 600), np.repeat(np.arange(12), 50)
        length = 100 + 50 * age + rng.normal(0, 25, 600)
        bins = length // 25
        aged = np.tril(bins[:, None] == bins).sum(axis=1) <= 10
        columns = [length, np.where(aged, age, np.nan), np.ones(600), np.full(600, True), sample]
        if aged_fish == "in a separate file":
            extra = [length, age, np.ones(600), ~aged, np.full(600, -1)]
            columns[1] = np.full(600, np.nan)
            columns = [np.append(x, y[aged]) for x, y in zip(columns, extra, strict=True)]
        means.append(
            Catch(*columns[:2], columns[0], *columns[2:], 25, np.inf, False)
            .length_at_age("", np.arange(2.0, 5))
            .means(3)
        )
    means = DomainMeans.stack(means)
    estimated = np.diag(means.covariance.mean(axis=0))
    np.testing.assert_allclose(estimated, means.mean.var(axis=0), rtol=0.25)


def test_a_slow_growing_lake_gets_its_own_letter():
    slow = replace(BASS, growth=VonBertalanffy(420, 0.27, -0.42))
    tables = compare([lake(1), lake(2), lake(3, slow)]).tables
    assert tables["comparison_growth_curves"]["letters"].tolist() == ["a", "a", "b"]
    assert tables["comparison_means"].query("age == 3")["letters"].tolist() == ["a", "a", "b"]


def test_many_groups_keep_the_overall_tests():
    found = compare([lake(i, fish=100, samples=4) for i in range(31)])
    assert found.tables["comparison_tests"]["groups"][0] == 31
    assert "comparison_pairs" not in found.tables
    assert "Past 30 groups" in found.skipped["Comparisons pair by pair"]


def test_one_group_and_rates_give_reasons():
    assert "only one group" in str(compare([lake(1)]).skipped)
    rates = {"age": [1, 2, 3], "count": [3.5, 2.1, 0.4]}
    found = compare([population_of(rates, (name,)) for name in "ab"])
    assert "not rates" in str(found.skipped)
    assert not found.tables


def test_catch_composition_from_the_file_matches_vegan(shared):
    path = shared / "data" / "InchLake2.csv"
    survey = read_survey(path, length_unit="in", weight_unit="g", by="year")
    row = compare(survey.populations()).tables["composition_anosim"].iloc[0]
    assert (row["samples"], row["r"]) == pytest.approx((46, 0.066803343), rel=1e-6)
