from pathlib import Path

import pandas as pd
import pytest

import yearclass as yc

CASES = Path(__file__).parents[2] / "cases"
QUICK = {"draws": 0, "method": "classic", "figures": False}
CODED = {"species_codes": {"77": "Largemouth Bass"}} | QUICK


@pytest.fixture
def file(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "side.csv").write_bytes(text.encode(encoding))
        return tmp_path / "side.csv"

    return write


def survey_of(*species):
    rows = [("Łąka", name, length) for name in species for length in (150, 210, 260, 310)]
    return pd.DataFrame(rows, columns=["Lake", "Species", "Length (mm)"])


def psd_of(result):
    return result.estimates.query("metric == 'psd_q'")["estimate"].tolist()


def test_misspelt_standards_are_refused_and_mended_ones_used(file):
    misspelt = CASES / "standards_misspelt.csv"
    with pytest.raises(yc.InputError, match="Did you mean 'Largemouth Bass'"):
        yc.assess(CASES / "survey_coded.csv", standards=misspelt, **CODED)
    mended = file(misspelt.read_text().replace("Largmouth", "Largemouth"))
    result = yc.assess(CASES / "survey_coded.csv", standards=mended, **CODED)
    assert psd_of(result) == pytest.approx([37.7], abs=0.05)


def test_a_side_file_has_the_surveys_decimal_mark_and_encoding(file):
    text = 'species,unit,stock,quality\nLargemouth Bass,cm,"20,500","30,500"\n'
    result = yc.assess(survey_of("LMB"), standards=file(text), decimal_mark="comma", **QUICK)
    assert psd_of(result) == pytest.approx([100 / 3])
    settings = file("Lake,max age\nŁąka,9\n", "cp1250")
    result = yc.assess(survey_of("LMB"), by="Lake", settings=settings, encoding="cp1250", **QUICK)
    assert result.estimates.query("metric == 'max_age'")["estimate"].tolist() == [9]


@pytest.mark.parametrize(
    "surveyed", [["Rock Bass"], ["White Bass", "LMB"], ["Largemouth Bass", "Smallmouth Bass"]]
)
def test_a_creel_files_bass_is_asked_about(file, surveyed):
    trips = file("species,harvest\nBass,0\nBass,3\n")
    with pytest.raises(yc.InputError, match="'Bass' fits several species"):
        yc.assess(survey_of(*surveyed), trips=trips, bags=1, **QUICK)


def test_crappie_serves_both_and_other_known_species_are_let_be(file):
    trips = file("species,harvest\nCrappie,0\nCrappie,3\nWalleye,1\n")
    result = yc.assess(survey_of("Black Crappie", "White Crappie"), trips=trips, **QUICK)
    assert len(psd_of(result)) == 2


@pytest.mark.parametrize(
    ("option", "text", "message"),
    [
        ("trips", "species,harvest\nWalleye,1\nWalleye,2\n", "matches no species"),
        (
            "standards",
            "species,stock,quality\nBluegill,80,150\nLargemoth Bass,200,300\n",
            "Did you",
        ),
        ("standards", "species,stock,quality\nBass,200,300\n", "fits several species"),
        (
            "growth_percentiles",
            "species,age,p50\nSauger,1,100\nSauger,2,200\n",
            "matches no species",
        ),
        ("covariate", "lake,year,flow\nŁąk,2020,1\nŁąk,2021,2\n", "Did you mean 'Łąka'"),
    ],
)
def test_a_file_that_matches_nothing_is_an_error(file, option, text, message):
    with pytest.raises(yc.InputError, match=message):
        yc.assess(survey_of("LMB", "Bluegill"), by="Lake", **{option: file(text)}, **QUICK)


def test_the_revised_standards_are_used_but_by_a_study_of_format_1(tmp_path):
    rows = pd.DataFrame(
        {"Species": "Alabama Bass", "Length (mm)": [200, 300], "Weight (g)": [90, 330]}
    )
    rows.to_csv(tmp_path / "fish.csv", index=False)

    def assessed(version):
        study = tmp_path / "study.toml"
        study.write_text(f'format_version = {version}\nfiles = ["fish.csv"]\ndraws = 0\n')
        return yc.assess(study).estimates.set_index("metric")["estimate"]

    def mean_wr(intercept, slope):
        return (100 * rows["Weight (g)"] / (10**intercept * rows["Length (mm)"] ** slope)).mean()

    old, new = assessed(1), assessed(2)
    assert (new["wr"], new["psd_q"]) == pytest.approx((mean_wr(-5.6189, 3.2840), 50))
    assert old["wr"] == pytest.approx(mean_wr(-5.598, 3.2904))
    assert pd.isna(old["psd_q"])
    assert yc.species_standards("Spotted Bass").weight.slope == 3.197
    assert yc.species_standards("Spotted Bass", revised=False).weight.slope == 3.215
