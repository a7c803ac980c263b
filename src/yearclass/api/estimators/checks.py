"""What single estimators check beyond their arguments' types: units, and enough data.

Each takes the estimator, then its arguments by name, and returns its result.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from yearclass.api.estimators import values
from yearclass.api.estimators.voice import warn
from yearclass.arrays import Floats
from yearclass.biology.growth import GrowthCurve
from yearclass.biology.standards import Standards, StandardWeight
from yearclass.errors import InputError, NotEstimableError
from yearclass.estimate import sufficiency
from yearclass.estimate.back_calculation import runs_backwards
from yearclass.estimate.growth.fit import OK, PARAMETERS, GrowthFit
from yearclass.estimate.growth.index import CREDIBLE_RATIO
from yearclass.notes import Millimetres, Note
from yearclass.simulate.life_history import LifeHistory
from yearclass.simulate.regulation import Regulation
from yearclass.survey.values.unit_evidence import POSSIBLE, high
from yearclass.typed_sizes import check_weight_line, is_possible_weight

Estimator = Callable[..., Any]
_IN_MM = "Lengths are in mm: multiply inches by 25.4, and cm by 10."
_FEWEST_BINS = 3  # up to the longest fish; with fewer, a bin holds every age
# No fish is six times its stock length, but a length in cm is ten times too small.
_MOST_TIMES_A_CATEGORY = 6
_POSSIBLE_WR = (20, 500)  # of the median fish; ounces give 4, and kg or pounds less
_SHORTEST_LIMIT_MM = 100  # no shorter limit is set on a large fish, and none in cm is longer
_SMALLEST_LINF_MM = 40  # of any fish that is assessed; most in inches fall below it
_SMALL_LINF_MM = 100  # below it, a Linf is more often in cm than of a darter
_WARMEST_WATER_C = 35  # as an annual mean; every one in Fahrenheit is above it


def age_key(estimate: Estimator, length: Floats, age: Floats, bin_width: float, **rest: Any) -> Any:
    """Refuse bins so wide for the lengths that the two must be in different units."""
    if (np.isnan(age) & (length > 0)).any() and _is_coarse(length, bin_width):
        raise InputError(_coarse_bins(length, bin_width))
    found = estimate(length, age, bin_width, **rest)
    left_out = getattr(found, "too_small", None)
    if left_out is None:  # the ages assigned
        left_out = (np.isnan(found) & (length > 0)).sum()
    if left_out:
        warn(
            Note.caution(
                "too_small_to_age",
                "{n:,.0f} fish are smaller than any that was aged, and likely younger. They get "
                "no age.",
                n=left_out,
            )
        )
    return found


def length_frequency(estimate: Estimator, length: Floats, bin_width: float, **rest: Any) -> Any:
    """Warn of bins so wide for the lengths that the two may be in different units."""
    if _is_coarse(length, bin_width):
        warn(_coarse_bins(length, bin_width))
    return estimate(length, bin_width, **rest)


def psd(estimate: Estimator, length: Floats, stock: float, at: float, **rest: Any) -> Any:
    """Refuse categories that are swapped, or in another unit than the lengths."""
    if at < stock:
        raise InputError(
            f"`at` ({at:g}) is below `stock` ({stock:g}). Give the stock length first."
        )
    if high(length) > _MOST_TIMES_A_CATEGORY * at:
        raise InputError(
            f"`stock` and `at` ({stock:g} and {at:g}) are far too short for fish that reach "
            f'{high(length):g}. Give them in the unit of the lengths; for mm, "8in" will do.'
        )
    return estimate(length, stock, at, **rest)


def catch_rate(estimate: Estimator, catch: Floats, effort: Floats) -> Any:
    """Refuse a sample with no catch recorded, and warn of those with no effort."""
    if np.isnan(catch).any():
        raise InputError(
            "`catch` has no value for some samples. Write 0 where one was empty, as with "
            ".reindex(effort.index, fill_value=0), and drop those whose catch is not known."
        )
    found = estimate(catch, effort)
    if found.samples_left_out:
        warn(
            Note.caution(
                "samples_without_effort",
                "Samples with no effort, left out of CPUE: {n:,}.",
                n=found.samples_left_out,
            )
        )
    return found


def weight_length(estimate: Estimator, length: Floats, weight: Floats) -> Any:
    """Warn where the line, though right in its own units, cannot be for mm and g."""
    if _is_impossible_build(length, weight):
        warn(
            Note.caution(
                "not_mm_and_g",
                "These are not lengths in mm and weights in g, so the intercept will not serve "
                "in a simulation. Convert them first.",
            )
        )
    return estimate(length, weight)


def relative_weight(estimate: Estimator, length: Floats, weight: Floats, species: Any) -> Floats:
    """Take a species, its standards or one species a fish, and refuse other units."""
    wr = np.full(length.shape, np.nan)
    kinds = pd.unique(species.ravel())
    for kind in kinds[pd.notna(kinds)]:
        own = np.asarray(species == np.array(kind, dtype=object))
        try:
            wr[own] = estimate(length[own], weight[own], kind)
        except NotEstimableError as reason:
            if len(kinds) == 1:
                raise
            warn(reason.note)
    typical = np.nanmedian(wr) if np.isfinite(wr).any() else np.nan
    if (
        _is_impossible_build(length, weight)
        or typical < _POSSIBLE_WR[0]
        or typical > _POSSIBLE_WR[1]
    ):
        raise InputError(
            f"No such fish has these weights at these lengths. Weights are in g. {_IN_MM}"
        )
    if np.isnan(typical):
        warn(
            Note.caution(
                "outside_standard",
                "No weighed fish is within the lengths of the standard weight. {units}",
                units=_IN_MM,
            )
        )
    elif not POSSIBLE.relative_weight[0] <= typical / 100 <= POSSIBLE.relative_weight[1]:
        warn(
            Note.caution(
                "odd_weights",
                "The median Wr is {wr:.0f}. Check the species, and that these are mm and g.",
                wr=typical,
            )
        )
    return wr[()]


def growth(estimate: Estimator, age: Floats, length: Floats, **rest: Any) -> GrowthFit:
    """Refuse too few fish, unless they are a table of mean lengths, and warn of a vague Linf."""
    fit: GrowthFit = estimate(age, length, **rest)
    used = np.isfinite(age + length)
    fish = used.sum() if rest["count"] is None else rest["count"][used].sum()
    free = len(PARAMETERS) - len(rest["fixed"] or ())
    if len(np.unique(age[used])) == used.sum() > free:
        if fish < sufficiency.MIN_FISH_FOR_GROWTH:
            warn(
                Note.caution(
                    "taken_as_means",
                    "One length an age is taken as mean length at age. As single fish, {n:g} "
                    "would be too few for a curve.",
                    n=fish,
                )
            )
    else:
        sufficiency.require_fish_for_growth(fish)
    if fit.verdict != OK:
        warn(
            Note.caution(
                "linf_far_beyond",
                "The curve fits the ages seen, but Linf and K mean little ({verdict}). Try "
                "{--growth:gompertz}, or hold Linf with {--fix:linf=LENGTH}.",
                verdict=fit.verdict,
            )
        )
    return fit


def growth_index(estimate: Estimator, age: Floats, length: Floats, standard: Any) -> Any:
    """Take a curve as the standard too, and refuse lengths in another unit than it."""
    if not isinstance(standard, str | GrowthCurve):
        parameters = values.numbers("standard", standard)
        if parameters.shape != (3,) or not (parameters[:2] > 0).all():
            raise InputError("`standard` must be a species, or (Linf in mm, K, t0).")
        standard = tuple(parameters)
    index = estimate(age, length, standard)
    times = np.nanmedian(index) / 100 if np.isfinite(index).any() else 1
    if not 1 / CREDIBLE_RATIO < times < CREDIBLE_RATIO:
        raise InputError(f"These fish are {times:.2g} times the standard's length at age. {_IN_MM}")
    return index


def back_calculation(estimate: Estimator, length: Floats, **rest: Any) -> Any:
    """Warn of fish that shrink, as they do where increments were given as radii."""
    lengths = estimate(length, **rest)
    backwards = runs_backwards(lengths, length).sum()
    if backwards:
        warn(
            Note.caution(
                "lengths_run_backwards",
                "Back-calculated lengths run backwards in {n:,} fish. Check their radii, and that "
                "those are not increments.",
                n=backwards,
            )
        )
    return lengths


def catch_curve(
    estimate: Estimator, age: Floats, catch: Floats, rates: bool | None, **rest: Any
) -> Any:
    """Tell a key's expected catches from rates, and refuse a catch that rises with age."""
    needs_counts = rest["method"] in ("poisson", "chapman-robson")
    total = np.nansum(catch)
    if (
        rates is None
        and needs_counts
        and (catch % 1 > 0).any()
        and abs(total - round(total)) < 1e-6
    ):
        rates = False
        warn(
            Note.caution(
                "taken_as_fish",
                "The catches add up to {total:,.0f}, so they are taken as fish, as from a key, "
                "whose own error is not in the SE. If they are rates, give rates=True.",
                total=total,
            )
        )
    fit = estimate(age, catch, rates=rates, **rest)
    sufficiency.require_decline(fit.ages, fit.z)
    try:
        sufficiency.require_decline(fit.ages, fit.z, fit.lower)
    except NotEstimableError:
        warn(
            Note.caution(
                "no_decline", "Catch does not decline clearly with age: Z may as well be 0."
            )
        )
    return fit


