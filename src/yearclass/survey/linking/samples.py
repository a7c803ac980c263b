"""Tell the samples apart."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from yearclass.arrays import Bools, Ints
from yearclass.notes import Note
from yearclass.options.reading import ReadOptions
from yearclass.survey.cells import (
    Cells,
    combine,
    counted,
    differing,
    first_rows,
    label_key,
    name_key,
)
from yearclass.survey.columns.roles import is_ignored
from yearclass.survey.linking.blank_keys import complete_context, settle_blanks
from yearclass.survey.linking.catch_totals import is_totals
from yearclass.survey.linking.effort_table import join_effort
from yearclass.survey.linking.key_checks import doubt_stray_dates, with_one_effort
from yearclass.survey.log import Journal
from yearclass.survey.records import Records, Shared, filled_within
from yearclass.survey.survey_table import SurveyTable

_CONTEXT_ROLES = ("water", "date", "year", "month", "day", "gear", "stratum")
_LETTERS_AND_NUMBER = re.compile("([A-Za-z]+)[ _#-]*0*([0-9]+)").fullmatch
_TIMES_OF_DAY = {
    "day",
    "night",
    "daytime",
    "nighttime",
    "dawn",
    "dusk",
    "morning",
    "evening",
    "afternoon",
}


def find_samples(records: Records, options: ReadOptions, journal: Journal) -> None:
    """Number the samples. Waters, dates and gears are never merged, whatever the key."""
    parts = [part for part in records.parts if part.purpose != "ages"]
    if not any({"sample", "effort"} & set(part.roles) for part in parts):
        return
    is_catch = records.is_for("catch")
    context, keys = _sample_columns(records, parts)
    is_named = any("sample" in part.roles for part in parts if part.purpose == "catch")
    context, is_unplaced = complete_context(records, context, keys, journal)
    blanks = settle_blanks(records, context, keys if is_named else [], journal)
    is_placed = ~(blanks.is_lost | is_unplaced)
    keys = blanks.keys if is_named else keys
    rows = is_catch.copy()
    if records.is_for("effort").any():
        sample, rows = join_effort(records, context, keys, options, journal)
    elif is_named:
        codes = [column.cells.codes for column in (*context, *keys)]
        sample = combine([*codes, blanks.unnamed], len(records))
        sample = with_one_effort(records, sample, is_placed, journal)
        _note_splits(context, keys, sample, is_catch & is_placed, journal)
    else:
        sample = _without_key(records, context, options, journal)
    rows &= is_placed
    records.stands_for_sample = rows
    records.sample[rows] = pd.factorize(sample[rows])[0]
    records.sample_labels = _labels(records, context, keys)
    if keys and is_named:
        doubt_stray_dates(records, context, keys, journal)


def _sample_columns(
    records: Records, parts: list[SurveyTable]
) -> tuple[list[Shared], list[Shared]]:
    """Return the columns that say where, when and how samples were taken, and their keys."""
    whens = [records.derived(name) for name in ("year", "date", "gear", "stratum")]
    if not whens[1].present.any():
        whens += records.shared_role("month") + records.shared_role("day")
    elsewhere = {
        header for part in parts for role in _CONTEXT_ROLES for header in part.roles.get(role, [])
    }
    keys = [_respelt(key) for key in records.shared_role("sample") if key.header not in elsewhere]
    context = [*_origins(records), *records.shared_role("water"), *whens]
    context += _day_or_night(records, {column.header for column in (*context, *keys)})
    context = [column for column in context if column.cells.filled[~records.is_for("ages")].any()]
    records.sample_columns = {name_key(column.header) for column in (*context, *keys)}
    return context, keys


def _respelt(key: Shared) -> Shared:
    """Make one name of S3, S-3 and S03, and of "Site 3" and 3 under the header Site."""
    positions: dict[str, int] = {}
    recode, word = [], key.header.casefold().split(" ")[0]
    for code, text in enumerate(key.cells.texts):
        found = _LETTERS_AND_NUMBER(text)
        if found:
            letters = found[1].casefold()
            text = found[2] if letters == word else letters + found[2]
        elif text.isdigit():
            text = label_key(text)
        recode.append(positions.setdefault(text, code))
    if len(positions) == len(recode):
        return key
    codes = np.array(recode, np.int32)[key.cells.codes]
    return replace(key, cells=Cells(codes, key.cells.texts))


def _labels(records: Records, context: list[Shared], keys: list[Shared]) -> list[str]:
    """Name each sample by its key, after whatever else differs among the samples."""
    rows = records.stands_for_sample
    firsts = np.flatnonzero(rows)[first_rows(records.sample[rows])]
    has_date = any(column.header == "date" for column in context)
    shown = [c for c in context if not (has_date and c.header == "year")]
    shown = [c for c in shown if len(np.unique(c.cells.codes[firsts][c.present[firsts]])) > 1]
    texts = [column.cells.take(firsts).array() for column in (*shown, *keys)]
    labels = [" ".join(filter(None, pieces)) for pieces in zip(*texts, strict=True)]
    return _made_distinct(labels or [""] * len(firsts))


def _day_or_night(records: Records, taken: set[str]) -> list[Shared]:
    """Return the columns that tell day from night, whatever their headers."""
    headers: dict[str, str] = {}
    for part in records.parts:
        for header, cells in part.table.columns.items():
            if part.purpose == "ages" or header in taken or len(cells.texts) > 30:
                continue
            words = {name_key(text) for text in cells.tally() if label_key(text)}
            is_headed = re.search("night|diel|period|timeofday|^dn$|^ampm$", name_key(header))
            if words and words <= _TIMES_OF_DAY | ({"d", "n", "am", "pm"} if is_headed else set()):
                headers.setdefault(name_key(header), header)
    columns = map(records.shared, headers.values())
    return [column for column in columns if len(column.cells.texts) > 2]


def _made_distinct(labels: list[str]) -> list[str]:
    seen: dict[str, int] = {}
    for i, label in enumerate(labels):
        seen[label] = times = seen.get(label, 0) + 1
        labels[i] = (label if times == 1 else f"{label} ({times})") if label else str(times)
    return labels


def _origins(records: Records) -> list[Shared]:
    """Sheets and files are different lakes or years, unless each holds its own species."""
    catch = [part for part in records.parts if part.purpose == "catch"]
    names = [name for name in ("file", "sheet") if name in catch[0].table.columns]
    is_placed = all("water" in p.roles and {"date", "year"} & set(p.roles) for p in catch)
    if is_placed or (len(catch) == 2 and sum(map(is_totals, catch)) == 1):
        return []
    origins = []
    for column in map(records.shared, names):
        rows = records.is_fish() & records.is_for("catch")
        species = records.labels["species"].unified().codes[rows]
        pairs = combine([species, column.cells.codes[rows]], len(species))
        if pairs.max(initial=0) >= len(np.unique(species)):
            origins.append(column)
    return origins


def _note_splits(
    context: list[Shared], keys: list[Shared], sample: Ints, rows: Bools, journal: Journal
) -> None:
    firsts = first_rows(sample)
    firsts = firsts[rows[firsts]]
    key = combine((column.cells.codes[firsts] for column in keys), len(firsts))
    splitting = [c.header for c in context if differing(key, c.cells.codes[firsts]).any()]
    if keys and splitting:
        journal.notes.append(
            Note.remark(
                "sample_names_recur",
                "The same {key} is a different sample for each {headers}: {samples} in all.",
                key=" + ".join(column.header for column in keys),
                headers=", ".join(splitting),
                samples=counted(len(firsts), "sample"),
            )
        )


def _without_key(
    records: Records, context: list[Shared], options: ReadOptions, journal: Journal
) -> Ints:
    is_catch = records.is_for("catch")
    columns = [*context]
    for time in records.shared_role("time"):
        if len(time.cells.texts) - 1 <= is_catch.sum() / 3:
            columns.append(time)
    visit = combine((column.cells.codes for column in columns), len(records))
    codes, efforts = pd.factorize(records.value("effort"))
    effort = filled_within(visit, Cells((codes + 1).astype(np.int32), ["", *map(str, efforts)]))
    sample = combine([visit, effort.codes], len(records))
    if not is_ignored(options.columns.get("sample", "")):
        journal.warnings.append(
            Note.caution(
                "no_sample_column",
                "No column names the sample, so rows with the same {headers} were taken as one "
                "({samples}). If that joins several nets or runs, catch rates are too high: "
                "give {--column:sample=NAME}.",
                headers=", ".join([*(column.header for column in columns), "effort"]),
                samples=counted(len(np.unique(sample[is_catch])), "sample"),
            )
        )
    return sample
