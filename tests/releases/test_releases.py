"""Whatever a recorded release offered is still there, and its studies give the same estimates."""

import json
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from declared import undeclared
from releases import interface
from releases.record import FUNCTIONS

from yearclass.outputs.registry import declared_tables

HERE = Path(__file__).parent
RELEASES = sorted(path.parent.name for path in HERE.glob("*/interface.json"))
STUDIES = sorted(path.relative_to(HERE).as_posix() for path in HERE.glob("*/*.toml"))
# Fitted curves differ in their last digits between machines and versions of SciPy.
CLOSE = {"rtol": 1e-5, "atol": 1e-8, "equal_nan": True}


@pytest.fixture(params=RELEASES)
def offered(request):
    return json.loads((HERE / request.param / "interface.json").read_text("utf-8"))


def test_every_name_field_method_and_argument_is_still_there(offered):
    today = interface.names()
    assert [name for name in offered["names"] if name not in today] == []
    faults = []
    for name, released in offered["names"].items():
        if name.startswith("tuple(") and released != today[name]:
            faults.append(f"{name} no longer unpacks as {released}")
        elif released is not None:
            calls = interface.broken_calls(released, today[name] or [])
            faults += [f"{name}: {fault}" for fault in calls]
    assert faults == []


def test_every_command_and_flag_is_still_there(offered):
    today = interface.flags()
    for command, flags in offered["flags"].items():
        assert set(flags) - set(today[command]) == set(), command


def test_the_tables_of_fitted_growth_are_still_declared(offered):
    declared = {table.name: table for table in declared_tables()}
    for name, columns in offered["fitted_growth_tables"].items():
        measures = {column.removesuffix("_lower").removesuffix("_upper") for column in columns}
        assert [column for column in measures if not declared[name].column(column)] == [], name


def lost_rows(table, recorded):
    """Describe each recorded row that the table lacks. It may have gained rows, or moved them."""
    if table.empty and recorded["rows"]:
        return ["it has no rows"]
    lost = []
    for row in filter(None, recorded["rows"]):  # a table of wording alone has empty rows
        expected = dict(zip(recorded["held"], row, strict=True))
        agrees = pd.DataFrame({name: same(table[name], value) for name, value in expected.items()})
        nearest = agrees.sum(axis=1).argmax()
        now = {name: table[name].iloc[nearest] for name in agrees if not agrees[name][nearest]}
        if now:
            lost.append(f"{expected} is gone; the nearest row has {now}")
    return lost


def same(column, value):
    if value is None:
        return column.isna().to_numpy()
    if isinstance(value, str):
        return column.to_numpy() == value
    return np.isclose(column.to_numpy(float, na_value=np.nan), value, **CLOSE)


@pytest.mark.parametrize("study", STUDIES)
def test_a_released_study_gives_its_tables_columns_and_point_estimates(study):
    path = HERE / study
    recorded = json.loads(path.with_name("results.json").read_text("utf-8"))[path.stem]
    tables = FUNCTIONS[tomllib.loads(path.read_text("utf-8"))["command"]](path).tables
    assert set(recorded) - set(tables) == set()
    assert undeclared(tables) == []
    faults = []
    for name, old in recorded.items():
        gone = [
            f"the column {column} is gone"
            for column in old["columns"]
            if column not in tables[name]
        ]
        faults += [f"{name}: {fault}" for fault in gone or lost_rows(tables[name], old)]
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize(
    ("today", "breaks"),
    [
        ("a b=1 c=2 * seed=1 more=0", False),
        ("a=0 b=1 seed=1", False),
        ("b=1 a * seed=1", True),
        ("a * b=1 seed=1", True),
        ("a b=2 * seed=1", True),
        ("a b * seed=1", True),
        ("a b=1", True),
        ("a b=1 * seed=1 more", True),
    ],
)
def test_only_a_change_that_breaks_a_call_is_a_fault(today, breaks):
    assert bool(interface.broken_calls(["a", "b=1", "*", "seed=1"], today.split())) == breaks


def test_a_moved_estimate_is_noticed_and_a_new_row_is_not():
    recorded = {"held": ["metric", "estimate"], "rows": [["z", 0.5], ["m", None]]}
    table = pd.DataFrame({"metric": ["new", "m", "z"], "estimate": [0.5, np.nan, 0.5]})
    assert lost_rows(table, recorded) == []
    assert len(lost_rows(table.assign(estimate=[0.5, np.nan, 0.5001]), recorded)) == 1
