"""Where a species was fished for and not caught."""

from collections.abc import Mapping

import pandas as pd

from yearclass.outputs.base import Column
from yearclass.outputs.population import CPUE
from yearclass.report.output.blocks import Block, Table

MOST_ROWS_SHOWN = 6
"""A longer table starts folded, so as not to push the results off the first screen."""


def absence_blocks(tables: Mapping[str, pd.DataFrame]) -> list[Block]:
    """Return one table for all the groups with a catch rate of 0, which get no chapter."""
    if CPUE.name not in tables:
        return []
    rates = tables[CPUE.name]
    rates = rates[rates["size_class"] == "all"]
    totals = rates.groupby(["species", "group"], sort=False, as_index=False)[["n", "samples"]].sum()
    none = totals[totals["n"] == 0]
    if none.empty:
        return []
    columns = {"species": Column("Species", "text"), "group": Column("Group", "text")}
    is_long = len(none) > MOST_ROWS_SHOWN
    title = "Sampled, but none caught: CPUE is 0" + (f" ({len(none):,} cases)" if is_long else "")
    return [Table(title, none, columns | CPUE.pick("samples"), folded=is_long)]
