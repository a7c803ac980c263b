"""Read each sample's effort, from one column or several, and doubt what is implausible."""

import re

import numpy as np
import pandas as pd

from yearclass.arrays import Bools
from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.options.headers import unit_named
from yearclass.options.reading import ReadOptions
from yearclass.survey.cells import Cells, combine, counted, first_rows, label_key, listed, name_key
from yearclass.survey.log import KEPT, Journal
from yearclass.survey.parsing.numbers import CLOCK, WHOLE_MINUTES
from yearclass.survey.records import Records
from yearclass.survey.survey_table import SurveyTable
from yearclass.survey.values.effort_columns import (
    NEXT_UNIT,
    added_times,
    compare_times,
    is_shocking,
    multiply_by_nets,
    unpack_times,
)
from yearclass.survey.values.measures import clean_numbers, stated_unit
from yearclass.survey.vocabulary import role_of
from yearclass.units import HOURS_PER

UNSTATED_EFFORT = "unit of effort"
ODD_EFFORT = 15
"""Times, or parts of, a gear's usual effort. A slip of unit makes it 60."""
LONGEST_RUN_HOURS = 4
"""Electrofishing runs take minutes; nets are left for a night."""
_LIKELY_HOURS = (0.01, 150)  # from half a minute's shocking to a net left for six days
_PLURAL = re.compile("(?i)^(lift|haul|tow|set|net)s$")
_NETTING = re.compile("(?i)net|trap|fyke|gill|hoop|line|soak|angl|creel").search


def read_efforts(parts: list[SurveyTable], options: ReadOptions, journal: Journal) -> None:
    """Set each part's ``effort`` and ``effort_unit``, with times in hours."""
    timed = [part for part in parts if "effort" in part.roles]
    if options.effort_unit and not timed:
        journal.warnings.append(
            Note.caution(
                "effort_unit_unused",
                "{--effort-unit:{given}} was not used, as no effort column was found. If there is "
                "one, give {--column:effort=NAME}.",
                given=options.effort_unit,
            )
        )
    for part in timed:
        _read_effort(part, "effort" in options.columns, journal)
        _convert_effort(part, options, journal)
        if "nets" in part.roles:
            multiply_by_nets(part, "nets" in options.columns, journal)
    if timed and not any("nets" in part.roles for part in timed):
        journal.warnings += [
            Note.caution(
                "nets_apart_from_effort",
                "{file}: '{header}' was not used. If effort is that of one net, put the number "
                "of nets in the same table as the effort.",
                file=part.name,
                header=header,
            )
            for part in parts
            for header in part.table.columns
            if part not in timed and options.columns.get("nets", "").casefold() != "none"
            if role_of(header) == "nets"
        ]


def _singular(unit: str) -> str:
    return _PLURAL.sub(lambda word: word[1].lower(), unit)


def _effort_unit(text: str) -> str:
    if re.fullmatch("(net|trap)?nights?|nn", name_key(text)):
        return "net-night"
    return unit_named(text, "effort") or (" ".join(text.split()) if label_key(text) else "")


def _read_effort(part: SurveyTable, is_named: bool, journal: Journal) -> None:
    """Set ``effort`` as written and the unit that its cell, row or header states."""
    own, header_unit = Cells.constant("", len(part)), Cells.constant("", len(part))
    pieces, effort = added_times(part, is_named)
    others = [header for header in part.roles["effort"] if header not in pieces]
    if pieces:
        unit = Cells.constant(stated_unit(pieces[0], "effort"), len(part))
        own = own.where(~np.isnan(effort), unit)
        part.roles["effort"] = [*pieces, *others]
        journal.notes.append(
            Note.remark(
                "times_added",
                "{file}: {columns} were added together.",
                file=part.name,
                columns=" and ".join(map(repr, pieces)),
            )
        )
    for header in others:
        numbers = clean_numbers(part, header, "effort", journal)
        unpack_times(part, header, numbers, journal)
        if (~np.isnan(effort + numbers.values)).any():
            units = header_unit.where(own.filled, own)
            hours = effort * units.each(lambda unit: HOURS_PER.get(unit, np.nan), float)
            other = numbers.values * HOURS_PER.get(stated_unit(header, "effort"), np.nan)
            compare_times(part, header, hours, other, journal)
        gaps = np.isnan(effort) & ~np.isnan(numbers.values)
        if not gaps.any() and header != part.header("effort"):
            part.roles["effort"].remove(header)
        effort[gaps] = numbers.values[gaps]
        own = own.where(gaps, numbers.units)
        stated = Cells.constant(_singular(stated_unit(header, "effort")), len(part))
        header_unit = header_unit.where(gaps, stated)
    in_row = part.cells("effort_unit").renamed(_singular)
    part.values["effort"], part.labels["effort_clock"] = effort, own
    own = own.where(own.each(lambda unit: unit in ("", CLOCK, WHOLE_MINUTES)), in_row)
    part.labels["effort_unit"] = own.renamed(_effort_unit)
    part.labels["effort_header_unit"] = header_unit.renamed(_effort_unit)


