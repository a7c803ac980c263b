"""The export of Long Term Resource Monitoring, on invented rows."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import yearclass as yc
from yearclass.survey.columns.ltrm import ltrm_species

CASE = Path(__file__).parents[2] / "cases" / "ltrm_layout.csv"
USUAL = {
    **{"site": "", "barcode": 1, "sitetype": 0, "stratum": "SCB", "sdate": "06/07/2018"},
    **{"stime": "09:00", "pool": "04", "lcode": "1.RS", "gear": "D", "rep": "", "summary": 5},
    **{"effhr": 0, "effmin": 15, "fishcode": "SGER", "length": 300, "tfs": "T"},
    **{"grp_wdth": "", "catch": 1, "weight": ""},
}


def export(*rows, **options):
    return yc.read_survey(pd.DataFrame([USUAL | row for row in rows]), **options)


@pytest.mark.parametrize(
    "options",
    [{}, {"columns": {"effort": "effhr+effmin", "sample": "barcode"}, "effort_unit": "h"}],
)
def test_the_export_gives_its_catch_rate(options):
    estimates = yc.assess(CASE, draws=0, **options).estimates.set_index("metric")
    assert set(estimates.species) == {"Sauger"}
    assert (estimates.estimate["n"], estimates.estimate["cpue"], estimates.n["cpue"]) == (24, 12, 8)


def test_years_strata_and_fixed_sites():
    survey = yc.read_survey(CASE, by="year")
    first, second = survey.populations()
    assert (first.group, second.group, survey.log.warnings) == (("2018",), ("2019",), ())
    assert first.samples["stratum"].tolist() == ["TWZ", "SCB", "MCB-U", "SCB"]
    assert first.samples["is_fixed"].tolist() == [True, False, False, False]
    assert len(yc.read_survey(CASE, exclude="sitetype=2").populations()[0].samples) == 6


def test_samples_before_barcodes_and_sites_that_were_not_fished():
    old = {"barcode": "", "sdate": "06/07/1991"}
    survey = export(
        *(old, old, old | {"rep": 2}, old | {"stime": "11:00"}),
        old | {"lcode": "2.RS", "fishcode": "NFSH", "length": "", "catch": ""},
        old | {"lcode": "3.RS", "summary": 1, "fishcode": "", "length": "", "catch": ""},
        old | {"lcode": "4.RS", "summary": 2, "fishcode": "NFSH", "length": "", "catch": ""},
    )
    (sauger,) = survey.populations()
    assert sauger.fish["sample"].tolist() == [0, 0, 1, 2]
    assert sauger.samples["month"].tolist() == [6] * 4
    assert survey.log.rows_left_out == 2


def test_hours_and_minutes_are_added_and_gears_and_pools_stay_apart():
    rows = [
        {"barcode": 2, "gear": "F", "effhr": 23, "effmin": 30},
        {"barcode": 3, "gear": "M", "effhr": 24, "effmin": ""},
        {"barcode": 4, "gear": "S", "effhr": "", "effmin": ""},
        {"barcode": 5, "pool": "LG"},
    ]
    pool_4, la_grange = export({}, *rows, by="pool").populations()
    assert pool_4.samples["effort"].tolist() == pytest.approx([0.25, 23.5, 24, np.nan], nan_ok=True)
    assert pool_4.samples["gear"].nunique() == 4
    assert la_grange.group == ("LG",)
    assert len(export({}, *rows, where="gear=D").fish) == 2


def test_a_length_group_gives_its_middle_and_its_mean_weight():
    group = {"length": 150, "grp_wdth": 1, "catch": 20, "weight": 600}
    survey = export({"weight": 230}, group, {"length": "", "catch": 7, "weight": 900})
    np.testing.assert_equal(
        survey.fish[["length", "weight", "count"]].to_numpy(),
        [[300, 230, 1], [155, 30, 20], [np.nan, np.nan, 7]],
    )
    assert not survey.log.warnings


def test_kinds_of_length_are_never_mixed():
    sturgeon = {"fishcode": "SNSG", "length": 600, "tfs": "F"}
    survey = export({}, {"tfs": ""}, {"tfs": "S"}, sturgeon)
    np.testing.assert_equal(survey.fish["length"].to_numpy(), [300, 300, np.nan, 600])
    codes = [note.code for note in survey.log.warnings]
    assert codes == ["mixed_kinds_of_length", "not_total_lengths"]


def test_the_species_codes_are_the_published_ones(shared):
    published = pd.read_csv(shared / "reference" / "ltrm_species_codes.csv")
    assert ltrm_species() == dict(zip(published.code, published.name, strict=True))
