from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import yearclass as yc
from yearclass.example.simulator import BASS, Management, SurveyDesign, simulate_managed_lake

YEARS = range(2012, 2025)


@pytest.fixture(scope="module")
def survey():
    designs = [SurveyDesign(600, 10, year=year, gear_l50=120, aged_per_bin=5) for year in YEARS]
    return simulate_managed_lake(replace(BASS, f=0.7), Management(356, 200, 2017), designs)


@pytest.fixture(scope="module")
def result(survey):
    return yc.assess(survey, current="min:356", previous="none", since=2017, draws=50)


def test_a_year_has_the_numbers_of_that_year_alone(survey, result):
    alone = yc.assess(survey[survey["Date"].str.startswith("2015")], draws=0, method="classic")
    table = result.tables["by_year"]
    assert list(table) == ["species", "group", "year", "metric", "estimate", "lower", "upper", "n"]
    year, columns = (
        table[table["year"] == 2015].set_index("metric"),
        ["estimate", "lower", "upper", "n"],
    )
    for metric in ("cpue", "psd_q", "wr"):
        expected = alone.estimates.set_index("metric").loc[metric, columns].tolist()
        assert year.loc[metric, columns].tolist() == pytest.approx(expected)
    assert year.loc["length_at_age_2", "estimate"] == pytest.approx(
        BASS.growth.length_at(2), rel=0.04
    )
    assert "by_year" not in alone.tables


def test_a_new_limit_shows_about_as_predicted(result):
    psd = result.tables["before_after"].set_index("metric").loc["psd_q"]
    assert (psd["years_before"], psd["years_after"]) == (5, 8)
    assert psd["change"] == pytest.approx(psd["after"] - psd["before"])
    assert 10 < psd["change"] < psd["predicted_upper"]
    assert psd["change_lower"] < psd["predicted"] < psd["change_upper"]
    assert "need not be the rule's doing" in str(result)


def netted(rows):
    columns = ["Year", "Site", "Gear", "Effort (h)", "Species", "Length (mm)", "Count"]
    tables = yc.assess(pd.DataFrame(rows, columns=columns), species="LMB", draws=0).tables
    return tables, tables["by_year"].set_index(["metric", "year"])["estimate"]


def test_a_year_that_caught_none_is_a_zero_and_is_tested():
    rows = [(year, 1, "boat", 0.5, "LMB", 250, n) for year, n in enumerate([40, 22, 9, 5], 2018)]
    tables, yearly = netted([*rows, (2022, 1, "boat", 0.5, "Bluegill", 100, 3)])
    assert yearly["cpue"].to_dict() == {2018: 80, 2019: 44, 2020: 18, 2021: 10, 2022: 0}
    assert 2022 not in yearly["psd_q"]
    fall = tables["trends"].set_index("metric").loc["cpue"]
    assert (fall["years"], fall["change"]) == (5, pytest.approx(-50, abs=3))


def test_gears_stay_apart_and_unmeasured_fish_are_not_small_ones():
    rows = [(year, 1, "boat", 1, "LMB", 250, 10) for year in (2020, 2021, 2022)]
    rows += [(year, 2, "fyke", 20, "LMB", 350, 4) for year in (2021, 2022)]
    _, yearly = netted([*rows, (2022, 1, "boat", 1, "LMB", np.nan, 30)])
    assert yearly["cpue (boat)"].tolist() == [10, 10, 40]
    assert yearly["cpue_stock (boat)"].to_dict() == {2020: 10, 2021: 10}
    assert (yearly["psd_q (boat)"].max(), yearly["psd_q (fyke)"].min()) == (0, 100)


def test_with_few_years_the_interval_of_a_change_in_psd_is_still_possible(survey):
    few = survey[survey["Date"].str[:4].isin(["2015", "2016", "2017", "2024"])]
    steps = yc.assess(few, since=2017, draws=0, method="classic").tables["before_after"]
    psd = steps.set_index("metric").loc["psd_q"]
    assert -100 <= psd["change_lower"] < psd["change"] < psd["change_upper"] == 100
