"""A tab's work without a browser, against the Python functions that the command calls."""

import io
import json
import re
import shutil
import tempfile
import zipfile
from pathlib import Path

import pandas as pd
import pytest
from app_driver import FISH, TYPED
from hypothesis import given
from hypothesis import strategies as st

import yearclass as yc
from yearclass.api.catch_and_release import catch_and_release
from yearclass.app.files import use_of
from yearclass.app.pages.screen import PAGES
from yearclass.app.workspace import KINDS
from yearclass.example.lakes import EXAMPLE_FILE, EXAMPLE_RULES
from yearclass.options.commands import AssessOptions
from yearclass.options.study import FORMAT_1_DEFAULTS, FORMAT_VERSION
from yearclass.paths import bare_name


def test_every_view_draws_and_every_option_has_a_control(app):
    app.do("example")
    app.set(draws="50")
    app.do("fill", values=TYPED | {"draws": 50})
    controlled = {command: {"units"} for command in KINDS}
    app.do("go", page="abundance")
    app.upload({"passes.csv": "pass,catch\n1,72\n2,31\n3,14\n"})
    pages = [(page, False) for page in PAGES] + [("regulations", True)]
    for page, typed in pages:
        app.do("go", page=page, typed=typed)
        if page == "regulations":
            for name, value in {"goal": "yield", "years": "5", "replicates": "100"}.items():
                app.do("set", name=name, value=value)
        for view in PAGES[page].views or [""]:
            app.do("go", page=page, view=view)
            screen = app.screen()
            assert 'role="alert"' not in screen
            assert "<table" in screen
            assert view != "model" or "<figure" in screen
            assert not re.findall(r".{30}--[a-z].{20}", screen)
            controlled[app.tab.workspace.command] |= set(re.findall(r'data-option="(\w+)', screen))
    by_the_list_of_files = {"ages", "effort"}
    only_for_workbooks = {"sheet"}
    missing = set(AssessOptions.model_fields) - controlled["assess"]
    assert missing == by_the_list_of_files | only_for_workbooks
    assert set(KINDS["simulate"].model_fields) <= controlled["simulate"]
    assert set(KINDS["abundance"].names_in_order()) <= controlled["abundance"]
    assert ("Assessing populations", 3, 3) in app.tasks
    assert any(task.startswith("Projecting 5 years") for task, *_ in app.tasks)


@pytest.mark.parametrize("voluntary_release", [0, 0.5])
def test_one_population_matches_its_part_of_the_whole_assessment(app, voluntary_release):
    settings = {
        "exploitation": 0.1,
        "exploitation_se": 0.02,
        "voluntary_release": voluntary_release,
        "draws": 50,
        "goal": "large-fish",
    }
    app.do("example")
    app.do("go", page="population")
    app.do("population", value="Largemouth Bass, Mill Pond")
    for name, value in settings.items():
        app.do("set", name=name, value=str(value))
    app.screen()
    app.set(release_mortality="0.2")
    app.screen()
    app.set(what_if_cf="0.5")
    shown = app.analysis.population_result((), search_table=True)
    settings |= {"what_if_cf": 0.5, "only": "Mill Pond", "figures": False}
    whole = yc.assess(
        EXAMPLE_FILE, by="Lake", settings=EXAMPLE_RULES, release_mortality=0.2, **settings
    )._populations[0]
    assert (shown.advice, shown.comparison.cautions) == (whole.advice, whole.comparison.cautions)
    for name, table in shown.tables().items():
        pd.testing.assert_frame_equal(table, whole.tables()[name], check_exact=True)


def test_a_file_dropped_on_the_abundance_page_gives_the_commands_estimate(app, tmp_path):
    app.do("go", page="abundance")
    app.upload({"passes.csv": "pass,catch\n1,72\n2,31\n3,14\n"})
    app.set(area="2ha")
    (saved := tmp_path / "work.yearclass").write_bytes(app.do("save").content)
    result = yc.abundance(saved)
    assert 'role="alert"' not in app.screen() and not app.tab.workspace.setups["assess"].files
    for name, table in result.tables.items():
        pd.testing.assert_frame_equal(app.analysis.abundance().tables[name], table)


