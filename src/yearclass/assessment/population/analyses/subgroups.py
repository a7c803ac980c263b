"""Comparisons inside one population: between the sexes, and among gears."""

from calendar import month_name
from contextlib import suppress
from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd

from yearclass.arrays import Bools, Floats, as_floats
from yearclass.assessment.annuli import Annuli
from yearclass.assessment.estimates import Estimate
from yearclass.assessment.population.aged_catch import Catch, age_classes
from yearclass.assessment.population.study_results import PopulationStudy
from yearclass.errors import NotEstimableError
from yearclass.estimate.growth.comparison import LengthsAtAge, compare_curves, two_way_tests
from yearclass.estimate.sex_ratio import share_female
from yearclass.estimate.size_structure import length_bins
from yearclass.estimate.stats.group_tests import compare_measures
from yearclass.estimate.stats.multiple_comparisons import holm
from yearclass.notes import Millimetres, Note
from yearclass.options.estimation import EstimationOptions
from yearclass.outputs.population_study import (
    GEAR_CONTRASTS,
    GEAR_LENGTH_AT_AGE,
    GEAR_TESTS,
    GROWTH_BY_SEX,
    GROWTH_BY_SEX_TESTS,
    SEX_RATIO,
)
from yearclass.survey.population import Population

SEXES = ["female", "male"]
# Small fish are too small to sex if under half as many of them could be sexed as of the larger,
# by a margin of two fish or more. Males can be told first, so those that were sexed mislead.
_SEXABLE_SHARE, _SEXABLE_MARGIN = 0.5, 2
# Where one sex can be told and the other not, about half of the small fish are sexed. The share is
# midway from that to all; by chance, 9 of 10 fish are of one sex in about one survey of fifty.
_ONE_SEX_SHARE, _FEWEST_OF_ONE_SEX, _OTHER_SEX = 0.75, 10, 0.1
_SEXABLE_STEPS = 15  # up to the longest fish; finer ones hold too few examined fish to judge
_OPENED_FOR_AGEING = 0.9  # of sexed fish: if this many were aged, only the aged were examined
_SAME_SEASON_MONTHS = 1.5  # a quarter of a growing season, and so of a year's growth


def enter_sex_ratio(analyses: PopulationStudy, catch: Catch, sex: Any) -> None:
    """Enter the share of females; `sex` is each record's position in `SEXES`, or -1."""
    sexed = (sex >= 0) & (catch.count > 0)
    # An age file's fish may be those of the catch over again.
    sexed = sexed & catch.in_catch if (sexed & catch.in_catch).any() else sexed
    # Where only the fish taken for ageing were opened, they were picked by length.
    by_length = (
        sexed.any()
        and catch.aged[sexed].mean() > _OPENED_FOR_AGEING
        and not catch.aged[catch.measured].all()
    )
    sexed = sexed & catch.measured if by_length else sexed
    examined = catch.measured & (sexed | (catch.aged if by_length else catch.in_catch))
    smallest = _smallest_sexable(catch, examined, sexed, _SEXABLE_SHARE)
    smallest = max(smallest, _smallest_of_both_sexes(catch, examined, sexed, sex == 0))
    too_small = sexed & (catch.length < smallest)
    sexed = sexed & ~too_small
    found = share_female(
        as_floats(sex[sexed] == 0), catch.subsample(sexed) if by_length else catch.whole(sexed)
    )
    method = "weighted to the catch by length bin" if by_length else "share of sexed fish"
    if too_small.any():
        method = Note.method(
            "large_enough_to_sex",
            "{method}, among fish of {length} and up, since few smaller ones could be sexed",
            method=method,
            length=Millimetres(smallest),
        )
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


def _smallest_sexable(catch: Catch, examined: Bools, sexed: Bools, share: float) -> float:
    """Return the lower bound in mm of the first length bin in which fish could be sexed."""
    length, count, sexed = catch.length[examined], catch.count[examined], sexed[examined]
    if not sexed.any():
        return 0.0
    larger = length >= np.median(length[sexed])
    expected = share * np.average(sexed[larger], weights=count[larger])
    width = catch.bin_width * max(round(length.max() / _SEXABLE_STEPS / catch.bin_width), 1)
    shortfall = np.bincount(length_bins(length, width), count * (expected - sexed)).cumsum()
    if shortfall.max() < _SEXABLE_MARGIN:
        return 0.0
    return round(float(shortfall.argmax() + 1) * width, 6)


