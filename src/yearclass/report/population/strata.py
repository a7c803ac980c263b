"""The table of a stratified survey's strata."""

from collections.abc import Mapping

import pandas as pd

from yearclass.outputs.district import STRATA
from yearclass.report.output.blocks import Table


def strata_tables(tables: Mapping[str, pd.DataFrame]) -> list[Table]:
    """Return the table, if the survey is stratified."""
    if STRATA.name not in tables:
        return []
    table = tables[STRATA.name]
    columns = STRATA.columns if table["gear"].nunique() > 1 else STRATA.without("gear")
    return [Table("CPUE in each stratum", table, columns, folded=True)]