def test_moving_a_lever_matches_a_fresh_catch_and_release(app):
    app.do("go", page="release")
    app.screen()
    app.do("set", name="tournament_share", value="0.2")
    shown = app.tab._analysis(app.progress).release().tables["levers"]
    pd.testing.assert_frame_equal(shown, catch_and_release(tournament_share=0.2).tables["levers"])


def test_a_loaded_study_keeps_every_setting_through_other_edits(app):
    settings = {
        "by": ["net"],
        "cm": ["lowest", 0.3],
        "cf": [0.1, 0.333],
        "fix": {"linf": "22in"},
        "growth_standard": [578.0, 0.125, -1.67],
        "years": 7,
        "cf_by_year": [0.2, 0.4],
        "figures": False,
        "draws": 0,
        "seed": 9,
    }
    lines = [f"{name} = {json.dumps(value).replace(':', ' =')}" for name, value in settings.items()]
    study = "\n".join(["format_version = 1", 'files = ["data/fish.csv"]', *lines])
    app.upload({"fish.csv": FISH, "study.toml": study})
    for page in ("data", "population", "regulations"):
        app.do("go", page=page)
        assert 'role="alert"' not in app.screen()
    app.do("population", value="Bluegill, 2")
    app.do("set_first", name="cm", value="0.25")
    heading = {
        "format_version": FORMAT_VERSION,
        "command": "assess",
        "files": ["fish.csv"],
    }
    heading |= FORMAT_1_DEFAULTS["assess"]
    assert app.study() == heading | settings | {
        "population": [{"species": "Bluegill", "group": "2", "cm": ["0.25", 0.3]}]
    }


@pytest.mark.parametrize("option", ["files", *AssessOptions.file_options()])
def test_a_study_cannot_name_a_file_outside_its_tab(app, tmp_path, option):
    (outside := tmp_path / "outside.csv").write_text(FISH.replace("Bluegill", "Secretfish"))
    values = {"files": "fish.csv", option: outside.as_posix()}
    values |= {"tags": "fish.csv"} if option == "returns" else {}
    study = "\n".join(["format_version = 1", *(f'{k} = "{v}"' for k, v in values.items())])
    app.upload({"study.toml": study, "fish.csv": FISH})
    assert "It needs outside.csv" in app.text()
    assert app.do("download", what="everything") is None
    assert "The study needs outside.csv" in app.text()
    assert "Secretfish" not in app.text()


@pytest.mark.parametrize(
    ("study", "message"),
    [
        ("files = [", "not valid TOML"),
        ('format_version = 1\nout = "elsewhere"', "There is no option 'out'"),
        ('format_version = 1\ncommand = "demo"', "a study for 'demo'"),
        ('format_version = 1\nfiles = ["a/fish.csv", "b/fish.csv"]', "two files called fish.csv"),
    ],
)
def test_a_bad_study_changes_nothing(app, study, message):
    app.upload({"fish.csv": FISH})
    before = app.analysis.workspace
    app.upload({"study.toml": study})
    assert message in app.text()
    assert app.tab.workspace == before


def test_a_renamed_file_can_stand_in_for_the_one_a_study_names(app):
    app.upload({"study.toml": 'format_version = 1\nfiles = ["fish.csv"]\nby = ["net"]'})
    app.upload({"fish (1).csv": FISH})
    assert "It is fish.csv" in app.text()
    app.do("stand_in", name="fish (1).csv", missing="fish.csv")
    assert "30 fish in 3 populations" in app.text()


def test_files_are_given_a_use_only_where_it_is_plain(app):
    aged = "species,length_mm,age\nBluegill,100,1\nBluegill,120,2\n"
    effort = "net,effort (h)\n0,1\n1,1\n2,2\n"
    app.upload({"nets.csv": effort, "fish_ages.csv": aged, "fish.csv": FISH, "Portage.csv": aged})
    uses = {name: use_of(app.tab.workspace, name) for name in app.tab.workspace.uploads}
    assert uses == {
        "nets.csv": "effort",
        "fish_ages.csv": "ages",
        "fish.csv": "fish",
        "Portage.csv": "",
    }
    assert "Portage.csv is not used yet" in app.text()
    assert "30 fish in 1 population" in app.text()


