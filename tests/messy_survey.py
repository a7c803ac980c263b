"""Spoil a clean simulated survey as crews do, and want the same estimates or the cause named."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
import pytest

from yearclass.errors import InputError
from yearclass.survey.read import read_survey

LENGTH, WEIGHT, EFFORT = "Length (mm)", "Weight (g)", "Effort (min)"


@dataclass(frozen=True)
class Change:
    """A way to spoil a table. `causes` are the codes of the messages that excuse other numbers."""

    apply: Callable
    causes: tuple[str, ...]

    def __repr__(self):
        return self.apply.__name__


def change(*causes):
    """Declare a function of (table, rng) as a change; with no causes it must alter nothing."""
    return lambda apply: Change(apply, causes)


def clean_survey(seed):
    """Two lakes in two years, with six runs each, of which the last caught nothing."""
    rng = np.random.default_rng(seed)
    rows = []
    for lake in ("Ash Lake", "Birch Lake"):
        for date in ("2022-05-17", "2023-05-23"):
            for site in range(1, 7):
                sample = {"Lake": lake, "Date": date, "Site": site, "Gear": "Boat"}
                sample[EFFORT] = int(rng.choice([15, 20, 30]))
                ages = rng.integers(1, 7, rng.integers(4, 10)) if site < 6 else []
                rows += [sample | _fish(age, rng) for age in ages] or [sample]
    return pd.DataFrame(rows).astype(object)


def _fish(age, rng):
    length = round(520 * (1 - np.exp(-0.3 * age)) * rng.normal(1, 0.05))
    weight = round(10**-5.5 * length**3.27 * rng.normal(1, 0.05))
    return {"Species": "Largemouth Bass", LENGTH: length, WEIGHT: weight, "Age": int(age)}


def summary(survey):
    """What every estimate rests on, by population: fish, sizes, ages, samples and catch rate."""
    found = {}
    for population in survey.populations():
        fish, samples = population.fish, population.samples
        placed = fish[fish["sample"] >= 0]
        catch = np.bincount(placed["sample"], placed["count"], len(samples))
        totals = [(fish[name] * fish["count"]).sum() for name in ("length", "weight", "age")]
        rate = (catch / samples["effort"]).mean()
        found[population.group] = [fish["count"].sum(), *totals, len(samples), rate]
    return np.array([found[group] for group in sorted(found)])


@cache
def _clean_summary(seed):
    survey = read_survey(clean_survey(seed), by=["Lake", "year"])
    assert not survey.log.warnings
    return summary(survey)


def check(changes, seed):
    """Apply the changes in turn, and read the result."""
    rng = np.random.default_rng(seed)
    table = clean_survey(seed)
    for one in changes:
        table = one.apply(table.copy(), rng).reset_index(drop=True)
    causes = {cause for one in changes for cause in one.causes}
    try:
        survey = read_survey(table, by=["Lake", "year"])
    except InputError as error:
        said = {error.note.code}
        assert said & causes, error
        return
    said = {
        getattr(text, "code", text) for text in (*survey.log.warnings, *survey.log.suspects.problem)
    }
    if not said & causes:
        assert summary(survey) == pytest.approx(_clean_summary(seed)), survey.log.warnings
