"""Real files, from reading to the result tables, against R and FSA."""

import pytest

import yearclass as yc

QUICK = {"draws": 0, "figures": False, "cf": 0.3}
OHIO = "oh_bass_electrofishing_three_readers.csv"


def rows(result, table, species, group=""):
    table = result.tables[table]
    return table[(table.species == species) & (table.group == group)]


def quantities(result, species, group=""):
    """Our results under the reference's names, for each of its analyses."""
    found = rows(result, "estimates", species, group).set_index("metric")
    value, n = found["estimate"], found["n"]
    ours = {
        "PSD": {"n_stock": n["psd_q"], "psd_q": value["psd_q"], "psd_p": value["psd_p"]},
        "weight-length": {"n": n["lw_slope"], **value[["lw_intercept", "lw_slope"]]},
        "relative weight": {"n": n["wr"], "wr": value["wr"]},
    }
    if "cpue" in result.tables:
        overall = rows(result, "cpue", species, group).iloc[0]
        ours["CPUE"] = {**overall, "cpue": value["cpue"], "cpue_se": found["se"]["cpue"]}
    return ours


def assert_matches(ours, reference, file, subset, *analyses):
    for analysis in analyses:
        theirs = reference(file, subset, analysis)
        (mine,) = (values for name, values in ours.items() if analysis.startswith(name))
        assert {name: mine[name] for name in theirs} == pytest.approx(theirs, rel=1e-6), analysis


def test_lake_bl_psd_matches_fsa(shared, reference):
    result = yc.assess(shared / "data" / "LMBassBL.csv", species="LMB", length_unit="mm", **QUICK)
    ours = quantities(result, "Largemouth Bass")
    assert_matches(ours, reference, "LMBassBL.csv", "Largemouth Bass", "PSD")


def test_big_hill_reservoir_matches_fsa_and_r(shared, reference):
    codes = {"116": "Smallmouth Bass", "118": "Largemouth Bass", "122": "Bluegill"}
    result = yc.assess(
        shared / "data" / "BGHRfish.csv",
        effort=shared / "data" / "BGHRsample.csv",
        columns={"sample": "UID"},
        effort_unit="min",
        species_codes=codes,
        **QUICK,
    )
    analyses = (
        "PSD",
        "CPUE per hour over all 20 samples of BGHRsample.csv",
        "weight-length, log10, mm and g",
        "relative weight",
    )
    for species in codes.values():
        assert_matches(quantities(result, species), reference, "BGHRfish.csv", species, *analyses)


def test_ohio_lakes_match_r(shared, reference):
    result = yc.assess(
        shared / "data" / OHIO,
        by="Location",
        species_codes=["77006=Largemouth Bass", "77004=Smallmouth Bass"],
        columns="sample=Trip_Date+SampNo",
        effort_unit="min",
        **QUICK,
    )
    analyses = (
        "CPUE per hour; a sample is Trip_Date + SampNo; samples with no effort left out",
        "PSD",
        "relative weight, plain mean of weighed fish",
    )
    for lake in ("80404", "80246", "80107"):
        ours = quantities(result, "Largemouth Bass", lake)
        assert_matches(ours, reference, OHIO, f"Largemouth Bass, Location {lake}", *analyses)
    missing = result.estimates[result.estimates["estimate"].isna()]
    assert len(missing) and missing["note"].str.len().gt(10).all()


def test_crappie_with_its_age_file_matches_r(shared, reference):
    file = "ok_white_crappie_trapnet_sample.csv"
    result = yc.assess(
        shared / "data" / file,
        ages=shared / "data" / "ok_white_crappie_ages.csv",
        species_codes={"106": "White Crappie", "107": "Black Crappie", "98": "none"},
        columns={"sample": "Station"},
        effort_unit="h",
        **QUICK,
    )
    ours = quantities(result, "White Crappie")
    assert_matches(ours, reference, file, "White Crappie", "CPUE per hour; a sample is a Station")
    # One of the 715 fish has no length, and the age file's 133 are not extra catch.
    assert rows(result, "age_frequency", "White Crappie")["catch"].sum() == pytest.approx(714)


def test_a_catch_at_age_table_matches_fsa(shared, reference):
    result = yc.assess(shared / "data" / "BrookTroutTH.csv", catch_curve_ages="2-6", **QUICK)
    z = result.estimates.set_index("metric").loc["z"]
    theirs = reference("BrookTroutTH.csv", "ages 2-6", "catch curve, weighted")
    assert (z.estimate, z.se, z.lower, z.upper) == pytest.approx(
        [theirs[name] for name in ("z", "z_se", "z_lower", "z_upper")], rel=1e-6
    )
