"""Effort that takes several columns: hours and minutes, the same time twice, nets and nights."""

import re

import numpy as np

from yearclass.arrays import Bools, Floats
from yearclass.notes import Note
from yearclass.options.headers import unit_named
from yearclass.survey.cells import combine, counted, name_key
from yearclass.survey.log import Journal
from yearclass.survey.parsing.numbers import Numbers, read_numbers
from yearclass.survey.survey_table import SurveyTable
from yearclass.survey.values.measures import AS_MISSING, clean_numbers, stated_unit
from yearclass.survey.vocabulary import meaning_of, packed_time
from yearclass.units import HOURS_PER

NEXT_UNIT = {"h": "min", "min": "s"}
_SHOCKING = re.compile("(?i)electr|shock|boom|pedal|backpack|(?<![a-z])b?ef(?![a-z])").search


def added_times(part: SurveyTable, is_named: bool) -> tuple[list[str], Floats]:
    """Return the columns that hold the pieces of one time, and their sum in the first's unit.

    Pieces are whole hours beside minutes under 60, or whole minutes beside seconds under 60. The
    same time given twice never looks so, as one hour is then 60 minutes.
    """
    headers, order = part.roles["effort"], list(part.table.columns)
    by_unit = {stated_unit(header, "effort"): header for header in reversed(headers)}

    def values(header: str) -> Floats:
        numbers = read_numbers(part.table, header, "effort").values
        return np.where((numbers >= 0) & (numbers < 9999), numbers, np.nan)

    for unit in NEXT_UNIT:
        if unit not in by_unit:
            continue
        pieces, scale = [by_unit[unit]], 1
        total = last = values(pieces[0])
        while unit := NEXT_UNIT.get(unit, ""):
            # "Min" and "Sec" are times only straight after a larger unit.
            after = order[order.index(pieces[-1]) + 1 :][:1]
            beside = [h for h in after if unit_named(h, "effort") == unit and not is_named]
            header = by_unit.get(unit) or next(iter(beside), "")
            if not header:
                break
            ranks = {m.rank if (m := meaning_of(h)) else -1 for h in (header, pieces[-1])}
            rest = values(header)
            is_both = ~np.isnan(last + rest)
            fits = is_both.any() and np.mean(((last % 1 == 0) & (rest < 60))[is_both]) > 0.9
            if not fits or not (is_named or header in after or len(ranks) == 1):
                break
            pieces, scale, last = [*pieces, header], scale * 60, rest
            total = np.nan_to_num(total) + np.nan_to_num(rest) / scale
        if len(pieces) > 1 and headers[0] in pieces:
            return pieces, np.where(total > 0, total, np.nan)
    return [], np.full(len(part), np.nan)


def unpack_times(part: SurveyTable, header: str, numbers: Numbers, journal: Journal) -> None:
    """Under "min.sec" make 10.30 ten and a half, and under "hhmm" make 130 one and a half."""
    packed = packed_time(header)
    if not packed:
        return
    is_bare = ~numbers.units.each(bool)
    whole, rest = np.divmod(np.round(numbers.values * 100 / packed[1], 6), 100)
    is_bad = is_bare & (rest >= 60)
    journal.suspect(part.table, header, is_bad, "more than 59 minutes or seconds", AS_MISSING)
    numbers.values[is_bare] = np.where(is_bad, np.nan, whole + rest / 60)[is_bare]


def compare_times(
    part: SurveyTable, header: str, hours: Floats, other: Floats, journal: Journal
) -> None:
    """Say whether a second column gives the same time in another unit."""
    main = part.header("effort")
    step = max(HOURS_PER.get(stated_unit(h, "effort"), 0) for h in (main, header))
    differs = np.abs(hours - other) > np.clip(step, 0.02 * hours, 0.2 * hours)
    text = Note.remark(
        "second_effort",
        "{file}: where both are filled, effort is taken from '{main}', not '{header}'.",
        file=part.name,
        main=main,
        header=header,
    )
    if differs.any():
        journal.suspect(part.table, header, differs, f"not the time in '{main}'", "not used")
        journal.warnings.append(
            Note.caution(
                "efforts_differ",
                "{text} They differ in {rows}: choose with {--column:effort=NAME}, or put the "
                "whole effort in one column.",
                text=text,
                rows=counted(differs.sum(), "row"),
            )
        )
    else:
        journal.notes.append(text)


def is_shocking(part: SurveyTable) -> Bools:
    """Return the rows whose gear, or the header of whose effort, says electrofishing."""
    return part.label("gear").each(_SHOCKING) | bool(_SHOCKING(part.header("effort")))


def multiply_by_nets(part: SurveyTable, is_named: bool, journal: Journal) -> None:
    """Three nets for two nights are six net-nights, unless the effort already says so."""
    header, main, effort = part.header("nets"), part.header("effort"), part.values["effort"]
    nets = clean_numbers(part, header, "", journal).values
    if not (nets > 1).any():
        return
    if not is_named and re.search("(net|trap)(night|hour|hr|day)", name_key(main)):
        journal.notes.append(
            Note.remark(
                "nets_allowed_for",
                "{file}: '{main}' already allows for '{header}'.",
                file=part.name,
                main=main,
                header=header,
            )
        )
        del part.roles["nets"]
        return
    rows = ~np.isnan(effort) & (is_named | ~is_shocking(part))
    keys = part.roles.get("sample", [])
    samples = combine((part.table.columns[key].codes for key in keys), len(part)).max() + 1
    is_per_net = any(re.match("net|trap", name_key(key)) for key in keys)
    is_per_net |= bool(keys) and np.nanmin(nets) == np.nanmax(nets) == samples
    is_soak = re.search("(?i)night|soak|duration", main) or stated_unit(main, "effort") == "h"
    if not is_named and (is_per_net or not is_soak or re.search("(?i)effort|total", main)):
        journal.warnings.append(
            Note.caution(
                "nets_not_multiplied",
                "{file}: '{main}' was taken as the whole effort of a sample. If it must be "
                "multiplied by '{header}', catch rates are too high: give "
                "{--column:nets={header}}. If not, give {--column:nets=none}.",
                file=part.name,
                main=main,
                header=header,
            )
        )
        del part.roles["nets"]
        return
    effort[rows] *= np.nan_to_num(nets[rows], nan=1)
    journal.notes.append(
        Note.remark(
            "nets_multiplied",
            "{file}: effort is '{main}' times '{header}'.",
            file=part.name,
            main=main,
            header=header,
        )
    )
    is_blank = rows & np.isnan(nets)
    if is_blank.any():
        journal.suspect(part.table, header, is_blank, "no number of nets", "taken as one net")
        journal.warnings.append(
            Note.caution(
                "nets_blank",
                "{file}: {rows} with effort but no '{header}' taken as one net. Fill in the "
                "number.",
                file=part.name,
                rows=counted(is_blank.sum(), "row"),
                header=header,
            )
        )
