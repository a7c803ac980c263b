"""Published studies, read with no help and compared with FSA 0.10.0."""

import numpy as np
import pandas as pd
import pytest

import yearclass as yc

FILES = [
    *("BlueCrab", "BluegillJL", "BrookTroutNEWP1", "BrownTroutVC1", "CutthroatAL", "DarterMahon"),
    *("GreensCreekMine", "JonesStockwell", "Pathfinder", "PikeHL", "PikeNY", "PikeNYPartial1"),
    *("SMBassLS", "SunfishIN", "TroutADP", "WalleyePL"),
]
COUNTS = {"two_sample_counts": "chapman", "multi_sample_counts": "schnabel"}
CLASSES = {"0": "0 to under 150 mm", "15": "150 to under 200 mm", "20": "200 to under 250 mm"}
CLASSES |= {"25": "250 mm and over", "total": ""}


@pytest.fixture(scope="module")
def run(shared):
    results = {}

    def cached(name, ricker=False):
        sizes = {"length_unit": "cm", "size_classes": "15cm,20cm,25cm"} if "Brown" in name else {}
        if (name, ricker) not in results:
            path = shared / "data" / "abundance" / f"{name}.csv"
            results[name, ricker] = yc.abundance(path, ricker=ricker, **sizes)
        return results[name, ricker]

    return cached


def key_of(setting, result, path):
    """Return the species and group that a setting of the reference means; None for any."""
    if "row" in setting:
        frame = pd.read_csv(path)
        names = [
            c for c in ("first", "second", "third", "fourth", "set1", "set2", "set3") if c in frame
        ]
        wanted = frame[names].iloc[int(setting["row"]) - 1].tolist()
        counts = result.tables["abundance_counts"].groupby(["species", "group"])["caught"].agg(list)
        return next(key for key, caught in counts.items() if caught == wanted)
    group = CLASSES[setting["class"]] if "class" in setting else setting.get("year", "")
    return setting.get("catch", "Unnamed species"), "y" * ("years" in setting) + group


@pytest.mark.parametrize("name", FILES)
def test_every_formula_matches_fsa(name, run, shared):
    reference = pd.read_csv(shared / "reference" / "abundance.csv")
    reference = reference[reference["file"].eq(f"{name}.csv")]
    reference = reference[reference["analysis"] != "moran_published"]
    found, keys = {}, {}
    for ricker in {False, reference["setting"].str.contains("ricker=yes").any()}:
        for row in run(name, bool(ricker)).tables["abundance_details"].itertuples():
            found[ricker, row.species, row.group, row.estimator, row.quantity] = row.value
    for row in reference.itertuples():
        setting = dict(pair.split("=") for pair in row.setting.split(";") if "=" in pair)
        if row.setting not in keys:
            keys[row.setting] = key_of(setting, run(name), shared / "data/abundance" / row.file)
        estimator = COUNTS.get(row.analysis, row.analysis)
        key = (setting.get("ricker") == "yes", *keys[row.setting], estimator, row.quantity)
        if np.isnan(row.value) or setting.get("catch") == "Pauricilla":
            assert key not in found, row
        else:
            tolerance = 1e-4 if estimator == "moran" else 1e-6
            assert found.get(key) == pytest.approx(row.value, rel=tolerance, abs=1e-9), row


@pytest.mark.parametrize("name", FILES)
def test_each_row_has_a_reason_or_an_interval_above_the_fish_in_hand(name, run):
    tables = run(name).tables
    rows = tables["abundance"].merge(
        tables["abundance_summary"][["species", "group", "in_hand"]], on=["species", "group"]
    )
    known = rows[rows["estimate"].notna()]
    assert len(known)
    assert (known["lower"] >= known["in_hand"]).all()
    assert (known["lower"] <= known["estimate"]).all()
    assert (known["upper"] >= known["estimate"]).all()
    assert rows.loc[rows["estimate"].isna(), "note"].map(bool).all()


def test_a_species_that_was_not_depleted_is_refused(run):
    rows = run("Pathfinder").estimates.set_index("species")
    assert rows.loc["Pauricilla", "estimate"].isna().all()
    assert {note.code for note in rows.loc["Pauricilla", "note"]} == {"no_decline"}
    assert rows.loc["Pzonatus", "estimate"].notna().all()


def test_the_darters_known_to_be_underestimated_carry_a_caution(run):
    leading = run("DarterMahon").estimates.iloc[0]
    assert leading["estimate"] < 1151
    assert leading["note"].code == "line_bends"
    assert "runs low" in repr(run("DarterMahon"))


def test_passes_are_estimated_by_site_date_and_species_without_the_spot_shocks(shared):
    path = shared / "data" / "mt_tributary_depletion_passes.csv"
    fish = pd.read_csv(path)
    result = yc.abundance(path)
    summary = result.tables["abundance_summary"]
    labels = fish[["Site", "Date", "Species "]].apply(lambda column: column.str.strip())
    assert len(summary) == len(labels.drop_duplicates())
    assert (summary["estimate"].notna() | summary["note"].map(bool)).all()
    assert summary["in_hand"].sum() == fish["Method"].str.contains("Pass").sum()
