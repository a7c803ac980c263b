"""All the rows of a survey's tables, end to end."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from yearclass.arrays import Bools, Floats, Ints
from yearclass.options.roles import ROLES, Parser
from yearclass.survey.cells import Cells, differing, name_key
from yearclass.survey.log import Journal
from yearclass.survey.survey_table import Outcome, Purpose, SurveyTable
from yearclass.survey.vocabulary import describes_fish, meaning_of

_VALUES = (
    *("length", "weight", "age", "count", "mature", "year", "month", "date", "effort", "edge"),
    *("is_plus", "is_rate"),
    *(role.name for role in ROLES.values() if role.parser is Parser.NUMBER),
)
_LABELS = (
    *("species", "sex", "length_unit", "effort_unit"),
    *(role.name for role in ROLES.values() if role.parser is Parser.LABEL),
)
SAMPLE_LABELS = ("gear", "stratum", "site_type")
"""The labels that describe a whole sample."""
STRAY_BLANKS = 0.05
"""Blanks in less than this share of a column are slips; more, and the column is optional."""


@dataclass(frozen=True, eq=False)
class Shared:
    """A column across the tables: its text, which rows' tables have it, and a header for it."""

    header: str
    cells: Cells
    present: Bools


class Records:
    """The rows of every table, catch first.

    Attributes
    ----------
    link : for a catch row, its row in the effort table; -1 if none.
    sample : each row's sample, from 0; -1 if none.
    stands_for_sample : the rows that show a sample to have been taken.
    """

    def __init__(self, parts: list[SurveyTable]) -> None:
        self.parts = parts
        self.starts = np.cumsum([0, *map(len, parts)])
        self.values: dict[str, Floats] = {}
        for name in _VALUES:
            if any(name in part.values for part in parts):
                self.values[name] = np.concatenate([part.value(name) for part in parts])
        for part in parts:
            part.values.clear()
        self.labels = {name: Cells.joined([p.label(name) for p in parts]) for name in _LABELS}
        for name in (*SAMPLE_LABELS, "effort_unit"):
            self.labels[name] = self.labels[name].unified()
        self.readings = {
            header: np.concatenate([p.readings.get(header, np.full(len(p), np.nan)) for p in parts])
            for header in dict.fromkeys(header for part in parts for header in part.readings)
        }
        self.radii = self._radii()
        self.link: Ints = np.full(len(self), -1)
        self.sample: Ints = np.full(len(self), -1)
        self.stands_for_sample: Bools = np.zeros(len(self), bool)
        self.sample_labels: list[str] = []
        self.sample_columns: set[str] = set()

    def __len__(self) -> int:
        return int(self.starts[-1])

    def _radii(self) -> Floats | None:
        widths = [part.radii.shape[1] for part in self.parts if part.radii is not None]
        if not widths:
            return None
        radii = np.full((len(self), max(widths)), np.nan)
        for part, rows in self.spans():
            if part.radii is not None:
                radii[rows, : part.radii.shape[1]] = part.radii
        return radii

    def spans(self) -> list[tuple[SurveyTable, slice]]:
        """Return each table with its rows."""
        return [(p, slice(*self.starts[i : i + 2])) for i, p in enumerate(self.parts)]

    def value(self, name: str) -> Floats:
        """Return numbers for every row; NaN where no table has them."""
        return self.values[name] if name in self.values else np.full(len(self), np.nan)

    def by_part(self, flags: list[Any]) -> Bools:
        """Spread a flag of each table over its rows."""
        return np.repeat(flags, np.diff(self.starts))

    def is_for(self, purpose: Purpose) -> Bools:
        """Return which rows are catch, aged fish or effort."""
        return self.by_part([part.purpose == purpose for part in self.parts])

    def is_fish(self) -> Bools:
        """Return which rows are fish of the survey."""
        return np.concatenate([part.is_open() for part in self.parts]) & ~self.is_for("effort")

    def set_aside(self, outcome: Outcome, rows: Bools) -> None:
        """Record what became of some rows."""
        for part, span in self.spans():
            part.set_aside(outcome, rows[span])

    def overrule(self, outcome: Outcome, rows: Bools) -> None:
        """Record an outcome in place of any that these rows had."""
        for part, span in self.spans():
            part.overrule(outcome, rows[span])

    def drop_samples(self, rows: Bools) -> None:
        """Take rows out of their samples, and forget the samples that are then left with none."""
        self.stands_for_sample = self.stands_for_sample & ~rows
        self.sample[rows] = -1
        kept, numbers = np.unique(self.sample[self.stands_for_sample], return_inverse=True)
        self.sample[self.stands_for_sample] = numbers
        self.sample_labels = [self.sample_labels[i] for i in kept]

    def suspect(self, journal: Journal, role: str, rows: Bools, problem: str, action: str) -> None:
        """List the cells of a role that share a problem."""
        for part, span in self.spans():
            journal.suspect(part.table, part.header(role), rows[span], problem, action)

    def place(self, row: int) -> str:
        """Name a row for a message."""
        i = int(np.searchsorted(self.starts, row, side="right")) - 1
        return f"{self.parts[i].name}, row {self.parts[i].table.rows[row - self.starts[i]]}"

    def linked(self, cells: Cells) -> Cells:
        """Fill catch rows from the effort table, and spell its values as the catch does."""
        link, is_linked = self.link, self.link >= 0
        if not is_linked.any():
            return cells
        in_catch = np.bincount(cells.codes[self.is_for("catch")], minlength=len(cells.texts)) > 0
        both = is_linked & cells.filled & cells.filled[link] & ~in_catch[cells.codes[link]]
        spelling = np.arange(len(cells.texts), dtype=np.int32)
        spelling[cells.codes[link[both]]] = cells.codes[both]
        codes = np.where(is_linked & ~cells.filled, cells.codes[link], cells.codes)
        return Cells(spelling[codes], cells.texts)

    def shared(self, header: str) -> Shared:
        """Return a column of every table that has this header, or its like under another."""
        owner = next(part for part in self.parts if part.table.find(header))
        header = owner.table.find(header) or header
        found = [_counterpart(part, owner, header) for part in self.parts]
        cells = [
            part.table.columns[name] if name else Cells.constant("", len(part))
            for part, name in zip(self.parts, found, strict=True)
        ]
        return Shared(header, Cells.joined(cells).unified(), self.by_part([*map(bool, found)]))

    def shared_role(self, role: str) -> list[Shared]:
        """Return each distinct column of a role."""
        chosen: list[tuple[SurveyTable, str]] = []
        for part in self.parts:
            for header in part.roles.get(role, []):
                if not any(_counterpart(part, *earlier) == header for earlier in chosen):
                    chosen.append((part, header))
        return [self.shared(header) for _, header in chosen]

    def unread_columns(self) -> list[Shared]:
        """Return the catch's columns that have no role and could describe its samples."""
        part = self.parts[0]
        used = {header for headers in part.roles.values() for header in headers}
        return [
            self.shared(header)
            for header, cells in part.table.columns.items()
            if header not in used and not describes_fish(header)
            if cells.filled.mean() > 1 - STRAY_BLANKS and len(cells.texts) <= len(part)
        ]

    def has_outcome(self, outcome: Outcome) -> Bools:
        """Return the rows that were set aside for one reason."""
        return np.concatenate([p.outcomes.get(outcome, np.zeros(len(p), bool)) for p in self.parts])

    def derived(self, name: str) -> Shared:
        """Return the year, month, date, gear or sex as a column, however it was written."""
        if name in self.labels:
            present = self.by_part([self.labels[name].filled[s].any() for _, s in self.spans()])
            return Shared(name, self.labels[name].unified(), present)
        values = self.value(name)
        is_known = ~np.isnan(values)
        lowest = int(values[is_known].min()) if is_known.any() else 0
        codes = np.where(is_known, values - lowest + 1, 0).astype(np.int32)
        numbers = lowest + np.arange(codes.max())
        texts = (numbers.astype("datetime64[D]") if name == "date" else numbers).astype(str)
        cells = Cells(codes, ["", *texts.tolist()])
        if name in ("date", "year"):  # "Spring 2020" or "1977-80" still tell samples apart.
            raw = Cells.joined([part.cells(name) for part in self.parts])
            cells = cells.where(~is_known & raw.filled, raw)
        cells = cells.unified()
        return Shared(name, cells, self.by_part([cells.filled[s].any() for _, s in self.spans()]))


