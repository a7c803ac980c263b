import datetime

import pytest

from yearclass.errors import InputError
from yearclass.survey.side_table import read_side_table
from yearclass.survey.tags import read_tags

TAGGED = "Tag #,TL (mm),Date Tagged\nA1,310,2022-03-01\nA2,420,2022-03-01\nA3,365,2022-04-15\n"
RETURNS = "tag,date,sector\n"
ONE_FILE = "tag,length,tag date,return date,sector\n"


@pytest.fixture
def read(tmp_path):
    def table(name, text):
        (tmp_path / name).write_text(text)
        return read_side_table(tmp_path / name)

    def read(tagged, returns=None, **options):
        return read_tags(
            table("tags.csv", tagged), returns and table("back.csv", returns), **options
        )

    return read


def test_two_files_are_joined_whatever_the_case_of_tags_and_sectors(read):
    tags = read(TAGGED, RETURNS + "a2,2022-05-01,Tournament\nA3,2022-04-15,tournament\n")
    assert tags.fish.to_dict("list") == {
        "tag": ["A1", "A2", "A3"],
        "length_mm": [310, 420, 365],
        "returned": [False, True, True],
        "sector": ["", "Tournament", "Tournament"],
    }
    assert not tags.sector_at_tagging


def test_one_file_may_repeat_a_fish_for_each_return_and_the_first_counts(read):
    rows = (
        "1,310,2022-03-01,2022-09-01,bank\n1,310,2022-03-01,2022-05-01,boat\n1,,,2022-10-01,bank\n"
    )
    tags = read(ONE_FILE + rows + "2,400,2022-03-01,,\n")
    assert tags.fish.sector.tolist() == ["boat", ""]
    assert "Later returns of the same fish: 2 left out (tags.csv, rows 2, 4)." in tags.notes


def test_a_sector_on_every_fish_belongs_to_the_tagging(read):
    tags = read(ONE_FILE + "1,310,2022-03-01,2022-09-01,north\n2,400,2022-03-01,,south\n")
    assert tags.sector_at_tagging
    assert tags.fish.sector.tolist() == ["north", "south"]


def test_the_cut_off_and_missing_lengths_are_counted(read):
    returns = RETURNS + "A1,2022-04-01,x\nA2,2022-04-02,x\nA4,2022-03-20,x\n"
    tags = read(TAGGED + "A4,,2022-03-01\n", returns, until=datetime.date(2022, 4, 1))
    assert tags.fish.returned.tolist() == [True, False]
    assert tags.notes[2:] == (
        "Tagged fish with no length: 1 left out (tags.csv, row 5).",
        "Fish tagged after 2022-04-01: 1 left out (tags.csv, row 4).",
        "Returns after 2022-04-01: 1 left out (back.csv, row 3).",
        "Returns of fish left out: 1 left out (back.csv, row 4).",
    )


def test_inches_need_saying_and_other_headers_can_be_named(read):
    text = "Floy,Size,Out,In\n1,14,2022-03-01,2022-04-01\n2,16,2022-03-01,\n"
    columns = {"tag": "Floy", "length": "Size", "tag_date": "Out", "return_date": "In"}
    with pytest.raises(InputError, match="--tag-length-unit"):
        read(text, columns=columns)
    assert read(text, columns=columns, length_unit="in").fish.length_mm.tolist() == [355.6, 406.4]


@pytest.mark.parametrize(
    ("tagged", "returns", "message"),
    [
        (
            TAGGED,
            RETURNS + "A1,2022-05-01,x\n{B9},2022-05-01,x\n",
            r"back.csv, row 3, column 'tag': tag '\{B9\}' was returned, but no fish",
        ),
        (ONE_FILE + "1,300,2022-03-01,,\n2,,,2022-05-01,x\n", None, "row 3.*no fish was tagged"),
        (
            TAGGED,
            RETURNS + "A3,2022-04-14,x\n",
            "row 2, column 'date'.*on 2022-04-14, before it was tagged on 2022-04-15",
        ),
        (TAGGED, RETURNS + "A1,2022-05-01,x\nA3,,x\n", "row 3.*has no date"),
        (
            TAGGED + "a1,500,2022-03-02\n",
            RETURNS + "A1,2022-05-01,x\n",
            "row 5.*already on another fish",
        ),
        (
            TAGGED + "A4,3100,2022-03-02\n",
            RETURNS + "A1,2022-05-01,x\n",
            "row 5.*3100 is not credible",
        ),
        (TAGGED + "A4,310,\n", RETURNS + "A1,2022-05-01,x\n", "row 5.*no tagging date"),
        (TAGGED + ",310,2022-03-02\n", RETURNS + "A1,2022-05-01,x\n", "row 5.*no tag"),
        (ONE_FILE + "1,300,2022-03-01,,\n2,310,2022-03-01,,boat\n", None, "row 3.*no return date"),
        (TAGGED, None, "no column for the return date.*--returns"),
    ],
)
def test_bad_rows_are_named(read, tagged, returns, message):
    with pytest.raises(InputError, match=message):
        read(tagged, returns)
