from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import yearclass as yc
from yearclass.assessment.pipeline import options_of_each
from yearclass.assessment.side_files.settings import write_settings_file
from yearclass.errors import InputError
from yearclass.options.commands import AssessOptions
from yearclass.survey.population import Population

THREE_LAKES = Path(__file__).parents[2] / "releases" / "inputs" / "three_lakes.csv"
BASS, TROUT = "Largemouth Bass", "Brown Trout"
DISTRICT = [
    Population(species, (lake,), pd.DataFrame(), pd.DataFrame())
    for species, lake in [
        (BASS, "Mill Pond"),
        (BASS, "08"),
        (TROUT, "Mill Pond"),
        ("Rock Bass", "08"),
    ]
]


@pytest.fixture
def own(tmp_path):
    def read(text, encoded="utf-8", **options):
        (tmp_path / "s.csv").write_bytes(text.encode(encoded))
        given = {"by": "Lake", "settings": tmp_path / "s.csv"} | options
        return options_of_each(DISTRICT, AssessOptions.parse(given))

    return read


def test_headers_and_names_are_loose_and_a_blank_keeps_the_runs_value(own):
    each = own(
        "Species,LAKE,Max age,Current,Rules to compare,Catch-curve ages,Variant,Notes\n"
        'LMB,mill pond,12,min:14in,"none, min:305",2 to 6,,stocked\n'
        "largemouth bass,8,,none,none;min:400,,,\n"
        "Brown Trout,,9,,,,lotic,\n",
        max_age=20,
    )
    assert [o.max_age for o in each] == [12, 20, 9, 20]
    assert [o.current for o in each] == ["min:14in", "none", None, None]
    assert [o.regulations for o in each[:2]] == [("none", "min:305"), ("none", "min:400")]
    assert (each[0].recruited_ages, each[2].variant) == ((2, 6), "lotic")


def test_a_row_that_names_more_wins_in_any_order(own):
    each = own("species,lake,max age,temperature\nLMB,08,7,\nLMB,,12,15\n")
    assert [(o.max_age, o.temperature) for o in each[:2]] == [(12, 15), (7, 15)]


def test_a_unit_in_the_header_is_the_unit_of_its_cells(own):
    each = own(
        "lake,Current (in),Vulnerable from (cm)\n08,protect:12-15,20\nMill Pond,min:356mm,\n"
    )
    assert (each[1].current, each[1].vulnerable_from) == ("protect:12-15in", 200)
    assert each[0].current == "min:356mm"


@pytest.mark.parametrize("options", [{}, {"decimal_mark": "comma"}])
def test_decimal_commas(own, options):
    each = own("lake;temperature;cm\n08;12,5;0,3\nMill Pond;9;0,2, 0,4\n", **options)
    assert [(o.temperature, o.cm) for o in each[:2]] == [(9, (0.2, 0.4)), (12.5, (0.3,))]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("lake,max age\nMil Pond,9\n", "row 2 matches no population.*Did you mean 'Mill Pond'"),
        ("species,max age\nLargmouth Bass,9\n", "Did you mean 'Largemouth Bass'"),
        ("species,max age\nBass,9\n", "fits several species"),
        ("species,lake,max age\nBrown Trout,08,9\n", "none that is Brown Trout, 08"),
        ("lake,max agee\n08,9\n", "'max agee' that names no option. Did you mean 'max_age'"),
        ("lake,draws\n08,10\n", "whole run: give it as --draws"),
        ("lake,standards\n08,other.csv\n", "whole run"),
        ("lake,max age,longevity\n08,9,9\n", "mean the same"),
        ("lake,max age\n08,9\n8,10\n", "row 2 and s.csv, row 3 disagree on max_age"),
        ("species,lake,max age\nLMB,,9\n,08,10\n", "disagree"),
        ("lake,max age\n08,9\n,10\n", "row 3 does not say which"),
        ("lake,max age\n08,old\n", "row 2: --max-age cannot be old"),
        ("lake,current\n08,min:14\n", "row 2: .*write 14in"),
        ("species,variant\nBrown Trout,stream\n", "row 2: .*lentic, lotic"),
    ],
)
def test_refuses_with_the_row_and_a_remedy(own, text, message):
    with pytest.raises(InputError, match=message):
        own(text)


def test_the_written_file_changes_nothing_until_it_is_filled_in(own, tmp_path):
    path = tmp_path / "blank.csv"
    write_settings_file(path, DISTRICT, ["Lake"])
    text = path.read_text("utf-8-sig")
    assert own(text) == options_of_each(DISTRICT, AssessOptions.parse({"by": "Lake"}))
    assert own(text.replace("Pond,", "Pond,release", 1))[0].current == "release"
    with pytest.raises(InputError, match="already there"):
        write_settings_file(path, DISTRICT, ["Lake"])


def test_a_sheet_named_settings_comes_before_a_longer_one(tmp_path):
    with pd.ExcelWriter(tmp_path / "s.xlsx") as book:
        pd.DataFrame({"Length": range(200, 230)}).to_excel(book, sheet_name="Fish", index=False)
        rows = pd.DataFrame({"Lake": ["08"], "Max age": [9]})
        rows.to_excel(book, sheet_name="Settings", index=False)
    options = AssessOptions.parse({"by": "Lake", "settings": tmp_path / "s.xlsx"})
    assert [o.max_age for o in options_of_each(DISTRICT, options)] == [None, 9, None, 9]


def test_a_population_in_a_district_gets_the_numbers_of_its_own_run(tmp_path):
    shared = {"by": "Lake", "draws": 20, "figures": False, "method": "classic"}
    lakes = list(pd.read_csv(THREE_LAKES)["Lake"].unique())
    rows = pd.DataFrame(
        {"Lake": lakes[:2], "Max age": [14, np.nan], "Current": ["min:14in", "none"]}
    )
    district = yc.assess(THREE_LAKES, settings=rows, **shared)
    alone = yc.assess(THREE_LAKES, only=lakes[0], max_age=14, current="min:14in", **shared)
    for name in ("estimates", "decision", "regulations"):
        table = district.tables[name]
        own_rows = table[table["group"] == lakes[0]].reset_index(drop=True)
        pd.testing.assert_frame_equal(own_rows[alone.tables[name].columns], alone.tables[name])

    district.save(tmp_path / "out")
    again = yc.assess(tmp_path / "out" / "study.toml")
    pd.testing.assert_frame_equal(again.tables["decision"], district.tables["decision"])


def test_check_writes_the_file_that_a_run_on_one_water_takes(tmp_path):
    from typer.testing import CliRunner

    from yearclass.cli.main import app

    path = tmp_path / "rules.csv"
    CliRunner().invoke(
        app, ["check", str(THREE_LAKES), "--by", "lake", "--write-settings", str(path)]
    )
    pd.read_csv(path).assign(**{"max age": [11, 12, 13]}).to_csv(path, index=False)
    one = yc.assess(
        THREE_LAKES, by="lake", only="Mill Pond", settings=path, draws=0, method="classic"
    )
    assert one.estimates.query("metric == 'max_age'")["estimate"].tolist() == [13]
