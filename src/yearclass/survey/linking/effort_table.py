"""Join a separate table of samples and effort to the catch."""

import numpy as np
import pandas as pd

from yearclass.arrays import Bools, Ints
from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.options.reading import ReadOptions
from yearclass.survey.cells import combine, counted, differing, first_rows, listed, name_key
from yearclass.survey.columns.roles import kind_of
from yearclass.survey.log import Journal
from yearclass.survey.records import SAMPLE_LABELS, Records, Shared
from yearclass.survey.survey_table import EMPTY_SAMPLE, Outcome

NO_SAMPLE = Outcome.left_out("no sample")
OTHER_SURVEY = Outcome.left_out("a water or year that is not in the catch")
GIVEN_TWICE = Outcome.left_out("a sample given twice")
NEAR_DAYS = 2
"""A net is set on one day and lifted on another, and two files may each give either."""
FEWEST_IN_A_SURVEY = 3
"""Fewer samples than this may well all be empty."""


def join_effort(
    records: Records,
    context: list[Shared],
    keys: list[Shared],
    options: ReadOptions,
    journal: Journal,
) -> tuple[Ints, Bools]:
    """Give catch rows their effort. Return the samples, and the rows that stand for one."""
    is_catch, is_effort = records.is_for("catch"), records.is_for("effort")
    name = next(part.name for part in records.parts if part.purpose == "effort")
    size = len(records)

    def in_both(column: Shared) -> bool:
        return all(column.cells.filled[rows].any() for rows in (is_catch, is_effort))

    def overlaps(column: Shared) -> bool:
        return bool(np.isin(column.cells.codes[is_effort], column.cells.codes[is_catch]).any())

    join = [column for column in (*context, *keys) if in_both(column)]
    for column in [c for c in join if c not in keys and c.header not in ("year", "date")]:
        if not overlaps(column):
            join.remove(column)
            journal.warnings.append(
                Note.caution(
                    "effort_column_differs",
                    "'{header}' has no value in common between {file} and the catch, so the "
                    "two were matched without it. Check that they belong together.",
                    header=column.header,
                    file=name,
                )
            )
    join += _tie_breakers(records, join, options)
    key = combine((column.cells.codes for column in join), size)
    has_key = any(column in join for column in keys)
    own = [c for c in (*context, *keys) if not c.cells.filled[is_catch].any()]
    _add_up_repeats(records, key, own, join, journal)

    effort_rows = np.flatnonzero(is_effort)
    row_of_key = np.full(key.max() + 1, -1)
    row_of_key[key[effort_rows[::-1]]] = effort_rows[::-1]
    link = np.where(is_catch, row_of_key[key], -1)
    if has_key and any(column.header == "date" for column in join):
        _link_near_dates(records, [c for c in join if c.header != "date"], link, journal)
    is_linked = link >= 0
    catch_keys = [column.header for column in keys if column.cells.filled[is_catch].any()]
    joined_by = " + ".join(column.header for column in join)
    if not is_linked.any() or (not has_key and catch_keys and own and any(c in keys for c in own)):
        raise InputError(
            Note.problem(
                "effort_matches_nothing",
                "No row of {file} matches a sample in {catch}{by}. Give the sample the same header "
                "and values in both, and name it with {--column:sample=NAME}.",
                file=name,
                catch=records.parts[0].name,
                by=f" by {joined_by}" if join else "",
            )
        )
    if catch_keys and not has_key:
        journal.warnings.append(
            Note.caution(
                "effort_is_total",
                "{file} has no '{header}', so each of its rows was taken as the total effort "
                "for all the fish that it matches.",
                file=name,
                header=catch_keys[0],
            )
        )
    journal.notes.append(
        Note.remark(
            "effort_matched",
            "{file} was matched to the catch by {by}.",
            file=name,
            by=joined_by or "nothing: one total",
        )
    )

    splitting = [c for c in context if c not in join and not c.cells.filled[is_effort].any()]
    splitting = [c for c in splitting if has_key or c.header not in ("date", "month", "day")]
    groups = pd.factorize(link[is_linked])[0]
    split = [c.header for c in splitting if differing(groups, c.cells.codes[is_linked]).any()]
    if split:
        journal.warnings.append(
            Note.caution(
                "effort_reused",
                "{file} has no {headers:or}, so one row's effort was used for each in turn, "
                "and a sample with no fish in only some of them is missed. Add the column to it.",
                file=name,
                headers=split,
            )
        )
    matched = combine([link, *(column.cells.codes for column in splitting)], size)
    unmatched = combine((column.cells.codes for column in (*context, *keys)), size)
    sample = combine(
        [is_linked, is_effort, np.where(is_linked, matched, np.where(is_effort, key, unmatched))],
        size,
    )
    _copy_from_effort(records, link)
    is_lost = is_catch & ~is_linked & np.isnan(records.value("effort"))
    if is_lost.any():
        firsts = np.flatnonzero(is_lost)[first_rows(pd.factorize(sample[is_lost])[0])]
        rows = np.isin(np.arange(size), firsts)
        records.suspect(journal, "sample", rows, f"not in {name}", "kept, but not in catch rates")
        journal.warnings.append(
            Note.caution(
                "samples_without_effort",
                "{samples} of the catch (first: {place}) not found in {file}, and left out of "
                "catch rates. If it is spelt differently there, it also counts as a sample with "
                "no fish.",
                samples=counted(len(firsts), "sample"),
                place=records.place(firsts[0]),
                file=name,
            )
        )
    has_fish = np.isin(key, key[link[is_linked]])
    is_empty = is_effort & ~has_fish & (row_of_key[key] == np.arange(size))
    is_blank = ~np.any([column.cells.filled for column in join], axis=0) if join else False
    records.set_aside(NO_SAMPLE, is_empty & is_blank)
    is_empty &= ~_other_surveys(records, context, is_empty & ~np.asarray(is_blank), name, journal)
    records.set_aside(EMPTY_SAMPLE, is_empty)
    return sample, is_catch | (is_empty & ~np.asarray(is_blank))


