"""How many fish each row stands for: one, many, none, a rate, or an unknown number."""

import re

import numpy as np

from yearclass.arrays import Bools, Floats
from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.options.headers import Kind
from yearclass.options.reading import ReadOptions
from yearclass.survey.cells import listed
from yearclass.survey.columns.reshape import CELL_COUNTS
from yearclass.survey.columns.roles import kind_of
from yearclass.survey.log import Journal
from yearclass.survey.parsing.numbers import first_numbers
from yearclass.survey.survey_table import (
    EMPTY_SAMPLE,
    NO_COUNT,
    NO_FISH_ROW,
    NO_SPECIES,
    ZERO_COUNT,
    SurveyTable,
)
from yearclass.survey.values.measures import clean_numbers
from yearclass.survey.values.species import NO_FISH

_RATE = re.compile(
    r"(?i)cpu?e|c/f|(?<![a-z])(rate|per)(?![a-z])|percent|%|proportion|density"
    r"|/ ?(h|min|net|nn|lift|k?m)"
)
_ROW_LEFT_OUT = "row left out"


def read_counts(part: SurveyTable, options: ReadOptions, journal: Journal) -> None:
    """Set ``count`` and ``is_rate``, and set aside the rows that hold no fish."""
    header, is_measured = part.header("count"), part.is_measured()
    count = np.full(len(part), np.nan)
    if header:
        count = clean_numbers(part, header, "count", journal).values
        if "count" not in options.columns:
            _refuse_repeated_totals(part, count)
        _mark_rates(part, count, journal)
    is_blank = np.isnan(count)
    is_binned = "length" not in part.roles or kind_of(part.header("length")) is Kind.BIN
    is_tally = header == CELL_COUNTS or (bool(header) and is_binned)

    species = part.labels["species"]
    is_nameless = ~species.each(bool)
    is_none = species.each(NO_FISH.__eq__) | (is_nameless & ~is_measured & ~(count > 0))
    is_zero = _zero_rows(part, count, is_tally, is_none, journal)
    _set_aside_fishless(part, is_none, is_zero, journal)
    if "species" not in part.roles:
        _set_aside_bare(part, is_blank & ~is_measured, journal)
    if header:
        # Words such as "many" say that there were fish, and not that there was one.
        is_unknown = is_blank & (is_tally | (part.cells("count").filled & ~is_measured))
        _set_aside_unknown(part, is_unknown & part.is_open(), journal)
        is_one = is_blank & ~is_measured & part.is_open()
        journal.suspect(
            part.table, header, is_one, "no count or measurement", "counted as one fish"
        )
    part.values["count"] = np.where(is_blank, 1.0, count)


def _mark_rates(part: SurveyTable, count: Floats, journal: Journal) -> None:
    """Catch per effort tells nothing of how many fish were seen, even in whole numbers."""
    header = part.header("count")
    says_rate = kind_of(header) is Kind.RATE or bool(_RATE.search(header))
    if header == CELL_COUNTS and "effort" not in part.roles:
        says_rate = any(_RATE.search(cell) for row in part.table.titles for cell in row)
    if says_rate or (count % 1 > 0).mean() > 0.1:  # A few may be shares of a subsample.
        part.values["is_rate"] = np.ones(len(part))
    if says_rate and "effort" in part.roles and (first_numbers(part.cells("effort"))[0] != 1).any():
        journal.add(
            Note.caution(
                "rates_beside_effort",
                "{file}: '{header}' is a rate already, so it was not divided by '{effort}'. For "
                "catch rates, name the numbers of fish with {--column:count=NAME}.",
                file=part.name,
                header=header,
                effort=part.header("effort"),
            )
        )
        for role in ("effort", "effort_unit", "nets"):
            part.roles.pop(role, None)


