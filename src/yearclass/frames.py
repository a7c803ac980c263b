"""Quick ways into and out of small tables.

Each pandas operation has a fixed cost that dwarfs the work on a few rows, and a state's survey
repeats it for a thousand populations.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd


def columns_of(frame: pd.DataFrame) -> dict[str, list[Any]]:
    """Return each column as a list of plain values."""
    return dict(zip(frame.columns.tolist(), frame.to_numpy(object).T.tolist(), strict=True))


def row_of(frame: pd.DataFrame, position: int) -> dict[str, Any]:
    """Return one row's plain values by name."""
    return dict(zip(frame.columns.tolist(), frame.to_numpy(object)[position].tolist(), strict=True))


def rows_of(columns: Mapping[str, Sequence[Any]]) -> list[dict[str, Any]]:
    """Return each row of some columns, with its values by name."""
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def frame_to_show(columns: Mapping[str, Sequence[Any]]) -> pd.DataFrame:
    """Return a table whose values are only to be read, so that its columns need no types."""
    values = np.array(list(columns.values()), dtype=object).T
    return pd.DataFrame(values, columns=pd.Index(list(columns), dtype=object), dtype=object)
