"""A tagging study as it was read, with every row that could not be used."""

from dataclasses import dataclass, replace

import pandas as pd

from yearclass.arrays import Bools
from yearclass.notes import Note
from yearclass.survey.cells import listed

WATER = "water"


@dataclass(frozen=True)
class TagRecords:
    """Tagged fish and their returns. Nothing in it is about an angler.

    Attributes
    ----------
    fish : a row a fish, indexed by its row in the file: ``date``, ``length_mm``, ``species`` and
        ``sector`` (empty if unknown), ``high_reward`` and ``double_tagged``.
    groups : with the same index, each of the survey's grouping columns (`by`) that the file has,
        and `WATER` if it names waters by which the survey is not grouped.
    returns : a row for each capture, by date: ``row``, ``fish``, ``date``, ``days`` at large,
        ``sector``, ``kept`` (1, 0 or NaN) and ``tags_left`` (1, 2 or NaN).
    left_out : ``file``, ``row``, ``tag`` and ``reason`` of each row that is in neither.
    last_date : of any tagging or return in the files, whatever the species or water.
    """

    fish: pd.DataFrame
    groups: pd.DataFrame
    returns: pd.DataFrame
    left_out: pd.DataFrame
    last_date: pd.Timestamp
    fish_file: str
    returns_file: str
    by: tuple[str, ...]
    is_one_table: bool
    notes: tuple[Note, ...]

    def of(self, chosen: Bools | pd.Series) -> "TagRecords":
        """Return the records of some of the fish."""
        fish = self.fish[chosen]
        returns = self.returns[self.returns["fish"].isin(fish.index)]
        return replace(self, fish=fish, groups=self.groups[chosen], returns=returns)


def rows_note(what: str, file: str, rows: list[int]) -> Note:
    """Return the sentence that counts and names rows left out."""
    return Note.remark(
        "tag_rows_left_out",
        "{what}: {count:,} left out ({file}, {word} {rows}).",
        what=what,
        count=len(rows),
        file=file,
        word="row" if len(rows) == 1 else "rows",
        rows=listed(sorted(rows)),
    )
