"""Two waters of one name: tell them apart by their id or county, or ask."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from yearclass.arrays import Bools, Ints
from yearclass.notes import Note
from yearclass.survey.cells import Cells, combine, differing, first_rows, listed, name_key
from yearclass.survey.parsing.numbers import read_numbers
from yearclass.survey.records import Records, Shared, filled_within

_WATER = "(?:lake|water|waterbody|reservoir|river|stream|creek|pond|wb)"
_ID = re.compile(f"{_WATER}(?:id|no|num|nbr|number|code|cd|key)|wbic|(?:(?:mn)?dow|gnis).*")
_DISTRICT = re.compile("(?:county|cnty|parish|township)(?:name|code|id|no)?")
_IS_LONG = re.compile(
    r"(?i)\b(river|creek|stream|brook|fork|run|reservoir|canal|pool|cr|r)\b"
).search
_FAR_APART = {
    re.compile("(?:lake|site|start|dd)?(?:lat|latitude|lon|long|longitude)(?:dd|deg|[nw])?"): 0.2,
    re.compile("(?:utm)?(?:easting|northing)|utm[enxy]"): 20_000.0,
}
"""A gap of about 20 km, in degrees or metres, with no site in it: wider than nearly any lake."""
STEADY = 0.1
"""A column that changes on fewer rows than this share describes places, not fish."""


@dataclass
class Namesakes:
    """The names in the main column of waters that stand for more than one.

    Attributes
    ----------
    qualifier : for each row, what tells its water from a namesake; blank if nothing need or can.
    is_unsettled : the rows with a shared name and no qualifier.
    notes : what was told apart. `doubts` are the names that may be shared, and were left whole.
    """

    header: str
    qualifier: Cells
    is_unsettled: Bools
    notes: list[Note] = field(default_factory=list)
    doubts: list[Note] = field(default_factory=list)

    def told_apart(self, names: Cells) -> Cells:
        """Return the column with each shared name followed by its qualifier: "Mud Lake (Ash)"."""
        if not self.notes:
            return names
        pairs = combine([names.codes, self.qualifier.codes], len(names))
        texts = [
            f"{names[row]} ({self.qualifier[row]})" if self.qualifier[row] else names[row]
            for row in first_rows(pairs)
        ]
        return Cells(pairs.astype(np.int32), texts).unified()


def find_namesakes(records: Records, by: Sequence[str] = ()) -> Namesakes | None:
    """Return the waters that share a name, unless the columns in `by` already tell them apart."""
    waters = records.shared_role("water")
    if not waters or _ID.fullmatch(name_key(waters[0].header)):
        return None
    main, size = waters[0], len(records)
    names = _of_rows(records, main)
    others = [column for column in _qualifying_columns(records) if column.header != main.header]
    known = [_of_rows(records, column).codes for column in others if column.header in by]
    water = combine([names.codes, *known], size)
    # A river runs through several counties, and is still one river.
    is_long = names.each(_IS_LONG) | bool(_IS_LONG(main.header))
    is_catch = (
        names.filled & records.is_for("catch") & (records.is_fish() | records.stands_for_sample)
    )
    found = Namesakes(main.header, Cells.constant("", size), np.zeros(size, bool))
    for column in others:
        cells = _of_rows(records, column)
        is_shared = differing(water, np.where(is_catch & cells.filled, cells.codes, np.nan))[water]
        is_sure = is_shared
        if is_shared.any() and not _ID.fullmatch(name_key(column.header)):
            is_sure = is_shared & ~is_long & ~_is_one_survey(records, water, cells)
        if is_sure.any():
            found.qualifier = _followed_by(found.qualifier, cells, is_sure)
            found.is_unsettled |= is_sure & ~cells.filled
            found.notes.append(_kept_apart(names, is_sure, main.header, column.header))
            water = combine([water, np.where(is_sure, cells.codes, 0)], size)
        if (is_shared & ~is_sure).any():
            found.doubts.append(_doubt(names, is_shared & ~is_sure, main.header, column.header))
    for column in _states(records):
        is_shared = differing(
            water, np.where(is_catch & column.cells.filled, column.cells.codes, np.nan)
        )[water]
        if column.header not in by and (is_shared & ~is_long).any():
            found.doubts.append(_doubt(names, is_shared & ~is_long, main.header, column.header))
    far = _far_apart(records, water, is_catch & ~is_long)
    if far and far[0] not in by:
        found.doubts.append(_doubt(names, far[1], main.header, far[0]))
    return found if found.notes or found.doubts else None


def _of_rows(records: Records, column: Shared) -> Cells:
    return filled_within(records.sample, records.linked(column.cells))


def _qualifying_columns(records: Records) -> list[Shared]:
    """Return counties and the like, which a reader knows, before ids."""
    headers = [
        header
        for pattern in (_DISTRICT, _ID)
        for part in records.parts
        for header in part.roles.get("water", [])
        if pattern.fullmatch(name_key(header))
    ]
    return [records.shared(header) for header in {name_key(h): h for h in headers}.values()]


def _states(records: Records) -> list[Shared]:
    """Return a column of states or provinces, but not "State" for a fish's, which changes often."""
    header = records.parts[0].table.find("state", "province")
    if not header:
        return []
    column = records.shared(header)
    is_steady = np.count_nonzero(np.diff(column.cells.codes)) < STEADY * len(records)
    return [column] if is_steady else []


