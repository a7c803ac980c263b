"""Fixtures shared by all tests."""

import os
from pathlib import Path

import pytest
from hypothesis import settings

import yearclass.standby

# Set before NumPy loads. The arrays are small, and each worker already has a core to itself.
for threads in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ.setdefault(threads, "1")
yearclass.standby.collect_garbage_seldom()

# Started first, so that no worker is left alone with a long file at the end.
LONGEST_FILES = (
    *("test_browser.py", "test_catch_and_release_fitted.py", "test_calibration.py"),
    *("test_assess.py", "test_groups.py", "test_population.py", "test_tab.py"),
)

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("quick")
yearclass.standby.MOST_PROCESSES = 0  # or every command in a test would start its own


@pytest.fixture(scope="session")
def shared():
    """The folder of outside survey files (data/) and results (reference/)."""
    folder = os.environ.get("YEARCLASS_SHARED")
    if not folder:
        pytest.skip("set YEARCLASS_SHARED to the folder that holds data/ and reference/")
    return Path(folder)


@pytest.fixture(scope="session")
def reference(shared):
    """Look up FSA's and R's results: reference(file, subset, analysis) -> {quantity: value}."""
    import pandas as pd

    table = pd.read_csv(shared / "reference" / "estimates.csv", keep_default_na=False)

    def look_up(file, subset, analysis):
        rows = table[(table.file == file) & (table.subset == subset) & (table.analysis == analysis)]
        assert len(rows), f"no reference rows for {file}, {subset}, {analysis}"
        return dict(zip(rows.quantity, rows.value, strict=True))

    return look_up


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: item.path.name not in LONGEST_FILES)


def pytest_sessionfinish(session):
    """Where YEARCLASS_NO_SKIPS is set, as in CI, a skipped test fails the run."""
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("YEARCLASS_NO_SKIPS") and reporter and reporter.stats.get("skipped"):
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
