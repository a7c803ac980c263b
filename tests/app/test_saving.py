"""The saved file is a stored format. Never edit the samples in saved/."""

import io
import json
import zipfile
from pathlib import Path

import pandas as pd
import pytest
from app_driver import FISH, TYPED

import yearclass as yc
import yearclass.saved_file as saved

SAMPLES = Path(__file__).with_name("saved")
STUDY = 'format_version = 2\nfiles = ["fish.csv"]\n'


def archive(members):
    whole = {"yearclass.json": '{"format_version": 1}', "assess.toml": STUDY, "data/fish.csv": FISH}
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as file:
        for name, text in (whole | members).items():
            file.writestr(name, text)
    return buffer.getvalue()


@pytest.mark.parametrize("version", range(1, saved.SAVED_VERSION + 1))
def test_a_file_of_every_version_opens_in_the_app_and_from_python(app, tmp_path, version):
    sample = SAMPLES / f"version-{version}.yearclass"
    app.upload({sample.name: sample.read_bytes()})
    workspace = app.analysis.workspace
    assert (workspace.page, workspace.population) == ("population", "Bluegill, 1")
    assert (workspace.values["current"], workspace.units) == ("min:8in", "us")
    assert 'role="alert"' not in app.screen()

    result = yc.assess(sample)
    assert result.estimates.query("metric == 'n'")["estimate"].tolist() == [10, 10, 10]
    assert [one.options.current for one in result._populations] == [None, "min:8in", "none"]
    assert set(yc.simulate_regulations(sample).regulations["regulation"]) == {"min:356"}
    result.save(tmp_path / "out")
    pd.testing.assert_frame_equal(
        yc.assess(tmp_path / "out/study.toml").estimates, result.estimates
    )
    with pytest.raises(yc.InputError, match="no work for release: use yearclass assess or"):
        yc.catch_and_release(sample)


def test_all_the_work_comes_back_even_a_wrong_value_and_an_unused_file(app, new_tab):
    app.upload({"fish.csv": FISH})
    app.upload({"other.csv": "species,length_mm,age\nBluegill,100,1\n"})
    app.do("include", name="by", value="net")
    app.do("go", page="population", view="size", population="Bluegill, 2")
    app.set(max_age="old")
    app.do("fill", values=TYPED)
    assert 'data-unsaved="true"' in app.screen()
    download = app.do("save")
    later = new_tab()
    later.upload({download.name: download.content})
    assert download.name == "fish.yearclass" and 'data-unsaved="false"' in later.screen()
    assert later.tab.workspace.own == {"Bluegill, 2": {"max_age": "old"}}
    for tab in (app, later):
        assert tab.tab.workspace.views == {"population": "size"}
        assert tab.tab.workspace.unused_files() == ["other.csv"]
        assert TYPED.items() <= tab.tab.workspace.setups["simulate"].values.items()


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ({"yearclass.json": json.dumps({"format_version": 2})}, "later yearclass"),
        ({"yearclass.json": "[]"}, "is damaged"),
        ({"data/../outside.csv": FISH}, "no plain name"),
        ({"data/big.csv": "0" * 20_000}, "more than a saved file may"),
        ({f"data/{n}.csv": "" for n in range(saved.MAX_MEMBERS)}, "more than a saved file may"),
        ({"assess.toml": STUDY + "maxage = 3"}, "no option 'maxage'"),
    ],
)
def test_a_bad_file_is_refused_and_changes_nothing(app, tmp_path, monkeypatch, members, message):
    monkeypatch.setattr(saved, "MAX_UNPACKED_BYTES", 10_000)
    (path := tmp_path / "bad.yearclass").write_bytes(archive(members))
    with pytest.raises(yc.InputError, match=message):
        yc.assess(path)
    app.upload({"fish.csv": FISH})
    app.upload({path.name: path.read_bytes()})
    assert message in app.text() and "30 fish" in app.text()


def test_a_saved_study_names_no_file_but_its_own(tmp_path):
    (outside := tmp_path / "ages.csv").write_text(FISH)
    study = STUDY + f'ages = "{outside.as_posix()}"'
    (path := tmp_path / "work.yearclass").write_bytes(archive({"assess.toml": study}))
    with pytest.raises(yc.InputError, match=r"lacks ages\.csv"):
        yc.assess(path)
