"""What differs on Windows, imitated so that it is tested on every system."""

import codecs
import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import yearclass as yc
from yearclass.api import assess as api
from yearclass.cli import help as cli_help
from yearclass.cli.terminal import printable
from yearclass.options.study import parse_study, study_text
from yearclass.report.output import folder
from yearclass.report.output.document import file_stem
from yearclass.report.output.workbook import write_csv

QUICK = "--draws 0 --cf 0.3 --no-figures"


@pytest.fixture
def windows(monkeypatch):
    for module in (folder, cli_help):
        monkeypatch.setattr(module, "sys", SimpleNamespace(platform="win32"))


def contents(root):
    return {path: path.read_bytes() for path in root.rglob("*") if path.is_file()}


def test_files_are_staged_with_the_permissions_of_any_new_folder(tmp_path):
    (plain := tmp_path / "plain").mkdir()
    with folder.staged(tmp_path / "out") as stage:
        assert {path.stat().st_mode for path in (stage, stage.parent)} == {plain.stat().st_mode}


@pytest.mark.parametrize("sign", ["locked", "owner file"])
def test_a_workbook_open_in_excel_is_said_before_the_run(run, tmp_path, monkeypatch, sign):
    assert run(f"assess bass.csv {QUICK} --out a")[0] == 0
    plain_open = Path.open

    def open_unless_locked(path, mode="r", *args, **kwargs):
        if path.name == "results.xlsx" and "+" in mode:
            raise PermissionError(13, "Permission denied")
        return plain_open(path, mode, *args, **kwargs)

    if sign == "locked":
        monkeypatch.setattr(Path, "open", open_unless_locked)
    else:
        (tmp_path / "a" / "~$results.xlsx").write_text("")
    before = contents(tmp_path / "a")
    monkeypatch.setattr(api, "assess", lambda *_, **__: pytest.fail("the run began"))
    status, message = run(f"assess bass.csv {QUICK} --out a")
    assert status == 2 and "results.xlsx is open in another program" in message
    assert contents(tmp_path / "a") == before


def test_an_owner_file_left_by_a_crash_does_not_stop_a_run(windows, tmp_path):
    with folder.staged(tmp_path) as stage:
        (stage / "results.xlsx").write_text("1")
    (tmp_path / "~$results.xlsx").write_text("")
    with folder.staged(tmp_path) as stage:
        (stage / "results.xlsx").write_text("2")
    assert (tmp_path / "results.xlsx").read_text() == "2"


@pytest.mark.parametrize(("lake", "has_mark"), [("Cedar", False), ("Lac Léman", True)])
def test_only_a_table_with_non_ascii_text_has_a_byte_order_mark(tmp_path, lake, has_mark):
    write_csv(pd.DataFrame({"group": [lake]}), path := tmp_path / "table.csv")
    assert path.read_bytes().startswith(codecs.BOM_UTF8) == has_mark
    assert pd.read_csv(path)["group"].tolist() == [lake]


def test_single_quotes_that_cmd_passes_on_are_refused(run, windows):
    status, message = run(["assess", "bass.csv", "--species", "'Largemouth", "Bass'"])
    assert status == 2 and "single quotes" in message


@pytest.mark.parametrize(
    "written",
    [
        r'"data\new\bass.csv"',
        r'"data\\new\\bass.csv"',
        r"'data\new\bass.csv'",
        r'".\Data\New\BASS.CSV"',
        r'"data\new\*.csv"',
        r'"Q:\surveys\users\bass.csv"',
    ],
)
def test_a_study_written_on_windows_opens(run, tmp_path, written):
    (tmp_path / "data" / "new").mkdir(parents=True)
    if "Q:" not in written:
        shutil.move("bass.csv", "data/new")
    study = f"format_version = 2\r\nfiles = [  # the crew's\r\n  {written},\r\n]\r\n"
    (tmp_path / "study.toml").write_bytes(study.encode("utf-8-sig"))
    assert run(f"assess study.toml {QUICK} --out a")[0] == 0
    (saved,) = tomllib.loads((tmp_path / "a" / "study.toml").read_text())["files"]
    assert saved.endswith("/bass.csv") and "\\" not in saved


@given(st.text(st.sampled_from("ab nu0é\\/#[]'"), min_size=1), st.text())
def test_a_study_that_yearclass_wrote_is_read_as_written(path, header):
    settings = {"ages": path, "by": [header]}
    text = study_text("assess", {"files": [path], **settings})
    assert parse_study(text.encode(), "study.toml") == ("assess", [path], settings)


@pytest.mark.parametrize("files", [["bass*.csv"], ["*.csv"], ["bass [1].csv", "~$bass.csv"]])
def test_wildcards_are_expanded_and_lock_files_passed_over(run, tmp_path, files):
    shutil.move("bass.csv", "bass [1].csv")
    (tmp_path / "~$bass.csv").write_bytes(b"\x05owner\x00\x00")
    assert run(["check", *files]) == run(["check", "bass [1].csv"])
    assert [path.name for path in yc.read_survey(files).files] == ["bass [1].csv"]
    assert "No file matches *.xlsx" in run("check *.xlsx")[1]


@pytest.mark.parametrize("name", ["aux", "results/NUL.txt", "what?", 'my results"'])
def test_a_folder_that_windows_forbids_is_refused_before_the_run(run, windows, name):
    status, message = run(["assess", "bass.csv", "--out", name])
    assert status == 2 and "Windows allows no folder" in message


def test_no_figure_takes_a_reserved_or_overlong_name():
    assert file_stem("Con") != "con" and len(file_stem("Lake " * 100)) <= 60


def test_a_deep_folder_is_written_in_the_form_that_has_no_limit():
    deep = "\\".join(["OneDrive - Department of Natural Resources"] * 3)
    assert folder.long_form(r"C:\out") == r"C:\out"
    assert folder.long_form(rf"C:\{deep}\a\..\out").startswith("\\\\?\\C:\\OneDrive")
    assert folder.long_form(rf"\\server\share\{deep}") == rf"\\?\UNC\server\share\{deep}"


def test_a_console_that_lacks_a_sign_gets_it_spelt_out():
    assert printable("12–15 in ≥ Łódź é", "cp437") == "12-15 in ≥ ?ódz é"
    assert printable("12–15 in ≥ é", "ascii") == "12-15 in >= e"


def test_spawned_workers_need_no_guard_in_a_script_and_an_old_code_page_prints(run, tmp_path):
    fish = pd.read_csv("bass.csv")
    fish.assign(Lake=["Łeba", "湖"] * (len(fish) // 2) + ["湖"] * (len(fish) % 2)).to_csv(
        "two.csv", index=False
    )
    (tmp_path / "script.py").write_text(
        "import multiprocessing\nfrom yearclass.cli.main import main\n"
        "multiprocessing.set_start_method('spawn')\nmain()\n"
    )
    line = [sys.executable, "script.py", *f"assess two.csv --by Lake --workers 2 {QUICK}".split()]
    done = subprocess.run(line, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp437"})
    assert done.returncode == 0, done.stderr
    assert done.stdout.count(b"Report: ") == 1
    assert set(pd.read_csv("yearclass-report/tables/estimates.csv")["group"]) == {"Łeba", "湖"}