def _smallest_of_both_sexes(catch: Catch, examined: Bools, sexed: Bools, female: Bools) -> float:
    """Return the length in mm below which many fish were unsexed and nearly all the rest alike."""
    smallest = _smallest_sexable(catch, examined, sexed, _ONE_SEX_SHARE)
    small = sexed & (catch.length < smallest)
    n, females = catch.count @ small, catch.count @ (small & female)
    is_one_sex = n >= _FEWEST_OF_ONE_SEX and min(females, n - females) <= _OTHER_SEX * n
    return smallest if is_one_sex else 0.0


def enter_growth_by_sex(
    analyses: PopulationStudy, catch: Catch, sex: Any, curve: str, options: EstimationOptions
) -> None:
    """Enter a curve for each sex, and the test of one curve for both."""
    ages = _ages_to_compare(catch, options)
    sexed = catch.aged & (sex >= 0) & (np.floor(catch.age) <= ages[-1])
    measure = catch.length_at_age("", ages, sexed)
    measure = replace(measure, domain=sex[sexed] * len(ages) + measure.domain)
    data = LengthsAtAge.caught_together(measure, SEXES, ages)
    found = compare_curves(data, curve, options.fixed_growth)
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
            "Growth of the sexes was compared by likelihood ratio on {basis}, with a Rao-Scott "
            "correction for the sampling.",
            basis=catch.basis,
        )
    )


def at_one_point_of_year(
    analyses: PopulationStudy,
    catch: Catch,
    population: Population,
    gear: Any,
    options: EstimationOptions,
) -> Catch:
    """Return lengths on which gears can be compared, though they were fished in different seasons.

    Fish caught in autumn have had a summer more to grow than those of their age caught in spring.
    """
    month = population.fish["month"].to_numpy()
    dated = catch.aged & np.isfinite(month) & (population.fish["gear"] != "").to_numpy()
    months = [month[dated & (gear == code)] for code in np.unique(gear[dated])]
    if catch.from_annuli or len(months) < 2:
        return catch
    if np.ptp([own.mean() for own in months]) <= _SAME_SEASON_MONTHS:
        return catch
    with suppress(NotEstimableError):
        return catch.at_last_annulus(Annuli.of(population, options).lengths())
    shared = reduce(np.intersect1d, months)
    if not len(shared):
        raise NotEstimableError(
            Note.problem(
                "gears_in_other_seasons",
                "The gears were fished at different times of year, so a season's growth would pass "
                "for a difference between them. Measure annuli, or fish them in the same month.",
            )
        )
    analyses.say(
        Note.method(
            "gears_in_shared_months",
            "Gears were compared only in the months when all were fished: {months}.",
            months=[month_name[int(number)] for number in shared],
        )
    )
    return catch.part(np.isin(month, shared))


def enter_gears(
    analyses: PopulationStudy, catch: Catch, gear: Any, names: list[str], options: EstimationOptions
) -> None:
    """Enter length at age by gear; `gear` is each record's position in `names`."""
    ages = _ages_to_compare(catch, options)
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
            "Gears were compared in {basis} by a two-way ANOVA on age and gear, with Tukey "
            "contrasts at each age, allowing for the sampling.",
            basis=catch.basis,
        )
    )


def in_units(table: pd.DataFrame, column: str, name: str, ages: Floats) -> pd.DataFrame:
    """Return a table by domain as one by age, with a column and its interval renamed."""
    names = {column + end: name + end for end in ("", "_lower", "_upper")}
    return table.assign(domain=ages[table["domain"]]).rename(columns=names | {"domain": "age"})


def _ages_to_compare(catch: Catch, options: EstimationOptions) -> Floats:
    if catch.rates:
        raise NotEstimableError("The test needs counts of fish, not rates.")
    ages = age_classes(catch.exact_ages(), options.upper_age)
    if not len(ages):
        raise NotEstimableError("No measured fish has an age that can be used.")
    return ages
