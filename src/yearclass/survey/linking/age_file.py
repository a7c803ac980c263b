"""Join a separate age file to the catch, fish by fish, where both give a fish's id."""

import numpy as np

from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.survey.cells import combine, counted
from yearclass.survey.log import Journal
from yearclass.survey.records import Records
from yearclass.survey.survey_table import NO_SPECIES, Outcome

JOINED = Outcome.used("joined to its fish in the catch")
SAME_LENGTH = 0.02
"""Lengths of one fish in two files may differ by this share."""
MOSTLY_AGREE = 0.8
"""Where fewer matched ids agree in length, each file has merely numbered its fish from 1."""


def join_ages(records: Records, journal: Journal) -> None:
    """Move an age onto its fish in the catch. Other aged fish stay, as rows outside the catch."""
    is_fish = records.is_fish()
    is_aged, is_catch = records.is_for("ages") & is_fish, records.is_for("catch") & is_fish
    if not is_aged.any():
        return
    name = next(part.name for part in records.parts if part.purpose == "ages")
    has_id = records.labels["fish_id"].filled
    if (has_id & is_aged).any() and (has_id & is_catch).any():
        source, target = _pairs(records, is_aged & has_id, is_catch & has_id)
        if len(source):
            _move(records, source, target)
            joined = np.isin(np.arange(len(records)), source)
            records.set_aside(JOINED, joined)
            is_aged &= ~joined
            journal.notes.append(
                Note.remark(
                    "ages_joined",
                    "{file}: {rows} joined by fish id.",
                    file=name,
                    rows=counted(len(source), "row"),
                )
            )
    is_nameless = is_aged & ~records.labels["species"].filled
    if is_nameless.any():
        if is_nameless.sum() == (records.is_for("ages") & is_fish).sum():
            raise InputError(
                Note.problem(
                    "ages_without_species",
                    "{file} has no species column, and its fish ids do not pick out fish of the "
                    "catch. Name its species with {--species}.",
                    file=name,
                )
            )
        records.set_aside(NO_SPECIES, is_nameless)
        records.suspect(journal, "fish_id", is_nameless, "not found in the catch", "row left out")
    elif is_aged.any():
        journal.notes.append(
            Note.remark(
                "ages_not_catch",
                "{file}: its fish give ages at length, and are not extra catch.",
                file=name,
            )
        )
        if (is_aged & np.isnan(records.value("length"))).sum() > is_aged.sum() / 2:
            journal.warnings.append(
                Note.caution(
                    "ages_without_lengths",
                    "{file}: {fish:,} aged fish have no length and no match in the catch, so they "
                    "cannot enter an age-length key. Check {--column:length=} and fish_id=.",
                    file=name,
                    fish=is_aged.sum(),
                )
            )


def _pairs(
    records: Records, is_aged: np.ndarray, is_catch: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Ids often restart in each lake, year or sample, so those are part of the key."""
    columns = [*records.shared_role("water"), *records.shared_role("sample")]
    columns += [records.derived(name) for name in ("fish_id", "year")]
    cells = [column.cells for column in columns] + [records.labels["species"].unified()]
    codes = [c.codes for c in cells if c.filled[is_aged].any() and c.filled[is_catch].any()]
    key = combine(codes, len(records))
    date = records.derived("date").cells
    if np.bincount(key[is_catch]).max() > 1 and date.filled[is_aged].any():
        key = combine([key, date.codes], len(records))
    size = key.max() + 1
    is_single = np.bincount(key[is_aged], minlength=size) == 1
    is_single &= np.bincount(key[is_catch], minlength=size) == 1
    row_of_key = np.zeros(size, np.intp)
    row_of_key[key[is_catch]] = np.flatnonzero(is_catch)
    source = np.flatnonzero(is_aged & is_single[key])
    target = row_of_key[key[source]]
    length = records.value("length")
    agrees = ~(np.abs(length[source] / length[target] - 1) > SAME_LENGTH)
    agrees &= records.value("count")[target] == 1
    if agrees.sum() < MOSTLY_AGREE * len(source):
        agrees[:] = False
    return source[agrees], target[agrees]


def _move(records: Records, source: np.ndarray, target: np.ndarray) -> None:
    names = [
        name for name in ("age", "length", "weight", "mature", "edge") if name in records.values
    ]
    for name, values in [*((n, records.values[n]) for n in names), *records.readings.items()]:
        rows = ~np.isnan(values[source]) & (np.isnan(values[target]) | (name == "age"))
        values[target[rows]] = values[source[rows]]
    if records.radii is not None:
        rows = ~np.isnan(records.radii[source]).all(axis=1)
        records.radii[target[rows]] = records.radii[source[rows]]
    if "is_plus" in records.values:
        has_age = ~np.isnan(records.value("age")[source])
        records.values["is_plus"][target[has_age]] = records.values["is_plus"][source[has_age]]
    partner = np.arange(len(records))
    partner[target] = source
    sex = records.labels["sex"]
    records.labels["sex"] = sex.where(~sex.filled, sex.take(partner))