def natural_mortality(estimate: Estimator, **given: Any) -> Any:
    """Refuse Fahrenheit, a Linf in inches and a Winf in kg or pounds."""
    linf, winf, temperature = (_typical(given[name]) for name in ("linf", "winf", "temperature"))
    if temperature > _WARMEST_WATER_C:
        raise InputError(f"`temperature` is in Celsius, and no water averages {temperature:g}.")
    if linf < _SMALLEST_LINF_MM:
        raise InputError(f"A `linf` of {linf:g} is too short for any fish. {_IN_MM}")
    if np.isfinite(linf + winf) and not is_possible_weight(winf, linf):
        raise InputError(f"No fish of {linf:g} mm weighs {winf:g} g. `winf` is in g. {_IN_MM}")
    if linf < _SMALL_LINF_MM:
        warn(
            Note.caution(
                "small_linf",
                "A `linf` of {linf} is of a very small fish. {units}",
                linf=Millimetres(linf),
                units=_IN_MM,
            )
        )
    return estimate(**given)


def per_recruit(estimate: Estimator, life: LifeHistory, regulation: Any, **rest: Any) -> Any:
    """Take a fit in place of its curve, and refuse lengths and weights in other units."""
    life = replace(life, growth=curve_of("life", life.growth))
    if life.is_possible().all():  # if not, the estimator says so
        longest, intercept = _typical(life.longest), _typical(life.lw_intercept)
        try:
            check_weight_line(intercept, _typical(life.lw_slope), longest)
        except (InputError, OverflowError):
            raise InputError(
                f"No fish of {longest:.0f} mm has the weight that `lw_intercept` {intercept:g} "
                "gives. The line is of log10 g on log10 mm, like -5.3 and 3.2; for W = a L^b, "
                "give log10(a)."
            ) from None
        lengths = [*Regulation.parse(regulation).limits, *rest["count_at"]]
        for length in [*lengths, *(rest["psd_lengths"] or ())]:
            if 0 < length < min(_SHORTEST_LIMIT_MM, longest / _MOST_TIMES_A_CATEGORY):
                raise InputError(
                    f"{length:g} mm is far too short for this fish. {_IN_MM} "
                    'A rule may be written "min:14in".'
                )
    return estimate(life, regulation, **rest)


