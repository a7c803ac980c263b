"""Notice waters, years or samples that a grouping takes as one."""

import numpy as np

from yearclass.arrays import Ints
from yearclass.notes import Note
from yearclass.survey.cells import (
    combine,
    counted,
    differing,
    listed,
    name_key,
    natural_key,
)
from yearclass.survey.columns.roles import kind_of
from yearclass.survey.linking.catch_totals import is_totals
from yearclass.survey.linking.namesakes import Namesakes
from yearclass.survey.records import Records


def pooling_warnings(
    records: Records, rows: Ints, groups: Ints, namesakes: Namesakes | None
) -> list[Note]:
    """Name the waters and years that share a population; `groups` is that of each of `rows`."""
    in_catch = records.is_for("catch")[rows]
    rows, groups = rows[in_catch], groups[in_catch]
    groups = combine([groups, records.labels["species"].unified().codes[rows]], len(rows))
    places = records.shared_role("water")[:1]
    if places and kind_of(places[0].header) == "weak":
        # "Location" is often the station.
        samples = len(records.sample_labels)
        distinct = len(places[0].cells.texts) - 1
        places = places if (samples > 1.5 * distinct if samples else distinct <= 30) else []
    origins = [name for name in ("sheet", "file") if name in records.parts[0].table.columns]
    if not places and not any(map(is_totals, records.parts)):
        places = [records.shared(name) for name in origins]
    pooled, flags, of_years = [], [], []
    year = records.derived("year")
    for column in (*places, year):
        cells = records.linked(column.cells)
        if namesakes and namesakes.header == column.header:
            cells = namesakes.told_apart(cells)
        cells = cells.take(rows)
        codes = np.where(cells.filled, cells.codes, np.nan)
        is_year = column in places and column.header in ("sheet", "file") and year.present.any()
        if is_year and not differing(year.cells.codes[rows].astype(np.intp), codes).any():
            continue
        if differing(groups, codes).any():
            values = sorted(filter(None, cells.tally()), key=natural_key)
            if column is year:
                of_years.append(_years_pooled(values))
                continue
            pooled.append(f"{len(values):,} values of '{column.header}' ({listed(values, 3)})")
            flags.append(Note.remark("option", "{--by:{header}}", header=column.header))
    if not pooled:
        return of_years
    return [
        Note.caution(
            "pooled",
            "Fish from {pooled} are pooled. To keep them apart, give {flags}.",
            pooled=pooled,
            flags=flags,
        ),
        *of_years,
    ]


def _years_pooled(years: list[str]) -> Note:
    return Note.caution(
        "years_pooled",
        "The file has {count:,} years ({years}). Catch rate, PSD, the growth curve and the catch "
        "curve pool them; the population model and the table by_year keep them apart.",
        count=len(years),
        years=listed(years, 3),
    )


def recurrence_warnings(records: Records, rows: Ints, sets: Ints) -> list[Note]:
    """Stations that come round again further down may be another lake's, under a strange header."""
    part = records.parts[0]
    rows = rows[rows < len(part)]
    samples = combine([sets[rows], records.sample[rows]], len(rows))
    runs = np.cumsum(np.diff(samples, prepend=-1) != 0) - 1
    if "sample" not in part.roles or not len(rows) or not samples.max() < runs[-1] < len(rows) / 2:
        return []
    species = records.labels["species"].unified().codes[rows]
    pairs = combine([samples, species], len(rows))
    if not differing(pairs, runs).any():
        return []
    for column in records.unread_columns():
        codes, header = column.cells.codes[rows], column.header
        if not differing(runs, codes).any() and differing(pairs, codes).any():
            return [
                Note.caution(
                    "sample_under_several_values",
                    "The same {sample} appears under several values of '{header}', and was taken "
                    "as one sample. If they are different samples, catch rates are too "
                    "high: give {--column:sample={key}}.",
                    sample=part.header("sample"),
                    header=header,
                    key="+".join([header, *part.roles["sample"]]),
                )
            ]
    is_placed = "water" in part.roles and part.cells("water").filled.any()
    if is_placed or "effort" not in records.values or runs[-1] + 1 < 1.8 * (samples.max() + 1):
        return []
    return [
        Note.caution(
            "sample_comes_round",
            "The same {sample} comes round again further down {file}, and was "
            "taken as one sample. If those are other lakes or days, add a column that says so.",
            sample=part.header("sample"),
            file=part.name,
        )
    ]


def pass_warnings(records: Records, rows: Ints, sets: Ints) -> list[Note]:
    """Later passes fish what the first left, so they are not further samples of the same water."""
    keys = records.shared_role("sample") if "effort" in records.values else []
    passes = next((key for key in keys if name_key(key.header).startswith("pass")), None)
    if passes is None:
        return []
    others = [*keys, *records.shared_role("water"), records.derived("date")]
    codes = [column.cells.codes[rows] for column in others if column is not passes]
    visits = combine([sets[rows], *codes], len(rows))
    cells = passes.cells.take(rows)
    if not differing(visits, np.where(cells.filled, cells.codes, np.nan)).any():
        return []
    return [
        Note.caution(
            "passes_as_samples",
            "Each '{header}' was taken as a sample. If fish were held out between passes, catch "
            "rates are too low: give {--where:{header}={first}} for the first alone, or estimate "
            "abundance from them all.",
            header=passes.header,
            first=min(filter(None, cells.tally()), key=natural_key),
        )
    ]


def effort_warnings(records: Records, rows: Ints, sets: Ints) -> list[Note]:
    """Name the samples that have several efforts within one set of samples."""
    if "effort" not in records.values:
        return []
    samples = combine([sets[rows], records.sample[rows]], len(rows))
    is_mixed = differing(samples, records.values["effort"][rows])
    if not is_mixed.any():
        return []
    first = rows[np.argmax(is_mixed[samples])]
    return [
        Note.caution(
            "sample_with_two_efforts",
            "{samples} with more than one effort (first: {place}) left out of catch rates. "
            "Mend the effort, or name the columns that tell the samples apart with "
            "{--column:sample=A+B}.",
            samples=counted(is_mixed.sum(), "sample"),
            place=records.place(first),
        )
    ]
