"""Rows kept or dropped by a column, and the effort that stays or goes with them."""

import pytest
from messy_survey import clean_survey, summary

import yearclass as yc
from yearclass.errors import InputError
from yearclass.survey.read import read_survey

CATCH = """
    Lake,Date,Site,Gear,Hours,Species,TL (mm),Sex
    "Mud, North",2020-05-21,1,Boat,1,LMB,300,Female
    "Mud, North",2020-05-21,1,Boat,1,LMB,310,Male
    "Mud, North",2020-05-21,2,Boat,1,LMB,320,Male
    "Mud, North",2020-05-21,3,Boat,1,,,
    "Mud, North",2021-06-21,1,Fyke,1,Bluegill,150,
    Pine,2021-06-22,1,Boat,1,LMB,330,Female
    Pine,2021-06-22,2,Boat,1,,,
"""


def bass(survey):
    (population,) = (p for p in survey.populations() if p.species == "Largemouth Bass")
    return population.fish["length"].tolist(), len(population.samples)


@pytest.mark.parametrize(
    ("options", "lengths", "samples"),
    [
        ({"where": "sex=F"}, [300, 330], 6),
        ({"exclude": "Sex=male"}, [300, 330], 6),
        ({"exclude": "Sex=(blank),F"}, [310, 320], 6),
        ({"where": "species=Largemouth Bass"}, [300, 310, 320, 330], 6),
        ({"exclude": {"TL (mm)": [300, 320]}}, [310, 330], 6),
        ({"where": "gear=boat"}, [300, 310, 320, 330], 5),
        ({"where": "year=2021"}, [330], 3),
        ({"where": "Lake=Mud, North"}, [300, 310, 320], 4),
        ({"exclude": ["Site=2", "Site=3"]}, [300, 310, 330], 3),
        ({"where": ["Lake=Pine,Mud, North", "month=5"], "exclude": "Sex=M"}, [300], 3),
    ],
)
def test_dropping_fish_keeps_their_effort_and_dropping_samples_does_not(
    read, options, lengths, samples
):
    assert bass(read(CATCH, **options)) == (lengths, samples)


def test_a_species_is_named_by_any_of_its_spellings(read):
    mixed = CATCH.replace("LMB,310", "Largemouth Bass,310")
    assert bass(read(mixed, where="species=LMB"))[0] == [300, 310, 320, 330]


def test_dropped_rows_are_counted_even_those_of_empty_samples(read):
    log = read(CATCH, exclude="Lake=Pine").log
    assert dict(zip(log.rows.outcome, log.rows.rows, strict=True)) == {
        "read": 7,
        "used": 4,
        "used: a sample with no fish": 1,
        "left out: Lake is Pine": 2,
    }
    assert log.rows_left_out == 2


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ("Lake=Pine,Pnie", "no row has 'Pnie'.*Did you mean 'Pine'"),
        ("Laek=Pine", "no column 'Laek'.*Did you mean 'Lake'"),
        ("Lake=", "lacks a value"),
        ("Pine", "COLUMN=A,B"),
    ],
)
def test_a_filter_that_matches_nothing_is_refused(read, given, message):
    with pytest.raises(InputError, match=message):
        read(CATCH, exclude=given)


def test_filtering_by_a_column_of_samples_is_like_deleting_the_rows():
    table = clean_survey(2)
    table["Crew"] = table["Site"].map(lambda site: "AB"[site % 2])
    filtered = read_survey(table, where={"Crew": "A"}, by="Lake")
    assert summary(filtered) == pytest.approx(
        summary(read_survey(table[table.Crew == "A"], by="Lake"))
    )


def test_a_column_of_the_effort_table_drops_its_samples_and_their_fish(read):
    effort = "Site,Hours,Net state\n1,1,good\n2,1,torn\n3,1,good\n4,1,torn\n"
    survey = read(
        "Site,Species,TL (mm)\n1,LMB,300\n2,LMB,310\n", effort=effort, exclude="Net state=torn"
    )
    assert bass(survey) == ([300], 2)
    assert survey.log.rows_left_out == 3


def test_aged_fish_go_with_their_water_or_are_named(read):
    ages = "Lake,Species,TL (mm),Age,Quality\nPine,LMB,333,3,good\nPine,LMB,344,9,poor\n"
    ages += '"Mud, North",LMB,305,2,good\n'
    survey = read(CATCH, ages=ages, where="year=2020")
    assert bass(survey)[0] == [300, 310, 320, 305]
    assert "ages_not_filtered" in [note.code for note in survey.log.warnings]
    assert bass(read(CATCH, ages=ages, where="Quality=good")) == ([300, 310, 320, 330, 333, 305], 6)


def test_a_saved_study_keeps_its_filters(write, tmp_path):
    first = yc.assess(
        write(CATCH), where={"Gear": ["Boat"]}, exclude="Sex=M", figures=False, draws=0
    )
    first.save(tmp_path / "out")
    again = yc.assess(tmp_path / "out" / "study.toml")
    assert again.estimates.set_index("metric").estimate["cpue"] == pytest.approx(2 / 5)
