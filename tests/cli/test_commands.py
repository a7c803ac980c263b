import importlib.util
import subprocess
import sys

import pandas as pd
import pytest

from yearclass.cli.start import modules_to_share

POOL_13 = "--linf 478.356 --k 0.296 --t0 -0.42 --max-age 13 --lw-intercept -5.31 --lw-slope 3.19"
QUICK = "--draws 50 --no-figures"


def contents(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def test_demo_writes_a_report_that_calls_its_data_simulated(run, tmp_path):
    status, output = run("demo --no-figures")
    assert status == 0 and "Cedar Lake" in output
    decision = pd.read_csv(tmp_path / "yearclass-demo" / "tables" / "decision.csv")
    assert decision.regulation[decision.is_baseline].tolist() == ["min:254", "min:355.6", "min:254"]
    assert "data are simulated" in (tmp_path / "yearclass-demo" / "report.html").read_text("utf-8")
    assert "data are simulated" in run("assess yearclass-demo/study.toml --draws 0")[1]


def test_check_shows_the_reading_and_writes_nothing(run, tmp_path):
    status, output = run("check bass.csv")
    assert status == 0 and "Length (mm)" in output and "Largemouth Bass" in output
    assert [path.name for path in tmp_path.iterdir()] == ["bass.csv"]


def test_the_study_file_repeats_the_run_exactly(run, tmp_path):
    before = (tmp_path / "bass.csv").read_bytes()
    options = "--regulation protect:12-15in --current none --cm mean,0.2 --fix t0=-0.4"
    options += " --cf 0.2:0.4:0.1 --units US"
    assert run(f"assess bass.csv {options} {QUICK} --out a")[0] == 0
    assert run("assess a/study.toml --out b")[0] == 0
    assert contents(tmp_path / "a") == contents(tmp_path / "b")
    assert (tmp_path / "bass.csv").read_bytes() == before


def test_an_edited_study_can_be_run_in_its_own_folder(run, tmp_path):
    run(f"assess bass.csv {QUICK} --out a")
    study = tmp_path / "a" / "study.toml"
    study.write_text(edited := study.read_text() + 'regulations = ["min:400"]  # mine\n')
    assert run("assess a/study.toml --out a")[0] == 0
    assert study.read_text() == edited
    assert set(pd.read_csv("a/tables/regulations.csv")["regulation"]) == {"min:400"}
    status, message = run("assess a/study.toml --seed 5 --out a")
    assert status == 2 and "input of this run" in message


def test_simulate_matches_sterling_2022_and_repeats_from_its_study(run, tmp_path):
    line = f"simulate {POOL_13} --cm 0.31 --cf 0.3 --regulation min:356 --count-at 381 --no-figures"
    assert run(f"{line} --out a")[0] == run("simulate a/study.toml --out b")[0] == 0
    assert pd.read_csv("a/tables/regulations.csv")["n_at_381"].item() == pytest.approx(121, abs=0.5)
    assert contents(tmp_path / "a") == contents(tmp_path / "b")
    assert "use yearclass simulate" in run("assess a/study.toml")[1]


@pytest.mark.parametrize(
    ("line", "names"),
    [
        ("assess nothing.csv", "nothing.csv"),
        ("assess nothing.toml", "nothing.toml"),
        ("assess bass.csv --by Pond", "Pond"),
        ("assess bass.csv --column length=Size", "Size"),
        ("assess bass.csv --length-unit furlong", "--length-unit"),
        ("assess bass.csv --by Site --only 99", "no group '99'"),
        ("assess bass.csv --cf 1", "--cf"),
        ("assess bass.csv --cf 0:0.9:0.000001", "larger step"),
        ("assess bass.csv --cm 35", "--cm"),
        ("assess bass.csv --regulation min:14", "14in"),
        ("assess bass.csv --regulation protect:381-305", "reversed"),
        ("assess bass.csv --catch-curve-ages 6-2", "--catch-curve-ages"),
        ("assess bass.csv --fix linf=big", "--fix"),
        ("assess bass.csv --fix linf=22", "22in"),
        ("assess bass.csv --draws 2", "--draws"),
        ("assess bass.csv --variant lentc", "--variant"),
        ("assess bass.csv --exploitation 0.2", "--exploitation-se"),
        ("assess bass.csv --draws many", "--draws"),
        ("assess bass.csv --out bass.csv", "is a file"),
        ("simulate --linf 500", "--k is needed"),
        (f"simulate {POOL_13} --k -1", "--k"),
    ],
)
def test_bad_input_gets_one_message_and_status_2(run, tmp_path, line, names):
    status, message = run(line)
    assert status == 2 and names in message and len(message.splitlines()) == 1
    assert [path.name for path in tmp_path.iterdir()] == ["bass.csv"]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ('format_version = 99\nfiles = ["bass.csv"]', "later yearclass"),
        ('files = ["bass.csv"]', "format_version"),
        ('format_version = 1\nfiles = ["bass.csv"]\nregulation = "none"', "'regulations'"),
        ("format_version = 1", "names no data file"),
        ('format_version = 1\nfiles = ["moved.csv"]', "study's own folder"),
        ("format_version = ", "not valid TOML"),
    ],
)
def test_a_bad_study_says_what_is_wrong(run, tmp_path, text, names):
    (tmp_path / "study.toml").write_text(text)
    status, message = run("assess study.toml")
    assert status == 2 and names in message


def test_an_error_gives_lengths_in_the_units_asked_for(run, tmp_path):
    line = "--lw-intercept -2 --lw-slope 4"
    assert "a 250 mm fish" in run(f"assess bass.csv {line}")[1]
    assert "a 9.8 in fish" in run(f"assess bass.csv {line} --units us")[1]
    (tmp_path / "study.toml").write_text('format_version = 2\nfiles = ["bass.csv"]\nunits = "us"')
    assert "a 9.8 in fish" in run(f"assess study.toml {line}")[1]


@pytest.mark.parametrize(
    ("module", "put_off"),
    [
        ("cli.start", {"typer", "pydantic", "numpy"}),  # so spare cores start at once
        ("cli.main", {"numpy", "pandas"}),  # so help is quick
        ("api.assess", {"scipy", "jinja2", "matplotlib"}),  # so jobs are handed out early
    ],
)
def test_slow_imports_are_put_off(module, put_off):
    code = f"import sys, yearclass.{module}; print({put_off} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_spare_cores_start_only_for_a_run_that_would_share_them():
    for line in ("", "app", "check demo", "assess --help", "assess a.csv --workers=1"):
        assert not modules_to_share(line.split())
    plain, with_figures = modules_to_share(["demo", "--no-figures"]), modules_to_share(["assess"])
    assert plain and "matplotlib" in set(with_figures) - set(plain)
    assert all(map(importlib.util.find_spec, with_figures))
