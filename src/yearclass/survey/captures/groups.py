"""Which rows belong together. Two places or two visits are never pooled unasked."""

import re
from dataclasses import dataclass

import numpy as np

from yearclass.arrays import Bools, Ints
from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.options.abundance import AbundanceOptions
from yearclass.survey.captures.layout import Layout, Shape
from yearclass.survey.captures.occasions import Times, visits
from yearclass.survey.captures.records import Design
from yearclass.survey.cells import Cells, combine, differing, name_key
from yearclass.survey.columns.roles import no_such_column
from yearclass.survey.parsing.dates import year_number
from yearclass.survey.parsing.numbers import first_numbers
from yearclass.survey.survey_table import SurveyTable
from yearclass.survey.table import option
from yearclass.survey.values.selection import selections
from yearclass.survey.vocabulary import describes_fish, meaning_of

_GEAR_UNIT = re.compile("(net|set|netset|trap|lift|haul|tow).*")
_SERIAL = re.compile("samp|event|survey|uid|collection|visit")
_CLASS = re.compile("age|stage|size|class|length|group|year|sex|season|unit|plot|pool")
_REMARK = re.compile("note|comment|remark")


@dataclass(frozen=True)
class Group:
    """The rows of one study in one place, of every species."""

    label: tuple[str, ...]
    rows: Ints


def apply_filters(layout: Layout, part: SurveyTable, options: AbundanceOptions) -> Bools:
    """Leave out the rows of ``where`` and ``exclude``; return those whose passes go with them."""
    is_gone = np.zeros(len(part), bool)
    for asked in selections(options.where, options.exclude):
        header, cells = _column(layout, asked.name, asked.option)
        is_species = header == layout.header("species")
        spellings = [part.labels["species"], cells] if is_species else [cells]
        dropped = asked.dropped(spellings, header, is_species=is_species)
        part.overrule(asked.outcome, dropped)
        is_gone |= dropped & (not _is_of_fish(layout, header))
    return is_gone


def find_groups(
    layout: Layout,
    part: SurveyTable,
    times: Times,
    design: Design,
    rows: Ints,
    options: AbundanceOptions,
) -> tuple[list[Group], list[Cells]]:
    """Return the studies, and the columns that divide the fish of each, as a species does."""
    chosen = dict(_column(layout, name, option("--by", name)) for name in options.by)
    chosen.pop(layout.header("species"), None)
    of_fish = [chosen.pop(header) for header in list(chosen) if _is_of_fish(layout, header)]
    keys = list(chosen.values())
    is_removal = design in (Design.REMOVAL, Design.DEPLETION)
    places = [*layout.roles.get("water", []), *layout.roles.get("sample", [])]
    # A sample's number says less than its place and date, so it is a label only if they fail.
    serials = [h for h in places if layout.shape is Shape.PASSES and _SERIAL.match(name_key(h))]
    for header in (header for header in places if header not in serials):
        cells = layout.table.columns[header].unified()
        is_gear = _GEAR_UNIT.fullmatch(name_key(header)) and "sample" not in options.columns
        if is_gear or not _divides(keys, cells, rows) or _follows(times, cells, rows):
            continue
        is_station = header in layout.roles.get("sample", []) and "sample" not in options.columns
        if is_station and not is_removal and layout.shape in (Shape.FISH, Shape.HISTORIES):
            raise _one_population_or_several(layout, header)
        keys.append(cells)
    if _divides(keys, times.series, rows[~np.isnan(times.order[rows])], times.dates):
        keys.append(times.series)
    if layout.shape is Shape.FISH and is_removal:
        for header in layout.free():
            cells = layout.table.columns[header].unified()
            if not _is_of_fish(layout, header) and _has_own_passes(keys, cells, times, rows):
                keys.append(cells)
    further = [times.dates] if layout.shape is Shape.PASSES else []
    if layout.shape is Shape.HISTORIES and layout.has("year") and design is Design.CLOSED:
        serials = [layout.header("year")]
    for cells in (*further, *(layout.table.columns[header].unified() for header in serials)):
        keys += [cells] if _divides(keys, cells, rows) else []
    of_fish += _classes(layout, part, times, [*keys, *of_fish], rows)

    place = combine([cells.codes[rows] for cells in keys], len(rows))
    by_place = np.split(rows[np.argsort(place, kind="stable")], np.cumsum(np.bincount(place))[:-1])
    is_dated = layout.shape in (Shape.FISH, Shape.COUNTS) and design is not Design.OPEN
    studies = [visits(times, own, design) if is_dated else [own] for own in by_place]
    shows_date = any(len(own) > 1 for own in studies)
    groups = []
    for study in (study for own in studies for study in own):
        label = [cells[study[0]] for cells in keys]
        if shows_date:
            label.append(times.dates[study[np.argsort(times.days[study], kind="stable")[0]]])
        groups.append(Group(tuple(filter(None, dict.fromkeys(label))), np.sort(study)))
    return groups, of_fish