def _other_surveys(
    records: Records, context: list[Shared], is_empty: Bools, name: str, journal: Journal
) -> Bools:
    """Set aside and return the samples of a water or year of which the catch has no row."""
    is_other = np.zeros(len(records), bool)
    if not is_empty.any():
        return is_other
    is_fished = records.is_for("catch")
    is_fished[records.link[records.link >= 0]] = True
    columns = [column for column in context if column.cells.filled[is_empty].any()]
    waters = {header for part in records.parts for header in part.roles.get("water", [])}
    surveys = [
        c for c in columns if c.header == "year" or (c.header in waters and not kind_of(c.header))
    ]
    # A "Location" may be a station, and a whole day may be blank, so these are only doubted.
    visits = [c for c in columns if c.header in (*waters, "year", "date")]
    for keys in (surveys, visits):
        key = combine((column.cells.codes for column in keys), len(records))
        rows = is_empty & ~is_other & (np.bincount(key, is_fished)[key] == 0)
        rows &= np.all([column.cells.filled for column in keys], axis=0)
        is_many = rows & (np.bincount(key, rows)[key] >= FEWEST_IN_A_SURVEY)
        if keys is surveys:
            is_other, is_doubted = is_many, rows & ~is_many
        else:
            is_doubted |= is_many

    def opening(rows: Bools, keys: list[Shared]) -> str:
        firsts = np.flatnonzero(rows)[:1000]
        places = dict.fromkeys(" ".join(c.cells[row] for c in keys).strip() for row in firsts)
        return (
            f"{name} has {counted(rows.sum(), 'sample')} from {listed(places, 3)}, of which the "
            "catch has no row at all."
        )

    problem = "no row of the catch has its place and time"
    if is_other.any():
        records.set_aside(OTHER_SURVEY, is_other)
        records.suspect(journal, "effort", is_other, problem, "row left out")
        journal.warnings.append(
            Note.caution(
                "effort_of_another_survey",
                "{opening} They were left out as another survey's. If they truly caught "
                "nothing, add one of them to the catch with a blank species, and all will count.",
                opening=opening(is_other, surveys),
            )
        )
    if is_doubted.any():
        records.suspect(journal, "effort", is_doubted, problem, "counted as no fish")
        shown = [c for c in visits if c.header != "year" or "date" not in records.values]
        journal.warnings.append(
            Note.caution(
                "effort_may_be_another_survey",
                "{opening} Each counts as a sample with no fish. If they belong "
                "to another survey, catch rates are too low: remove them.",
                opening=opening(is_doubted, shown),
            )
        )
    return is_other


