"""What a row is: repeats of one fish, earlier lengths and recaptures."""

from pathlib import Path

import pytest

import yearclass as yc
from yearclass.errors import InputError

CASES = Path(__file__).parents[2] / "cases"


@pytest.mark.parametrize(
    ("case", "role", "fish", "rows"),
    [
        ("backcalculated_rows.csv", "back_calculated", 18, 53),
        ("a_row_an_annulus.csv", "fish_id", 14, 40),
        ("recaptures.csv", "recapture", 42, 50),
    ],
)
def test_each_fish_counts_once_unless_the_column_is_ignored(case, role, fish, rows):
    survey = yc.read_survey(CASES / case)
    assert (len(survey.fish), survey.log.rows_left_out) == (fish, rows - fish)
    assert f"--column {role}=none" in survey.log.warnings[0]
    assert len(yc.read_survey(CASES / case, columns={role: "none"}).fish) == rows


def test_size_structure_is_that_of_the_fish_as_caught():
    estimates = yc.assess(CASES / "backcalculated_rows.csv", draws=0).estimates
    assert estimates.set_index("metric").estimate["psd_q"] == 50


@pytest.mark.parametrize(
    ("text", "lengths"),
    [
        # Numbering restarts with no column to show it, and one pair agrees by chance.
        ("ID,TL (mm)\n1,300\n2,310\n3,320\n1,300\n2,280\n3,350\n", [300, 310, 320, 300, 280, 350]),
        ("Site,ID,TL (mm)\nA,1,300\nA,2,310\nB,1,300\nB,2,310\n", [300, 310, 300, 310]),
        ("Year,Tag,TL (mm)\n2020,7,300\n2020,8,250\n2021,7,305\n", [300, 250, 305]),
        ("ID,TL (mm)\n1,80\n2,80\n3,80\n1,80\n2,80\n3,90\n", [80, 80, 80, 80, 80, 90]),
        ("Tag,TL (mm)\nNT,300\nNT,200\nNT,300\n7,250\n", [300, 200, 300, 250]),
        # The same fish.
        ("Date,Tag,TL (mm)\n2020-05-14,7,300\n2020-05-14,8,250\n2020-06-14,7,305\n", [300, 250]),
        ("ID,TL (mm),Prey\n1,300,a\n1,,b\n2,310,a\n2,,c\n3,320,a\n3,,b\n", [300, 310, 320]),
    ],
)
def test_an_id_shows_one_fish_only_where_the_lengths_bear_it_out(read, text, lengths):
    assert read(text).fish["length"].tolist() == lengths


def test_a_fish_keeps_what_only_its_other_rows_say(read):
    survey = read(
        """
        ID,TL (mm),Age,Sex,Otolith 1,Otolith 2
        1,300,,,,
        1,300,3,F,3,4
        2,310,4,M,,
        2,310,5,,5,5
        3,200,2,,2,2
        """
    )
    (population,) = survey.populations()
    assert population.fish[["age", "sex"]].to_numpy().tolist() == [[3, "F"], [4, "M"], [2, ""]]
    assert population.readings["Otolith 2"].tolist() == [4, 5, 2]
    assert survey.log.suspects.query("column == 'Age'").row.tolist() == [5]


def test_rows_that_number_the_annuli_give_the_last_as_the_age(read):
    rows = "".join(f"{n},{200 + 50 * n},{age}\n" for n in (2, 3, 4) for age in range(1, n + 1))
    assert read("ID,TL (mm),Age\n" + rows).fish["age"].tolist() == [2, 3, 4]


@pytest.mark.parametrize("row", ["{n},{length},{n},2020", "{n},{length},{age},{year}"])
def test_a_length_for_each_year_of_life_is_one_fish(read, row):
    rows = [
        row.format(n=n, length=100 * age, age=age, year=2020 - n + age)
        for n in (2, 3, 4)
        for age in range(1, n + 1)
    ]
    fish = read("\n".join(["ID,TL (mm),Age,Year", *rows])).fish
    assert fish[["length", "year"]].to_numpy().tolist() == [[200, 2020], [300, 2020], [400, 2020]]


def test_a_row_an_annulus_with_no_ids_is_asked_about(read):
    text = "TL (mm),Age\n" + "".join(f"{100 * age},{age}\n" * age for age in (2, 5, 3, 4))
    with pytest.raises(InputError, match="a row for each year of its age"):
        read(text)
    assert len(read(text, columns={"fish_id": "none"}).fish) == 14


def test_a_tag_beside_a_row_number_shows_a_recapture(read):
    fish = read("Fish ID,PIT,TL (mm)\n1,A7,300\n2,A8,250\n3,,200\n4,A7,304\n").fish
    assert fish["length"].tolist() == [300, 250, 200]


@pytest.mark.parametrize(
    ("text", "fish"),
    [
        ("TL (mm)\n300\n311\n320\n290\n305.25\n13.05\n4\n", 4),
        ("TL (mm)\n300\n310\n320\n290\n305\n", 5),
        ("Site,Count\n1,5\n2,9\n3,4\n4,7\n,25\n", 25),
        ("Site,Count\n1,5\n2,9\n3,4\n4,7\n5,25\n", 50),
    ],
)
def test_an_unlabelled_sum_or_mean_below_the_data_is_not_a_fish(read, text, fish):
    assert read(text, species="LMB").fish["count"].sum() == fish


def test_a_filter_chooses_among_the_rows_of_one_fish(read):
    rows = "".join(f"{n},{300 + n},scale,2\n{n},{300 + n},otolith,3\n" for n in range(3))
    survey = read("ID,TL (mm),Structure,Age\n" + rows, where="Structure=otolith")
    assert survey.fish["age"].tolist() == [3, 3, 3]


def test_a_fish_marked_in_an_earlier_year_is_new_to_this_survey(read):
    survey = read(
        """
        Date,Tag,TL (mm),Recap
        2020-05-14,1,300,N
        2020-05-14,90,400,Y
        2020-05-20,2,310,N
        2020-05-20,1,302,Y
        2020-05-20,91,410,Y
        2020-05-25,91,410,Y
        """
    )
    assert survey.fish["length"].tolist() == [300, 400, 310, 410]


def test_a_column_that_is_not_yes_or_no_is_named_and_not_used(read):
    survey = read("Species,Count,Recaptured\nLMB,30,4\nLMB,20,1\n")
    assert survey.fish["count"].sum() == 50
    assert [note.code for note in survey.log.warnings] == ["mark_not_understood"]