def filled_within(groups: Ints, cells: Cells) -> Cells:
    """Fill each blank of a unified column where its group has just one value. -1 is no group."""
    codes = cells.codes
    gaps = (codes == 0) & (groups >= 0)
    if not gaps.any():
        return cells
    is_known = (codes > 0) & (groups >= 0)
    value = np.zeros(groups.max() + 1, codes.dtype)
    value[groups[is_known]] = codes[is_known]
    value[np.flatnonzero(differing(groups[is_known], codes[is_known]))] = 0
    return Cells(np.where(gaps, value[groups], codes), cells.texts)


def _water_kind(header: str) -> int:
    """A lake's name and its code are alike, but a county is not a basin."""
    meaning = meaning_of(header)
    return meaning.rank if meaning and meaning.kind == "weak" else 0


def _counterpart(part: SurveyTable, owner: SurveyTable, header: str) -> str | None:
    """Return what `part` calls a column of `owner`: "Lake" may be "Waterbody" there."""
    found = part.table.find(header)
    if found:
        return found
    for role in ("water", "sample"):
        if header in owner.roles.get(role, []):
            own = [h for h in owner.roles[role] if not part.table.find(h)]
            theirs = [h for h in part.roles.get(role, []) if not owner.table.find(h)]
            alike = [h for h in theirs if name_key(h)[:3] == name_key(header)[:3]]
            if role == "water":
                own, theirs = (
                    [h for h in hs if _water_kind(h) == _water_kind(header)] for hs in (own, theirs)
                )
                return theirs[0] if theirs and own[0] == header else None
            if len(alike) == 1 or (len(own) == 1 and len(theirs) == 1):
                return (alike or theirs)[0]
    return None
