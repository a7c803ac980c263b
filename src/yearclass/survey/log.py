"""The record of how a survey was read."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from yearclass.arrays import Bools
from yearclass.survey.table import Table

MOST_SUSPECTS_OF_A_KIND = 5000
KEPT = "kept"


@dataclass(frozen=True)
class ReadLog:
    """How the files were read, ready to show.

    Attributes
    ----------
    columns : ``file, role, header, unit, how`` for each column used.
    rows : ``file, outcome, rows``. For each file, the outcome "read" equals the sum of the
        others, which begin with "used" or "left out".
    suspects : ``file, row, column, value, problem, action``; rows as a spreadsheet numbers them.
    species : ``written, name, fish``.
    headers : every header of each file.
    notes : how the layout, units and so on were understood.
    warnings : what a reader of the results must know.
    """

    columns: pd.DataFrame
    rows: pd.DataFrame
    suspects: pd.DataFrame
    species: pd.DataFrame
    headers: dict[str, list[str]]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


@dataclass
class Journal:
    """Collects a `ReadLog` while the files are read."""

    columns: list[tuple[str, str, str, str, str]] = field(default_factory=list)
    rows: list[tuple[str, str, int]] = field(default_factory=list)
    suspects: list[tuple[str, int, str, str, str, str]] = field(default_factory=list)
    species: list[tuple[str, str, float]] = field(default_factory=list)
    headers: dict[str, list[str]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def suspect(self, table: Table, header: str, rows: Bools, problem: str, action: str) -> None:
        """List the cells of a column that share a problem."""
        found = np.flatnonzero(rows)
        if len(found) > MOST_SUSPECTS_OF_A_KIND:
            self.notes.append(
                f"{table.name}, column '{header}': {problem} in {len(found):,} rows ({action}); "
                f"only the first {MOST_SUSPECTS_OF_A_KIND:,} are listed."
            )
        cells = table.columns.get(header)
        self.suspects += [
            (
                table.name,
                int(table.rows[i]),
                header,
                cells[i][:80] if cells else "",
                problem,
                action,
            )
            for i in found[:MOST_SUSPECTS_OF_A_KIND].tolist()
        ]

    def close(self) -> ReadLog:
        """Return the finished log."""
        order = {name: i for i, name in enumerate(self.headers)}
        suspects = sorted(dict.fromkeys(self.suspects), key=lambda s: (order.get(s[0], 0), s[1]))
        species = pd.DataFrame(self.species, columns=["written", "name", "fish"])
        species = species.groupby(["name", "written"], as_index=False).sum()
        species["fish"] = species["fish"].astype(float).round().astype(int)
        rows = pd.DataFrame(self.rows, columns=["file", "outcome", "rows"])
        return ReadLog(
            columns=pd.DataFrame(
                list(dict.fromkeys(self.columns)), columns=["file", "role", "header", "unit", "how"]
            ),
            rows=rows.groupby(["file", "outcome"], as_index=False, sort=False).sum(),
            suspects=pd.DataFrame(
                suspects, columns=["file", "row", "column", "value", "problem", "action"]
            ),
            species=species[["written", "name", "fish"]],
            headers=self.headers,
            notes=tuple(dict.fromkeys(self.notes)),
            warnings=tuple(dict.fromkeys(self.warnings)),
        )
