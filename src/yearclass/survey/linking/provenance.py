"""Where a population's fish came from, which its own rows no longer show."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from yearclass.arrays import Bools, Floats, Ints
from yearclass.notes import Note
from yearclass.options.reading import ReadOptions
from yearclass.survey.cells import Cells, combine, first_rows
from yearclass.survey.linking.groups import BLANK, named_columns
from yearclass.survey.linking.named_columns import NamedColumn
from yearclass.survey.population import NEARLY_ALL_AGED
from yearclass.survey.records import Records
from yearclass.survey.values.selection import selections

_NOTABLE_SHARE = 0.2  # of the aged fish; fewer left behind hardly change the length frequency
_PAST_THE_YOUNG = 0.25  # quantile of length; shorter fish go unsexed for being young


@dataclass(frozen=True)
class Provenance:
    """A survey's rows, and the options that chose and grouped them."""

    records: Records
    options: ReadOptions

    @cached_property
    def _water_columns(self) -> list[Cells]:
        return [self.records.linked(water.cells) for water in self.records.shared_role("water")]

    def waters(self, rows: Ints) -> tuple[str, ...]:
        """Return every name that the survey gives to the waters of these rows."""
        names = (c.texts[code] for c in self._water_columns for code in np.unique(c.codes[rows]))
        return tuple(filter(None, names))

    @cached_property
    def _in_catch(self) -> Bools:
        return self.records.is_for("catch") & (self.records.value("length") > 0)

    @cached_property
    def _unsorted(self) -> Ints:
        """The unaged fish that are blank in a column by which fish were grouped or chosen."""
        options, records = self.options, self.records
        asked = Note.remark("option", "{--where}")
        filtered = [NamedColumn.find(records, n, asked) for n in (*options.where, *options.exclude)]
        is_blank = np.zeros(len(records), bool)
        for column in (*named_columns(records, options.by), *filtered):
            is_blank |= ~column.cells(records, of_sample=False).filled
        return np.flatnonzero(is_blank & self._in_catch & np.isnan(records.value("age")))

    @cached_property
    def _catches(self) -> Ints:
        """A number that the fish of one species, water, year and sample share."""
        records = self.records
        labels = [records.labels["species"].unified(), records.derived("year").cells]
        codes = [cells.codes for cells in (*labels, *self._water_columns)]
        return combine([*codes, records.sample + 1], len(records))

    def are_aged_part(self, rows: Ints) -> bool:
        """Tell whether these are just the aged fish of a catch whose others could not be sorted.

        That happens where sex is known only for the fish that were cut open for their otoliths.
        """
        if not len(self._unsorted):
            return False
        rows = rows[self._in_catch[rows]]
        length, count = self.records.value("length"), self.records.value("count")
        is_aged = np.isfinite(self.records.value("age")[rows])
        if not len(rows) or _total(count, rows[is_aged]) < NEARLY_ALL_AGED * _total(count, rows):
            return False
        others = self._unsorted[np.isin(self._catches[self._unsorted], self._catches[rows])]
        others = others[length[others] >= np.quantile(length[rows], _PAST_THE_YOUNG)]
        return _total(count, others) > _NOTABLE_SHARE * _total(count, rows)

    def filtered_out(self) -> Sequence[tuple[str, tuple[str, ...]]]:
        """Return the species and group of the rows that ``where`` and ``exclude`` left out."""
        records, is_dropped = self.records, np.zeros(len(self.records), bool)
        for selection in selections(self.options.where, self.options.exclude):
            is_dropped |= records.has_outcome(selection.outcome)
        rows = np.flatnonzero(is_dropped)
        if not len(rows):
            return []
        species = records.labels["species"].unified()
        groups = [c.cells(records, False) for c in named_columns(records, self.options.by)]
        keys = combine((cells.codes[rows] for cells in (species, *groups)), len(rows))
        return [
            (species[row], tuple(cells[row] or BLANK for cells in groups))
            for row in rows[first_rows(keys)]
        ]


def _total(count: Floats, rows: Ints) -> float:
    return float(np.nansum(count[rows]))
