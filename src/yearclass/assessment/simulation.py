"""Regulations compared for typed parameters: one set, or a set for each row of the settings."""

from contextlib import nullcontext

import pandas as pd

from yearclass.assessment.comparisons.district_rule import Water, district_rule_tables
from yearclass.assessment.comparisons.settings_used import settings_tables
from yearclass.assessment.joined_tables import join_tables
from yearclass.assessment.one_population import compare_as_set
from yearclass.assessment.regulations.checks import check_regulations
from yearclass.assessment.side_files.settings import OwnOptions, parameter_sets
from yearclass.assessment.side_files.trips import read_trips
from yearclass.assessment.stock import stock_from_parameters
from yearclass.options.commands import SimulateOptions


def simulate_waters(options: SimulateOptions) -> tuple[list[Water], dict[str, pd.DataFrame]]:
    """Return each set of parameters with its regulations compared, and the tables of all.

    Every set is drawn from the same seed, so it gets the numbers of a run on it alone.
    """
    sets = parameter_sets(options) if options.has_settings else {"": OwnOptions(options)}
    trips, stocks = read_trips(options), {}
    for name, own in sets.items():
        with own.blamed() if own.place else nullcontext():
            check_regulations(own.options, own.options.species or ())
            stocks[name] = stock_from_parameters(
                own.options, own.options, options.draws, options.seed
            )
    if trips and all(stock.species for stock in stocks.values()):
        trips.check_against([stock.species for stock in stocks.values()])
    waters = [
        Water(stock.species, name, stock, compare_as_set(stock, sets[name].options, trips))
        for name, stock in stocks.items()
    ]
    tables = join_tables((water.species, water.group, water.comparison.tables) for water in waters)
    used = [(water.species, water.group, sets[water.group].options) for water in waters]
    return waters, tables | district_rule_tables(waters) | settings_tables(options, used)
