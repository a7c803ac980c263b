import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from yearclass.errors import InputError
from yearclass.options.tags import TagReading
from yearclass.survey.tags.columns import likely_tag_option, tag_key
from yearclass.survey.tags.private import bytes_to_share
from yearclass.survey.tags.read import read_tags

TAGGED = "Tag #,TL (mm),Date Tagged\n" + "".join(
    f"A{number:03},{300 + number},2022-03-01\n" for number in range(1, 21)
)
RETURNS = "tag,date,fate\nA1,2022-05-01,kept\n"
ONE_FILE = "tag,length,tag date,return date,harvested\n"


@pytest.fixture
def read(tmp_path):
    def read(tagged, returns=None, **given):
        files = {}
        for name, text in {"tags": tagged, "returns": returns}.items():
            if text:
                files[name] = tmp_path / f"{name}.csv"
                files[name].write_bytes(text if isinstance(text, bytes) else text.encode())
        read.options = options = TagReading.parse(files | given)
        return read_tags(options.tags, options.returns, options)

    return read


@given(st.integers(1, 10**9), st.integers(1, 10**9), st.integers(0, 12), st.sampled_from(" -"))
def test_tags_match_whatever_their_zeros_case_and_dashes(number, other, width, mark):
    assert tag_key(f"{number:0{width}}") == tag_key(f"{number}.0")
    assert tag_key(f"mn{mark}{number:0{width}}") == tag_key(f"MN{number}")
    assert (tag_key(f"A{number}") == tag_key(f"A{other}")) == (number == other)


def test_bad_returns_are_listed_and_the_rest_go_on(read):
    bad = "A99,2022-05-01,K\nA2,,K\nA3,2022-02-01,K\nA1,2022-06-01,R\nA4,last spring,R\n"
    records = read(TAGGED, RETURNS + bad + "a 5,5/30/2022,Released\nA6,2022-06-01,found dead\n")
    assert records.returns[["fish", "days", "kept"]].to_numpy().tolist() == [[2, 61, 1], [6, 90, 0]]
    assert dict(zip(records.left_out.tag, records.left_out.reason, strict=True)) == {
        "A99": "Returns of unknown tags",
        "A2": "Returns with no date",
        "A4": "Returns with no date",
        "A3": "Returns dated before the tagging",
        "A1": "Returns of fish that had already been kept",
        "A6": "Fish found dead",
    }
    assert [note.values["bad"] for note in records.notes if note.code == "bad_returns"] == [5]


def test_fish_that_cannot_be_followed_are_left_out_with_their_returns(read):
    more = "A1,500,2022-03-02\n,310,2022-03-01\nA30,310,\nA2,302,2022-03-01\nA31,3100,2022-03-01\n"
    records = read(TAGGED + more, RETURNS + "A2,2022-05-01,kept\n")
    assert sorted(records.left_out.query("file == 'tags.csv'").row) == [2, 22, 23, 24, 25]
    assert np.isnan(records.fish.length_mm[26])
    assert records.returns.fish.tolist() == [3]


def test_one_table_repeats_a_fish_for_each_return(read):
    rows = "1,310,2022-03-01,2022-09-01,yes\n1,310,2022-03-01,2022-05-01,no\n1,,,2022-06-01,no\n"
    records = read(ONE_FILE + rows + "2,400,2022-03-01,,no\n3,400,2022-03-01,,no\n")
    assert len(records.fish) == 3
    assert records.returns.kept.tolist() == [0, 0, 1]
    assert records.left_out.empty


def test_a_study_may_have_no_returns_yet(read):
    for files in ((TAGGED, "tag,date,fate\n"), (ONE_FILE + "1,310,2022-03-01,,\n",)):
        assert read(*files).returns.empty
        copies = [
            bytes_to_share(p, read.options) for p in (read.options.tags, read.options.returns) if p
        ]
        assert read(*copies).returns.empty


@pytest.mark.parametrize(
    ("headers", "option"),
    [
        ("Tag #,TL,Date Tagged", "tags"),
        ("Tag,Date,Angler,Phone", "returns"),
        ("Species,Date,Length,Tag,Fate", ""),
    ],
)
def test_a_tag_file_is_told_from_a_survey_with_tag_numbers(headers, option):
    assert likely_tag_option(headers.split(",")) == option