def _is_one_survey(records: Records, water: Ints, county: Cells) -> Bools:
    """Return the waters with different sites in two counties on one day: lakes on a county line."""
    sites, date = records.shared_role("sample"), records.derived("date").cells
    if not sites or not date.filled.any():
        return np.zeros(len(records), bool)
    counties = np.where(county.filled & date.filled, county.codes, np.nan)
    day = combine([water, date.codes], len(records))
    site = combine([day, *(column.cells.codes for column in sites)], len(records))
    shares_days = np.bincount(water, differing(day, counties)[day]) > 0
    shares_sites = np.bincount(water, differing(site, counties)[site]) > 0
    return (shares_days & ~shares_sites)[water]


def _followed_by(first: Cells, second: Cells, rows: Bools) -> Cells:
    pairs = combine([first.codes, np.where(rows, second.codes, -1)], len(first))
    texts = [
        ", ".join(filter(None, [first[row], second[row] if rows[row] else ""]))
        for row in first_rows(pairs)
    ]
    return Cells(pairs.astype(np.int32), texts)


def _far_apart(records: Records, water: Ints, rows: Bools) -> tuple[str, Bools] | None:
    """Return a column of coordinates with a wide gap within one name, and that name's rows."""
    for part, span in records.spans():
        for header in part.table.columns:
            widest = [gap for kind, gap in _FAR_APART.items() if kind.fullmatch(name_key(header))]
            if not widest:
                continue
            place = np.abs(read_numbers(part.table, header).values)  # West may lose its sign.
            is_used = rows[span] & (place > 0)
            sites = pd.DataFrame({"water": water[span][is_used], "place": place[is_used]})
            sites = sites.drop_duplicates().sort_values(["water", "place"])
            is_gap = sites.groupby("water")["place"].diff() > widest[0]
            if is_gap.any():
                return header, np.isin(water, sites["water"][is_gap])
    return None


def _kept_apart(names: Cells, rows: Bools, header: str, other: str) -> Note:
    return Note.caution(
        "namesakes_kept_apart",
        "Waters of one name ({names}) were kept apart by '{other}'. If each name is one water, "
        "give {--column:water={header}}.",
        names=listed(names.take(rows).tally(), 3),
        other=other,
        header=header,
    )


def _doubt(names: Cells, rows: Bools, header: str, other: str) -> Note:
    return Note.caution(
        "namesakes_pooled",
        "One name ({names}) was taken as one water, though its '{other}' differs. If those are "
        "different waters, give them different names, or {--by:{header}+{other}}.",
        names=listed(names.take(rows).tally(), 3),
        other=other,
        header=header,
    )
