"""The tables of many populations, stacked into those of the run."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from yearclass.outputs.population import ESTIMATES
from yearclass.outputs.regulations import REGULATIONS


def join_tables(
    parts: Iterable[tuple[str, str, Mapping[str, pd.DataFrame]]],
) -> dict[str, pd.DataFrame]:
    """Stack the tables of each (species, group), which become their first two columns."""
    frames, labels = defaultdict(list), defaultdict(list)
    for species, group, tables in parts:
        for name, table in tables.items():
            frames[name].append(table)
            labels[name].append((species, group))
    # These two are always written, so that a script can rely on them.
    always = [name for name in REGULATIONS.columns if not name.endswith("*")]
    joined = {
        ESTIMATES.name: pd.DataFrame(),
        REGULATIONS.name: pd.DataFrame(columns=["species", "group", *always]),
    }
    for name, stacked in frames.items():
        names = np.repeat(np.array(labels[name], dtype=object), list(map(len, stacked)), axis=0)
        first = pd.DataFrame(names, columns=["species", "group"])
        joined[name] = pd.concat([first, pd.concat(stacked, ignore_index=True)], axis=1)
    return {name: table for name, table in joined.items() if len(table.columns)}