def test_a_yes_means_what_its_header_asks(read):
    for header, kept in (("Released?", 0), ("Kept", 1)):
        records = read(TAGGED, f"tag,date,{header}\nA1,2022-05-01,Y\n")
        assert records.returns.kept.tolist() == [kept]


def test_either_of_two_tags_finds_the_fish_and_shows_how_many_were_left(read):
    tagged = "tag1,tag2,length,date\n" + "".join(
        f"{n},{n + 50},300,2022-03-01\n" for n in range(1, 5)
    )
    rows = "001,051,2022-05-01\n52,,2022-05-02\n3,,2022-05-03\n53,,2022-05-03\n,54,2022-05-04\n"
    returns = read(tagged, "tag1,tag2,date\n" + rows).returns
    assert returns.fish.tolist() == [2, 3, 4, 5]
    assert returns.tags_left.tolist() == [2, 1, 2, 1]
    assert read(tagged, "tag,date\n1,2022-05-01\n").returns.tags_left.isna().all()


@pytest.mark.parametrize(
    ("rewards", "is_high"),
    [
        (("$0", "$10", "$100"), [False, False, True]),
        (("standard", "High", ""), [False, True, False]),
        (("0", "1", "0"), [False, True, False]),
        (("0", "1", "5"), [False, False, False]),
    ],
)
def test_only_a_high_reward_counts(read, rewards, is_high):
    rows = "".join(f"A{n + 1},300,2022-03-01,{reward}\n" for n, reward in enumerate(rewards))
    assert read("tag,length,date,reward\n" + rows, RETURNS).fish.high_reward.tolist() == is_high


def test_inches_need_saying_and_other_headers_can_be_named(read):
    text = "Mark,Size,Out,In\n1,14,2022-03-01,2022-04-01\n2,16,2022-03-01,\n"
    columns = {"tag": "Mark", "length": "Size", "tag_date": "Out", "return_date": "In"}
    with pytest.raises(InputError, match="--tag-length-unit"):
        read(text, tag_columns=columns)
    fish = read(text, tag_columns=columns, tag_length_unit="in").fish
    assert fish.length_mm.tolist() == [355.6, 406.4]


@pytest.mark.parametrize(
    ("returns", "message"),
    [
        (RETURNS + "B7,2022-05-01,K\n" * 6, r"6 of 7 rows.*unknown tags.*returns.csv, rows 3, 4"),
        ("tag,date\nA1,3/4/2022\n", "--date-order"),
        ("Ann Angler,555-0199,A1,2022-05-01\nBo,555-0111,A2,2022-05-01\n", "--tag-column tag=NAME"),
        (None, "no column for the return date.*--returns"),
    ],
)
def test_a_file_that_cannot_be_used_says_why_and_names_no_angler(read, returns, message):
    with pytest.raises(InputError, match=message) as error:
        read(TAGGED, returns)
    assert "Ann" not in str(error.value)


def test_a_copy_has_no_angler_in_any_column_and_reads_the_same(read):
    returns = (
        "Kept by Ann Angler\n\nAngler,Phone,tag,date,fate,Notes\n"
        "Ann Angler,2085550199,A001,2022-05-01,kept by Ann,ann@example.org\n"
        "Ann Angler,2085550199,Ann Angler,2022-05-01,R,\n"
        "Ann Angler,2085550199,208-555-0199,2022-05-01,R,\n"
        "Ann Angler,2085550199,A002,ask Ann,R,\n"
        "Ann Angler,2085550199,A003,2022-06-01,Ann,\n"
    )
    first = read(TAGGED + "Ann Angler,2085550199,2022-03-01\n", returns)
    copies = [
        bytes_to_share(path, read.options) for path in (read.options.tags, read.options.returns)
    ]
    for text in (*(copy.decode() for copy in copies), first.left_out.to_csv(), *first.notes):
        assert "ann" not in text.lower().replace("cannot", "")
        assert "0199" not in text
    again = read(*copies)
    assert again.fish.equals(first.fish)
    assert again.returns.equals(first.returns)
    assert again.left_out.equals(first.left_out)