def _tie_breakers(records: Records, join: list[Shared], options: ReadOptions) -> list[Shared]:
    """Return other columns of both tables, where the key alone repeats in the effort table."""
    is_effort = records.is_for("effort")
    effort = next(part for part in records.parts if part.purpose == "effort")
    key = combine((column.cells.codes[is_effort] for column in join), int(is_effort.sum()))
    known = {h for role, headers in effort.roles.items() if role != "time" for h in headers}
    wanted = {name_key(name) for name in options.by}
    more = []
    for header in effort.table.columns:
        is_prose = name_key(header).startswith(("note", "comment", "remark"))
        if header in known or is_prose or not records.parts[0].table.find(header):
            continue
        column = records.shared(header)
        finer = combine([key, column.cells.codes[is_effort]], len(key))
        if finer.max() > key.max() or name_key(header) in wanted:
            key = finer
            more.append(column)
    return more


def _add_up_repeats(
    records: Records, key: Ints, own: list[Shared], join: list[Shared], journal: Journal
) -> None:
    """Rows that the catch cannot tell apart are one sample; a row given twice counts once."""
    rows = np.flatnonzero(records.is_for("effort"))
    groups = pd.factorize(key[rows])[0]
    if groups.max() + 1 == len(rows):
        return
    effort, units = records.values["effort"], records.labels["effort_unit"]
    finer = combine([groups, *(column.cells.codes[rows] for column in own)], len(rows))
    first = first_rows(finer)
    is_repeat = first[finer] != np.arange(len(rows))
    has_sample = any("sample" in p.roles for p in records.parts if p.purpose == "effort")
    is_unclear = differing(finer, effort[rows])[finer] | (is_repeat & (not has_sample))
    is_unclear |= differing(groups, np.where(units.filled, units.codes, np.nan)[rows])[groups]
    if is_unclear.any():
        raise InputError(
            Note.problem(
                "effort_key_repeats",
                "{place} has the same {key} as an earlier row. Name the columns that tell "
                "samples apart with {--column:sample=A+B}, in both files.",
                place=records.place(rows[np.flatnonzero(is_unclear)[-1]]),
                key=" + ".join(column.header for column in join) or "sample",
            )
        )
    repeats = np.isin(np.arange(len(records)), rows[is_repeat])
    records.set_aside(GIVEN_TWICE, repeats)
    records.suspect(journal, "sample", repeats, "a sample given twice", "counted once")
    if len(first) > groups.max() + 1:
        effort[rows] = np.bincount(groups[first], effort[rows[first]])[groups]
        journal.warnings.append(
            Note.caution(
                "effort_added_up",
                "The catch has no {headers}, so the effort of {samples} was added up into "
                "{fewer:,}. The intervals of catch rates need the catch of each.",
                headers=listed(column.header for column in own),
                samples=counted(len(first), "sample"),
                fewer=groups.max() + 1,
            )
        )


def _link_near_dates(records: Records, join: list[Shared], link: Ints, journal: Journal) -> None:
    date = records.value("date")
    key = combine((column.cells.codes for column in join), len(records))
    is_free = records.is_for("effort") & ~np.isin(np.arange(len(records)), link)
    tables = [
        pd.DataFrame(
            {"key": key[rows], "date": date[rows], "row": np.flatnonzero(rows)}
        ).sort_values("date")
        for rows in (
            records.is_for("catch") & (link < 0) & (date == date),
            is_free & (date == date),
        )
    ]
    near = pd.merge_asof(
        *tables, on="date", by="key", tolerance=NEAR_DAYS, direction="nearest"
    ).dropna()
    if len(near):
        link[near["row_x"].to_numpy()] = near["row_y"].to_numpy(int)
        journal.notes.append(
            Note.remark(
                "near_dates",
                "{samples} matched with dates up to {days} days apart, as the day a net was set "
                "and the day it was lifted.",
                samples=counted(near["row_y"].nunique(), "sample"),
                days=NEAR_DAYS,
            )
        )


def _copy_from_effort(records: Records, link: Ints) -> None:
    is_linked = link >= 0
    records.link = link
    effort = records.values["effort"]
    has_effort = is_linked & ~np.isnan(effort[link])
    effort[has_effort] = effort[link[has_effort]]
    for name in ("year", "month", "date"):
        if name in records.values:
            gaps = is_linked & np.isnan(records.values[name])
            records.values[name][gaps] = records.values[name][link[gaps]]
    units = records.labels["effort_unit"]
    records.labels["effort_unit"] = units.where(has_effort, units.take(link))
    for name in SAMPLE_LABELS:
        records.labels[name] = records.linked(records.labels[name])
