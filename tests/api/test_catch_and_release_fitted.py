"""One fit to simulated fish, from the survey file to the report."""

from dataclasses import replace

import numpy as np
import pytest
import typer
from typer.testing import CliRunner

from yearclass.api.catch_and_release import catch_and_release
from yearclass.assessment.catch_and_release import evidence
from yearclass.cli.catch_and_release import release
from yearclass.errors import InputError
from yearclass.estimate.individual_growth.diagnostics import Convergence
from yearclass.example.tagging import simulate_radii
from yearclass.survey.read import read_survey

pytest.importorskip("numpyro")

MEAN, EFFECT = np.array([np.log(540), np.log(0.28), -0.3]), np.array([0.05, 0.12, 0.0])
SD, CORRELATION = np.array([0.1, 0.18, 0.15]), np.array([[1, -0.5, 0], [-0.5, 1, 0.3], [0, 0.3, 1]])
# Each parameter's true value, and the half-width that its 95% interval must beat to be of any use.
TRUTH = {
    ("linf_mm", "boat"): (540, 20),
    ("k", "boat"): (0.28, 0.02),
    ("t0", "boat"): (-0.3, 0.06),
    ("effect_log_linf", "angling"): (0.05, 0.05),
    ("effect_log_k", "angling"): (0.12, 0.08),
    ("effect_t0", "angling"): (0.0, 0.08),
    ("sd_log_linf", ""): (0.1, 0.025),
    ("sd_log_k", ""): (0.18, 0.04),
    ("sd_t0", ""): (0.15, 0.04),
    ("correlation_log_linf_log_k", ""): (-0.5, 0.2),
    ("correlation_log_linf_t0", ""): (0.0, 0.3),
    ("correlation_log_k_t0", ""): (0.3, 0.3),
    ("residual_sd_mm", ""): (5, 0.5),
}


@pytest.fixture(scope="module")
def survey_file(tmp_path_factory):
    means = {"boat": MEAN, "angling": MEAN + EFFECT}
    fish = simulate_radii(201, means, CORRELATION * np.outer(SD, SD), residual_sd=5)
    fish.loc[0, "radcap"] = np.nan
    path = tmp_path_factory.mktemp("survey") / "scales.csv"
    fish.assign(lake="One").to_csv(path, index=False)
    return path


@pytest.fixture(scope="module")
def fitted(survey_file):
    stages = []
    result = catch_and_release(
        survey_file,
        reference_gear="Boat",
        iterations=600,
        growth_types=200,
        progress=lambda *stage: stages.append(stage),
    )
    return result, stages


def test_the_posterior_recovers_simulated_means_spreads_correlations_and_gear_effect(fitted):
    result, _ = fitted
    assert result.converged
    parameters = result.tables["growth_parameters"].set_index(["parameter", "gear"])
    for key, (truth, widest) in TRUTH.items():
        row = parameters.loc[key]
        half_width = (row.estimate_upper - row.estimate_lower) / 2
        assert half_width < widest, key
        assert abs(row.estimate - truth) < 3 * half_width / 1.96, key


def test_each_fishs_reported_curve_passes_through_its_annuli(fitted):
    tables = fitted[0].tables
    rows = tables["growth_annuli"].merge(tables["growth_fish"], on="row")
    residual = rows.length_mm - rows.linf_mm * (1 - np.exp(-rows.k * (rows.age - rows.t0)))
    assert abs(residual.mean()) < 0.3
    assert residual.std() < 5


def test_fitted_growth_gives_the_outcome_of_the_true_growth_typed_in(fitted):
    # The lognormal truth's moments on the natural scale, to first order.
    truth = {"linf": 543, "k": 0.2846, "t0": -0.3, "linf_sd": 54, "k_sd": 0.051, "t0_sd": 0.15}
    typed = catch_and_release(**truth, linf_k_correlation=-0.5, k_t0_correlation=0.3)
    name, levers = "relative_n_at_508", fitted[0].tables["levers"]
    assert levers[name].to_numpy() == pytest.approx(typed.tables["levers"][name], abs=0.03)
    assert levers[name].between(levers[f"{name}_lower"], levers[f"{name}_upper"]).all()


def test_progress_runs_to_its_total(fitted):
    assert [done for _, done, _ in fitted[1]] == list(range(0, 1001, 10))


def test_an_unconverged_run_says_so_on_its_first_line(fitted, survey_file, tmp_path, monkeypatch):
    fit = fitted[0]._analysis.growth.fit
    fish = fit.fish.drop(columns=["row", "fish_id"])
    stuck = replace(fit, fish=fish, convergence=Convergence(1.2, 35, 0, 4000))
    monkeypatch.setattr(evidence, "fit_individual_growth", lambda *_, **__: stuck)
    app = typer.Typer()
    app.command()(release)
    arguments = [str(survey_file), "--out", str(tmp_path), "--growth-types", "50", "--units", "us"]
    output = CliRunner().invoke(app, arguments, catch_exceptions=False).output
    assert output.startswith("NOT CONVERGED")
    assert "R-hat is 1.200" in output
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "<h1>NOT CONVERGED" in page
    assert "1 left out (row 2)" in page
    figures = {path.stem for path in (tmp_path / "figures").iterdir()}
    assert figures >= {"individual-curves", "parameter-correlations", "observed-and-fitted"}


def test_a_survey_of_several_stocks_must_be_narrowed(survey_file):
    survey = read_survey(survey_file)
    with pytest.raises(InputError, match=r"2 populations.*--only"):
        catch_and_release(survey, by="gear")
    with pytest.raises(InputError, match="there is no group 'Two'"):
        catch_and_release(survey, by="lake", only="Two")
    with pytest.raises(InputError, match="no Walleye"):
        catch_and_release(survey, species="Walleye")
