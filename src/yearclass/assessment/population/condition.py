"""A population's weight-length relation and condition."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd

from yearclass.arrays import Floats
from yearclass.assessment.estimates import Estimate, Ledger, sentences
from yearclass.assessment.population.aged_catch import some_of
from yearclass.assessment.population.size_structure import size_classes
from yearclass.assessment.resampling import Resampler, draw_weight_length
from yearclass.biology.standards import Standards
from yearclass.errors import NotEstimableError
from yearclass.estimate.condition import (
    Regression,
    condition_trend,
    relative_weight,
    weight_length,
)
from yearclass.estimate.stats.clusters import mean_of_fish
from yearclass.estimate.stats.regression import fit_line, t_quantile
from yearclass.notes import Note
from yearclass.options.estimation import EstimationOptions
from yearclass.outputs.population import RELATIVE_WEIGHT

CREDIBLE_SLOPES = (2.3, 4.0)  # weight goes as about the cube of length in every fish
_SEASONS = {"spring": (3, 4, 5), "summer": (6, 7, 8), "fall": (9, 10, 11), "winter": (12, 1, 2)}


@dataclass(frozen=True)
class WeightCurve:
    """The weight-length line that simulations use, with its draws if it has any."""

    intercept: float
    slope: float
    draws: tuple[Floats, Floats] | None = None


def weighed_fish(fish: pd.DataFrame) -> pd.DataFrame:
    """Return the fish with a length and a weight.

    An age file's fish may be those of the catch over again, so they serve only where the catch
    has no weights.
    """
    weighed = (fish["length"].to_numpy() > 0) & (fish["weight"].to_numpy() > 0)
    in_catch = weighed & fish["in_catch"].to_numpy()
    rows = in_catch if in_catch.any() else weighed
    return some_of(fish, rows, "length", "weight", "sample", "month")


def enter_weight_length(
    ledger: Ledger, weighed: pd.DataFrame, resampler: Resampler | None
) -> tuple[Regression, WeightCurve]:
    """Enter the fitted line of log weight on log length."""
    length, weight, sample = (weighed[name].to_numpy() for name in ("length", "weight", "sample"))
    fit = weight_length(length, weight)
    draws = draw_weight_length(fit, length, weight, sample, resampler) if resampler else None
    method = "least squares of log10 g on log10 mm"
    terms = {
        "lw_intercept": (fit.intercept, fit.intercept_se),
        "lw_slope": (fit.slope, fit.slope_se),
    }
    for position, (metric, (value, se)) in enumerate(terms.items()):
        reach = t_quantile(fit.n - 2) * se
        ledger.add(
            Estimate.from_draws(metric, value, draws[position], fit.n, method)
            if draws
            else Estimate(metric, value, se, value - reach, value + reach, fit.n, method)
        )
    ledger.say(Note.method("weight_length", "Log10 weight was regressed on log10 length."))
    return fit, WeightCurve(fit.intercept, fit.slope, draws)


def weights_for_simulation(
    ledger: Ledger,
    fitted: WeightCurve | None,
    standards: Standards,
    options: EstimationOptions,
    longest: float,
) -> WeightCurve:
    """Return the user's line, else the fitted one, else the species' standard weight."""
    if options.lw_intercept is not None and options.lw_slope is not None:
        ledger.add(
            Estimate("lw_intercept", options.lw_intercept, method="given"),
            Estimate("lw_slope", options.lw_slope, method="given"),
        )
        ledger.say(
            Note.method(
                "weight_length_given", "Simulations use the weight-length line that was given."
            )
        )
        return WeightCurve(options.lw_intercept, options.lw_slope)
    if fitted and CREDIBLE_SLOPES[0] <= fitted.slope <= CREDIBLE_SLOPES[1]:
        return fitted
    why = "Too few fish were weighed"
    if fitted:
        why = f"The weight-length slope of {fitted.slope:.2f} is not credible"
    lengths = np.geomspace(longest / 2.5, longest, 50)
    weights = standards.weight.at(lengths) if standards.weight else np.full(50, np.nan)
    inside = np.isfinite(weights)
    if inside.sum() < 2:
        raise NotEstimableError(
            Note.problem(
                "no_weights",
                "{why}, and no standard weight can stand in. Give {--lw-intercept} and "
                "{--lw-slope}.",
                why=why,
            )
        )
    line = fit_line(np.log10(lengths[inside]), np.log10(weights[inside]))
    ledger.say(
        Note.caution(
            "standard_weight_assumed",
            "{why}, so yield takes every fish to be of standard weight (Wr 100). That matters "
            "less for comparing rules than for yield itself.",
            why=why,
        )
    )
    return WeightCurve(float(line.intercept), float(line.slope))


def enter_condition(
    ledger: Ledger, weighed: pd.DataFrame, standards: Standards, options: EstimationOptions
) -> tuple[pd.DataFrame, Regression | None]:
    """Enter relative weight; return each fish's length and Wr, and the line through them."""
    if weighed.empty:
        raise NotEstimableError("No fish had a length and a weight.")
    if standards.weight is None:
        raise NotEstimableError(standards.why_no_weight)
    length, sample, month = (weighed[name].to_numpy() for name in ("length", "sample", "month"))
    wr = relative_weight(length, weighed["weight"], standards.weight)
    in_range = np.isfinite(wr)
    if not in_range.any():
        raise NotEstimableError("No weighed fish is within the lengths of the standard weight.")
    used, notes = in_range, []
    if not in_range.all():
        notes.append(f"Fish outside the standard's lengths, left out: {(~in_range).sum():,}.")
    if options.season_months:
        used = in_range & np.isin(month, options.season_months)
        if not used.any():
            raise NotEstimableError(f"No weighed fish is dated in months {options.season}.")
        notes.append(
            f"Fish not dated in months {options.season}, left out: {(in_range & ~used).sum():,}."
        )

    subsets = {"all": used}
    for name, (low, high) in size_classes(standards.categories).items():
        subsets[name] = used & (length >= low) & (length < high)
    seasons = {name: in_range & np.isin(month, months) for name, months in _SEASONS.items()}
    if sum(fish.any() for fish in seasons.values()) > 1:
        subsets |= seasons
    means = {name: mean_of_fish(wr[f], sample[f]) for name, f in subsets.items() if f.any()}
    ledger.tables[RELATIVE_WEIGHT.name] = pd.DataFrame(
        [(name, m.n, m.value, m.se, m.lower, m.upper) for name, m in means.items()],
        columns=["subset", "n", "wr", "wr_se", "wr_lower", "wr_upper"],
    )
    mean, method = means["all"], f"mean of weighed fish; standard of {standards.weight.source}"
    ledger.add(
        Estimate(
            "wr", mean.value, mean.se, mean.lower, mean.upper, mean.n, method, sentences(*notes)
        )
    )
    ledger.say(
        Note.method(
            "relative_weight",
            "Relative weight (Wr) uses the standard of {source}.",
            source=standards.weight.source,
        )
    )
    if seasons["spring"][used].mean() > 0.5:
        ledger.say(
            Note.remark(
                "spring_weights",
                "Most fish were weighed in spring, when ripe gonads can inflate Wr.",
            )
        )

    trend = None
    with suppress(NotEstimableError):
        trend = condition_trend(length[used], wr[used])
        slope, se = 100 * trend.slope, 100 * trend.slope_se
        reach, method = t_quantile(trend.n - 2) * se, "change in Wr per 100 mm of length"
        ledger.add(Estimate("wr_slope", slope, se, slope - reach, slope + reach, trend.n, method))
    return pd.DataFrame({"length_mm": length[used], "wr": wr[used]}), trend
