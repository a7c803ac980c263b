"""Keep or drop rows by the value of any column."""

from dataclasses import dataclass

import numpy as np

from yearclass.arrays import Bools
from yearclass.notes import Note
from yearclass.options.reading import ReadOptions
from yearclass.survey.cells import Cells, counted
from yearclass.survey.checks.remarks import says_failed
from yearclass.survey.linking.named_columns import NamedColumn
from yearclass.survey.linking.namesakes import find_namesakes
from yearclass.survey.log import Journal
from yearclass.survey.records import Records, filled_within
from yearclass.survey.survey_table import Outcome
from yearclass.survey.values.selection import Selection, selections


@dataclass(frozen=True)
class Filter:
    """One ``where`` or ``exclude``, and the rows that it drops.

    Attributes
    ----------
    option : as it was given, for messages.
    of_sample : whether the column describes samples, which then go with their fish.
    """

    option: Note
    outcome: Outcome
    column: NamedColumn
    of_sample: bool
    dropped: Bools

    def is_of_aged_fish(self, records: Records) -> bool:
        """Tell whether only the age file has the column."""
        return not self.column.shared.present[~records.is_for("ages")].any()


def find_filters(records: Records, options: ReadOptions) -> list[Filter]:
    """Return the filters, each judged on the whole survey so that their order does not matter."""
    return [_filter(records, asked) for asked in selections(options.where, options.exclude)]


def apply_filter(chosen: Filter, records: Records, journal: Journal) -> None:
    """Leave out the rows. The effort spent on them stays, unless whole samples are dropped."""
    is_fish, samples = records.is_fish(), len(records.sample_labels)
    rows = chosen.dropped & is_fish
    if chosen.of_sample:
        rows |= chosen.dropped & (records.stands_for_sample | records.is_for("effort"))
    is_unsorted = is_fish & records.is_for("ages") & ~chosen.column.shared.present
    if chosen.of_sample and is_unsorted.any():
        rows |= _aged_in_dropped_places(records, rows, is_unsorted)
    records.overrule(chosen.outcome, rows)
    for part, span in records.spans():
        journal.forget_suspects(part.table, rows[span])
    if chosen.of_sample:
        records.drop_samples(rows)
    samples -= len(records.sample_labels)
    journal.add(
        Note.remark(
            "rows_filtered",
            "{option} left out {fish:,.0f} fish"
            + (" and {samples}." if samples else ", and no sample or effort."),
            option=chosen.option,
            fish=records.value("count")[rows & is_fish].sum(),
            samples=counted(samples, "sample"),
        )
    )
    if (is_unsorted & ~rows).any() and not chosen.is_of_aged_fish(records):
        journal.add(
            Note.caution(
                "ages_not_filtered",
                "The age file has no '{header}', so {option} could not sort {fish:,} of its "
                "fish. They were all kept.",
                header=chosen.column.header,
                option=chosen.option,
                fish=(is_unsorted & ~rows).sum(),
            )
        )


def _filter(records: Records, asked: Selection) -> Filter:
    column = NamedColumn.find(records, asked.name, asked.option)
    of_sample = column.describes_samples(records, warnings=[])
    spellings = _spellings(records, column, asked.name, of_sample)
    dropped = asked.dropped(spellings, column.header, is_species=column.role == "species")
    if not (asked.keeps or of_sample) and _are_failures(records, column, dropped):
        of_sample = True
        dropped |= np.isin(records.sample, records.sample[dropped]) & (records.sample >= 0)
    # An age file or effort table without the column has no say; the catch decides for it.
    dropped &= column.shared.present | records.is_for("catch") | records.stands_for_sample
    if of_sample:
        is_linked = records.link >= 0
        dropped[records.link[is_linked & dropped]] = True
        dropped[records.link[is_linked & ~dropped]] = False
    if not column.shared.present[~records.is_for("ages")].any():
        dropped &= records.is_for("ages")
        of_sample = False
    return Filter(asked.option, asked.outcome, column, of_sample, dropped)


def _are_failures(records: Records, column: NamedColumn, rows: Bools) -> bool:
    """A remark such as "net stolen" is of the sample, even in a column of remarks on fish."""
    texts = records.linked(column.shared.cells).take(rows).tally()
    return bool(texts) and all(map(says_failed, texts))


def _spellings(records: Records, column: NamedColumn, name: str, of_sample: bool) -> list[Cells]:
    """Return the column as it was understood ("F", 5) and as it was written ("Female", "May")."""
    spellings = [column.cells(records, of_sample)]
    owners = [part for part in records.parts if part.table.find(name) or column.role in part.roles]
    if owners:
        header = owners[0].table.find(name) or owners[0].header(column.role)
        written = records.linked(records.shared(header).cells)
        spellings.append(filled_within(records.sample, written) if of_sample else written)
    namesakes = find_namesakes(records) if column.role == "water" else None
    if namesakes and namesakes.header == column.header:
        spellings.append(namesakes.told_apart(spellings[0]))
    return spellings


def _aged_in_dropped_places(records: Records, dropped: Bools, is_aged: Bools) -> Bools:
    """Return the aged fish of the waters, samples or days of which no catch is left."""
    is_catch = records.is_for("catch") & (records.is_fish() | records.stands_for_sample)
    clues = [*records.shared_role("water"), *records.shared_role("sample")]
    clues += [records.derived(name) for name in ("year", "date", "gear")]
    is_gone = np.zeros(len(records), bool)
    for clue in clues:
        codes = records.linked(clue.cells).codes
        gone = np.setdiff1d(codes[is_catch & dropped], codes[is_catch & ~dropped])
        is_gone |= is_aged & np.isin(codes, gone[gone > 0])
    return is_gone
