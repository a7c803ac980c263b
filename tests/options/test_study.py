"""Studies that users have stored must keep opening. Never edit the files in studies/."""

import shutil
import tomllib
from pathlib import Path

import pytest

import yearclass as yc
from yearclass.example.lakes import EXAMPLE_FILE
from yearclass.options.study import FORMAT_1_DEFAULTS, FORMAT_VERSION


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_study_of_every_format_version_opens_whole(tmp_path, version):
    study = Path(
        shutil.copy(Path(__file__).with_name("studies") / f"version-{version}.toml", tmp_path)
    )
    shutil.copy(EXAMPLE_FILE, tmp_path / "survey.csv")
    result = yc.assess(study)
    assert set(result.regulations["regulation"]) == {"min:305", "none", "protect:304.8-381"}
    assert result.estimates.set_index("metric").loc["linf", "estimate"] == 550
    result.save(tmp_path)
    stored, written = (tomllib.loads(p.read_text()) for p in (study, tmp_path / "study.toml"))
    old_defaults = FORMAT_1_DEFAULTS["assess"] if version == 1 else {}
    assert written == old_defaults | stored | {"format_version": FORMAT_VERSION}
