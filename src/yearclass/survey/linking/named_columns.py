"""A column that the user names, to group or choose rows by: does it describe samples or fish?"""

from dataclasses import dataclass

import numpy as np

from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.options.roles import ROLES
from yearclass.survey.cells import Cells, differing, name_key
from yearclass.survey.columns.roles import no_such_column
from yearclass.survey.records import STRAY_BLANKS, Records, Shared, filled_within
from yearclass.survey.vocabulary import describes_fish, meaning_of

_DERIVED = ("year", "month", "date", "gear", "sex")
_EFFORT_ROLES = ("effort", "effort_unit", "nets")
_ORIGINS = ("sheet", "file")


@dataclass(frozen=True)
class NamedColumn:
    """A column across the tables, and the role that it plays, if any."""

    shared: Shared
    role: str

    @classmethod
    def find(cls, records: Records, name: str, option: Note) -> "NamedColumn":
        """Return the column that a header, or a role's name, means. `option` is what named it."""
        owner = next((part for part in records.parts if part.table.find(name)), None)
        if owner:
            header = owner.table.find(name) or name
            roles = [role for role, headers in owner.roles.items() if header in headers]
            role = min(roles, key="sample".__eq__, default="")
        else:
            meaning = meaning_of(name)
            role = meaning.role if meaning else ""
            header = next((part.header(role) for part in records.parts if role in part.roles), "")
        if role == "species":
            return cls(records.derived(role), role)
        if role in _DERIVED:
            derived = records.derived(role)
            if derived.present.any():
                return cls(derived, role)
        if header:
            return cls(records.shared(header), role)
        choices = [header for part in records.parts for header in part.table.columns]
        if "year" in records.values and "year" not in map(name_key, choices):
            choices.append("year")
        raise no_such_column(option, name, records.parts[0].table, choices)

    @property
    def header(self) -> str:
        """What messages call the column."""
        return self.shared.header

    def describes_samples(self, records: Records, warnings: list[Note]) -> bool:
        """Tell a column such as lake from one such as sex, whose groups share their samples."""
        if self.role:
            return ROLES[self.role].of_sample or self.role in _EFFORT_ROLES
        if name_key(self.header) in records.sample_columns:
            return True
        if describes_fish(self.header):
            return False
        rows = np.flatnonzero(records.stands_for_sample & records.is_for("catch"))
        rows = rows[records.labels["species"].filled[rows]]
        sample, codes = records.sample[rows], records.linked(self.shared.cells).codes[rows]
        if self.header in _ORIGINS:  # unless each holds its own species
            species = records.labels["species"].unified().codes[rows]
            return bool(differing(species.astype(np.intp), codes).any())
        if (codes == 0).sum() < STRAY_BLANKS * len(codes):
            rows, sample, codes = rows[codes > 0], sample[codes > 0], codes[codes > 0]
        mixed = differing(sample, codes).sum()
        if not mixed:
            return True
        # One lake's stations follow one another; a mark changes from fish to fish within a station.
        changes = ((sample[1:] == sample[:-1]) & (codes[1:] != codes[:-1])).sum()
        if changes < mixed / 2:
            return True
        warnings.append(
            Note.caution(
                "groups_share_samples",
                "'{header}' differs between the fish of one sample, so its groups share their "
                "samples. If it names different waters, give {--column:water={header}}.",
                header=self.header,
            )
        )
        return False

    def cells(self, records: Records, of_sample: bool) -> Cells:
        """Return each row's value, taken from the rest of its sample where the row has none."""
        cells = records.linked(self.shared.cells)
        if not of_sample:
            return cells
        return _placed(records, self.shared, filled_within(records.sample, cells))


def _placed(records: Records, column: Shared, cells: Cells) -> Cells:
    """Give a value to the empty samples of an effort table that lacks the column."""
    lacks = records.stands_for_sample & records.is_for("effort") & ~column.present
    if not lacks.any():
        return cells
    linked = np.flatnonzero(records.link >= 0)
    clues = [np.zeros(len(records), np.int32)]
    clues += [c.cells.codes for c in (*records.shared_role("water"), records.derived("date"))]
    for clue in clues:
        # Known if every sample with fish from the same water or day has one value.
        groups = clue[records.link[linked]].astype(np.intp)
        value = np.full(clue.max() + 1, -1, np.int32)
        value[groups] = cells.codes[linked]
        if not differing(groups, cells.codes[linked]).any() and (value[clue[lacks]] >= 0).all():
            return Cells(np.where(lacks, value[clue], cells.codes), cells.texts)
    raise InputError(
        f"{records.place(int(np.argmax(lacks)))} is a sample with no fish, and nothing says which "
        f"{column.header} it belongs to; leaving it out would raise the catch rate. Add a "
        f"'{column.header}' column to that table."
    )
