"""Headers, units, cells and suspect values."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from yearclass.errors import InputError
from yearclass.options.roles import ROLES
from yearclass.survey.read import read_survey
from yearclass.survey.vocabulary import meaning_of
from yearclass.units import GRAMS_PER, MM_PER

LENGTHS = np.arange(150.0, 500, 10)
WEIGHTS = 10**-5.528 * LENGTHS**3.273  # Henson's (1991) standard weight of Largemouth Bass.


def bass(length="TL (mm)", weight="Wt (g)", mm=1.0, grams=1.0):
    ages = (LENGTHS // 70 - 1).astype(int)
    columns = {"Species": "LMB", length: LENGTHS / mm, weight: WEIGHTS / grams, "Age": ages}
    return pd.DataFrame(columns)


@pytest.mark.parametrize(
    ("header", "role", "unit"),
    [
        *((h, "length", "mm") for h in ("TL_mm", "TLmm", "Length (mm)", "LENGTH IN MM", "mm")),
        *((h, "length", "in") for h in ("inches", "Total.Length.in.", 'Length (")', "TL [in]")),
        *((h, "length", "") for h in ("len", "lencap", " total_length ")),
        *((h, "weight", "g") for h in ("Wt_g", "grams", "Mass_g", "Fish Wt. (grams)")),
        ("Length or Lower Length IN", "length", "in"),
        ("Number.of.individuals", "count", ""),
        ("Spp. Code", "species", ""),
        ("EffortHours", "effort", "h"),
        ("Effort (net nights)", "effort", "net-night"),
        ("2nd", "radii", ""),
    ],
)
def test_headers_are_recognised(header, role, unit):
    assert (meaning_of(header).role, meaning_of(header).unit) == (role, unit)


def test_the_headers_in_the_manual_are_recognised():
    for role in ROLES.values():
        assert {meaning_of(header).role for header in role.examples.split(", ")} == {role.name}


def test_decoys_are_passed_over(read):
    fish = read(
        "Target species,Gear.Length,Length Group,FL,#,Length (m),Spp,TL,Gonad weight\n"
        + "".join(f"Walleye,65,300,295,{i},100,LMB,310,12\n" for i in (1, 2, 3))
    ).fish
    assert set(zip(fish.species, fish.length, fish["count"], strict=True)) == {
        ("Largemouth Bass", 310, 1)
    }
    assert fish.weight.isna().all()


def test_fork_length_alone_is_used_with_a_warning(read):
    assert "fork lengths" in read("Fork length (mm)\n300\n").log.warnings[0]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("Length,len\n300,310\n", {}, "--column length=NAME"),
        ("Bigness\n300\n", {"columns": {"length": "Bignes"}}, "Did you mean 'Bigness'"),
        ("TL\n300\n", {"columns": {"lenght": "TL"}}, "Did you mean 'length'"),
        ("TL\n300\n", {"length_unit": "ft"}, "--length-unit"),
        ("TL,Age\n300,adult\n", {}, "row 2, column 'Age'.*age=none"),
        ("Species,TL\nLMB,12\nLMB,18\n", {}, "cm or in: give --length-unit"),
        ("TL (mm);Weight (kg)\n450;1,250\n", {}, "--decimal-mark"),
        ("TL,Catch\n" + "".join(f"{300 + i},6\n" for i in range(6)), {}, "count=none"),
        ("Species,TL\nLMB,300\n", {"species": "Walleye"}, "which has Largemouth Bass"),
        ("Lake,TL\nA,300\n", {"by": "lakes"}, "Did you mean 'Lake'"),
    ],
)
def test_ambiguity_is_refused_with_the_flag_that_settles_it(read, text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)


@pytest.mark.parametrize(
    ("length", "weight"),
    [("mm", "g"), ("mm", "kg"), ("cm", "g"), ("cm", "kg"), ("in", "g"), ("in", "lb")],
)
def test_units_are_inferred_from_length_and_weight(length, weight):
    survey = read_survey(bass("Length", "Weight", MM_PER[length], GRAMS_PER[weight]))
    np.testing.assert_allclose(survey.fish[["length", "weight"]].T, [LENGTHS, WEIGHTS], rtol=1e-6)
    assert any(f"read as {length}," in note for note in survey.log.notes)


@pytest.mark.parametrize(
    ("table", "fit"),
    [
        (bass(mm=25.4), "in and g"),
        (bass(mm=10), "cm and g"),
        (bass("TL (cm)"), "mm and g"),
        (bass(grams=1000), "mm and kg"),
        (bass(weight="Wt (kg)", grams=453.6), "mm and lb"),
        (bass(mm=25.4).drop(columns="Wt (g)"), "cm, or in"),
    ],
)
def test_a_header_that_the_values_contradict_is_caught(table, fit):
    with pytest.raises(InputError, match=f"The values fit {fit}"):
        read_survey(table)


def test_a_flag_overrules_a_wrong_header_but_not_another_files_right_one():
    survey = read_survey(bass(mm=25.4), ages=bass(), length_unit="in")
    np.testing.assert_allclose(survey.fish.length, np.tile(LENGTHS, 2))


def test_units_by_row_by_cell_and_in_twin_columns(read):
    by_row = read("Species,TL,Length unit\nLMB,14,inches\nLMB,300,MM\nLMB,31 cm,\n")
    assert by_row.fish.length.tolist() == [355.6, 300, 310]
    assert read("inches,mm\n12,305\n14,\n").fish.length.tolist() == [305, 355.6]
    for text in ("TL (in),lb,oz\n15,1,12\n", "TL (in),Weight\n15,1 lb 12 oz\n"):
        assert read(text).fish.weight[0] == pytest.approx(1.75 * GRAMS_PER["lb"])


@pytest.mark.parametrize("cell", ["", "NA", ".", "-", "99999", "0", "-999", "#N/A", "R", "inf"])
def test_marks_for_missing(read, cell):
    fish = read(f"Species,TL (mm),Wt (g)\nLMB,300,370\nLMB,310,{cell}\n").fish
    assert (len(fish), fish.weight.count()) == (2, 1)


def test_annotated_numbers_are_read_and_listed(read):
    survey = read("TL (mm),Age\n75?,3+\n43-45,R\n12½,YOY\n300,2-3\n310,IV\n320,9999\n")
    assert survey.fish.length.tolist() == [75, 44, 12.5, 300, 310, 320]
    np.testing.assert_array_equal(survey.fish.age, [3, np.nan, 0, np.nan, 4, np.nan])
    assert {"75?", "43-45", "R", "2-3", "9999"} <= set(survey.log.suspects.value)


@pytest.mark.parametrize("cells", ["850;1,250", "850,0;1.250", "850.0;1,250", "850;1 250"])
def test_thousands_marks(read, cells):
    light, heavy = cells.split(";")
    assert read(f"TL (mm);Wt (g)\n400;{light}\n450;{heavy}\n").fish.weight.tolist() == [850, 1250]


@given(st.lists(st.integers(1000, 60000), min_size=1, max_size=8))
def test_a_decimal_comma_reads_as_a_point(hundredths):
    lengths = [value / 100 for value in hundredths]
    table = pd.DataFrame({"TL": [f"{length:.2f}".replace(".", ",") for length in lengths]})
    assert read_survey(table, length_unit="mm").fish.length.tolist() == lengths


@pytest.mark.parametrize(
    "date",
    [
        "2014-05-21",
        "5/21/14",
        "21/5/2014",
        "21.05.14",
        "41780",
        "20140521",
        "21-MAY-14",
        "May 21st 2014 9:30 PM",
    ],
)
def test_dates(read, date):
    assert read(f"Date,TL\n{date},300\n").fish[["year", "month"]].to_numpy().tolist() == [[2014, 5]]


def test_dates_in_three_columns_and_in_an_open_order(read):
    assert read("mm,dd,yy,TL\n5,21,98,300\n").fish.year[0] == 1998
    text = "Date,TL\n5/6/2014,300\n"
    survey = read(text)
    assert (survey.fish.year[0], survey.fish.month.count()) == (2014, 0)
    assert any("--date-order" in note for note in survey.log.notes)
    assert read(text, date_order="dmy").fish.month[0] == 6
    assert read(text + "13/6/2014,300\n").fish.month[0] == 6


def test_case_and_spaces_do_not_split_groups_and_identical_rows_are_different_fish(read):
    text = "Lake,Species,TL\n" + "Big Lake,lmb,300\n" * 2 + "big  lake ,Micropterus salmoides,300"
    assert [(p.name, len(p.fish)) for p in read(text).populations("LAKE")] == [
        ("Largemouth Bass, Big Lake", 3)
    ]


def test_species_codes_from_a_table_and_from_options(read):
    survey = read(
        "Net,Spp,TL (mm)\n1,0106,200\n1,107,210\n2,98,\n3,555,220\n",
        species_table="Name,Code\nWhite Crappie,106\nBluegill,107\n",
        species_codes={107: "black crappie", 98: "none"},
    )
    assert [p.species for p in survey.populations()] == ["555", "Black Crappie", "White Crappie"]
    assert "(555)" in survey.log.warnings[0]
    assert survey.log.species.fish.sum() == 3


def test_species_is_named_by_option_or_by_values_or_not_at_all(read):
    assert read("TL\n300\n").populations()[0].species == "Unnamed species"
    assert read("TL\n300\n", species="brown trout (lotic)").fish.species[0] == "Brown Trout (lotic)"
    assert read("Kind,TL\nWalleye,300\n").fish.species[0] == "Walleye"


def test_sex_and_maturity_codes(read):
    text = "TL,Sex,Maturity\n300,female,1\n310,M ,2\n320,2,ripe\n"
    fish = read(text).fish
    assert (fish.sex.tolist(), fish.mature.count()) == (["F", "M", ""], 1)
    fish = read(text, sex_codes={2: "F"}, maturity_codes={1: "immature", 2: "mature"}).fish
    assert (fish.sex.tolist(), fish.mature.tolist()) == (["F", "M", "F"], [0, 1, 1])


def test_batches(read):
    text = "Species,TL (mm),Wt (g),Count\nBG,150,70,\nBG,,900,25\nBG,150,700,10\n"
    fish = read(text).fish
    assert fish["count"].tolist() == [1, 25, 10]
    np.testing.assert_array_equal(fish.weight, [70, np.nan, 70])


@pytest.mark.parametrize(
    ("fish", "column", "kept"),
    [
        (("LMB", 1190, 20, None), "TL (mm)", (np.nan, 20)),
        (("LMB", 30, 380, None), "TL (mm)", (np.nan, 380)),
        (("LMB", 300, 3800, None), "Wt (g)", (300, np.nan)),
        (("LMB", 300, 100, None), "Wt (g)", (300, 100)),
        (("LMB", 160, 50, 9), "Age", (160, 50)),
        (("LMB", 480, 1800, 45), "Age", (480, 1800)),
        (("LBM", 300, 380, None), "Species", (300, 380)),
    ],
)
def test_suspects_are_listed_and_only_impossible_values_left_out(fish, column, kept):
    table = pd.concat([bass(), pd.DataFrame([fish], columns=bass().columns)])
    survey = read_survey(table)
    assert survey.log.suspects[["row", "column"]].to_numpy().tolist() == [[len(table) + 1, column]]
    np.testing.assert_array_equal(survey.fish[["length", "weight"]].iloc[-1], kept)
    everything = read_survey(table, keep_suspect=True)
    assert everything.fish[["length", "weight"]].iloc[-1].tolist() == list(fish[1:3])
    assert len(everything.log.suspects) == 1


def test_one_lake_in_another_unit_is_warned_of():
    inches = bass(mm=25.4, grams=453.6).head(8).assign(Lake="B")
    survey = read_survey(pd.concat([*[bass().assign(Lake="A")] * 20, inches]), by="Lake")
    assert "other units" in survey.log.warnings[0]


def test_of_inches_and_mm_the_one_that_was_measured_is_used(read):
    def unit(pairs):
        text = "inches,mm\n" + "".join(f"{inches:.1f},{mm:.0f}\n" for inches, mm in pairs)
        return read(text, species="LMB").populations()[0].length_unit

    assert unit((tenths / 10, tenths * 2.54) for tenths in range(80, 140)) == "in"
    assert unit((mm / 25.4, mm) for mm in range(200, 350)) == "mm"
