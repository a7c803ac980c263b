"""Split a survey's rows by the values of some columns."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from yearclass.arrays import Bools, Ints
from yearclass.notes import Note
from yearclass.survey.cells import (
    Cells,
    combine,
    first_rows,
    listed,
    name_key,
)
from yearclass.survey.limits import check_limit
from yearclass.survey.linking.named_columns import NamedColumn
from yearclass.survey.linking.namesakes import find_namesakes
from yearclass.survey.linking.pooling import (
    effort_warnings,
    pass_warnings,
    pooling_warnings,
    recurrence_warnings,
)
from yearclass.survey.linking.unknown_counts import in_incomplete_age
from yearclass.survey.linking.unread_splits import split_warnings
from yearclass.survey.records import Records
from yearclass.survey.vocabulary import meaning_of

BLANK = "Unknown"
_GROUPING = ("water", "gear", "sex", "year", "month", "sample", "maturity", "stratum", "site_type")


@dataclass(frozen=True)
class Grouping:
    """Rows in groups. A row of an age file may be in several.

    Attributes
    ----------
    rows, groups : each fish row, and its group from 0.
    labels : each group's values.
    sample_rows, sample_groups : each row that stands for a sample, and the set of samples it is in.
    samples_of : the set of samples that goes with each group; groups such as sexes share one.
    set_labels : the values of each set of samples, even one with no fish; empty if sets are shared.
    """

    rows: Ints
    groups: Ints
    labels: list[tuple[str, ...]]
    sample_rows: Ints
    sample_groups: Ints
    samples_of: Ints
    set_labels: dict[int, tuple[str, ...]]
    warnings: list[Note]


def grouping_columns(records: Records) -> tuple[str, ...]:
    """Return the headers whose values could sensibly split the survey."""
    names: dict[str, str] = {}
    for part in records.parts:
        if part.purpose == "ages":
            continue
        role_of = {header: role for role, headers in part.roles.items() for header in headers}
        for header, cells in part.table.columns.items():
            meaning = meaning_of(header)
            role = role_of.get(header, meaning.role if meaning else "")
            distinct = np.count_nonzero(np.bincount(cells.codes[cells.filled]))
            is_label = 2 <= distinct <= min(60, len(part) / 3) and cells.filled.mean() > 0.9
            if (
                header in ("sheet", "file")
                or (role in _GROUPING and distinct)
                or (not role and is_label)
            ):
                names.setdefault(name_key(header), header)
    if "year" in records.values and not any("year" in part.roles for part in records.parts):
        names.setdefault("year", "year")
    waters = [header for part in records.parts for header in part.roles.get("water", [])]
    return tuple(sorted(names.values(), key=lambda header: header not in waters))


def named_columns(records: Records, by: Sequence[str]) -> list[NamedColumn]:
    """Return the columns that `by` names, but for species, which are always kept apart."""
    names = [piece for name in by for piece in _pieces(records, name)]
    found = [
        NamedColumn.find(records, name, Note.remark("option", "{--by:{name}}", name=name))
        for name in names
    ]
    return list({column.header: column for column in found if column.role != "species"}.values())


def group_rows(records: Records, by: Sequence[str]) -> Grouping:
    """Group the rows, saying what the reader should know of the result."""
    columns = named_columns(records, by)
    is_fish, is_aged = records.is_fish(), records.is_for("ages")
    warnings: list[Note] = []
    of_sample = [column.describes_samples(records, warnings) for column in columns]
    cells = [column.cells(records, yes) for column, yes in zip(columns, of_sample, strict=True)]
    lacks = [is_aged & ~column.shared.present for column in columns]
    headers = [column.header for column in columns]
    namesakes = find_namesakes(records, headers)
    if namesakes:
        warnings += namesakes.doubts
        if namesakes.header in headers:
            position = headers.index(namesakes.header)
            cells[position] = namesakes.told_apart(cells[position])
            lacks[position] |= is_aged & namesakes.is_unsettled
            warnings += namesakes.notes
    is_fish &= ~in_incomplete_age(records, cells)
    rows, like = _spread_ages(records, is_fish, cells, lacks, headers, warnings)
    groups = combine((c.codes[like] for c in cells), len(like))
    check_limit("The survey", "populations", groups.max(initial=0))
    examples = like[first_rows(groups)]
    labels = [tuple(c[row] or BLANK for c in cells) for row in examples]
    sets = combine((c.codes for c, yes in zip(cells, of_sample, strict=True) if yes), len(records))
    sample_rows = np.flatnonzero(records.stands_for_sample)
    strays = np.setdiff1d(groups[is_aged[rows]], groups[~is_aged[rows]])
    if len(strays):
        warnings.append(
            Note.caution(
                "ages_from_elsewhere",
                "The age file has fish from {groups}, which "
                "the catch lacks. If that is only another spelling, mend it.",
                groups=listed(" / ".join(labels[g]) for g in strays),
            )
        )
    warnings += pooling_warnings(records, rows, groups, namesakes)
    warnings += split_warnings(records, rows, groups)
    warnings += effort_warnings(records, sample_rows, sets)
    warnings += pass_warnings(records, sample_rows, sets)
    warnings += recurrence_warnings(records, sample_rows, sets)
    set_labels = {}
    if columns and all(of_sample):
        firsts = sample_rows[np.unique(sets[sample_rows], return_index=True)[1]]
        set_labels = {int(sets[row]): tuple(c[row] or BLANK for c in cells) for row in firsts}
    return Grouping(
        rows, groups, labels, sample_rows, sets[sample_rows], sets[examples], set_labels, warnings
    )


def _pieces(records: Records, name: str) -> list[str]:
    if any(part.table.find(name) for part in records.parts):
        return [name]
    return [piece.strip() for piece in re.split("[,+]", name) if piece.strip()]


def _spread_ages(
    records: Records,
    is_fish: Bools,
    cells: list[Cells],
    lacks: list[Bools],
    headers: list[str],
    warnings: list[Note],
) -> tuple[Ints, Ints]:
    """Return fish rows, and for each a row with its group's values.

    Aged fish whose table lacks a grouping column go to every group that they could be from.
    """
    is_loose = is_fish & np.any([np.zeros(len(records), bool), *lacks], axis=0)
    rows = like = np.flatnonzero(is_fish & ~is_loose)
    if not is_loose.any():
        return rows, like
    catch = np.flatnonzero(is_fish & records.is_for("catch"))
    species = records.labels["species"].unified()
    clues = [c.cells for c in (*records.shared_role("water"), *records.shared_role("sample"))]
    clues += [records.derived("year").cells, records.derived("date").cells]
    group = combine((c.codes[catch] for c in cells), len(catch))
    for part, span in records.spans():
        loose = span.start + np.flatnonzero(is_loose[span])
        if not len(loose):
            continue
        known = [c for c, lack in zip(cells, lacks, strict=True) if not lack[loose[0]]]
        known += [
            c
            for c in clues
            if c.filled[loose].all() and np.isin(c.codes[loose], c.codes[catch]).all()
        ]
        key = combine((c.codes for c in (species, *known)), len(records))
        homes = pd.DataFrame({"key": key[catch], "group": group, "like": catch})
        homes = homes.drop_duplicates(["key", "group"])
        check_limit(
            part.name,
            "rows",
            int(np.bincount(homes["key"], minlength=key.max() + 1)[key[loose]].sum()),
        )
        pairs = pd.DataFrame({"key": key[loose], "row": loose}).merge(homes, "left", "key")
        rows = np.concatenate([rows, pairs["row"]])
        like = np.concatenate([like, pairs["like"].fillna(pairs["row"]).to_numpy(np.intp)])
        if len(pairs) > len(loose):
            missing = " or ".join(
                h for h, lack in zip(headers, lacks, strict=True) if lack[loose[0]]
            )
            warnings.append(
                Note.caution(
                    "ages_shared",
                    "{file} has no {missing}, so the same aged fish serve each {missing}. That "
                    "hides differences in growth, and can bias age structure and mortality.",
                    file=part.name,
                    missing=missing,
                )
            )
    return rows, like
