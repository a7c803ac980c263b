"""From files or DataFrames to a checked Survey."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.options.reading import ReadOptions
from yearclass.options.roles import ROLES
from yearclass.survey.cells import listed
from yearclass.survey.checks.idle_options import mention_idle_options
from yearclass.survey.checks.marked_rows import find_marks, leave_out_marked
from yearclass.survey.checks.remarks import mention_remarks
from yearclass.survey.checks.repeats import leave_out_repeats
from yearclass.survey.checks.suspects import screen
from yearclass.survey.columns.roles import named_headers
from yearclass.survey.columns.unread import mention_unread
from yearclass.survey.files.sources import Source
from yearclass.survey.gather import gather
from yearclass.survey.linking.age_file import join_ages
from yearclass.survey.linking.catch_totals import subtract_measured
from yearclass.survey.linking.filters import Filter, apply_filter, find_filters
from yearclass.survey.linking.groups import group_rows
from yearclass.survey.linking.samples import find_samples
from yearclass.survey.linking.shared_effort import doubt_shared_effort
from yearclass.survey.log import Journal
from yearclass.survey.records import Records
from yearclass.survey.side_table import longest_table
from yearclass.survey.survey import Survey
from yearclass.survey.survey_table import SurveyTable
from yearclass.survey.values.batches import read_batches
from yearclass.survey.values.counts import read_counts
from yearclass.survey.values.effort import screen_effort
from yearclass.survey.values.labels import read_labels
from yearclass.survey.values.ltrm import read_ltrm_sizes
from yearclass.survey.values.measures import read_measures
from yearclass.survey.values.radii import read_radii
from yearclass.survey.values.sizes import convert_sizes
from yearclass.survey.values.species import code_table, log_species, name_species

MOST_HEADERS_SHOWN = 6
"""More columns of one role, such as radii, are shown as the first to the last."""


def read_survey(source: Source | Sequence[Source], **options: Any) -> Survey:
    """Read a fish survey, converting lengths to mm, weights to g and times to hours.

    Parameters
    ----------
    source : a CSV or other text file, a workbook, a DataFrame, or a list of them.
    **options : the fields of `ReadOptions`, such as ``columns={"length": "Size"}``,
        ``length_unit="in"``, ``species_codes={106: "White Crappie"}`` or ``by="Lake"``.
        ``ages``, ``effort`` and ``species_table`` take a path or a DataFrame.

    Returns
    -------
    Survey : the fish and samples, with a log of every column used and row left out.

    Raises
    ------
    InputError : where the files cannot be read without a guess. It names the remedy.
    """
    frames = {
        k: v
        for k, v in options.items()
        if isinstance(v, pd.DataFrame) and k in ReadOptions.file_options()
    }
    chosen = ReadOptions.parse({k: v for k, v in options.items() if k not in frames})
    sources: list[Any] = list(source) if isinstance(source, list | tuple) else [source]
    if not sources or not all(isinstance(s, str | os.PathLike | pd.DataFrame) for s in sources):
        raise InputError("Give a survey as a file's path, a DataFrame, or a list of them.")
    journal = Journal()
    ages, effort = frames.get("ages", chosen.ages), frames.get("effort", chosen.effort)
    gathered = gather(sources, ages, effort, chosen, journal)
    parts = gathered.parts
    codes = gathered.codes | _species_table(
        frames.get("species_table", chosen.species_table), chosen
    )
    name_species(parts, codes, chosen, journal)
    for part in parts:
        if part.purpose != "effort":
            read_measures(part, journal)
            read_counts(part, chosen, journal)
            read_radii(part, chosen, journal)
    convert_sizes(parts, chosen, journal)
    for part in parts:
        if part.is_known_layout:
            read_ltrm_sizes(part, journal)
        else:
            read_batches(part, chosen, journal)
    read_labels(parts, chosen, journal)
    find_marks(parts, chosen)
    mention_unread(parts, chosen, journal)
    mention_idle_options(parts, chosen, journal)

    records = Records(parts)
    find_samples(records, chosen, journal)
    filters = find_filters(records, chosen)
    is_wanted = ~np.any([np.zeros(len(records), bool), *(f.dropped for f in filters)], axis=0)
    leave_out_marked(records, chosen, journal)
    leave_out_repeats(records, is_wanted, chosen, journal)
    subtract_measured(records, journal)
    _join_and_filter(records, filters, journal)
    mention_remarks(records, journal)
    screen_effort(records, journal)
    doubt_shared_effort(records, journal)
    log_species(records, journal)
    screen(records, chosen.keep_suspect, journal)
    for part in parts:
        _log_part(part, chosen, journal)
    if not (records.is_fish() & (records.value("count") > 0)).any():
        outcomes = (f"{rows:,} {outcome}" for _, outcome, rows in journal.rows)
        raise InputError(f"{parts[0].name} holds no fish. Its rows: {listed(outcomes)}.")
    grouping = group_rows(records, chosen.by)
    journal.warnings[:0] = grouping.warnings
    in_files = not frames and not any(isinstance(s, pd.DataFrame) for s in sources)
    files = tuple(map(Path, sources)) if in_files else ()
    return Survey(chosen, files, journal.close(), records, grouping)


def _join_and_filter(records: Records, filters: list[Filter], journal: Journal) -> None:
    """An age follows its fish in the catch, unless the age file's own column rules it out."""
    for chosen in filters:
        if chosen.is_of_aged_fish(records):
            apply_filter(chosen, records, journal)
    join_ages(records, journal)
    for chosen in filters:
        if not chosen.is_of_aged_fish(records):
            apply_filter(chosen, records, journal)


def _species_table(source: Source | None, options: ReadOptions) -> dict[str, str]:
    if source is None:
        return {}
    table = longest_table(source, None, options.encoding)
    codes = code_table(table)
    if not codes:
        raise InputError(
            Note.problem(
                "species_table_unreadable",
                "{--species-table}: {file} needs a column of codes and one of names.",
                file=table.name,
            )
        )
    return codes


def _log_part(part: SurveyTable, options: ReadOptions, journal: Journal) -> None:
    for role in ROLES:
        if role in part.roles:
            headers = part.roles[role][:1] if role in ("length", "weight") else part.roles[role]
            is_named = role in options.columns and named_headers(part.table, options.columns[role])
            unit, unit_how = part.units.get(role, ("", ""))
            how = Note.remark("column_recognised", "recognised")
            if is_named:
                how = Note.remark("column_named", "named by {--column}")
            if unit:
                how = Note.remark(how.code, "{how}; unit {unit_how}", how=how, unit_how=unit_how)
            is_series = len(headers) > MOST_HEADERS_SHOWN
            shown = f"{headers[0]} to {headers[-1]}" if is_series else " + ".join(headers)
            journal.columns.append((part.name, role, shown, unit, how))
    journal.count_rows(part)
