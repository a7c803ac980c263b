"""Every table and column that a run writes is declared. tests/releases checks its runs too."""

import pandas as pd
from declared import undeclared

import yearclass as yc
from yearclass.example.lakes import EXAMPLE_FILE, EXAMPLE_RULES
from yearclass.outputs.registry import declared_tables


def test_an_undeclared_table_or_column_is_noticed():
    tables = {"estimates": pd.DataFrame(columns=["metric", "guess"]), "other": pd.DataFrame()}
    assert undeclared(tables) == ["estimates.guess", "the table other"]


def test_all_that_the_population_model_writes_is_declared():
    result = yc.assess(EXAMPLE_FILE, by="Lake", settings=EXAMPLE_RULES, draws=20, cf=0.3)
    assert undeclared(result.tables) == []


def test_all_that_abundance_writes_is_declared():
    passes = pd.DataFrame({"pass": [1, 2, 3], "catch": [72, 31, 14]})
    assert undeclared(yc.abundance(passes, area="2ha").tables) == []


def test_each_table_has_a_description_and_a_name_that_fits_a_sheet():
    assert all(table.description and len(table.name) <= 31 for table in declared_tables())