def _zero_rows(
    part: SurveyTable, count: Floats, is_tally: bool, is_none: Bools, journal: Journal
) -> Bools:
    """Return the rows whose count of 0 means no fish. Where it means one, mend `count`."""
    header, is_zero, is_measured = part.header("count"), count == 0, part.is_measured()
    if is_tally and "age" in part.roles and "length" not in part.roles:
        return is_zero & np.isnan(part.values["age"])  # A missing year class is data.
    if is_tally:
        return is_zero
    if is_zero[is_measured].sum() > is_measured.sum() / 2:
        # Measured fish are counted by their rows, and the column adds the unmeasured.
        count[is_zero & is_measured] = 1
        journal.add(
            Note.remark(
                "zero_counts_as_one",
                "{file}: a measured fish whose '{header}' is 0 counts as one.",
                file=part.name,
                header=header,
            )
        )
        return is_zero & ~is_measured
    is_odd = is_zero & is_measured & ~is_none
    journal.suspect(part.table, header, is_odd, "a measured fish with a count of 0", _ROW_LEFT_OUT)
    return is_zero


def _set_aside_fishless(
    part: SurveyTable, is_none: Bools, is_zero: Bools, journal: Journal
) -> None:
    table, header = part.table, part.header("species")
    journal.suspect(
        table, header, is_none & part.is_measured(), "no fish, yet measured", _ROW_LEFT_OUT
    )
    has_samples = part.purpose == "catch" and {"sample", "effort", "date"} & set(part.roles)
    part.set_aside(EMPTY_SAMPLE if has_samples else NO_FISH_ROW, is_none)
    part.set_aside(ZERO_COUNT, is_zero)
    if header:
        is_nameless = ~part.labels["species"].each(bool) & ~is_none & ~is_zero
        part.set_aside(NO_SPECIES, is_nameless)
        journal.suspect(table, header, is_nameless, "a fish with no species", _ROW_LEFT_OUT)


def _set_aside_bare(part: SurveyTable, has_no_number: Bools, journal: Journal) -> None:
    """With no species column, only something written of a fish shows that there was one."""
    has_samples = part.purpose == "catch" and bool({"sample", "effort"} & set(part.roles))
    signs = ("length", "weight", "age", "fish_id", "sex") if has_samples else tuple(part.roles)
    if has_samples and "count" in part.roles and not set(signs) & set(part.roles):
        return  # In a table of totals, a blank is an unknown catch.
    is_written = [part.cells(role).filled for role in (*signs, "count")]
    is_bare = has_no_number & ~np.any(is_written, axis=0)
    part.set_aside(EMPTY_SAMPLE if has_samples else NO_FISH_ROW, is_bare)
    if is_bare.any():
        journal.add(
            Note.remark(
                "bare_rows",
                "{file}: a row with no measurement or count is not a fish.",
                file=part.name,
            )
        )


def _set_aside_unknown(part: SurveyTable, is_unknown: Bools, journal: Journal) -> None:
    if not is_unknown.any():
        return
    part.set_aside(NO_COUNT, is_unknown)
    journal.suspect(part.table, part.header("count"), is_unknown, "no count", _ROW_LEFT_OUT)
    effects = []
    if {"sample", "effort"} & set(part.roles):
        effects.append("their samples are left out of the species' catch rate")
    if "age" in part.roles and "length" not in part.roles:
        effects.append("their ages are left out of the catch curve")
    journal.add(
        Note.caution(
            "unknown_counts",
            "{file}: an unknown count is not a zero (row {rows}), so {effects}. Write 0 where "
            "none were caught.",
            file=part.name,
            rows=listed(np.unique(part.table.rows[is_unknown])),
            effects=effects or ["those fish are missing from every result"],
        )
    )


def _refuse_repeated_totals(part: SurveyTable, count: Floats) -> None:
    """A sample's total, copied onto the row of each of its fish, would square the catch."""
    if "length" not in part.roles or (count > 2).sum() < max(5, len(count) / 2):
        return
    starts = np.flatnonzero(np.diff(count, prepend=np.nan) != 0)
    runs = np.diff(starts, append=len(count))
    if (
        runs[(runs > 2) & (count[starts] > 2) & (count[starts] >= runs / 2)].sum()
        > 0.7 * (count > 2).sum()
    ):
        header = part.header("count")
        raise InputError(
            Note.problem(
                "repeated_totals",
                "{file}: '{header}' repeats down the rows like a sample's total, not like the "
                "number of fish in each row. Give {--column:count=none} to count each row as one "
                "fish, or {--column:count={header}} to use it.",
                file=part.name,
                header=header,
            )
        )
