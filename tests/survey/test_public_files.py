"""Public survey files give the counts that R and FSA 0.10.0 find in them."""

import numpy as np
import pandas as pd
import pytest

from yearclass.biology.standards import species_standards
from yearclass.errors import InputError
from yearclass.survey.read import read_survey
from yearclass.survey.side_table import read_side_table

OHIO = "oh_bass_electrofishing_three_readers.csv"
CRAPPIE = "ok_white_crappie_trapnet_sample.csv"
# With no species or weights, these lengths fit more than one unit.
NEED_A_UNIT = {"SpotVA1", "WR79", "RWhitefishAI", "StripedBass2", "YERockfish"}


def catch_rates(population):
    fish, samples = population.fish, population.samples
    fish = fish[fish.in_catch]
    catch = np.bincount(fish["sample"], fish["count"], len(samples))
    return (catch / samples.effort).dropna()


def relative_weights(population):
    standard = species_standards(population.species).weight
    return (100 * population.fish.weight / standard.at(population.fish.length)).dropna()


def in_size_class(population, name):
    fish = population.fish
    return fish["count"][
        fish.length >= species_standards(population.species).categories[name]
    ].sum()


@pytest.fixture(scope="module")
def ohio(shared):
    return read_survey(
        shared / "data" / OHIO,
        species_codes={77006: "Largemouth Bass", 77004: "Smallmouth Bass"},
        columns={"sample": "Trip_Date+SampNo"},
        effort_unit="min",
    )


@pytest.mark.parametrize("lake", ["80404", "80246", "80107"])
def test_ohio_bass_match_r(ohio, reference, lake):
    subset = f"Largemouth Bass, Location {lake}"
    (bass,) = [p for p in ohio.populations("location") if p.name == f"Largemouth Bass, {lake}"]
    analysis = "CPUE per hour; a sample is Trip_Date + SampNo; samples with no effort left out"
    cpue = reference(OHIO, subset, analysis)
    assert bass.fish["count"].sum() == cpue["n"]
    assert len(catch_rates(bass)) == cpue["samples"]
    assert catch_rates(bass).mean() == pytest.approx(cpue["cpue"], rel=1e-6)
    psd = 100 * in_size_class(bass, "quality") / in_size_class(bass, "stock")
    assert psd == pytest.approx(reference(OHIO, subset, "PSD")["psd_q"], rel=1e-6)
    wr = reference(OHIO, subset, "relative weight, plain mean of weighed fish")
    assert len(relative_weights(bass)) == wr["n"]
    assert relative_weights(bass).mean() == pytest.approx(wr["wr"], rel=1e-6)
    assert bass.readings.shape == (len(bass.fish), 6)


def test_ohio_lakes_keep_their_own_samples_when_pooled(ohio, shared):
    table = pd.read_csv(shared / "data" / OHIO)
    samples = table.groupby(["Location", "Trip_Date", "SampNo"]).ngroups
    assert len(ohio.populations()[0].samples) == samples
    assert any("--by Location" in warning for warning in ohio.log.warnings)


@pytest.mark.parametrize("species", ["Largemouth Bass", "Bluegill", "Smallmouth Bass"])
def test_bghr_with_its_sample_table_matches_fsa(shared, reference, species):
    (population,) = read_survey(
        shared / "data" / "BGHRfish.csv",
        effort=shared / "data" / "BGHRsample.csv",
        effort_unit="min",
        species_codes={116: "Smallmouth Bass", 118: "Largemouth Bass", 122: "Bluegill"},
        species=species,
    ).populations()

    def expected(analysis):
        return reference("BGHRfish.csv", species, analysis)

    cpue, rates = (
        expected("CPUE per hour over all 20 samples of BGHRsample.csv"),
        catch_rates(population),
    )
    assert (len(rates), population.fish["count"].sum()) == (20, cpue["n"])
    assert (rates == 0).sum() == cpue["samples_with_none"]
    assert rates.sem() == pytest.approx(cpue["cpue_se"], rel=1e-6)
    assert in_size_class(population, "stock") == expected("PSD")["n_stock"]
    assert len(relative_weights(population)) == expected("relative weight")["n"]


