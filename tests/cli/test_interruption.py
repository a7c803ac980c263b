"""A long run says what it is doing, and Ctrl+C at any step leaves the earlier output whole."""

from contextlib import nullcontext

import pandas as pd
import pytest

import yearclass as yc
from yearclass.cli import terminal

STEPS = [
    "Assessing populations",
    "Comparing populations",
    "Joining the tables",
    "Writing the tables",
    "Writing the workbook",
    "Writing the brief",
    "Writing the report",
]


def everything_in(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.fixture
def lakes(run, tmp_path):
    fish = pd.read_csv(tmp_path / "bass.csv")
    return pd.concat(fish.assign(Lake=name) for name in "AB")


def test_every_step_is_named_and_any_can_be_interrupted(lakes, tmp_path):
    out, told = tmp_path / "out", []

    def tell(step, done, total):
        told.append(step)

    result = yc.assess(lakes, by="Lake", draws=0, figures=False, workers=1, progress=tell)
    result.save(out, progress=tell)
    assert list(dict.fromkeys(told)) == STEPS
    earlier = everything_in(out)
    result.tables["estimates"] = result.estimates[:1]
    for last in STEPS[3:]:

        def interrupt(step, done, total, last=last):
            if step == last and done:
                raise KeyboardInterrupt

        with pytest.raises(KeyboardInterrupt):
            result.save(out, progress=interrupt)
        assert everything_in(out) == earlier


def test_the_command_stops_its_workers_and_leaves_nothing_behind(run, lakes, tmp_path, monkeypatch):
    def interrupt(step, done, total):
        if step == "Writing the tables":
            raise KeyboardInterrupt

    lakes.to_csv("lakes.csv", index=False)
    assert run("assess bass.csv --draws 0 --no-figures --out out")[0] == 0
    earlier = everything_in(tmp_path / "out")
    monkeypatch.setattr(terminal, "progress_bar", lambda: nullcontext(interrupt))
    status, said = run("assess lakes.csv --by Lake --draws 0 --workers 2 --out out")
    assert status == 130 and "Traceback" not in said
    assert everything_in(tmp_path / "out") == earlier
