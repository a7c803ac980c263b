"""Split a survey's rows by the values of some columns."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from yearclass.arrays import Bools, Ints
from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.survey.cells import (
    Cells,
    combine,
    differing,
    first_rows,
    listed,
    name_key,
)
from yearclass.survey.columns.roles import no_such_column
from yearclass.survey.limits import check_limit
from yearclass.survey.linking.pooling import effort_warnings, pooling_warnings, recurrence_warnings
from yearclass.survey.records import Records, Shared
from yearclass.survey.vocabulary import describes_fish, meaning_of

BLANK = "Unknown"
_DERIVED = ("year", "month", "date", "gear", "sex")
_OF_FISH = ("sex", "maturity", "age", "length", "weight", "fish_id", "count")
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
    """

    rows: Ints
    groups: Ints
    labels: list[tuple[str, ...]]
    sample_rows: Ints
    sample_groups: Ints
    samples_of: Ints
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


def group_rows(records: Records, by: Sequence[str]) -> Grouping:
    """Group the rows, saying what the reader should know of the result."""
    names = [piece for name in by for piece in _pieces(records, name)]
    found = [match for name in names if (match := _column(records, name))]
    columns = list({column.header: (column, role) for column, role in found}.values())
    is_fish, is_aged = records.is_fish(), records.is_for("ages")
    warnings: list[Note] = []
    cells, of_sample = [], []
    for column, role in columns:
        filled = records.linked(column.cells)
        of_sample.append(_describes_samples(records, column, filled, role, warnings))
        cells.append(_placed(records, column, filled) if of_sample[-1] else filled)
    lacks = [is_aged & ~column.present for column, _ in columns]
    rows, like = _spread_ages(
        records, is_fish, cells, lacks, [c.header for c, _ in columns], warnings
    )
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
    warnings += pooling_warnings(records, rows, groups)
    warnings += effort_warnings(records, sample_rows, sets)
    warnings += recurrence_warnings(records, sample_rows, sets)
    return Grouping(rows, groups, labels, sample_rows, sets[sample_rows], sets[examples], warnings)


def _pieces(records: Records, name: str) -> list[str]:
    if any(part.table.find(name) for part in records.parts):
        return [name]
    return [piece.strip() for piece in re.split("[,+]", name) if piece.strip()]


def _column(records: Records, name: str) -> tuple[Shared, str] | None:
    """Return the column that a name means, and its role. Species are always kept apart."""
    owner = next((part for part in records.parts if part.table.find(name)), None)
    meaning = meaning_of(name)
    if owner:
        header = owner.table.find(name) or name
        roles = [role for role, headers in owner.roles.items() if header in headers]
        role = min(roles, key="sample".__eq__, default="")
    else:
        role = meaning.role if meaning else ""
        header = next((part.header(role) for part in records.parts if role in part.roles), "")
    if role == "species":
        return None
    if role in _DERIVED and (column := records.derived(role)).present.any():
        return column, role
    if header and (owner or role in ("water", "sample", "maturity")):
        return records.shared(header), role
    choices = [header for part in records.parts for header in part.table.columns]
    choices += ["year"] if "year" in records.values and "year" not in map(name_key, choices) else []
    raise no_such_column(f"--by {name}", name, records.parts[0].table, choices)


def _describes_samples(
    records: Records, column: Shared, cells: Cells, role: str, warnings: list[Note]
) -> bool:
    """Tell a column such as lake from one such as sex, whose groups share their samples."""
    if role in _OF_FISH:
        return False
    if role or name_key(column.header) in records.sample_columns:
        return True
    rows = np.flatnonzero(records.stands_for_sample & records.is_for("catch"))
    rows = rows[records.labels["species"].filled[rows]]
    sample, codes = records.sample[rows], cells.codes[rows]
    if column.header in ("sheet", "file") or describes_fish(column.header):
        species = records.labels["species"].unified().codes[rows]
        is_by_species = (
            column.header in ("sheet", "file")
            and not differing(species.astype(np.intp), codes).any()
        )
        return not (is_by_species or describes_fish(column.header))
    mixed = differing(sample, codes).sum()
    if not mixed:
        return True
    # One lake's stations follow one another; a mark changes from fish to fish within a station.
    changes = ((sample[1:] == sample[:-1]) & (codes[1:] != codes[:-1])).sum()
    effort = records.value("effort")[rows]
    finer = combine([sample, codes], len(rows))
    explains_effort = differing(sample, effort).any() and not differing(finer, effort).any()
    if changes >= mixed / 2 and not explains_effort:
        warnings.append(
            Note.caution(
                "groups_share_samples",
                "'{header}' differs between the fish of one sample, so its groups share their "
                "samples. If it names different waters, give {--column:water={header}}.",
                header=column.header,
            )
        )
        return False
    return True


def _placed(records: Records, column: Shared, cells: Cells) -> Cells:
    """Give a value to the empty samples of an effort table that lacks the column."""
    lacks = records.stands_for_sample & records.is_for("effort") & ~column.present
    if not lacks.any():
        return cells
    linked = np.flatnonzero(records.link >= 0)
    clues = [np.zeros(len(records), np.int32)]
    clues += [c.cells.codes for c in (*records.shared_role("water"), records.derived("date"))]
    for clue in clues:
        # Known if every sample with fish from the same water or day has one value.
        groups = clue[records.link[linked]].astype(np.intp)
        value = np.full(clue.max() + 1, -1, np.int32)
        value[groups] = cells.codes[linked]
        if not differing(groups, cells.codes[linked]).any() and (value[clue[lacks]] >= 0).all():
            return Cells(np.where(lacks, value[clue], cells.codes), cells.texts)
    raise InputError(
        f"{records.place(int(np.argmax(lacks)))} is a sample with no fish, and nothing says which "
        f"{column.header} it belongs to; leaving it out would raise the catch rate. Add a "
        f"'{column.header}' column to that table."
    )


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