def curve_of(name: str, value: Any) -> Any:
    """Return the curve of a growth fit, and anything else as it is."""
    return value.curve if isinstance(value, GrowthFit) else value


def species_of(name: str, value: Any) -> np.ndarray:
    """Return names or standard weights, from one or from one a fish."""
    if isinstance(value, Standards):
        if value.weight is None:
            raise NotEstimableError(value.why_no_weight)
        value = value.weight
    species = values.labels(name, value)
    if not all(isinstance(one, str | StandardWeight | None) for one in species.flat):
        raise InputError(f"`{name}` must be the name of a species, or its standards.")
    return species


def _typical(value: Any) -> float:
    """Return the median of a value or its draws; NaN if there is none."""
    known = np.ravel(np.nan if value is None else value)
    known = known[np.isfinite(known)]
    return float(np.median(known)) if len(known) else np.nan


def _is_impossible_build(length: Floats, weight: Floats) -> bool:
    grams_at_one_mm = _typical(weight / length**3)
    return bool(np.isfinite(grams_at_one_mm)) and not is_possible_weight(grams_at_one_mm, 1)


def _is_coarse(length: Floats, bin_width: float) -> bool:
    return high(length) < _FEWEST_BINS * bin_width


def _coarse_bins(length: Floats, bin_width: float) -> Note:
    return Note.caution(
        "coarse_bins",
        "A `bin_width` of {width:g} is too wide for fish that reach only {longest:.3g}. {units}",
        width=bin_width,
        longest=high(length),
        units=_IN_MM,
    )
