"""One table on its way to becoming part of a survey."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from yearclass.arrays import Bools, Floats
from yearclass.survey.cells import Cells
from yearclass.survey.table import Table

Purpose = Literal["catch", "ages", "effort"]
Roles = dict[str, list[str]]
"""The headers that play each role, the main one first."""


@dataclass(frozen=True)
class Outcome:
    """What became of a row that is not a plain fish. Code tells them apart by these constants."""

    reason: str
    is_left_out: bool

    @classmethod
    def used(cls, reason: str) -> "Outcome":
        """Return an outcome of rows that add no fish, but still tell something."""
        return cls(reason, is_left_out=False)

    @classmethod
    def left_out(cls, reason: str) -> "Outcome":
        """Return an outcome of rows whose fish are in no result."""
        return cls(reason, is_left_out=True)

    @property
    def label(self) -> str:
        """The outcome as the table of rows shows it."""
        return f"{'left out' if self.is_left_out else 'used'}: {self.reason}"


EMPTY_SAMPLE = Outcome.used("a sample with no fish")
ZERO_COUNT = Outcome.used("a count of zero")
NO_FISH_ROW = Outcome.left_out("no fish")
NO_SPECIES = Outcome.left_out("no species")
NO_COUNT = Outcome.left_out("no count")
OTHER_SPECIES = Outcome.left_out("another species")


@dataclass(eq=False)
class SurveyTable:
    """A table, its columns' roles, and what has been read from them so far.

    Attributes
    ----------
    values : numbers by name, NaN if unknown. ``date`` is in days since 1970.
    labels : text by name, empty if unknown.
    outcomes : what became of the rows that are not plain fish; the first that fits a row counts.
    rows_read : how many rows the table had before it was reshaped.
    units : the unit of each role that has one, and how it is known.
    is_known_layout : it is an export whose every column has a published meaning.
    """

    table: Table
    roles: Roles
    purpose: Purpose = "catch"
    rows_read: int = 0
    values: dict[str, Floats] = field(default_factory=dict)
    labels: dict[str, Cells] = field(default_factory=dict)
    outcomes: dict[Outcome, Bools] = field(default_factory=dict)
    units: dict[str, tuple[str, str]] = field(default_factory=dict)
    readings: dict[str, Floats] = field(default_factory=dict)
    radii: Floats | None = None
    is_known_layout: bool = False

    def __len__(self) -> int:
        return len(self.table)

    @property
    def name(self) -> str:
        """What messages call the table."""
        return self.table.name

    def header(self, role: str) -> str:
        """Return the main header of a role, or nothing."""
        return self.roles.get(role, [""])[0]

    def cells(self, role: str) -> Cells:
        """Return the main column of a role; blank where there is none."""
        if role not in self.roles:
            return Cells.constant("", len(self))
        return self.table.columns[self.header(role)]

    def value(self, name: str) -> Floats:
        """Return numbers that were read; NaN where they were not."""
        return self.values[name] if name in self.values else np.full(len(self), np.nan)

    def label(self, name: str) -> Cells:
        """Return text that was read; blank where it was not."""
        return self.labels[name] if name in self.labels else Cells.constant("", len(self))

    def set_aside(self, outcome: Outcome, rows: Bools) -> None:
        """Record that some rows are not fish of the survey, and why."""
        if rows.any():
            self.outcomes[outcome] = self.outcomes.get(outcome, False) | rows

    def overrule(self, outcome: Outcome, rows: Bools) -> None:
        """Record an outcome in place of any that these rows had."""
        self.outcomes = {other: own & ~rows for other, own in self.outcomes.items()}
        self.set_aside(outcome, rows)

    def is_open(self) -> Bools:
        """Return which rows have not been set aside."""
        return ~np.any([np.zeros(len(self), bool), *self.outcomes.values()], axis=0)

    def is_measured(self) -> Bools:
        """Return which rows have something written as a length, weight or age."""
        known = [~np.isnan(self.values[n]) for n in ("length", "weight", "age") if n in self.values]
        known += [~np.isnan(ages) for ages in self.readings.values()]
        return np.any([np.zeros(len(self), bool), *known], axis=0)