def test_white_crappie_with_its_age_file_matches_r(shared, reference):
    survey = read_survey(
        shared / "data" / CRAPPIE,
        ages=shared / "data" / "ok_white_crappie_ages.csv",
        species_codes={106: "White Crappie", 107: "Black Crappie", 98: "none"},
        effort_unit="h",
    )
    black, white = survey.populations()
    cpue = reference(CRAPPIE, "White Crappie", "CPUE per hour; a sample is a Station")
    assert (white.fish.in_catch.sum(), len(white.samples)) == (cpue["n"], cpue["samples"])
    assert catch_rates(white).sem() == pytest.approx(cpue["cpue_se"], rel=1e-6)
    assert white.fish.age.count() == (~white.fish.in_catch).sum() == 133
    assert len(black.samples) == 20
    assert not survey.log.warnings


def test_length_at_age_files_match_the_fish_that_r_fitted(shared):
    for fit in pd.read_csv(shared / "reference" / "growth_fits.csv").itertuples():
        path, unit = shared / "data" / fit.file, None
        if path.stem in NEED_A_UNIT:
            with pytest.raises(InputError, match="--length-unit"):
                read_survey(path)
            unit = fit.unit
        aged = read_survey(path, length_unit=unit).fish.dropna(subset=["age", "length"])
        longest = fit.max_length * {"mm": 1, "cm": 10, "in": 25.4}[fit.unit]
        assert (len(aged), aged.length.max()) == (fit.n, pytest.approx(longest)), fit.file


@pytest.mark.parametrize(
    ("name", "fish", "samples", "unit"),
    [
        ("InchLake2", 516, 46, "in"),
        ("LMBassBL", 447, 0, "mm"),
        ("RockBassLO2", 1288, 0, "mm"),
        ("BrookTroutTH", 367, 0, "mm"),
        ("WalleyeKS", 4747, 0, "mm"),
        ("StripedBass4", 1202, 0, "mm"),
        ("WalleyePS", 60, 0, "mm"),
        ("az_alamo_afs_standard_upload", 80, 1, "mm"),
        ("ms_lake_washington_crappie_ages", 216, 0, "mm"),
        ("mt_tributary_depletion_passes", 5830, 70, "mm"),
        ("ok_wfalls_seine_counts", 9004, 13, "mm"),
        ("wi_keuska_inches_pounds", 2391, 0, "in"),
    ],
)
def test_other_files_need_no_options(shared, name, fish, samples, unit):
    populations = read_survey(shared / "data" / f"{name}.csv").populations()
    assert sum(p.fish["count"].sum() for p in populations) == fish
    assert {(len(p.samples), p.length_unit) for p in populations} == {(samples, unit)}


def test_documented_faults_are_listed(shared):
    trout = read_survey(shared / "data" / "mt_tributary_depletion_passes.csv")
    assert {"1190", "RBY", "RRK"} <= set(trout.log.suspects.value)
    assert trout.fish.length.max() < 700
    crappie = read_survey(shared / "data" / "ms_lake_washington_crappie_ages.csv")
    actions = crappie.log.suspects.set_index("value").action
    assert (actions["100"], actions["0"]) == ("kept", "read as missing")


@pytest.mark.parametrize("name", ["SMBassWB", "WalleyeRL"])
def test_scales_have_one_radius_for_each_year_of_age(shared, name):
    (population,) = read_survey(shared / "data" / f"{name}.csv").populations()
    table = pd.read_csv(shared / "data" / f"{name}.csv")
    assert (np.isfinite(population.radii).sum(axis=1) == table.agecap).all()
    np.testing.assert_allclose(population.edge, table.radcap)
    assert (np.nanmax(population.radii, axis=1) <= population.edge + 1e-9).mean() > 0.99


def test_angler_trips_are_a_side_table(shared):
    assert len(read_side_table(shared / "data" / "CreelMN.csv").numbers("harvest")) == 14550
