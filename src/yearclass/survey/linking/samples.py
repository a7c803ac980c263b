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
from yearclass.survey.linking.catch_totals import is_totals
from yearclass.survey.linking.effort_table import join_effort
from yearclass.survey.log import Journal
from yearclass.survey.records import Records, Shared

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
    is_catch, is_effort = records.is_for("catch"), records.is_for("effort")
    whens = [records.derived(name) for name in ("year", "date", "gear", "stratum")]
    if not whens[1].present.any():
        whens += records.shared_role("month") + records.shared_role("day")
    elsewhere = {
        h
        for p in parts
        for r in ("date", "year", "month", "day", "gear", "water", "stratum")
        for h in p.roles.get(r, [])
    }
    keys = [key for key in records.shared_role("sample") if key.header not in elsewhere]
    context = [*_origins(records), *records.shared_role("water"), *whens]
    context += _day_or_night(records, {column.header for column in (*context, *keys)})
    context = [column for column in context if column.cells.filled[is_catch | is_effort].any()]
    records.sample_columns = {name_key(column.header) for column in (*context, *keys)}
    context = [_completed(column, [*context, *keys]) for column in context] if keys else context
    codes = [column.cells.codes for column in (*context, *keys)]
    is_named = any("sample" in part.roles for part in parts if part.purpose == "catch")
    rows = is_catch.copy()

    if is_effort.any():
        sample, rows = join_effort(records, context, keys, options, journal)
    elif is_named:
        sample = _split_by_time(records, combine(codes, len(records)), journal)
        _note_splits(context, keys, sample, is_catch, journal)
    else:
        sample = _without_key(records, context, options, journal)
    if keys and is_named:
        is_blank = is_catch & ~np.any([key.cells.filled for key in keys], axis=0)
        # A file may name the samples of one gear or lake and not those of another.
        place = combine((column.cells.codes for column in context), len(records))
        has_named = np.bincount(place, is_catch & ~is_blank)[place] > 0
        is_blank &= has_named | np.isnan(records.value("effort"))
        rows &= ~is_blank
        lost = is_blank & records.is_fish()
        if lost.any():
            problem, action = "a fish with no sample", "kept, but not in catch rates"
            records.suspect(journal, "sample", lost, problem, action)
            if "effort" in records.values and lost.sum() > is_catch.sum() / 50:
                journal.warnings.append(
                    Note.caution(
                        "fish_without_sample",
                        "{rows} of fish with no '{header}' left out of catch rates, "
                        "which may be too low.",
                        rows=counted(lost.sum(), "row"),
                        header=keys[0].header,
                    )
                )
    records.stands_for_sample = rows
    records.sample[rows] = pd.factorize(sample[rows])[0]
    firsts = np.flatnonzero(rows)[first_rows(records.sample[rows])]
    has_date = any(column.header == "date" for column in context)
    shown = [c for c in context if not (has_date and c.header == "year")]
    shown = [c for c in shown if len(np.unique(c.cells.codes[firsts][c.present[firsts]])) > 1]
    texts = [column.cells.take(firsts).array() for column in (*shown, *keys)]
    labels = [" ".join(filter(None, pieces)) for pieces in zip(*texts, strict=True)]
    records.sample_labels = _made_distinct(labels or [""] * len(firsts))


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


def _completed(column: Shared, columns: list[Shared]) -> Shared:
    """A blank date or lake on one row of a sample must not make a second sample of it."""
    codes, gaps = column.cells.codes, column.present & ~column.cells.filled
    if not gaps.any():
        return column
    others = [
        c for c in columns if c is not column and {c.header, column.header} != {"year", "date"}
    ]
    key = combine((other.cells.codes for other in others), len(codes))
    known = np.zeros(key.max() + 1, codes.dtype)
    known[key[codes > 0]] = codes[codes > 0]
    gaps &= ~differing(key, np.where(codes > 0, codes, np.nan))[key]
    return replace(column, cells=Cells(np.where(gaps, known[key], codes), column.cells.texts))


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


def _split_by_time(records: Records, sample: Ints, journal: Journal) -> Ints:
    """A station that was fished twice in a day has two efforts, and two starting times."""
    effort = records.value("effort")
    if (is_mixed := differing(sample, effort)).any():
        for time in records.shared_role("time"):
            finer = combine([sample, np.where(is_mixed[sample], time.cells.codes, 0)], len(sample))
            if not differing(finer, effort).any() and finer.max() < len(finer) / 2:
                journal.notes.append(
                    Note.remark(
                        "samples_split",
                        "'{header}' tells apart samples with the same name.",
                        header=time.header,
                    )
                )
                return finer
    for time in records.shared_role("time"):
        rows = time.cells.filled & records.is_for("catch") & ~np.isnan(effort)
        is_twice = differing(sample, np.where(rows, time.cells.codes, np.nan))
        rows &= is_twice[sample]
        visits = combine([sample[rows], time.cells.codes[rows]], rows.sum()).max(initial=-1) + 1
        # Many times within a sample are those of its fish.
        if 0 < visits <= min(3 * is_twice.sum(), rows.sum() / 3):
            key = "+".join([*records.parts[0].roles.get("sample", []), time.header])
            journal.warnings.append(
                Note.caution(
                    "sample_with_two_times",
                    "{samples} with more than one '{header}' (first: {place}) counted once each. "
                    "If those are separate runs, catch rates are too high: "
                    "give {--column:sample={key}}.",
                    samples=counted(is_twice.sum(), "sample"),
                    header=time.header,
                    place=records.place(int(np.argmax(rows))),
                    key=key,
                )
            )
    return sample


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
    effort = pd.factorize(records.value("effort"))[0]
    sample = combine([*(column.cells.codes for column in columns), effort], len(records))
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
