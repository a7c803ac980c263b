"""Read the numbers of each fish: length, weight and age, still in the file's units."""

import numpy as np

from yearclass.arrays import Bools, Floats
from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.options.headers import Kind, unit_named
from yearclass.survey.cells import Cells, counted
from yearclass.survey.columns.roles import kind_of
from yearclass.survey.log import Journal
from yearclass.survey.parsing import numbers as written
from yearclass.survey.parsing.numbers import Numbers, read_numbers
from yearclass.survey.survey_table import (
    SurveyTable,
)
from yearclass.survey.values.ages import mention_other_ages, settle_plus_ages
from yearclass.survey.values.species import NO_FISH
from yearclass.survey.vocabulary import meaning_of, parts_of_an_inch, survey_unit_in, words_of

AS_MISSING = "read as missing"
LARGEST = {"age": 200, "count": 1e9, "length": 1e6, "weight": 1e9, "effort": 1e12, "": 1e9}
"""Beyond these a value is never kept, whatever its unit."""


def stated_unit(header: str, quantity: str) -> str:
    """Return the unit that a header states, or nothing."""
    meaning = meaning_of(header)
    return (
        meaning.unit if meaning and meaning.role == quantity else survey_unit_in(header, quantity)
    )


def clean_numbers(part: SurveyTable, header: str, quantity: str, journal: Journal) -> Numbers:
    """Read a column, listing each cell that is not a plain number and making codes missing."""
    table = part.table
    numbers = read_numbers(table, header, quantity)
    values, kinds = numbers.values, numbers.kinds
    unreadable = kinds == written.UNREADABLE
    if unreadable.sum() > max(np.isfinite(values).sum(), 0):
        row, role = int(np.argmax(unreadable)), quantity or "radii"
        raise InputError(
            Note.problem(
                "not_numbers",
                "{place}: '{cell}' is not a number, nor is most of the column. Name the right one "
                "with {--column:{role}=NAME}, or ignore it with {--column:{role}=none}.",
                place=table.place(row, header),
                cell=table.columns[header][row],
                role=role,
            )
        )

    def drop(rows: Bools, problem: str) -> None:
        journal.suspect(table, header, rows, problem, AS_MISSING)
        values[rows] = np.nan

    drop(unreadable, "not a number")
    journal.suspect(table, header, kinds == written.DOUBTFUL, "marked as doubtful", "number kept")
    is_range, is_plus = kinds == written.RANGE, kinds == written.PLUS
    if quantity == "age":
        drop(is_range, "a range of ages")
        if header != part.header("age"):
            drop(kinds == written.OVER, "only a lower limit")
    elif quantity == "length" and (is_range.sum() > np.isfinite(values).sum() / 2):
        journal.notes.append(
            Note.remark(
                "bin_midpoints",
                "{file}: each length bin was read as its midpoint.",
                file=part.name,
            )
        )
        journal.suspect(table, header, is_plus, "an open bin", "lower limit used")
    else:
        journal.suspect(table, header, is_range, "a range", "midpoint used")
        journal.suspect(table, header, is_plus, "only a lower limit", "number kept")
    drop(is_missing_code(values, quantity), "a code for a missing value")
    drop(values < 0, "below zero")
    drop(values > LARGEST[quantity], "impossibly large")
    if quantity in ("length", "weight", "effort", "") and (values == 0).any():
        is_zero = values == 0
        values[is_zero] = np.nan
        if quantity:
            is_fish = part.label("species").each(lambda name: name not in ("", NO_FISH))
            journal.suspect(
                table, header, is_zero & (is_fish | (quantity == "effort")), "zero", AS_MISSING
            )
    return numbers


def is_missing_code(values: Floats, quantity: str) -> Bools:
    """Nines are a code where they are negative, or stand apart from every real value."""
    codes = np.isin(values, (-9, -99, -999, -9999, -99999, 99999, 999999, 9999999))
    nines = (99, 999, 9999) if quantity == "age" else (99.9, 99.99, 999, 999.9, 9999, 9999.9)
    is_nines = np.isin(values, nines)
    if is_nines.any():
        largest = np.max(values, where=~is_nines & ~codes & ~np.isnan(values), initial=0)
        for value in np.unique(values[is_nines]):
            rows = values == value
            # One lone 999 could be a big fish; several just above the rest could not.
            is_apart = value > largest * (1.5 if rows.sum() < 3 else 1.05)
            is_piled = rows.sum() >= 5 + 3 * (np.abs(values / value - 1) < 0.05)[~rows].sum()
            if is_apart or (is_piled and value >= 999):
                codes |= rows
    return codes


def read_measures(part: SurveyTable, journal: Journal) -> None:
    """Set ``length``, ``weight`` and ``age``, and the units that rows state."""
    for quantity in ("length", "weight"):
        if quantity in part.roles:
            _read_size(part, quantity, journal)
    if "age" in part.roles:
        ages = clean_numbers(part, part.header("age"), "age", journal)
        settle_plus_ages(part, ages, journal)
        part.values["age"] = ages.values
    for header in part.roles.get("readers", []):
        part.readings[header] = clean_numbers(part, header, "age", journal).values
    if "age" in part.roles:
        mention_other_ages(part, journal)
    _warn_of_length_type(part, journal)
    if part.readings and "age" not in part.roles and "length" in part.roles:
        journal.warnings.append(
            Note.caution(
                "no_final_age",
                "{file} has ages by several readers or structures but no final age. For growth "
                "and mortality, choose one, as in {--column:age={readers_header}}.",
                file=part.name,
                readers_header=part.header("readers"),
            )
        )


