import shlex
import sys

import pytest

from yearclass.cli.main import main
from yearclass.example.simulator import BASS, SurveyDesign, simulate_survey


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Run a command line in a folder that holds bass.csv; give its exit status and output."""
    monkeypatch.chdir(tmp_path)
    simulate_survey(BASS, SurveyDesign(fish=400)).to_csv("bass.csv", index=False)

    def run(line):
        words = shlex.split(line) if isinstance(line, str) else line
        monkeypatch.setattr(sys, "argv", ["yearclass", *words])
        with pytest.raises(SystemExit) as stop:
            main()
        captured = capsys.readouterr()
        return stop.value.code, captured.out + captured.err

    return run
