"""A population's growth against a standard curve or percentiles."""

import numpy as np
import pandas as pd

from yearclass.arrays import Floats, as_floats
from yearclass.assessment.estimates import Estimate
from yearclass.assessment.population.aged_catch import Catch
from yearclass.assessment.population.study_results import PopulationStudy
from yearclass.biology.growth import VonBertalanffy
from yearclass.errors import NotEstimableError
from yearclass.estimate.growth.index import growth_index, published_standard
from yearclass.estimate.stats.domain_means import domain_means
from yearclass.notes import Note
from yearclass.options.population_study import PopulationStudyOptions
from yearclass.outputs.population_study import RELATIVE_GROWTH

_CREDIBLE_RATIO = 4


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
    species: str,
    catch: Catch,
    ages: Floats,
    options: PopulationStudyOptions,
) -> None:
    """Enter the relative growth index by age and overall, where there is a standard."""
    percentiles, published = analyses.plotted.get("percentiles"), published_standard(species)
    if options.growth_standard:
        standard = VonBertalanffy(*options.growth_standard).length_at(catch.age)
        source = "the given curve (Linf {:g} mm, K {:g}, t0 {:g})".format(*options.growth_standard)
    elif percentiles is not None and 50 in percentiles:
        standard, source = _interpolate(percentiles[50], catch.age), "the given 50th percentile"
    elif published and len(ages):
        standard, source = published[0].length_at(catch.age), f"the standard for {published[1]}"
    else:
        return
    index = growth_index(catch.age, catch.length, standard)
    used = catch.aged & np.isfinite(index) & (np.floor(catch.age) <= ages.max(initial=0))
    _check_scale(index[used])
    measure = catch.length_at_age("", ages, used)
    by_age, overall = (
        measure.means(len(ages), index[used]),
        domain_means(index[used], measure.sampling),
    )
    if not overall.n[0]:
        raise NotEstimableError("No aged fish is of a length that is in the catch.")
    lower, upper = by_age.interval()
    analyses.tables[RELATIVE_GROWTH.name] = pd.DataFrame(
        {"age": ages, "n": by_age.n, "rgi": by_age.mean, "rgi_lower": lower, "rgi_upper": upper}
    )[by_age.n > 0]
    (low,), (high,) = overall.interval()
    se = np.sqrt(max(overall.covariance[0, 0], overall.unclustered[0])) or np.nan
    analyses.estimates.append(
        Estimate("rgi", overall.mean[0], se, low, high, overall.n[0], f"against {source}")
    )
    analyses.say(
        Note.method(
            "growth_index",
            "The relative growth index compares length at capture with {source}.",
            source=source,
        )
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
    if not 1 / _CREDIBLE_RATIO < times < _CREDIBLE_RATIO:
        raise NotEstimableError(
            f"These fish are {times:.2g} times the standard's length at age. Check that the "
            "standard is in mm and for this species."
        )
