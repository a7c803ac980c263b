"""Every table and column that a run writes is declared."""

import tomllib
from pathlib import Path

import pytest

import yearclass as yc
from yearclass.example.lakes import EXAMPLE_FILE, EXAMPLE_RULES
from yearclass.outputs.registry import declared_tables, tables_named

STUDIES = sorted((Path(__file__).parents[1] / "releases").glob("*/*.toml"))
FUNCTIONS = {
    "assess": yc.assess,
    "simulate": yc.simulate_regulations,
    "release": yc.catch_and_release,
}


def undeclared(tables):
    faults = []
    for name, frame in tables.items():
        declared = tables_named(name)
        if not declared:
            faults.append(f"the table {name}")
            continue
        for column in set(frame.columns) - {"species", "group"}:
            names = {column, column.removesuffix("_lower").removesuffix("_upper")}
            if not any(table.column(one) for table in declared for one in names):
                faults.append(f"{name}.{column}")
    return sorted(faults)


@pytest.mark.parametrize("study", STUDIES, ids=lambda path: path.stem)
def test_all_that_a_released_study_writes_is_declared(study):
    command = tomllib.loads(study.read_text("utf-8"))["command"]
    assert undeclared(FUNCTIONS[command](study).tables) == []


def test_all_that_the_population_model_writes_is_declared():
    result = yc.assess(EXAMPLE_FILE, by="Lake", settings=EXAMPLE_RULES, draws=20, cf=0.3)
    assert undeclared(result.tables) == []


def test_each_table_has_a_description_and_a_name_that_fits_a_sheet():
    assert all(table.description and len(table.name) <= 31 for table in declared_tables())