def _read_size(part: SurveyTable, quantity: str, journal: Journal) -> None:
    header, *twins = part.roles[quantity]
    numbers = clean_numbers(part, header, quantity, journal)
    values, units = numbers.values, numbers.units
    if f"{quantity}_unit" in part.roles:
        cells = part.cells(f"{quantity}_unit")
        named = cells.renamed(lambda text: unit_named(text, quantity) or "")
        is_unknown = cells.filled & ~named.each(bool) & ~np.isnan(values)
        if is_unknown.any():
            row = int(np.argmax(is_unknown))
            place = part.table.place(row, part.header(f"{quantity}_unit"))
            raise InputError(f"{place}: '{cells[row]}' is not a unit of {quantity}. Mend the cell.")
        units = units.where(~units.each(bool), named)
    if quantity == "length" and _add_fractions(part, values, journal):
        units = units.where(~units.filled, Cells.constant("in", len(part)))
    for twin in twins:
        other, unit = read_numbers(part.table, twin, quantity).values, stated_unit(twin, quantity)
        is_whole = not (values % 1 > 0).any() and not (other >= 16).any()
        if (stated_unit(header, quantity), unit) == ("lb", "oz") and is_whole:
            values = np.nan_to_num(values) + np.nan_to_num(np.maximum(other, 0)) / 16
            values[values == 0] = np.nan
            journal.notes.append(
                Note.remark(
                    "ounces_added",
                    "{file}: '{header}' and '{twin}' were added together.",
                    file=part.name,
                    header=header,
                    twin=twin,
                )
            )
            continue
        gaps = (numbers.kinds == written.BLANK) & np.isnan(values) & (other > 0)
        gaps &= ~is_missing_code(other, quantity) & (other < LARGEST[quantity])
        values = np.where(gaps, other, values)
        units = units.where(gaps, Cells.constant(unit, len(part)))
        filling = f"used only in the {counted(gaps.sum(), 'row')} where that is blank"
        use = filling if gaps.any() else "not used"
        journal.notes.append(
            Note.remark(
                "second_unit",
                "{file}: {quantity} is taken from '{header}'; '{twin}' is {use}.",
                file=part.name,
                quantity=quantity,
                header=header,
                twin=twin,
                use=use,
            )
        )
    part.values[quantity], part.labels[f"{quantity}_unit"] = values, units


def _add_fractions(part: SurveyTable, lengths: Floats, journal: Journal) -> bool:
    """Add a column of eighths, or other parts of an inch, to whole inches."""
    main = part.header("length")
    for header in part.table.columns:
        per_inch = parts_of_an_inch(header)
        if not per_inch or header == main:
            continue
        numbers = read_numbers(part.table, header)
        if not (numbers.values > 0).any():
            continue
        fraction = np.nan_to_num(numbers.values) / per_inch
        is_bad = (fraction < 0) | (fraction >= 1) | (numbers.kinds == written.UNREADABLE)
        unit = stated_unit(main, "length")
        is_inches = unit == "in" or (not unit and per_inch in (8, 16))
        if is_inches and not (lengths % 1 > 0).any() and is_bad.mean() < 0.05:
            lengths += np.where(is_bad, 0, fraction)
            journal.suspect(part.table, header, is_bad, "not a part of an inch", "not added")
            journal.notes.append(
                Note.remark(
                    "fractions_added",
                    "{file}: '{main}' and '{header}' were added together.",
                    file=part.name,
                    main=main,
                    header=header,
                )
            )
            return True
        if unit != "mm":
            journal.warnings.append(
                Note.caution(
                    "fractions_not_added",
                    "{file}: '{header}' was not added to '{main}', as the two are not plainly "
                    "whole inches and their parts. If it is part of the length, join the columns.",
                    file=part.name,
                    header=header,
                    main=main,
                )
            )
    return False


def _warn_of_length_type(part: SurveyTable, journal: Journal) -> None:
    header = part.header("length")
    kind = kind_of(header)
    if kind in (Kind.FORK, Kind.STANDARD):
        journal.warnings.append(
            Note.caution(
                "not_total_length",
                "Lengths are {kind} lengths (column '{header}'), used as they are. Published size "
                "categories and standard weights, and most length limits, are in total length.",
                kind=kind.value,
                header=header,
            )
        )
    elif kind is Kind.BIN:
        journal.warnings.append(
            Note.caution(
                "length_groups",
                "Lengths come from length groups (column '{header}'), so they are only as fine as "
                "the groups. A group written as one number is taken as that length.",
                header=header,
            )
        )
    elif header:
        for other, cells in part.table.columns.items():
            if kind_of(other) in (Kind.FORK, Kind.STANDARD):
                lacking = (cells.filled & np.isnan(part.values["length"])).sum()
                text = "{file}: '{header}' is the length, not '{other}'."
                if lacking:
                    text += " {lacking:,} fish with only the latter count as unmeasured."
                grade = Note.caution if lacking > len(part) / 20 else Note.remark
                journal.add(
                    grade(
                        "second_length",
                        text,
                        file=part.name,
                        header=header,
                        other=other,
                        lacking=lacking,
                    )
                )
    elif part.purpose == "catch":
        used = {name for headers in part.roles.values() for name in headers}
        spare = [h for h in part.table.columns if h not in used and not meaning_of(h)]
        spare = [h for h in spare if not {"count", "number"} & set(words_of(h))]
        spare = [h for h in spare if len(written.first_numbers(part.table.columns[h])[0])]
        grade = Note.caution if spare else Note.remark
        journal.add(
            grade(
                "no_length_column",
                "{file} has no length column that is recognised. If it has lengths, name them "
                "with {--column:length=NAME}.",
                file=part.name,
            )
        )