def _column(layout: Layout, name: str, asked: Note) -> tuple[str, Cells]:
    """Return the column that a header or a role's name means. A date also gives the year."""
    table, meaning = layout.table, meaning_of(name)
    header = table.find(name) or (layout.header(meaning.role) if meaning else "")
    if header:
        return header, table.columns[header].unified()
    if meaning and meaning.role == "year" and layout.has("date"):

        def year_of(text: str) -> str:
            year = year_number(text)
            return f"{year_number(text[-2:]) if np.isnan(year) else year:.0f}"

        return name, table.columns[layout.header("date")].renamed(year_of).unified()
    raise no_such_column(asked, name, table, list(table.columns))


def _is_of_fish(layout: Layout, header: str) -> bool:
    """A pass was still made where it caught no fish of one sex or size."""
    meaning = meaning_of(header)
    role = meaning.role if meaning else ""
    is_trait = role in ("species", "length", "weight", "age", "sex", "maturity")
    is_class = describes_fish(header) or re.search("^age|size|class", name_key(header))
    return header != layout.header("occasion") and bool(
        is_trait or is_class or header == layout.header("species")
    )


def _divides(keys: list[Cells], cells: Cells, rows: Ints, *within: Cells) -> bool:
    codes = [key.codes[rows] for key in (*keys, *within)]
    finer = combine([*codes, cells.codes[rows]], len(rows))
    return bool(finer.max(initial=0) > combine(codes, len(rows)).max(initial=0))


def _follows(times: Times, cells: Cells, rows: Ints) -> bool:
    """A sample number that changes with every pass names the pass, not a place."""
    if not times.labels.filled.any() or times.are_dates:
        return False
    return not _divides([cells], times.labels, rows) and len(set(times.labels.codes[rows])) > 1


def _has_own_passes(keys: list[Cells], cells: Cells, times: Times, rows: Ints) -> bool:
    """A plot or a season, under any header, is a block of rows where the passes start again."""
    rows = rows[~np.isnan(times.order[rows])]
    if (
        not len(rows)
        or not cells.filled[rows].all()
        or not _divides(keys, cells, rows, times.dates)
    ):
        return False
    block = combine([key.codes[rows] for key in (*keys, times.dates, cells)], len(rows))
    is_in_blocks = np.count_nonzero(np.diff(block)) == block.max()
    return bool(is_in_blocks and differing(block, times.order[rows]).mean() > 0.5)


def _classes(
    layout: Layout, part: SurveyTable, times: Times, keys: list[Cells], rows: Ints
) -> list[Cells]:
    """Return the further labels, such as an age class, that tell like rows of counts apart."""
    is_single = layout.shape is Shape.PASSES or not times.labels.filled.any()
    if layout.shape in (Shape.FISH, Shape.HISTORIES):
        return []
    table, headers = layout.table, list(layout.table.columns)
    known = [*keys, part.labels["species"].unified(), times.dates]
    known += [] if is_single else [times.labels]
    candidates = layout.free()
    if layout.shape is Shape.PASSES:  # Results stand to the right of the passes.
        first = headers.index(layout.header("occasions"))
        candidates = [header for header in candidates if headers.index(header) < first]
    elif layout.has("length"):
        candidates.insert(0, layout.header("length"))
    found: list[Cells] = []
    for header in candidates:
        cells, key = table.columns[header].unified(), name_key(header)
        numbers, others = first_numbers(cells)
        is_label = (others > len(numbers) or _CLASS.search(key)) and not _REMARK.search(key)
        if is_label and _divides([*known, *found], cells, rows):
            found.append(Cells(cells.codes, [f"{header} {text}" for text in cells.texts]))
    return found


def _one_population_or_several(layout: Layout, header: str) -> InputError:
    return InputError(
        Note.problem(
            "one_population_or_several",
            "{file}: '{header}' may name separate populations, or places within one. Give "
            "{--by:{header}} for an estimate of each, or {--column:sample=none} for one of all.",
            file=layout.table.name,
            header=header,
        )
    )
