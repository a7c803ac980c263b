"""Comparisons inside one population: between the sexes, and among gears."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from yearclass.arrays import Floats, as_floats
from yearclass.assessment.estimates import Estimate
from yearclass.assessment.population.aged_catch import Catch
from yearclass.assessment.population.study_results import PopulationStudy
from yearclass.errors import NotEstimableError
from yearclass.estimate.growth.comparison import LengthsAtAge, compare_curves, two_way_tests
from yearclass.estimate.sex_ratio import share_female
from yearclass.estimate.stats.group_tests import compare_measures
from yearclass.estimate.stats.multiple_comparisons import holm
from yearclass.notes import Note
from yearclass.outputs.population_study import (
    GEAR_CONTRASTS,
    GEAR_LENGTH_AT_AGE,
    GEAR_TESTS,
    GROWTH_BY_SEX,
    GROWTH_BY_SEX_TESTS,
    SEX_RATIO,
)

SEXES = ["female", "male"]


def enter_sex_ratio(analyses: PopulationStudy, catch: Catch, sex: Any) -> None:
    """Enter the share of females; `sex` is each record's position in `SEXES`, or -1."""
    sexed = (sex >= 0) & (catch.count > 0)
    # An age file's fish may be those of the catch over again.
    sexed = sexed & catch.in_catch if (sexed & catch.in_catch).any() else sexed
    # Where only the fish taken for ageing were opened, they were picked by length.
    by_length = (
        sexed.any() and catch.aged[sexed].mean() > 0.9 and not catch.aged[catch.measured].all()
    )
    sexed = sexed & catch.measured if by_length else sexed
    found = share_female(
        as_floats(sex[sexed] == 0), catch.subsample(sexed) if by_length else catch.whole(sexed)
    )
    method = "weighted to the catch by length bin" if by_length else "share of sexed fish"
    n = found.females + found.males
    analyses.estimates.append(
        Estimate("share_female", found.share_female, found.se, found.lower, found.upper, n, method)
    )
    row = {
        "females": found.females,
        "males": found.males,
        "unsexed": catch.count @ (catch.in_catch & (sex < 0)),
        "share_female": found.share_female,
        "share_female_lower": found.lower,
        "share_female_upper": found.upper,
        "p": found.p,
        "p_textbook": found.p_textbook,
        "method": method,
    }
    analyses.tables[SEX_RATIO.name] = pd.DataFrame([row])


def enter_growth_by_sex(
    analyses: PopulationStudy,
    catch: Catch,
    sex: Any,
    ages: Floats,
    curve: str,
    fixed: dict[str, float],
) -> None:
    """Enter a curve for each sex, and the test of one curve for both."""
    _need_counts(catch)
    sexed = catch.aged & (sex >= 0) & (np.floor(catch.age) <= ages[-1])
    measure = catch.length_at_age("", ages, sexed)
    measure = replace(measure, domain=sex[sexed] * len(ages) + measure.domain)
    data = LengthsAtAge.caught_together(measure, SEXES, ages)
    found = compare_curves(data, curve, fixed)
    analyses.tables[GROWTH_BY_SEX.name] = found.curves.drop(columns="letters").rename(
        columns={"group": "sex"}
    )
    analyses.tables[GROWTH_BY_SEX_TESTS.name] = found.tests
    analyses.plotted["sex_curves"] = found.fitted
    group, age = np.nonzero(data.means.n)
    analyses.plotted["sex_means"] = pd.DataFrame(
        {
            "group": np.array(SEXES)[group],
            "age": ages[age],
            "length_mm": data.means.mean[group, age],
        }
    )
    analyses.say(
        Note.method(
            "growth_by_sex",
            "Growth of the sexes was compared by likelihood ratio, with a Rao-Scott correction "
            "for the sampling.",
        )
    )


def enter_gears(
    analyses: PopulationStudy, catch: Catch, gear: Any, names: list[str], ages: Floats
) -> None:
    """Enter length at age by gear; `gear` is each record's position in `names`."""
    _need_counts(catch)
    parts = {name: catch.part(gear == i) for i, name in enumerate(names) if name}
    measures = [part.length_at_age(name, ages) for name, part in parts.items() if part.aged.any()]
    if len(measures) < 2:
        raise NotEstimableError("Aged fish come from fewer than two gears.")
    data = LengthsAtAge.of(measures, ages)
    tests, by_age = two_way_tests(data), compare_measures(measures, data.means)
    analyses.tables[GEAR_TESTS.name] = tests.replace({"group": "gear", "age × group": "age × gear"})
    lengths = in_units(by_age.means, "mean", "length_mm", ages)
    analyses.tables[GEAR_LENGTH_AT_AGE.name] = lengths.rename(columns={"group": "gear"})
    if len(by_age.pairs):
        pairs = in_units(by_age.pairs, "difference", "difference_mm", ages)
        analyses.tables[GEAR_CONTRASTS.name] = pairs.assign(
            p_all_ages=holm(as_floats(pairs["p_tukey"]))
        )
    analyses.say(
        Note.method(
            "growth_by_gear",
            "Length at capture was compared among gears by a two-way ANOVA on age and gear, with "
            "Tukey contrasts at each age, allowing for the sampling.",
        )
    )


def in_units(table: pd.DataFrame, column: str, name: str, ages: Floats) -> pd.DataFrame:
    """Return a table by domain as one by age, with a column and its interval renamed."""
    names = {column + end: name + end for end in ("", "_lower", "_upper")}
    return table.assign(domain=ages[table["domain"]]).rename(columns=names | {"domain": "age"})


def _need_counts(catch: Catch) -> None:
    if catch.rates:
        raise NotEstimableError("The test needs counts of fish, not rates.")