def _convert_effort(part: SurveyTable, options: ReadOptions, journal: Journal) -> None:
    """Settle the unit of each row's effort, and turn times into hours."""
    effort, own = part.values["effort"], part.labels["effort_unit"]
    stated, given = part.labels["effort_header_unit"], _given_units(part, options.effort_unit)
    has_effort = ~np.isnan(effort)
    is_given = given.filled & ~own.filled & has_effort
    is_overruled = is_given & stated.filled
    if (
        is_overruled.any()
        and (given.renamed(_singular).array() != stated.array())[is_overruled].any()
    ):
        journal.warnings.append(
            Note.caution(
                "effort_unit_overrules",
                "{file}: {--effort-unit:{given}} was used, although the header is "
                "'{effort_header}'.",
                file=part.name,
                given=options.effort_unit,
                effort_header=part.header("effort"),
            )
        )
    if given.filled.any() and not is_given.any():
        rows = given.filled & has_effort
        if (given.take(rows).array() != own.take(rows).array()).any():
            journal.warnings.append(
                Note.caution(
                    "effort_unit_overruled",
                    "{file}: {--effort-unit:{given}} was not used, as the file states the unit of "
                    "every row.",
                    file=part.name,
                    given=options.effort_unit,
                )
            )
    units = stated.where(is_given, given).where(own.filled, own)
    written = part.labels.pop("effort_clock")
    is_stored = written.each(WHOLE_MINUTES.__eq__)
    is_typed = _typed_as_minutes(part, is_stored, units, journal)
    units = units.where(is_stored & ~is_typed, Cells.constant("h", len(part)))
    units = units.where(is_typed & units.filled, Cells.constant("min", len(part)))
    is_clock = written.each(CLOCK.__eq__) | is_typed
    if (is_clock & ~units.each(lambda unit: unit in ("min", "h"))).any():
        row = int(np.argmax(is_clock))
        raise InputError(
            Note.problem(
                "clock_open",
                "{place}: '{cell}' could be minutes and seconds or hours and minutes. Give "
                "{--effort-unit:min} or h.",
                place=part.table.place(row, part.header("effort")),
                cell=part.cells("effort")[row],
            )
        )
    is_unstated = has_effort & ~units.filled
    if is_unstated.any():
        journal.warnings.append(
            Note.caution(
                "effort_without_unit",
                "Effort ('{effort_header}') has no unit, so catch rates are per unit as written. "
                "Give {--effort-unit} s, min, h or a label such as net-night.",
                effort_header=part.header("effort"),
            )
        )
        units = units.where(is_unstated, Cells.constant(UNSTATED_EFFORT, len(part)))
    elif is_given.any() and "=" not in (options.effort_unit or ""):
        gears = [gear for gear in part.label("gear").take(is_given).unified().tally() if gear]
        if len(gears) > 1:
            journal.warnings.append(
                Note.caution(
                    "one_effort_unit",
                    "One effort unit was used for every gear ({gears}). If they differ, give "
                    "{--effort-unit:{first}=UNIT, {second}=UNIT}.",
                    gears=listed(gears),
                    first=gears[0],
                    second=gears[1],
                )
            )
    how = "given" if is_given.any() else "from each row" if own.filled.any() else "from the header"
    shown = listed(units.take(has_effort).tally())
    part.units["effort"] = (shown, "not stated" if is_unstated.any() else how)
    part.values["effort"] = effort * units.each(lambda unit: HOURS_PER.get(unit, 1.0), float)
    hours = part.values["effort"][has_effort & units.each(HOURS_PER.__contains__)]
    if len(hours) and not _LIKELY_HOURS[0] <= np.median(hours) <= _LIKELY_HOURS[1]:
        journal.warnings.append(
            Note.caution(
                "implausible_effort",
                "{file}: with '{effort_header}' in {shown}, a usual sample took {hours:.3g} "
                "hours. If that is wrong, give {--effort-unit}.",
                file=part.name,
                effort_header=part.header("effort"),
                shown=shown,
                hours=np.median(hours),
            )
        )
    else:
        _warn_of_long_runs(part, units, journal)
    part.labels["effort_unit"] = units.renamed(lambda unit: "h" if unit in HOURS_PER else unit)


