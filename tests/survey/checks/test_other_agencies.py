"""Known faults, in the words and layouts of other agencies. All values are invented."""

import numpy as np
import pandas as pd
import pytest

import yearclass as yc


def rows(header, *lines):
    return "\n".join([header, *lines]) + "\n"


def fish(survey):
    return {p.species: p.fish["count"].sum() for p in survey.populations()}


def codes(survey):
    return [note.code for note in survey.log.warnings]


def marked(header, no, yes):
    lines = (f"Walleye,{300 + 7 * i},{yes if i >= 12 else no}" for i in range(16))
    return rows(f"Species,TL (mm),{header}", *lines)


@pytest.mark.parametrize(
    "column",
    [
        ("LengthType", "Observed", "Back-calculated"),
        ("Capture Status", "Initial", "Recaptured"),
        ("RECAP_IND", "", "X"),
    ],
)
def test_marks_in_a_text_file_are_not_more_fish(read, column):
    assert fish(read(marked(*column))) == {"Walleye": 12}


def test_marks_that_are_not_understood_are_named_with_a_remedy(read):
    assert codes(read(marked("Recap this trip", "", "X"))) == ["unread_column"]
    text = marked("Source", "Field", "Back calc")
    assert codes(read(text)) == ["rows_remarked_on"]
    survey = read(text, exclude={"Source": "Back calc"})
    assert (fish(survey), codes(survey)) == ({"Walleye": 12}, [])


def test_a_closing_block_of_statistics_holds_no_species(read):
    lines = [f"Walleye,{300 + 7 * i}" for i in range(12)]
    footer = [",", "Average,338", "Std Dev,25", "Biggest,377", "90th percentile,369"]
    assert fish(read(rows("Species,TL (mm)", *lines, *footer))) == {"Walleye": 12}
    more = read(rows("Species,TL (mm)", *lines, ",", "Average,338", "Bluegill,150"))
    assert fish(more) == {"Walleye": 12, "Bluegill": 1}


@pytest.mark.parametrize("species", ["Bluegill", "Mottled Sculpin"])
def test_a_word_among_few_counts_does_not_lose_the_species(read, species):
    lines = ["1,1,4,0,20", "2,1,6,2,not counted", "3,1,2,4,30", "4,1,2,2,10"]
    survey = read(rows(f"Trap,Nights,Black Crappie,Yellow Perch,{species}", *lines))
    estimates = yc.assess(survey, draws=0, figures=False).estimates.set_index(["species", "metric"])
    assert estimates.loc[(species, "cpue"), ["estimate", "n"]].tolist() == [20, 3]
    assert "no_length_column" not in codes(survey)


def test_sheets_in_two_units_are_told_to_head_each(workbook):
    sheets = {
        name: [["Species", "Length"], *(["Black Crappie", v] for v in lengths * 8)]
        for name, lengths in {"N": [150, 170, 260], "S": [15.2, 17.1, 26.3]}.items()
    }
    with pytest.raises(yc.InputError, match="write each one's in its header"):
        yc.read_survey(workbook(sheets))


def test_depletion_passes_are_named(read):
    lines = [f"{site},{n},600,Brown Trout,{40 // n}" for site in "AB" for n in (1, 2, 4)]
    text = rows("Site,Pass,Seconds,Species,Count", *lines)
    assert "passes_as_samples" in codes(read(text))
    first = read(text, where={"Pass": "1"})
    assert fish(first) == {"Brown Trout": 80}
    assert "passes_as_samples" not in codes(first) + codes(read(text, by="Pass"))


@pytest.mark.parametrize(
    ("other", "is_doubted"),
    [
        ("Cedar Lk.", True),
        ("Lake Cedar", True),
        ("Cedar", True),
        ("Ceder Lake", True),
        ("Cedar River", False),
        ("Little Cedar Lake", False),
        ("Cedar Lake 2", False),
    ],
)
def test_a_water_spelt_two_ways_is_named(read, other, is_doubted):
    lines = [f"{other if i < 3 else 'Cedar Lake'},Walleye,{300 + i}" for i in range(20)]
    survey = read(rows("Lake,Species,TL (mm)", *lines), by="Lake")
    assert ("water_spelt_two_ways" in codes(survey)) == is_doubted


def test_stop_times_are_named_where_there_is_no_effort(read):
    lines = [f"{i % 2},20:{i % 2}0,20:{i % 2}9,Walleye,{300 + i}" for i in range(12)]
    header = "Site,Start time,Stop time,Species,TL (mm)"
    assert codes(read(rows(header, *lines))) == ["unread_stop_time"]
    assert codes(read(rows(f"{header},Minutes", *(f"{line},9" for line in lines)))) == []


def test_options_that_meet_nothing_are_named(read):
    text = marked("Sex", "1", "2")
    assert codes(read(text, species_codes={"WEA": "Walleye"})) == ["codes_unused"]
    assert codes(read(text, tally_by="age")) == ["tally_unused"]
    assert codes(read(text, sex_codes={"1": "M", "2": "F", "3": "unknown"})) == []


@pytest.mark.parametrize(("young", "share"), [(["M", ""], 0.5), (["M", "M"], 50 / 180)])
def test_males_that_can_be_told_younger_do_not_skew_the_sex_ratio(young, share):
    lengths = np.r_[np.linspace(80, 130, 80), np.linspace(170, 280, 100)].round()
    frame = pd.DataFrame({"TL (mm)": lengths, "Sex": young * 40 + ["M", "F"] * 50})
    result = yc.assess(frame, species="Yellow Perch", draws=0, figures=False)
    assert result.tables["sex_ratio"]["share_female"].item() == pytest.approx(share)


def test_a_column_of_lengths_among_readings_is_refused():
    ages = np.repeat([1, 2, 3, 4], 5)
    with pytest.raises(yc.InputError, match="right column"):
        yc.reader_precision(np.column_stack([np.arange(200, 400, 10), ages, ages]))


def test_whole_number_rates_are_not_summed_as_fish(tmp_path):
    frame = pd.DataFrame({"Age": range(2, 9), "Catch/hr": [52, 33, 21, 12, 8, 5, 3]})
    result = yc.assess(frame, species="Yellow Perch", draws=0, figures=False)
    assert np.isnan(result.estimates.set_index("metric").loc["n", "estimate"])
    result.save(tmp_path / "out")
    assert "from a table of catch rates" in (tmp_path / "out" / "brief.html").read_text("utf-8")
