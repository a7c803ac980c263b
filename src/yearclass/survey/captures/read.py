"""From a file to the counts of each population in a study of abundance."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from yearclass.arrays import Bools, Floats, Ints
from yearclass.errors import InputError, NotEstimableError
from yearclass.notes import Note
from yearclass.options.abundance import (
    HECTARES_PER,
    KM_PER,
    SURVEY_ROLES,
    AbundanceOptions,
    parse_extent,
)
from yearclass.survey.captures.columns import counts, read_extents, refuse
from yearclass.survey.captures.design import choose_design, rows_are_studies
from yearclass.survey.captures.groups import Group, apply_filters, find_groups
from yearclass.survey.captures.layout import Layout, Shape, find_layout
from yearclass.survey.captures.occasions import YEAR_DAYS, Times, read_times
from yearclass.survey.captures.records import Captures, Design
from yearclass.survey.captures.tally import Tally
from yearclass.survey.cells import Cells, combine, counted, listed
from yearclass.survey.checks.suspects import screen
from yearclass.survey.files.sources import Source, open_grids
from yearclass.survey.layout.find_table import find_tables
from yearclass.survey.linking.fill_down import fill_down
from yearclass.survey.log import Journal, ReadLog
from yearclass.survey.records import STRAY_BLANKS, Records
from yearclass.survey.side_table import longest_table
from yearclass.survey.survey_table import NO_SPECIES, Outcome, SurveyTable
from yearclass.survey.table import Table
from yearclass.survey.values.batches import read_batches
from yearclass.survey.values.counts import read_counts
from yearclass.survey.values.measures import read_measures
from yearclass.survey.values.sizes import convert_sizes
from yearclass.survey.values.species import NO_FISH, code_table, name_species, standard_name

NO_OCCASION = Outcome.left_out("not a numbered pass or sample")
_OF_GROWTH = ("no_length_column", "not_total_length")
"""Cautions about lengths that no estimate of abundance depends on."""
LONGEST_CLOSED_DAYS = YEAR_DAYS / 2
"""Over a longer study, fish die and others grow into the catch."""


@dataclass(frozen=True)
class CaptureFile:
    """Every population of a file, and how it was read.

    Attributes
    ----------
    has_length_unit : False where lengths are in an unknown unit, good only for comparing.
    """

    name: str
    shape: Shape
    populations: list[Captures]
    log: ReadLog
    has_length_unit: bool


def read_captures(
    source: Source, options: AbundanceOptions, species_table: Source | None = None
) -> CaptureFile:
    """Read a mark-recapture, removal or depletion study.

    Raises
    ------
    InputError : where the file cannot be read without a guess. It names the remedy.
    """
    journal = Journal()
    layout = _layout_of(source, options)
    part = _as_survey(
        layout, options, options.species_table if species_table is None else species_table, journal
    )
    has_length_unit = _read_sizes(layout, part, options, journal)
    is_gone = apply_filters(layout, part, options)
    if not part.is_open().any():
        raise InputError(f"{part.name} has no rows left to estimate from.")
    times = read_times(layout, options)
    design = choose_design(layout, times, ~is_gone, options)
    if rows_are_studies(layout, times):
        times = replace(times, labels=times.series, order=np.ones(len(part)), are_dates=False)
    groups, classes = find_groups(layout, part, times, design, np.flatnonzero(~is_gone), options)

    is_fish = part.is_open() | ((part.values["count"] == 0) & part.labels["species"].each(_named))
    is_fish &= ~np.any([is_gone, *(r for o, r in part.outcomes.items() if o.is_left_out)], axis=0)
    _leave_out_unplaced(layout, part, times, journal)
    _refuse_blank_labels(layout, is_fish & ~np.isnan(times.order))
    tally = Tally(layout, part, times, is_fish & ~np.isnan(times.order), options)
    extents = read_extents(layout, is_fish, journal)
    populations = []
    for group in groups:
        for captures, rows, catch in _populations(tally, group, classes, is_fish, design):
            _count(tally, captures, group, rows, catch)
            _set_extents(captures, extents, group.rows, rows, options)
            populations.append(captures)
    _log(layout, part, options, populations, journal)
    return CaptureFile(part.name, layout.shape, populations, journal.close(), has_length_unit)


def _named(species: str) -> bool:
    return species not in ("", NO_FISH)


def _layout_of(source: Source, options: AbundanceOptions) -> Layout:
    name = "DataFrame" if isinstance(source, pd.DataFrame) else Path(source).name
    grids = [g for g in open_grids(source, name, options.sheet, options.encoding) if g.columns]
    named = [*options.columns.values(), *options.by, *options.where, *options.exclude]
    tables: list[Table] = []
    for grid in grids:
        title = f"{name} [{grid.sheet}]" if len(grids) > 1 else name
        tables += filter(len, find_tables(grid, title, named, options.header_row))
    if not tables:
        raise InputError(f"{name} is empty, or has no rows under its header.")
    layouts, errors = [], []
    for table in sorted(tables, key=len, reverse=True):
        try:
            layouts.append(find_layout(replace(table, decimal_mark=options.decimal_mark), options))
        except InputError as error:
            errors.append(error)
    if len(layouts) > 1:
        raise InputError(
            Note.problem(
                "several_studies",
                "{file} holds more than one study: {tables}. Choose one with {--sheet}, or put "
                "them in one table with a column that tells them apart.",
                file=name,
                tables=listed(layout.table.name for layout in layouts),
            )
        )
    if not layouts:
        raise errors[0]
    return layouts[0]


def _as_survey(
    layout: Layout, options: AbundanceOptions, species_table: Source | None, journal: Journal
) -> SurveyTable:
    """Return the table with its species named, and its labels carried down."""
    wanted = {*SURVEY_ROLES, "month", "day", "length_unit", "weight_unit"}
    if layout.shape in (Shape.COUNTS, Shape.PASSES):  # A weight there may be of one fish or all.
        wanted -= {"count", "weight", "weight_unit", "length", "length_unit"}
        layout.roles = {r: h for r, h in layout.roles.items() if r not in ("count", "weight")}
    roles = {role: headers for role, headers in layout.roles.items() if role in wanted}
    # An occasion may be written once for its block of rows, as a sample is.
    blocks = [*roles.get("sample", []), *layout.roles.get("occasion", [])]
    part = SurveyTable(layout.table, roles | {"sample": blocks}, rows_read=len(layout.table))
    fill_down(part, journal)
    part.roles, layout.table = roles, part.table
    journal.headers[part.name] = list(part.table.columns)
    journal.notes += part.table.notes
    journal.warnings += part.table.warnings
    codes = (
        code_table(longest_table(species_table, None, None)) if species_table is not None else {}
    )
    if len(layout.roles.get("catch", [])) > 1:
        options = options.model_copy(update={"species": ()})  # They are headers, chosen later.
    name_species([part], codes, options, journal)
    return part


def _read_sizes(
    layout: Layout, part: SurveyTable, options: AbundanceOptions, journal: Journal
) -> bool:
    """Set each row's count, length and weight; return whether the lengths' unit is known."""
    if {"length", "weight"} & set(part.roles):
        read_measures(part, journal)
        journal.warnings = [n for n in journal.warnings if getattr(n, "code", "") not in _OF_GROWTH]
    if layout.shape is Shape.FISH and layout.has("count", "species"):
        read_counts(part, options, journal)
    elif layout.has("count"):
        part.values["count"] = np.nan_to_num(
            counts(part.table, part.header("count"), part.is_open())
        )
    elif layout.has("length") and layout.shape is Shape.FISH and not part.is_measured().all():
        journal.add(
            Note.caution(
                "unmeasured_rows",
                "{rows} with no size counted as one fish each. For a pass that caught nothing, "
                "add a column of counts with a 0.",
                rows=counted((~part.is_measured()).sum(), "row"),
            )
        )
    part.values.setdefault("count", np.ones(len(part)))
    part.set_aside(NO_SPECIES, ~part.labels["species"].each(_named))
    try:
        convert_sizes([part], options, journal)
    except InputError as error:
        if options.size_classes:
            raise
        if "weight" in part.values:
            journal.add(
                Note.caution("no_biomass", "There is no biomass. {reason}", reason=error.note)
            )
            del part.values["weight"]
        return False
    if {"length", "weight"} & set(part.values):
        read_batches(part, options, journal)
        records = Records([part])
        screen(records, options.keep_suspect, journal)
        part.values |= records.values
    return True


def _leave_out_unplaced(layout: Layout, part: SurveyTable, times: Times, journal: Journal) -> None:
    if layout.shape in (Shape.PASSES, Shape.HISTORIES):
        times.order[:] = 0
    rows = np.isnan(times.order) & part.is_open()
    part.set_aside(NO_OCCASION, rows)
    if rows.any():
        journal.add(
            Note.caution(
                "rows_without_occasion",
                "{rows} in no numbered pass or sample ({kinds}) left out.",
                rows=counted(rows.sum(), "row"),
                kinds=listed(text or "blank" for text in times.labels.take(rows).tally()),
            )
        )


def _refuse_blank_labels(layout: Layout, used: Bools) -> None:
    """A fish with no site or date would be missing from its own pass, and lower the estimate."""
    if layout.shape is not Shape.FISH:
        return
    for role in ("water", "sample", "date"):
        for header in layout.roles.get(role, []):
            is_blank = used & ~layout.table.columns[header].filled
            if is_blank.sum() < STRAY_BLANKS * used.sum():
                problem = "is blank, so the fish belongs to no study. Fill in the cell"
                refuse(layout.table, header, is_blank, problem)


def _populations(
    tally: Tally, group: Group, classes: list[Cells], is_fish: Bools, design: Design
) -> list[tuple[Captures, Ints, str]]:
    """Return each species and class of a study, with its rows and its column of catches."""
    layout, species = tally.layout, tally.part.labels["species"].unified()
    rows = group.rows[is_fish[group.rows]]
    kind = combine([cells.codes[rows] for cells in (species, *classes)], len(rows))
    parts = [rows[kind == number] for number in range(kind.max(initial=-1) + 1)]
    if layout.shape is Shape.PASSES and not (layout.has("length") or _has_one_fish_a_row(layout)):
        parts = [own[i : i + 1] for own in parts for i in range(len(own))]
    labels = [(species[own[0]], *group.label, *(c[own[0]] for c in classes)) for own in parts]
    repeats = Counter(labels)
    catches = layout.roles.get("catch", [""])
    wanted = {standard_name(name) or name for name in tally.options.species}
    found = []
    for own, (name, *label) in zip(parts, labels, strict=True):
        if repeats[name, *label] > 1:
            label.append(f"row {layout.table.rows[own[0]]}")
        for catch in catches:
            is_species = len(catches) > 1
            own_name = (standard_name(catch) or catch) if is_species else name
            if not (is_species and wanted) or own_name in wanted:
                found.append((Captures(own_name, tuple(filter(None, label)), design), own, catch))
    return found


def _has_one_fish_a_row(layout: Layout) -> bool:
    return bool(re.search("(?i)fish|tag|pit", layout.header("tag")))


def _count(tally: Tally, captures: Captures, group: Group, rows: Ints, catch: str) -> None:
    placed = rows[tally.used[rows]]
    try:
        if not len(placed) and np.isfinite(tally.times.order[group.rows]).any():
            raise NotEstimableError(
                Note.problem("not_passes", "None was caught in a numbered pass or sample.")
            )
        tally.fill(captures, group.rows, placed, catch)
    except NotEstimableError as error:
        captures.problem = error.note
        return
    days = tally.times.days[placed]
    is_long = np.isfinite(days).any() and np.nanmax(days) - np.nanmin(days) > LONGEST_CLOSED_DAYS
    if is_long and captures.design is not Design.OPEN:
        captures.notes.append(
            Note.caution(
                "long_study",
                "The samples span over half a year. Fish that arrived or grew into the catch "
                "meanwhile raise the estimate.",
            )
        )


def _set_extents(
    captures: Captures,
    extents: dict[str, Floats],
    study: Ints,
    own: Ints,
    options: AbundanceOptions,
) -> None:
    def one_value(name: str) -> float:
        for rows in (own, study):
            values = np.unique(extents[name][rows])
            values = values[~np.isnan(values)]
            if len(values) > 1:
                captures.notes.append(
                    Note.caution("extents_differ", "Its rows differ in area or length: no density.")
                )
            if len(values):
                return float(values[0]) if len(values) == 1 else np.nan
        return np.nan

    area, length = options.area, options.stream_length
    captures.hectares = parse_extent(area, HECTARES_PER) if area else one_value("hectares")
    captures.km = parse_extent(length, KM_PER) if length else one_value("km")
    means = extents["mean_weight"][own]
    if np.isfinite(means).any():
        is_by_occasion = len(own) == len(captures.caught) and np.isfinite(means).all()
        weights = captures.caught if is_by_occasion and captures.caught.sum() > 0 else None
        captures.mean_weight = float(np.average(means[np.isfinite(means)], weights=weights))


def _log(
    layout: Layout,
    part: SurveyTable,
    options: AbundanceOptions,
    populations: list[Captures],
    journal: Journal,
) -> None:
    if not populations:
        raise InputError(f"{part.name} has no rows of the species asked for.")
    for role, headers in layout.roles.items():
        how = Note.remark("column_recognised", "recognised")
        if role in options.columns:
            how = Note.remark("column_named", "named by {--column}")
        unit = part.units.get(role, ("", ""))[0]
        journal.columns.append((part.name, role, " + ".join(headers), unit, how))
    journal.count_rows(part)
    if layout.free():
        journal.add(
            Note.remark(
                "columns_unused", "Not counted: {headers}.", headers=listed(layout.free(), 20)
            )
        )
    places = {captures.group for captures in populations}
    if len(places) > 1 and (options.area or options.stream_length):
        journal.add(
            Note.caution(
                "one_extent_for_all",
                "The one area or length that was given is used for all {groups} groups. If they "
                "differ, add a column such as 'Area (ha)' or 'Reach length (m)'.",
                groups=len(places),
            )
        )
