"""A population's growth against a standard curve or percentiles."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from yearclass.arrays import Floats, as_floats
from yearclass.assessment.annuli import Annuli
from yearclass.assessment.estimates import Estimate
from yearclass.assessment.population.aged_catch import Catch, age_classes
from yearclass.assessment.population.study_results import PopulationStudy
from yearclass.biology.growth import VonBertalanffy
from yearclass.errors import NotEstimableError
from yearclass.estimate.growth.index import CREDIBLE_RATIO, growth_index, published_standard
from yearclass.estimate.stats.domain_means import DomainMeans, domain_means
from yearclass.notes import Millimetres, Note
from yearclass.options.population_study import PopulationStudyOptions, estimation_options
from yearclass.outputs.population_study import RELATIVE_GROWTH
from yearclass.survey.population import Population

_LengthAt = Callable[[Floats], Floats]


def enter_percentiles(analyses: PopulationStudy, catch: Catch, percentiles: pd.DataFrame) -> None:
    """Keep the percentiles that span the population's ages, for the growth plot."""
    if not catch.aged.any():
        raise NotEstimableError("No fish has both a length and an age.")
    age, length = catch.age[catch.aged], catch.length[catch.aged]
    _check_scale(growth_index(age, length, _interpolate(percentiles.mean(axis=1), age)))
    last = np.searchsorted(percentiles.index, age.max())
    analyses.plotted["percentiles"] = percentiles.iloc[: last + 1]


def enter_growth_index(
    analyses: PopulationStudy,
    population: Population,
    catch: Catch,
    options: PopulationStudyOptions,
) -> None:
    """Enter the relative growth index by age and overall, where there is a standard."""
    standard = _standard(analyses, population.species, catch, options)
    if standard is None:
        return
    length_at, source = standard
    estimation = estimation_options(options)
    if estimation.growth_data == "back-calculated":
        basis, annuli = "length at each annulus", Annuli.of(population, options)
        by_age, overall = _at_annuli(catch, annuli.lengths(), length_at)
    else:
        basis = "length at capture"
        by_age, overall = _at_capture(catch, estimation.upper_age, length_at)
    if not overall.n[0]:
        raise NotEstimableError("No aged fish is of a length that is in the catch.")
    analyses.tables[RELATIVE_GROWTH.name] = by_age[by_age["n"] > 0]
    (low,), (high,) = overall.interval()
    se = np.sqrt(max(overall.covariance[0, 0], overall.unclustered[0])) or np.nan
    method = Note.method("against_standard", "{basis} against {source}", basis=basis, source=source)
    analyses.estimates.append(Estimate("rgi", overall.mean[0], se, low, high, overall.n[0], method))
    analyses.say(
        Note.method(
            "growth_index",
            "The relative growth index compares {basis} with {source}.",
            basis=basis,
            source=source,
        )
    )


def _standard(
    analyses: PopulationStudy, species: str, catch: Catch, options: PopulationStudyOptions
) -> tuple[_LengthAt, str] | None:
    """Return the standard's length in mm as a function of age, and what the standard is."""
    if options.growth_standard:
        linf, k, t0 = options.growth_standard
        source = Note.method(
            "given_standard",
            "the given curve (Linf {linf}, K {k:g}, t0 {t0:g})",
            linf=Millimetres(linf),
            k=k,
            t0=t0,
        )
        return VonBertalanffy(linf, k, t0).length_at, source
    percentiles, published = analyses.plotted.get("percentiles"), published_standard(species)
    if percentiles is not None and 50 in percentiles:
        return partial(_interpolate, percentiles[50]), "the given 50th percentile"
    if published and catch.aged.any():
        return published[0].length_at, f"the standard for {published[1]}"
    return None


def _at_capture(
    catch: Catch, upper_age: int | None, length_at: _LengthAt
) -> tuple[pd.DataFrame, DomainMeans]:
    ages = age_classes(catch.exact_ages(), upper_age)
    index = growth_index(catch.age, catch.length, length_at(catch.age))
    used = catch.aged & np.isfinite(index) & (np.floor(catch.age) <= ages.max(initial=0))
    _check_scale(index[used])
    measure = catch.length_at_age("", ages, used)
    by_age = _table(ages, measure.means(len(ages), index[used]))
    return by_age, domain_means(index[used], measure.sampling)


def _at_annuli(
    catch: Catch, lengths: Floats, length_at: _LengthAt
) -> tuple[pd.DataFrame, DomainMeans]:
    """The annuli of one fish are not independent, so overall each fish counts once, by its mean."""
    ages = np.arange(1.0, lengths.shape[1] + 1)
    index = growth_index(ages, lengths, length_at(ages))
    _check_scale(index)
    fish = np.asarray(np.isfinite(index).any(axis=1))
    index, sampling = index[fish], catch.subsample(fish)
    rows = [
        _table(ages[[column]], domain_means(index[read, column], sampling.keep(read)))
        for column, read in enumerate(np.isfinite(index).T)
        if read.any()
    ]
    return pd.concat(rows, ignore_index=True), domain_means(np.nanmean(index, axis=1), sampling)


def _table(ages: Floats, means: DomainMeans) -> pd.DataFrame:
    lower, upper = means.interval()
    return pd.DataFrame(
        {"age": ages, "n": means.n, "rgi": means.mean, "rgi_lower": lower, "rgi_upper": upper}
    )


def _interpolate(lengths: pd.Series, age: Floats) -> Floats:
    known = lengths.dropna()
    if known.empty:
        return np.full(len(age), np.nan)
    return as_floats(np.interp(age, known.index, known, left=np.nan, right=np.nan))


def _check_scale(index: Floats) -> None:
    if not np.isfinite(index).any():
        raise NotEstimableError("No measured fish of age 1 or older is within the standard's ages.")
    times = np.nanmedian(index) / 100
    if not 1 / CREDIBLE_RATIO < times < CREDIBLE_RATIO:
        raise NotEstimableError(
            f"These fish are {times:.2g} times the standard's length at age. Check that the "
            "standard is in mm and for this species."
        )
