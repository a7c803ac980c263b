"""A clean simulated survey, kept as crews keep theirs, gives the same results or says why not."""

import datetime
from dataclasses import dataclass, field

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from yearclass.errors import InputError
from yearclass.survey.read import read_survey


def simulated(seed):
    """Return two visits to each of three sites, by which every fish was aged."""
    random = np.random.default_rng(seed)
    sample = np.repeat(np.arange(6), random.integers(6, 12, 6))
    age = np.minimum(random.geometric(0.3, len(sample)), 9)
    age = age[np.lexsort((age, sample))]
    inches = 20 * (1 - np.exp(-0.3 * (age + 0.3))) * random.lognormal(0, 0.05, len(age))
    return pd.DataFrame(
        {
            "Lake": "Mud Lake",
            "Date": np.array(["2024-05-14", "2024-06-21"])[sample // 3],
            "Site": 1 + sample % 3,
            "Effort (min)": random.choice([10, 15, 20], 6)[sample],
            "Species": "Largemouth Bass",
            "Fish ID": [f"F{row}" for row in range(len(age))],
            "TL (in)": inches.round(1),
            "Age": age,
        }
    )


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


# Each change returns the word that a message must hold if the results differ, or None if they
# may not differ at all.


def start_date(kept):
    kept.headers["Date"] = "sdate"


def strange_date_header(kept):
    kept.headers["Date"] = "Outing"
    return "Outing"


def dates_without_zeros(kept):
    kept.fish["Date"] = pd.to_datetime(kept.fish["Date"]).dt.strftime("%m%d%y").astype(int)


def strange_effort_header(kept):
    kept.headers["Effort (min)"] = "Boat mins"
    return "Boat mins"


def minutes_as_clock(kept):
    kept.fish["Effort (min)"] = [datetime.time(minutes) for minutes in kept.fish["Effort (min)"]]


def effort_unit_column(kept):
    kept.headers["Effort (min)"] = "Effort"
    kept.fish["Measure"] = "MINUTES"


def strange_age_header(kept):
    kept.headers["Age"] = "JT"
    return "JT"


def consensus(kept):
    kept.headers["Age"] = "otolithC"
    kept.fish["otolith1"] = kept.fish["Age"]
    kept.fish["otolith2"] = kept.fish["Age"] + (kept.fish.index % 4 == 0)


def tenths(kept):
    kept.fish["TL (in)"] = (10 * kept.fish["TL (in)"]).round()
    kept.headers["TL (in)"] = "TL"
    return "tenths"


def code_beside_name(kept):
    kept.fish.insert(0, "Species code", "RES")
    kept.headers["Species"] = "Name"


def unknown_code(kept):
    kept.fish["Species"] = "FHC"
    return "Which species"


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


def recaptures(kept):
    again = kept.fish.iloc[-3:].assign(Recapture="Y")
    kept.fish = pd.concat([kept.fish.assign(Recapture="N"), again], ignore_index=True)
    return "recapture"


def rows_repeated(kept):
    kept.fish = kept.fish.loc[kept.fish.index.repeat(kept.fish["Age"])].reset_index(drop=True)
    return "Fish ID"


def blank_site(kept):
    kept.fish["Site"] = kept.fish["Site"].mask(kept.fish.index == 2)
    return "Site"


def optional_nickname(kept):
    kept.fish["Station name"] = np.where(kept.fish.index == 0, "The dam", None)


CHANGES = [
    *(start_date, strange_date_header, dates_without_zeros, strange_effort_header),
    *(minutes_as_clock, effort_unit_column, strange_age_header, consensus, tenths),
    *(code_beside_name, unknown_code, ageing_method, merged_ages, merged_labels),
    *(summary_below, dictionary_first, recaptures, rows_repeated, blank_site, optional_nickname),
]


def results(survey):
    """Return, for each species, the numbers from which its estimates are made."""
    found = {}
    for population in survey.populations():
        fish, samples = population.fish, population.samples
        placed = fish[fish["sample"] >= 0]
        catch = np.bincount(placed["sample"], placed["count"], len(samples))
        found[population.species] = (
            sorted((catch / samples.effort).fillna(-1).round(6)),
            sorted(zip(fish.length.round(6), fish.age.fillna(-1), fish["count"], strict=True)),
            set(fish.year.fillna(-1)),
            set(fish.gear),
        )
    return found


def check(changes, seed, path):
    kept = Kept(simulated(seed))
    clean = read_survey(kept.fish)
    assert not clean.log.warnings
    causes = [change(kept) for change in changes]
    try:
        survey = read_survey(kept.save(path))
        said = [*survey.log.warnings, *survey.log.suspects["column"]]
        if results(survey) == results(clean):
            return
    except InputError as error:
        said = [str(error)]
    assert any(cause.lower() in text.lower() for cause in filter(None, causes) for text in said), (
        said
    )


@pytest.mark.parametrize("change", CHANGES)
def test_one_change(change, tmp_path):
    check([change], 1, tmp_path / "fish.xlsx")


@settings(
    max_examples=50,
    deadline=None,
    derandomize=True,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(st.lists(st.sampled_from(CHANGES), min_size=2, max_size=2, unique=True), st.integers(0, 999))
def test_two_changes(tmp_path, changes, seed):
    check(changes, seed, tmp_path / "fish.xlsx")
