"""A clean simulated survey, kept as crews keep theirs, gives the same results or says why not."""

import datetime
from dataclasses import dataclass, field

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from messy_survey import EFFORT, LENGTH, clean_survey, summary
from survey.linking.test_changes import CHANGES as ROW_CHANGES

from yearclass.errors import InputError
from yearclass.survey.read import read_survey


@dataclass
class Kept:
    """A survey as it is written. Changes go by a column's clean name, so that they combine."""

    fish: pd.DataFrame
    headers: dict = field(default_factory=dict)
    merged: list = field(default_factory=list)
    below: list = field(default_factory=list)
    has_dictionary: bool = False

    def save(self, path):
        book = openpyxl.Workbook()
        sheet, fish = book.active, self.fish.astype(object)
        headers = [self.headers.get(name, name) for name in fish]
        for row in [headers, *fish.where(fish.notna(), None).to_numpy().tolist(), *self.below]:
            sheet.append(row)
        for name in self.merged:
            column = list(fish).index(name) + 1
            runs = (fish[name] != fish[name].shift()).cumsum().to_numpy()
            for run in np.unique(runs):
                first, last = np.flatnonzero(runs == run)[[0, -1]].tolist()
                sheet.merge_cells(None, first + 2, column, last + 2, column)
        if self.has_dictionary:
            about = book.create_sheet("About", 0)
            for row in [("field", "meaning"), *((header, "as on the form") for header in headers)]:
                about.append(row)
        book.save(path)
        return path


# Each change returns the code of the message that excuses other results, or the header in it.


def start_date(kept):
    kept.headers["Date"] = "sdate"


def strange_date_header(kept):
    kept.headers["Date"] = "Outing"
    return "Outing"


def dates_without_zeros(kept):
    kept.fish["Date"] = pd.to_datetime(kept.fish["Date"]).dt.strftime("%m%d%y").astype(float)


def strange_effort_header(kept):
    kept.headers[EFFORT] = "Boat mins"
    return "unread_column"


def minutes_as_clock(kept):
    kept.fish[EFFORT] = (
        kept.fish[EFFORT]
        .map(lambda minutes: datetime.timedelta(hours=minutes), "ignore")
        .astype(object)
    )


def effort_unit_column(kept):
    kept.headers[EFFORT] = "Effort"
    kept.fish["Measure"] = "MINUTES"


def strange_age_header(kept):
    kept.headers["Age"] = "JT"
    return "unread_column"


def consensus(kept):
    kept.headers["Age"] = "otolithC"
    kept.fish["otolith1"] = kept.fish["Age"]
    kept.fish["otolith2"] = kept.fish["Age"] + (kept.fish.index % 4 == 0)


def tenths(kept):
    kept.fish[LENGTH] = (kept.fish[LENGTH].astype(float) / 2.54).round()
    kept.headers[LENGTH] = "TL"
    return "mm_or_tenths"


def code_beside_name(kept):
    kept.fish["Species code"] = kept.fish["Species"].map(lambda _: "RES", "ignore")
    kept.headers["Species"] = "Name"


def unknown_code(kept):
    kept.fish["Species"] = kept.fish["Species"].map(lambda _: "FHC", "ignore")
    return "which_species"


def ageing_method(kept):
    kept.fish["Method"] = np.where(kept.fish["Age"] > 3, "SPINE", "SCALE")


def merged_ages(kept):
    kept.merged.append("Age")


def merged_labels(kept):
    kept.merged += ["Lake", "Date", "Site", "Species"]


def summary_below(kept):
    kept.below = [[], ["Length at age"], [], ["Year class", "N", 1, 2, 3, 4, 5]]
    kept.below += [[2023 - i, 5, 7.1, 10.2, 12.5, 14.4, 15.9] for i in range(3)]


def dictionary_first(kept):
    kept.has_dictionary = True


CHANGES = [
    *(start_date, strange_date_header, dates_without_zeros, strange_effort_header),
    *(minutes_as_clock, effort_unit_column, strange_age_header, consensus, tenths),
    *(code_beside_name, unknown_code, ageing_method, merged_ages, merged_labels),
    *(summary_below, dictionary_first),
]


def check(of_rows, of_cells, seed, path):
    """Change the rows, then how their cells are kept, and read the workbook."""
    table, rng = clean_survey(seed), np.random.default_rng(seed)
    clean = read_survey(table, by=["Lake", "year"])
    for one in of_rows:
        table = one.apply(table, rng).reset_index(drop=True)
    kept = Kept(table)
    causes = {change(kept) for change in of_cells} | {c for one in of_rows for c in one.causes}
    by = ["Lake"] if strange_date_header in of_cells else ["Lake", "year"]
    try:
        survey = read_survey(kept.save(path), by=by)
    except InputError as error:
        said, survey = [error.note], None
    else:
        said = [*survey.log.warnings, *survey.log.suspects.problem]
    named = {getattr(text, "code", text) for text in said} | set(" ".join(said).split("'"))
    if not causes & named:
        assert survey, said
        assert summary(survey) == pytest.approx(summary(clean)), said
        assert set(survey.fish.species) == {"Largemouth Bass"}
        assert set(survey.fish.gear) <= {"Boat", ""}


@pytest.mark.parametrize("change", CHANGES)
def test_one_change(change, tmp_path):
    check([], [change], 1, tmp_path / "fish.xlsx")


@settings(
    max_examples=20,
    deadline=None,
    derandomize=True,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(st.sampled_from([*CHANGES, *ROW_CHANGES]), st.sampled_from(CHANGES), st.integers(0, 99))
def test_two_changes(tmp_path, first, second, seed):
    of_rows = [first] if first in ROW_CHANGES else []
    of_cells = [change for change in CHANGES if change in (first, second)]
    check(of_rows, of_cells, seed, tmp_path / "fish.xlsx")