def test_a_file_sent_again_is_read_again(app):
    app.upload({"fish.csv": FISH})
    assert "30 fish" in app.text()
    app.upload({"fish.csv": FISH + "Bluegill,150,1\n"})
    assert "31 fish" in app.text()


def test_what_was_tried_on_the_example_does_not_reach_a_real_survey(app):
    app.do("example")
    app.do("set", name="max_age", value="5")
    app.upload({"fish.csv": FISH})
    assert app.study().keys() == {"format_version", "command", "files", "draws", "seed"}


def test_a_bad_value_is_kept_for_mending_and_can_be_undone(app):
    app.upload({"fish.csv": FISH})
    app.do("go", page="population")
    before = app.text()
    app.do("set", name="catch_curve_ages", value="6-2")
    with pytest.raises(yc.InputError) as refusal:
        yc.assess(EXAMPLE_FILE, catch_curve_ages="6-2")
    assert str(refusal.value).replace("--catch-curve-ages", "“Catch-curve ages”") in app.text()
    assert 'value="6-2"' in app.screen()
    app.do("undo")
    assert app.text() == before


def test_rules_are_added_once_and_removed_whatever_their_spelling(app):
    app.do("go", page="regulations")
    app.do("fill", values=TYPED)
    form = {"shown": ["none"], "species": ["Largemouth Bass"], "kind": "min", "second": ""}
    app.do("add_rule", **form, first="14", unit="mm")
    assert "far too short" in app.text()
    app.do("add_rule", **form, first="14", unit="in")
    app.do("add_rule", **form, first="355.6", unit="mm")
    app.do("set", name="current", value="min:14in")
    assert app.study()["regulations"] == ["none", "min:14in"]
    app.do("remove_rule", shown=[], value="min:355.6")
    assert app.study()["regulations"] == ["none"]
    assert "current" not in app.study()


def test_an_edit_from_a_page_since_left_is_dropped(app):
    app.do("go", page="release")
    app.do("set", name="release_mortality", value="0.5", command="assess")
    assert "release_mortality" not in app.study()


def test_the_zip_repeats_the_work_and_shows_no_temporary_path(app, tmp_path):
    effort = "net,effort (h)\n0,1\n1,1\n2,2\n"
    app.upload({"fish.csv": FISH, "nets.csv": effort})
    app.do("set", name="figures", value=False)
    archive = zipfile.ZipFile(io.BytesIO(app.do("download", what="everything").content))
    folder = app.tab.workspace.path_of("fish.csv").parents[1]
    assert folder.parent == Path(tempfile.gettempdir())
    assert not [name for name in archive.namelist() if folder.name.encode() in archive.read(name)]
    assert app.do("download", what="report").content == archive.read("results/report.html")

    archive.extractall(tmp_path / "unzipped")
    shutil.rmtree(folder)
    again = yc.assess(tmp_path / "unzipped" / "study.toml").estimates.set_index("metric")
    saved = pd.read_csv(archive.open("results/tables/estimates.csv"), index_col="metric")
    assert saved["estimate"]["cpue"] == pytest.approx((10 + 10 + 5) / 3)
    pd.testing.assert_series_equal(again["estimate"], saved["estimate"])


def test_terms_are_explained_where_they_appear(app):
    app.do("example")
    app.do("go", page="regulations")
    app.set(goal="yield")
    explained = re.findall(r'<abbr title="[^"]{20,}">(\w+)</abbr>', app.screen())
    assert {"cf", "cm", "SPR", "PSD"} <= set(explained)


@given(st.text() | st.lists(st.sampled_from(["..", "/", "\\", ".", "C:", "nul"])).map("".join))
def test_any_name_stays_inside_its_folder(name):
    bare = bare_name(name)
    assert Path("folder", bare).parts == ("folder", bare)
    assert bare.strip(".") and not set(bare) & set("/\\:\0")
    assert len(bare.encode()) <= 255
