import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from typer.testing import CliRunner

import yearclass as yc
from yearclass.cli.main import app
from yearclass.estimate.abundance import depletion
from yearclass.estimate.abundance.multi_sample import Samples, likelihood_interval


def passes(*catches, **options):
    frame = pd.DataFrame({"pass": range(1, len(catches) + 1), "catch": catches})
    return yc.abundance(frame, **options)


def two_samples(marked, caught, recaptured):
    return yc.abundance(pd.DataFrame({"M": [marked], "C": [caught], "R": [recaptured]}))


@pytest.mark.parametrize("catches", [(5, 10, 15), (10, 10, 10), (8, 8), (0, 0, 0), (12,)])
def test_catches_that_do_not_decline_get_a_reason(catches):
    estimates = passes(*catches).estimates
    assert estimates["estimate"].isna().all()
    assert estimates["note"].map(bool).all()


@pytest.mark.parametrize("recaptured", [0, 2, 45])
def test_too_few_or_too_many_recaptures_get_a_reason(recaptured):
    estimates = two_samples(50, 40, recaptured).estimates
    assert estimates["estimate"].isna().all()
    assert estimates["note"][0].code in ("too_few_recaptures", "too_many_recaptures")


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.lists(st.integers(0, 60), min_size=2, max_size=5))
def test_no_removal_interval_goes_below_the_catch(catches):
    known = passes(*catches).estimates.dropna(subset="estimate")
    assert (known["lower"] >= sum(catches)).all()
    assert known["estimate"].between(known["lower"], known["upper"]).all()


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.integers(0, 40), st.integers(0, 40), st.integers(3, 40))
def test_no_recapture_interval_goes_below_the_fish_handled(first_only, second_only, both):
    known = two_samples(first_only + both, second_only + both, both).estimates
    known = known.dropna(subset="estimate")
    assert known["estimator"][0] == "chapman"
    assert (known["lower"] >= first_only + second_only + both).all()
    assert known["estimate"].between(known["lower"] - 1e-9, known["upper"] + 1e-9).all()


def test_the_likelihood_interval_is_that_of_the_hypergeometric():
    numbers = np.arange(80, 2000)
    likelihood = stats.hypergeom.logpmf(10, numbers, 50, 40)
    inside = numbers[likelihood > likelihood.max() - stats.chi2.ppf(0.95, 1) / 2]
    lower, upper = likelihood_interval(Samples(*np.array([[50.0, 40], [0, 10], [0, 50]])))
    assert (np.ceil(lower), np.floor(upper)) == (inside[0], inside[-1])


def test_leslies_limits_are_where_the_band_of_the_line_reaches_zero():
    line = depletion.leslie_line(np.array([90.0, 80, 55, 52, 35]), np.ones(5))
    for limit in depletion.crossing_interval(line):
        height = abs(line.intercept - line.q * limit)
        assert height == pytest.approx(stats.t.ppf(0.975, 3) * line.se_at(limit))


def test_passes_that_do_not_fit_widen_the_interval():
    rows = passes(200, 30, 40).estimates.set_index("estimator")
    assert rows.loc["carle_strub", "note"].code == "capture_changes"
    assert rows.loc["carle_strub", "upper"] > rows.loc["moran", "upper"]


def test_passes_of_unequal_effort_are_not_taken_as_equal():
    frame = pd.DataFrame({"pass": [1, 2, 3], "catch": [400, 120, 48], "effort": [4, 2, 1]})
    estimates = yc.abundance(frame).estimates
    assert estimates["estimator"].tolist() == ["leslie", "delury"]
    assert estimates["estimate"][0] == pytest.approx(1000)


def test_density_and_biomass():
    frame = pd.DataFrame({"Pass": [1] * 40 + [2] * 10, "Length_mm": 200, "Weight_g": 80.0})
    frame = frame.assign(**{"Reach length (m)": 250, "Mean width (m)": 4})
    row = yc.abundance(frame).tables["abundance_summary"].iloc[0]
    number = 40**2 / 30
    assert row["fish_per_km"] == pytest.approx(number * 4)
    assert row["fish_per_ha"] == pytest.approx(number * 10)
    assert row["kg_per_ha"] == pytest.approx(number * 0.8)
    assert row["biomass_lower"] >= 50 * 0.08
    row = yc.abundance(frame, area="2 acres").tables["abundance_summary"].iloc[0]
    assert row["fish_per_ha"] == pytest.approx(number / 0.80937, rel=1e-4)
    with pytest.raises(yc.InputError, match="unit"):
        yc.abundance(frame, area=2)


def test_unweighed_small_fish_do_not_raise_the_biomass():
    length = np.tile(np.arange(60.0, 260, 10), 3)
    weight = 1e-5 * length**3
    frame = pd.DataFrame({"Pass": [1] * 40 + [2] * 20, "Length_mm": length})
    frame["Weight_g"] = np.where(length < 150, np.nan, weight)
    row = yc.abundance(frame).tables["abundance_summary"].iloc[0]
    assert row["biomass"] == pytest.approx(80 * weight.mean() / 1000)


def test_the_command_writes_a_study_that_repeats_it(tmp_path):
    (tmp_path / "passes.csv").write_text("Site,Pass 1,Pass 2,Pass 3\nA,60,25,9\nB,5,9,12\n")
    first, second = tmp_path / "first", tmp_path / "second"
    for arguments in (
        [tmp_path / "passes.csv", "--stream-length", "300ft", "--units", "us", "--out", first],
        [first / "study.toml", "--no-figures", "--out", second],
    ):
        outcome = CliRunner().invoke(app, ["abundance", *map(str, arguments)])
        assert outcome.exit_code == 0, outcome.output
        assert "Fish per mile" in outcome.output
    table = (first / "tables" / "abundance.csv").read_text("utf-8-sig")
    assert table.splitlines()[0] == "species,group,estimator,estimate,se,lower,upper,note"
    assert table == (second / "tables" / "abundance.csv").read_text("utf-8-sig")
    assert len(list((first / "figures").rglob("passes.svg"))) == 2
