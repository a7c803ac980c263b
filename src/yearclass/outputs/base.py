"""How an output table, its columns and a metric are declared."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

Kind = Literal["text", "figure", "count", "number", "percent", "p", "length", "weight", "biomass"]


@dataclass(frozen=True)
class Column:
    """What a table's column holds, and how it is shown.

    Kinds ``length`` (mm), ``weight`` (g) and ``biomass`` (kg) are converted to the display
    units, which are added to the label. ``percent`` shows a fraction on 100; ``p`` is a p-value;
    ``figure`` is a number that is already written out.
    """

    label: str
    kind: Kind = "number"
    digits: int = 2


@dataclass(frozen=True)
class OutputTable:
    """A file of the tables folder, a sheet of the workbook, and an entry of ``result.tables``.

    Attributes
    ----------
    columns : by their name in the CSV file. ``species``, ``group``, and the ``X_lower`` and
        ``X_upper`` of a column X are understood. A name that ends in ``*`` stands for all that
        begin so, as ``n_at_*`` does for each counted length.
    """

    name: str
    description: str
    columns: Mapping[str, Column]

    def column(self, name: str) -> Column | None:
        """Return the declaration of a column, if there is one."""
        if name in self.columns:
            return self.columns[name]
        for pattern, column in self.columns.items():
            if pattern.endswith("*") and name.startswith(pattern[:-1]):
                return column
        return None

    def pick(self, *names: str) -> dict[str, Column]:
        """Return some of the columns, in the order named, for a table of the report."""
        return {name: self.columns[name] for name in names}

    def without(self, *names: str) -> dict[str, Column]:
        """Return all the columns but some, for a table of the report."""
        return {name: column for name, column in self.columns.items() if name not in names}


@dataclass(frozen=True)
class Metric:
    """A row of the estimates table: its name there, and its label, unit and digits elsewhere."""

    name: str
    column: Column
