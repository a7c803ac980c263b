"""Covariate and percentile files, and the options that go with them."""

import numpy as np
import pytest
from population_study import StudyOptions, analyse, population_of

from yearclass.assessment.side_files.study_files import read_study_files
from yearclass.errors import InputError

CATCH = {"age": np.arange(1, 8), "count": [400, 150, 190, 40, 45, 9, 8]}


@pytest.fixture
def file(tmp_path):
    def write(text):
        (tmp_path / "side.csv").write_text(text)
        return tmp_path / "side.csv"

    return write


def test_a_covariate_is_matched_on_birth_year_and_water(file):
    population = population_of(CATCH, ("North",))
    strength = analyse(population, survey_year=2020).tables["year_class_strength"]
    rows = "".join(
        f"{lake},{year:.0f},{sign * residual:.6f},wet\n"
        for lake, sign in (("South", 1), ("north", -1))
        for year, residual in strength[["birth_year", "residual"]].to_numpy()
    )
    settings = {"covariate": file("Lake,Year,Flow,Notes\n" + rows), "by": ["lake"]}
    found = analyse(population, survey_year=2020, **settings).tables["year_class_covariates"]
    assert found[["covariate", "n", "r"]].values.tolist() == [["Flow", 7, pytest.approx(-1)]]
    assert "--survey-year" in str(analyse(population, **settings).skipped)
    assert "no rows for 'East'" in str(analyse(population_of(CATCH, ("East",)), **settings).skipped)


@pytest.mark.parametrize(
    "text",
    [
        "age,p25,p50_in\n1,90,3.937008\n2,140,5.905512\n",
        "species,percentile,linf,k,t0\nLMB,50,200,0.693147,0\nWalleye,50,700,0.3,0\n",
    ],
)
def test_the_median_percentile_serves_as_the_standard(file, text):
    population = population_of({"age": [1, 1, 2, 2], "length": [110, 130, 180, 180]})
    found = analyse(population, growth_percentiles=file(text))
    np.testing.assert_allclose(found.tables["relative_growth"]["rgi"], 120, rtol=1e-5)


@pytest.mark.parametrize(
    ("option", "text", "message"),
    [
        ("covariate", "when,flow\n2001,3\n", "column named year"),
        ("covariate", "year,flow\n2001,3\n2001,4\n", "row 3, column 'year' repeats a year"),
        ("covariate", "year,flow\n2001,3\n2002,high\n", "'high' is not a number"),
        ("covariate", "year,flow\n01,3\n", "needs a year"),
        ("growth_percentiles", "age,length\n1,100\n", "needs columns age, p25"),
        ("growth_percentiles", "age,p50\n1,100\n1,120\n", "row 3, column 'age' repeats"),
        ("growth_percentiles", "percentile,linf,k,t0\n50,500,0,0\n", "column 'k'"),
    ],
)
def test_a_bad_file_names_the_place(file, option, text, message):
    with pytest.raises(InputError, match=message):
        read_study_files(StudyOptions.parse({option: file(text)}))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"intercept_length": 35}, "needs --back-calculation fraser-lee"),
        ({"back_calculation": "biological-intercept"}, "needs --intercept-length"),
        ({"growth_standard": "578,0.125"}, "LINF,K,T0"),
    ],
)
def test_options_that_would_be_ignored_are_refused(settings, message):
    with pytest.raises(InputError, match=message):
        StudyOptions.parse(settings)
