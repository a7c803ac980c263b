"""A setting that would do nothing is an error."""

import shutil
from pathlib import Path

import pytest

import yearclass as yc
from yearclass.options.commands import AssessOptions
from yearclass.options.study import read_study

STUDY = 'format_version = 2\nfiles = ["bass.csv"]\n'


@pytest.mark.parametrize(
    "flags",
    ["--current none --current min:305", "--out a --out=b", "--figures --no-figures"],
)
def test_a_flag_of_one_value_cannot_be_given_twice(run, flags):
    status, message = run(f"assess bass.csv {flags}")
    assert status == 2 and flags.split()[0] in message and "2 times" in message


def test_settings_typed_at_the_end_of_a_study_are_refused_by_name(run, tmp_path):
    shutil.copy(Path(__file__).parents[1] / "cases" / "appended.toml", tmp_path)
    status, message = run("assess appended.toml")
    assert status == 2 and "max_age stands under [species_codes]" in message


@pytest.mark.parametrize(
    "ending",
    [
        '[species_codes]\n77 = "Bluegill"\ncm = 0.3',
        '[species_codes]\n77 = "Bluegill"\nmax-age = 15',
        '[sex_codes]\n1 = "M"\nregulations = ["none"]',
        '[columns]\nlength = "Length (mm)"\ncurrent = "none"',
        "[fix]\nlinf = 500\nseed = 3",
    ],
)
def test_a_setting_under_any_heading_is_refused(run, tmp_path, ending):
    (tmp_path / "study.toml").write_text(STUDY + ending)
    status, message = run("assess study.toml")
    assert status == 2 and "above the first [heading]" in message


def test_a_code_or_role_that_is_spelt_like_a_setting_is_kept(run, tmp_path):
    ending = '[species_codes]\ncm = "Common Carp"\n[columns]\neffort = "Hours"\nage = "Yrs"'
    (tmp_path / "study.toml").write_text(STUDY + ending)
    _, values = read_study(tmp_path / "study.toml", "assess", AssessOptions)
    assert values["species_codes"] == {"cm": "Common Carp"}


def test_an_unknown_keyword_is_refused_even_as_none():
    with pytest.raises(yc.InputError, match="Did you mean 'max_age'"):
        yc.assess("bass.csv", maxage=None)
