"""One study, written in the ways that crews write them, gives one answer or a question."""

import io

import pandas as pd
import pytest

import yearclass as yc


def run(text, **options):
    frame = pd.read_csv(io.StringIO(text.replace("|", "\n")), dtype=str, keep_default_na=False)
    return yc.abundance(frame, **options)


def counts(result, column="caught"):
    return result.tables["abundance_counts"][column].tolist()


def rows(header, *batches):
    """Return a table with each row repeated; {i} numbers the rows."""
    lines = [row for row, times in batches for _ in range(times)]
    return "|".join([header, *(line.format(i=i, mm=100 + i % 90) for i, line in enumerate(lines))])


PASSES = [
    "catch|60|25|9",
    "Pass,Number caught|3,9|1,60|2,25",
    "catch,caught|1,60|2,25|3,9",
    "Run #,Count|Run 1,60|Run 2,25|Run 3,9",
    "Pass,No. of fish,Seconds|I,60,900|II,25,880|III,9,870",
    "Site,Pass 1,Pass 2,Pass 3,Total|A,60,25,9,94",
    "Reach,C1,C2,C3,C4|A,60,25,9,",
    "Stream,1st run,2nd run,3rd run,Time1,Time2,Time3|A,60,25,9,600,590,580",
    "Pass,Brook Trout|1,60|2,25|3,9",
    "site,1,2,3|A,60,25,9",
    "Length (mm),P1,P2,P3|100,40,20,|150,20,5,9",
    "Date,Pass,Catch|6/13/2024,1,60|6/13/2024,2,25|6/14/2024,3,9",
    "Species,TL (mm),Pass,Count|BRN,100,1,50|BRN,150,1,10|BRN,100,2,25|BRN,120,3,9",
    rows("Fish ID,Length_mm,EF pass", ("{i},{mm},1", 60), ("{i},{mm},2", 25), ("{i},{mm},3", 9)),
    rows(
        "Species,Length_mm,Method",
        *(("BRN,{mm},Pass 1", 60), ("BRN,{mm},Spot shock", 7)),
        *(("BRN,{mm},Pass 2", 25), ("BRN,{mm},Pass 3", 9)),
    ),
]
TWO_SAMPLES = [
    "M,C,R|50,40,10",
    "lake,M,n,m|Long,50,40,10",
    "n1,n2,m2|50,40,10",
    "Marked day 1,Caught day 2,Recaptured day 2|50,40,10",
    rows("Date,Status", ("5/13/24,New", 50), ("5/20/24,New", 30), ("5/20/24,Recap", 10)),
    rows("Day,Marked,Recap", ("1,Y,N", 50), ("1,N,N", 20), ("2,N,N", 30), ("2,N,Y", 10)),
    "Marked,Captured,Recaptured|50,40,10",
    "Number marked,Unmarked,Recaps|50,30,10",
    "Run,Caught,Recaptures|Marking,50,0|Recapture,40,10",
    "Sample,Unmarked,Marked|1,50,0|2,30,10",
    "ch,freq|10,40|1,30|11,10",
    "first,second,count|1,0,40|0,1,30|1,1,10",
    "Run,Recap,Count|1,0,50|2,0,30|2,1,10",
    rows("Tag,Mark,Recapture", ("{i},1,0", 40), ("{i},0,1", 30), ("{i},1,1", 10)),
    rows("id,occ1,occ2", ("{i},X,", 40), ("{i},,X", 30), ("{i},X,X", 10)),
    rows(
        "Date,Length_mm,Recap?",
        ("5/20/24,{mm},N", 30),
        ("5/20/24,{mm},Y", 10),
        ("5/13/24,{mm},", 50),
    ),
    rows("Pass,TL_mm,Recapture", ("1,{mm},0", 50), ("2,{mm},0", 30), ("2,{mm},1", 10)),
    rows("Trip,TL_mm,Clip", ("M,{mm},yes", 50), ("C,{mm},no", 30), ("C,{mm},yes", 10)),
    rows(
        "Date,Run,Recap,Notes",
        *(("5/13/24,Mark,N,", 30), ("5/14/24,Mark,N,", 20), ("5/14/24,Mark,Y,", 3)),
        *(("5/14/24,Mark,N,mort", 2), ("5/21/24,Recap,N,", 30), ("5/21/24,Recap,Y,", 10)),
    ),
    "|".join(
        ["PIT tag,Date", *(f"A{i},2024-05-01" for i in range(50))]
        + [f"A{i},2024-05-09" for i in range(40, 80)]
    ),
]
SEVERAL_SAMPLES = [
    "day,caught,recaps|1,30,0|2,40,5|3,35,9|4,30,12",
    "t,n,m,R|1,30,0,30|2,40,5,40|3,35,9,35|4,30,12,0",
    "t,Ct,Rt,Mt|1,30,0,0|2,40,5,30|3,35,9,65|4,30,12,91",
    "Date,Catch,Recaptures,Marked|1-May,30,0,30|2-May,40,5,35|3-May,35,9,26|4-May,30,12,0",
    "Date,Catch,Recaptures,Marked|5/1/24,30,0,30|5/2/24,40,5,40|5/3/24,35,9,35|5/4/24,30,12,30",
    "Day,Catch,Recaptures,Total marked|1,30,0,30|2,40,5,65|3,35,9,91|4,30,12,109",
    "Period,Unmarked,Recaptured,Marks at large|4,18,12,91|1,30,0,0|2,35,5,30|3,26,9,65",
]


