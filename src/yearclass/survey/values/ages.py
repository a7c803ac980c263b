"""Ages that are not what they seem: a plus group, 0 for "not aged", and a second column."""

import re

import numpy as np
import pandas as pd

from yearclass.arrays import Bools, Floats, Ints
from yearclass.notes import Note
from yearclass.survey.cells import combine, counted
from yearclass.survey.log import KEPT, Journal
from yearclass.survey.parsing.numbers import OVER, PLUS, Numbers, read_numbers
from yearclass.survey.records import Records
from yearclass.survey.survey_table import SurveyTable
from yearclass.survey.vocabulary import meaning_of


def settle_plus_ages(part: SurveyTable, numbers: Numbers, journal: Journal) -> None:
    """Tell "5+" for five and older from "3+" for three annuli and some growth."""
    age, header = numbers.values, part.header("age")
    is_over = (numbers.kinds == OVER) & ~np.isnan(age)
    is_marked = is_over | ((numbers.kinds == PLUS) & ~np.isnan(age))
    if not is_marked.any():
        return
    species = part.labels["species"].unified().codes
    aged = np.flatnonzero(~np.isnan(age))
    is_pooled = np.zeros(len(part), bool)
    for _, members in pd.Series(aged).groupby(species[aged]):
        rows = members.to_numpy()
        marked, plain = rows[is_marked[rows]], np.unique(age[rows[~is_marked[rows]]])
        if not len(marked):
            continue
        lowest = age[marked].min()
        # A few older fish may have been given their own age.
        is_top = lowest >= plain.max(initial=0) or (
            len(marked) >= 5 and lowest == age[marked].max() and lowest not in plain
        )
        is_group = is_top and (plain < lowest).sum() >= (1 if "count" in part.roles else 2)
        is_pooled[marked] = is_group | is_over[marked]
        # ">5" starts at 6, unless the ages run 3, 4, ">5".
        over = marked[is_over[marked]]
        age[over] += np.isin(age[over], plain) | ~np.isin(age[over] - 1, plain)
    if is_pooled.any():
        part.values["is_plus"] = is_pooled.astype(float)
        first = int(np.argmin(np.where(is_pooled, age, np.inf)))
        journal.suspect(part.table, header, is_pooled, "a plus group", "read as that age and older")
        journal.add(
            Note.remark(
                "plus_group_read",
                "{file}: age '{cell}' ({rows}) was read as {age:g} and older.",
                file=part.name,
                cell=part.cells("age")[first],
                rows=counted(is_pooled.sum(), "row"),
                age=age[first],
            )
        )
    is_annuli = is_marked & ~is_pooled
    if is_annuli.any():
        journal.notes.append(
            Note.remark(
                "plus_growth",
                "{file}: {ages} written like '3+' read as 3, the number of annuli.",
                file=part.name,
                ages=counted(is_annuli.sum(), "age"),
            )
        )


def mention_other_ages(part: SurveyTable, journal: Journal) -> None:
    """Say so where a column that is not used has ages."""
    used = {header for headers in part.roles.values() for header in headers}
    is_unaged = np.isnan(part.values["age"])
    for header in part.table.columns:
        meaning = meaning_of(header)
        is_like = (
            meaning.role in ("age", "readers")
            or (meaning.role == "numbered" and "age" in header.casefold())
            if meaning
            else re.search("(?i)(?<![a-z])age(?![a-z])", header)
        )
        is_reader = header in part.readings
        if not is_like or (header in used and not is_reader):
            continue
        ages = read_numbers(part.table, header, "age").values
        is_age = (ages >= 0) & (ages < 99)
        if not is_age.any() or is_age.sum() < np.isfinite(ages).sum() / 2:
            continue
        is_lost = is_age & (ages > 0) & is_unaged
        text = Note.remark(
            "second_age",
            "{file}: age is taken from '{main}', not '{header}'.",
            file=part.name,
            main=part.header("age"),
            header=header,
        )
        # Readers often leave a few fish without an agreed age.
        if is_lost.sum() > (is_age.sum() / 4 if is_reader else 0):
            problem = f"an age that '{part.header('age')}' lacks"
            journal.suspect(part.table, header, is_lost, problem, "not used")
            journal.warnings.append(
                Note.caution(
                    "ages_in_other_column",
                    "{text} {number:,} fish aged only in the latter count as not aged. Put the "
                    "ages in one column, or choose with {--column:age={header}}.",
                    text=text,
                    number=is_lost.sum(),
                    header=header,
                )
            )
        elif not is_reader:
            journal.notes.append(text)


def screen_zero_ages(
    records: Records, species: Ints, water: Ints, adult_mm: Floats, keep: bool, journal: Journal
) -> None:
    """Blank the zeros of a species and water where many are as long as two-year-olds.

    `adult_mm` is, for each species code, the length that serves where no older fish was aged.
    """
    age, length = records.value("age"), records.value("length")
    rows = np.flatnonzero(records.is_fish() & (records.value("count") > 0) & (age >= 0))
    if not (age[rows] == 0).any():
        return
    age, length, species = age[rows], length[rows], species[rows]
    groups = combine([species, water[rows]], len(rows))

    def usual(among: Bools, quantile: float) -> Floats:
        """Return a quantile of length in each fish's own water, or else in all waters."""
        found = np.full(len(rows), np.nan)
        for key in (groups, species):
            lengths = pd.Series(length[among]).groupby(key[among])
            own = lengths.quantile(quantile).where(lengths.count() >= 3)
            found = np.where(np.isnan(found), own.reindex(key).to_numpy(), found)
        return found

    # No fish of age 0 is as long as the usual two-year-old, or else as these stand-ins for it.
    limit = usual((age >= 2) & (age < 3), 0.5)
    for other in (usual(age >= 2, 0.25), 1.4 * usual(age >= 1, 0.5), adult_mm[species]):
        limit = np.where(np.isnan(limit), other, limit)
    is_zero = age == 0
    zeros, long, far = (
        np.bincount(groups, is_zero & (length > bound)) for bound in (0, limit, 1.25 * limit)
    )
    # Three rule out a slip. Many must be just too long, or a few far too long.
    is_code = ((long >= 3) & (long > zeros / 4)) | ((far >= 3) & (far > zeros / 100))
    is_young = length < np.minimum(0.85 * usual(age >= 1, 0.02), 0.6 * limit)
    is_false = np.zeros(len(records), bool)
    is_false[rows] = is_zero & is_code[groups] & ~is_young
    if not is_false.any():
        return
    problem = "0 seems to mean not aged"
    records.suspect(journal, "age", is_false, problem, KEPT if keep else "age left out; fish kept")
    done = (
        Note.remark("kept_as_asked", "kept, as {--keep-suspect} asks")
        if keep
        else "read as not aged"
    )
    journal.warnings.append(
        Note.caution(
            "zero_means_not_aged",
            "Many fish of age 0 are as long as older fish, so {problem}: {zeros} (first: {place}) "
            "{done}. Only fish clearly shorter than the older ones are taken for young of the "
            "year. Leave the age blank where a fish was not aged.",
            problem=problem,
            zeros=counted(is_false.sum(), "zero"),
            place=records.place(int(np.argmax(is_false))),
            done=done,
        )
    )
    if not keep:
        records.values["age"][is_false] = np.nan
