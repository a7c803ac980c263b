"""The record of how a survey was read."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from yearclass.arrays import Bools
from yearclass.notes import Note, Severity
from yearclass.outputs.base import OutputTable
from yearclass.outputs.reading import COLUMNS_READ, ROWS_READ, SPECIES_READ, SUSPECT_VALUES
from yearclass.survey.cells import counted
from yearclass.survey.survey_table import NO_SPECIES, Outcome, SurveyTable
from yearclass.survey.table import Table

MOST_SUSPECTS_OF_A_KIND = 5000
"""More than anyone will check by hand, and few enough to keep the workbook small."""
KEPT = "kept"
MANY_LOST = 0.05
"""The share of a file's rows, lost for want of a species, that is worth a warning."""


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
    rows_left_out : how many rows of all the files are in no result.
    """

    columns: pd.DataFrame
    rows: pd.DataFrame
    suspects: pd.DataFrame
    species: pd.DataFrame
    headers: dict[str, list[str]]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    rows_left_out: int = 0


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
    rows_left_out: int = 0

    def add(self, note: Note) -> None:
        """Keep a note, among the warnings if it is a caution."""
        (self.warnings if note.severity >= Severity.CAUTION else self.notes).append(note)

    def forget_suspects(self, table: Table, rows: Bools) -> None:
        """Drop the suspect values of rows that the user has asked to leave out."""
        gone = set(np.setdiff1d(table.rows[rows], table.rows[~rows]).tolist())
        self.suspects = [s for s in self.suspects if s[0] != table.name or s[1] not in gone]

    def suspect(self, table: Table, header: str, rows: Bools, problem: str, action: str) -> None:
        """List the cells of a column that share a problem."""
        found = np.flatnonzero(rows)
        if len(found) > MOST_SUSPECTS_OF_A_KIND:
            self.notes.append(
                Note.remark(
                    "many_suspects",
                    "{file}, column '{header}': {problem} in {rows:,} rows ({action}); "
                    "only the first {most:,} are listed.",
                    file=table.name,
                    header=header,
                    problem=problem,
                    rows=len(found),
                    action=action,
                    most=MOST_SUSPECTS_OF_A_KIND,
                )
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

    def count_rows(self, part: SurveyTable) -> None:
        """Account for every row of a table."""
        used, tally = _outcomes_of(part)
        for reason, rows in part.table.skipped.items():
            outcome = Outcome.left_out(reason)
            tally[outcome] = tally.get(outcome, 0) + rows
        self.rows.append((part.name, "read", used + sum(tally.values())))
        self.rows.append((part.name, "used", used))
        for outcome in sorted(tally, key=lambda outcome: outcome.is_left_out):
            if tally[outcome]:
                self.rows.append((part.name, outcome.label, tally[outcome]))
        self.rows_left_out += sum(rows for outcome, rows in tally.items() if outcome.is_left_out)
        lost = tally.get(NO_SPECIES, 0)
        if lost > MANY_LOST * part.rows_read:
            self.warnings.append(
                Note.caution(
                    "rows_without_species",
                    "{file}: {rows} with no species left out.",
                    file=part.name,
                    rows=counted(lost, "row"),
                )
            )

    def close(self) -> ReadLog:
        """Return the finished log."""
        order = {name: i for i, name in enumerate(self.headers)}
        suspects = sorted(dict.fromkeys(self.suspects), key=lambda s: (order.get(s[0], 0), s[1]))
        species = _table(self.species, SPECIES_READ)
        species = species.groupby(["name", "written"], as_index=False).sum()
        species["fish"] = species["fish"].astype(float).round().astype(int)
        rows = _table(self.rows, ROWS_READ)
        return ReadLog(
            columns=_table(list(dict.fromkeys(self.columns)), COLUMNS_READ),
            rows=rows.groupby(["file", "outcome"], as_index=False, sort=False).sum(),
            suspects=_table(suspects, SUSPECT_VALUES),
            species=species[list(SPECIES_READ.columns)],
            headers=self.headers,
            notes=tuple(dict.fromkeys(self.notes)),
            warnings=tuple(dict.fromkeys(self.warnings)),
            rows_left_out=self.rows_left_out,
        )


def _table(rows: Sequence[tuple[Any, ...]], declared: OutputTable) -> pd.DataFrame:
    table = pd.DataFrame(rows, columns=list(declared.columns))
    for position, name in enumerate(declared.columns):
        cells = [row[position] for row in rows]
        if any(isinstance(cell, Note) for cell in cells):  # A column of text would lose its parts.
            table[name] = pd.Series(cells, dtype=object)
    return table


def _outcomes_of(part: SurveyTable) -> tuple[int, dict[Outcome, int]]:
    """Return how many rows of the file are plain fish, and how many had each other outcome."""
    position = np.zeros(len(part), np.intp)  # in part.outcomes, from 1; the first that fits wins
    for i, rows in reversed(list(enumerate(part.outcomes.values(), 1))):
        position[rows] = i
    # A row that was spread over several records is used if any of them is.
    starts = np.flatnonzero(np.diff(part.table.rows, prepend=-1))
    used, *others = np.bincount(
        np.minimum.reduceat(position, starts), minlength=len(part.outcomes) + 1
    ).tolist()
    joined_to_others = part.rows_read - len(starts)
    return used + joined_to_others, dict(zip(part.outcomes, others, strict=True))
