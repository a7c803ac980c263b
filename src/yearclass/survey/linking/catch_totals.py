"""A table of catch totals beside a table of the fish that were measured."""

import numpy as np

from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.survey.cells import combine, first_rows
from yearclass.survey.log import Journal
from yearclass.survey.records import Records
from yearclass.survey.survey_table import Outcome, SurveyTable

LISTED_ELSEWHERE = Outcome.used("a total of fish listed elsewhere")
OFTEN_BELOW = 0.1
"""A true total is below its measured fish only by a slip, so in fewer samples than this share."""


def is_totals(part: SurveyTable) -> bool:
    """Tell whether a table only counts fish."""
    return "count" in part.roles and not {"length", "age"} & set(part.roles)


def subtract_measured(records: Records, journal: Journal) -> None:
    """Leave in each total only the fish that were not measured, so that none counts twice."""
    catch = [part for part in records.parts if part.purpose == "catch"]
    totals = [part for part in catch if is_totals(part)]
    if not 0 < len(totals) < len(catch):
        return
    is_fish = records.is_fish() & records.is_for("catch")
    is_total = is_fish & records.by_part([part in totals for part in records.parts])
    is_measured = is_fish & ~is_total
    species = records.labels["species"].unified().codes
    if not np.isin(species[is_total], species[is_measured]).any():
        return
    places = [*records.shared_role("water"), *records.shared_role("sample")]
    places += [records.derived(name) for name in ("year", "date", "gear")]
    other = next(part for part in catch if part not in totals)
    names = {"totals": totals[0].name, "measured": other.name}
    for column in places:
        if column.cells.filled[is_total].any() != column.cells.filled[is_measured].any():
            raise InputError(
                Note.problem(
                    "totals_not_matched",
                    "{totals} has catch totals and {measured} has measured fish, but only "
                    "one has '{header}', so fish could be counted twice. Add it to the other, "
                    "or read one of them alone ({--sheet}).",
                    header=column.header,
                    **names,
                )
            )
    key = combine([species, *(column.cells.codes for column in places)], len(records))
    count = records.values["count"]
    caught, measured = (np.bincount(key, count * rows) for rows in (is_total, is_measured))
    both = (caught > 0) & (measured > 0)
    if not both.any():
        return
    if (caught < measured)[both].mean() > OFTEN_BELOW:
        journal.warnings.append(
            Note.caution(
                "totals_are_extra",
                "Counts in {totals} are often below the number of fish in {measured}, so "
                "they were taken as extra, unmeasured fish.",
                **names,
            )
        )
        return
    rows = np.flatnonzero(is_total)
    first = rows[first_rows(combine([key[rows]], len(rows)))]
    count[rows] = 0
    count[first] = np.maximum(caught - measured, 0)[key[first]]
    records.set_aside(LISTED_ELSEWHERE, is_total & (count == 0))
    journal.warnings.append(
        Note.caution(
            "totals_include_measured",
            "The totals in {totals} were taken to include the measured fish of {measured}.",
            **names,
        )
    )
