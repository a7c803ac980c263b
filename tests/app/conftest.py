"""A running app, and a simulated survey file that needs correcting."""

import pandas as pd
import pytest
from app_driver import Driver
from app_slider import running_app

from yearclass.app import results
from yearclass.example.lakes import EXAMPLE_FILE


@pytest.fixture(scope="session")
def app_temp(tmp_path_factory):
    """Where the running app keeps its temporary files."""
    return tmp_path_factory.mktemp("app-temp")


@pytest.fixture(scope="session")
def address(app_temp):
    """An app that forgets a closed page at once, so a test of reloading starts its own."""
    folders = dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(app_temp))
    with running_app(reload_seconds=0, **folders) as found:
        yield found


@pytest.fixture
def survey_file(tmp_path):
    """One lake, with a species code and a length column that no header list knows."""
    fish = pd.read_csv(EXAMPLE_FILE).query("Lake == 'Cedar Lake'")
    fish = fish.rename(columns={"Length (mm)": "Board"}).assign(Species=118)
    fish.to_csv(path := tmp_path / "my bass.csv", index=False)
    return path


@pytest.fixture
def new_tab(tmp_path, monkeypatch):
    monkeypatch.setattr(results, "render", lambda plot: b"")  # the browser's tests draw them
    drivers = []
    yield lambda: drivers.append(Driver(tmp_path)) or drivers[-1]
    for driver in drivers:
        driver.tab.close()


@pytest.fixture
def app(new_tab):
    return new_tab()
