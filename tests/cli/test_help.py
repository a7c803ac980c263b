import re

import pytest
from typer.main import get_command

from yearclass.cli.main import app

COMMANDS = get_command(app).commands


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_help_fits_one_screen(run, monkeypatch, command):
    monkeypatch.setenv("COLUMNS", "80")
    status, text = run(f"{command} --help")
    lines = text.splitlines()
    assert status == 0 and len(lines) <= 60 and max(map(len, lines)) <= 80
    assert "bool" not in text.lower() and "{" not in text


@pytest.mark.parametrize("command", COMMANDS)
def test_help_all_lists_every_flag(run, command):
    status, text = run(f"{command} --help-all")
    options = [param for param in COMMANDS[command].params if param.param_type_name == "option"]
    assert status == 0
    assert set(re.findall(r"(?m)^  (--[\w-]+)", text)) == {option.opts[0] for option in options}


def test_the_usual_options_of_assess_are_about_a_dozen(run):
    flags = re.findall(r"(?m)^  (--[\w-]+)", run("assess --help")[1])
    assert {"--by", "--current", "--regulation", "--units", "--out"} <= set(flags)
    assert len(flags) <= 15


@pytest.mark.parametrize("command", ["simulate", "release"])
def test_the_example_in_the_help_runs(run, command):
    example = run(f"{command} --help")[1].partition("Example:\n  yearclass")[2].split("\n\n")[0]
    assert run(f"{example} --no-figures")[0] == 0