@pytest.mark.parametrize("text", PASSES, ids=lambda text: text.split("|")[0])
def test_passes_are_found_however_they_are_written(text):
    result = run(text)
    assert counts(result) == [60, 25, 9]
    assert result.estimates["estimator"][0] == "carle_strub"


@pytest.mark.parametrize("text", TWO_SAMPLES, ids=lambda text: text.split("|")[0])
def test_two_samples_are_found_however_they_are_written(text):
    leading = run(text).estimates.iloc[0]
    assert leading["estimator"] == "chapman"
    assert leading["estimate"] == pytest.approx(51 * 41 / 11 - 1)


@pytest.mark.parametrize("text", SEVERAL_SAMPLES, ids=lambda text: text.split("|")[0])
def test_marks_released_may_or_may_not_include_the_recaptures(text):
    result = run(text)
    assert counts(result, "at_large") == [0, 30, 65, 91]
    assert result.estimates["estimate"][0] == pytest.approx((40 * 30 + 35 * 65 + 30 * 91) / 27)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("Species,Length_mm,Date|BRN,100,5/13/24|BRN,120,5/14/24", "design_not_recognised"),
        ("site,a1,a2,a3|A,1,0,0|B,1,1,0", "passes_or_histories"),
        ("site,2019,2020,2021|A,60,25,9", "passes_or_histories"),
        ("site,BKT1,BKT2,BNT1,BNT2|A,60,25,9,3", "rival_series"),
        ("pass,catch|1,60|2,many|3,9", "capture_cell"),
        ("pass,catch|1,60|2,-25|3,9", "capture_cell"),
        ("pass,catch|1,60|2,25|1,50|2,20", "occasion_twice"),
        ("t,caught,recaps,marked|1,30,0,20|2,40,5,22|3,35,9,11|4,9,3,0", "kind_of_marks"),
        ("Site,Run,Recap|A,1,N|B,1,N|A,2,Y|B,2,N", "one_population_or_several"),
        ("Pass,Recap,Length_mm|1,Y,100|1,N,120|2,N,130", "removal_or_marks"),
        (rows("Site,Pass,TL_mm", ("A,1,{mm}", 40), (",1,99", 1), ("A,2,{mm}", 9)), "capture_cell"),
        ("Run,Recap|Mark,N|Recap,maybe", "capture_cell"),
    ],
)
def test_what_could_be_read_two_ways_is_asked(text, code):
    with pytest.raises(yc.InputError) as caught:
        run(text)
    assert caught.value.note.code == code


def test_sites_and_visits_are_never_pooled_and_a_species_keeps_its_empty_pass():
    text = "Site,Date,Species,Pass,Catch|A,6/13/23,BRN,1,30|A,6/13/23,BRN,2,9|A,6/13/23,RBT,1,8"
    text += "|A,6/20/24,BRN,1,20|A,6/20/24,BRN,2,4|B,6/20/24,BRN,1,12|B,6/20/24,BRN,2,3"
    for options in ({}, {"by": "Site"}, {"by": ["Site", "year"]}):
        assert counts(run(text, **options)) == [30, 9, 8, 0, 20, 4, 12, 3]
    assert counts(run(text, species="Rainbow Trout")) == [8, 0]
    assert counts(run(text, where={"Site": "B"})) == [12, 3]
    assert counts(run(text, where={"Species": "RBT"}, exclude={"year": "2024"})) == [8, 0]
    with pytest.raises(yc.InputError, match="Did you mean 'BRN'"):
        run(text, exclude={"Species": "BRNN"})


@pytest.mark.parametrize(
    "text",
    [
        "Pass,Site 1,Site 2|1,30,20|2,9,5",
        "Year,Month,Catch,Effort|2020,5,30,1|2020,6,9,1|2021,5,20,1|2021,6,5,1",
        rows(
            "Plot,Pass,TL_mm", ("U,1,{mm}", 30), ("U,2,{mm}", 9), ("D,1,{mm}", 20), ("D,2,{mm}", 5)
        ),
    ],
    ids=lambda text: text.split("|")[0],
)
def test_two_studies_under_other_headers_stay_apart(text):
    result = run(text)
    assert counts(result) == [30, 9, 20, 5]
    assert len(result.tables["abundance_summary"]) == 2


def test_rows_of_whole_studies_each_get_an_estimate():
    summary = run("Year,M,C,R|2020,50,40,10|2021,80,60,20").tables["abundance_summary"]
    assert summary["group"].tolist() == ["2020", "2021"]
    assert summary["estimate"].tolist() == pytest.approx([51 * 41 / 11 - 1, 81 * 61 / 21 - 1])


def test_tags_over_years_are_an_open_population():
    histories = {"111": 8, "110": 12, "101": 6, "011": 10, "100": 30, "010": 25, "001": 28}
    fish = [history for history, times in histories.items() for _ in range(times)]
    lines = [f"T{i},{2020 + j}" for i, one in enumerate(fish) for j in range(3) if one[j] == "1"]
    estimates = run("|".join(["Tag,Year", *lines])).estimates
    marks = 20 + 56 * 6 / 19
    assert estimates["estimate"][1] == pytest.approx(56 * marks / 21)
    assert estimates["estimate"].isna().tolist() == [True, False, True]