def _typed_as_minutes(part: SurveyTable, is_stored: Bools, units: Cells, journal: Journal) -> Bools:
    """Return the rows where 15:00 was typed for 15 minutes, and stored as 15:00:00.

    Such times are far too long for a run, while a true 0:30:00 or 1:15:00 is not.
    """
    hours, header = part.values["effort"], part.header("effort")
    is_netting = part.label("gear").each(_NETTING) | bool(_NETTING(header))
    in_minutes, is_unstated = units.each(lambda unit: unit in ("min", "s")), ~units.filled
    is_typed = is_stored & (in_minutes | (is_unstated & ~is_netting))
    longest = LONGEST_RUN_HOURS / 2 if ":" in header else LONGEST_RUN_HOURS
    if not is_typed.any() or np.median(hours[is_typed]) <= longest:
        return np.zeros(len(part), bool)
    row = int(np.argmax(is_typed))
    if in_minutes[row]:
        journal.add(
            Note.remark(
                "clock_as_minutes",
                "{file}: '{header}' is not in hours, so {cell} was read as {minutes:.3g} minutes.",
                file=part.name,
                header=header,
                cell=part.cells("effort")[row],
                minutes=hours[row],
            )
        )
    is_doubtful = is_typed & is_unstated & ~is_shocking(part)
    if is_doubtful.any():
        journal.add(
            Note.caution(
                "clock_as_hours",
                "{file}: {cell} in '{header}' was read as hours. If it was typed as minutes and "
                "seconds, give {--effort-unit:min}.",
                file=part.name,
                header=header,
                cell=part.cells("effort")[np.argmax(is_doubtful)],
            )
        )
    return is_typed & ~is_doubtful


def _given_units(part: SurveyTable, text: str | None) -> Cells:
    if not text or "=" not in text:
        return Cells.constant(_effort_unit(text or ""), len(part))
    pairs = [piece.partition("=") for piece in re.split("[,;]", text)]
    units = {name_key(gear): _effort_unit(unit.strip()) for gear, _, unit in pairs}
    gears = part.label("gear")
    if not any(name_key(gear) in units for gear in gears.tally() if gear):
        raise InputError(
            Note.problem(
                "no_such_gear",
                "{--effort-unit:{text}}: {file} has none of these gears (it has {gears}).",
                text=text,
                file=part.name,
                gears=listed(filter(None, gears.tally())) or "no gear column",
            )
        )
    return gears.renamed(lambda gear: units.get(name_key(gear), ""))


def _warn_of_long_runs(part: SurveyTable, units: Cells, journal: Journal) -> None:
    """Only nets fish for many hours, and their time is seldom kept in minutes."""
    hours, header = part.values["effort"], part.header("effort")
    is_time = units.each(HOURS_PER.__contains__)
    is_long = is_time & (hours > LONGEST_RUN_HOURS)
    if not is_long.any():
        return
    names = " ".join([header, *part.roles.get("sample", []), *part.roles.get("nets", [])])
    is_netting = part.label("gear").each(_NETTING) | bool(_NETTING(names))
    is_run = is_time & (is_shocking(part) | (units.each("min".__eq__) & ~is_netting))
    is_long &= is_run
    if is_long.sum() > (is_run & (hours > 0)).sum() / 2:
        firsts = is_long & (np.diff(hours, prepend=np.nan) != 0)
        journal.suspect(part.table, header, firsts, "too long for a run", KEPT)
        unit = units[np.argmax(is_long)]
        journal.warnings.append(
            Note.caution(
                "long_runs",
                "{file}: with '{header}' in {unit}, a usual sample took {hours:.3g} hours, which "
                "suits a net but not electrofishing. If the unit is wrong, so are all catch "
                "rates: give {--effort-unit:{smaller_unit}}.",
                file=part.name,
                header=header,
                unit=unit,
                hours=np.median(hours[is_long]),
                smaller_unit=NEXT_UNIT.get(unit, "UNIT"),
            )
        )


def screen_effort(records: Records, journal: Journal) -> None:
    """List the samples whose time is far from what is usual for their gear."""
    effort, units = records.value("effort"), records.labels["effort_unit"]
    is_time = units.each(lambda unit: unit in ("h", UNSTATED_EFFORT))
    rows = np.flatnonzero(records.stands_for_sample & (effort > 0) & is_time)
    if not len(rows):
        return
    rows = rows[first_rows(pd.factorize(records.sample[rows])[0])]
    gears = combine([records.labels["gear"].codes[rows], units.codes[rows]], len(rows))
    usual = pd.Series(effort[rows]).groupby(gears).quantile(0.5, interpolation="lower").to_numpy()
    ratio = effort[rows] / usual[gears]
    is_odd = (ratio > ODD_EFFORT) | (ratio < 1 / ODD_EFFORT)
    if not is_odd.any():
        return
    odd = rows[is_odd]
    odd = np.where(records.link[odd] >= 0, records.link[odd], odd)
    problem = "far from the usual effort; is it in another unit?"
    records.suspect(journal, "effort", np.isin(np.arange(len(records)), odd), problem, KEPT)
    journal.warnings.append(
        Note.caution(
            "odd_efforts",
            "{samples} with an effort far from the usual for the gear (first: {place}, at "
            "{ratio:.3g} times). If that is another unit, catch rates are wrong: mend the cells, "
            "or write the unit in them, as in '0.5 h'.",
            samples=counted(len(odd), "sample"),
            place=records.place(odd[0]),
            ratio=ratio[is_odd][0],
        )
    )
