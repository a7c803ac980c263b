"""A population's back-calculated lengths, and the growth curve through them."""

from contextlib import suppress
from typing import Any, get_args

import numpy as np
import pandas as pd

from yearclass.arrays import Bools, Floats, as_floats, ratio
from yearclass.assessment.annuli import Annuli
from yearclass.assessment.estimates import Estimate, with_interval
from yearclass.assessment.population.aged_catch import Catch
from yearclass.assessment.population.growth import no_asymptote
from yearclass.assessment.population.study_results import PopulationStudy
from yearclass.errors import NotEstimableError
from yearclass.estimate import sufficiency
from yearclass.estimate.back_calculation import (
    METHOD_LABELS,
    has_radii,
    runs_backwards,
)
from yearclass.estimate.growth.fit import (
    FAR_BEYOND,
    NO_ASYMPTOTE,
    PARAMETERS,
    fit_growth,
    fit_growth_draws,
    lacks_asymptote,
)
from yearclass.estimate.stats.intervals import percentile_interval
from yearclass.estimate.stats.regression import fit_line
from yearclass.notes import Millimetres, Note
from yearclass.options.population_study import (
    BackCalculation,
    PopulationStudyOptions,
    estimation_options,
)
from yearclass.outputs.population_study import (
    BACK_CALCULATED_FISH,
    BACK_CALCULATED_GROWTH,
    BACK_CALCULATED_LENGTH,
    BACK_CALCULATION_COUNTS,
    BACK_CALCULATION_METHODS,
)
from yearclass.survey.population import Population

_MIN_FISH_FOR_INTERVAL = 5  # resampling fewer gives an interval that is far too narrow


def enter_back_calculation(
    analyses: PopulationStudy,
    population: Population,
    catch: Catch,
    options: PopulationStudyOptions,
    curve: str,
    draws: int,
    rng: np.random.Generator,
) -> None:
    """Enter mean length at each annulus by every method, and growth by the one in use."""
    method, annuli = options.back_calculation, Annuli.of(population, options)
    lengths = annuli.lengths()
    used = np.asarray(np.isfinite(lengths).any(axis=1))
    if not used.any():
        raise NotEstimableError("No annulus gives a length above zero. Check the intercept.")
    weight = np.zeros(len(lengths))
    weight[used] = catch.subsample(used).weight
    if not weight.any():
        raise NotEstimableError("No fish with radii is of a length that is in the catch.")
    present = np.isfinite(lengths).T @ weight > 0
    ages = as_floats(np.flatnonzero(present) + 1)
    n = (np.isfinite(lengths).T @ catch.count)[present]

    totals = means = None
    if draws:
        _, totals, means = annuli.resample(weight, draws, rng)
    shown = None if means is None else np.where(n >= _MIN_FISH_FOR_INTERVAL, means, np.nan)
    table = {"age": ages, "n": n} | with_interval(
        "length_mm", _mean(lengths, weight)[present], shown
    )
    weighted = not np.allclose(weight[used], catch.count[used])
    if weighted:
        table["unweighted_length_mm"] = _mean(lengths, catch.count)[present]
    analyses.tables[BACK_CALCULATED_LENGTH.name] = pd.DataFrame(table)
    able = has_radii(annuli.length, annuli.radii, annuli.edge)
    intercept = float(fit_line(annuli.edge[able], annuli.length[able]).intercept)
    _enter_methods(analyses, annuli, weight, present, intercept)
    _enter_fish(analyses, population, lengths, used, able)
    given = options.intercept_length
    analyses.say(
        Note.method(
            "back_calculation",
            "Length at each annulus was back-calculated by the {method} method"
            + (" (intercept {intercept})" if given else "")
            + (", each fish weighted by the measured fish it stands for" if weighted else "")
            + ("; its intervals come from resampling whole fish." if draws else "."),
            method=METHOD_LABELS[method],
            intercept=Millimetres(given or 0),
        )
    )
    with analyses.attempt("Growth from back-calculated lengths"):
        _enter_curve(
            analyses, lengths[:, present], weight, ages, totals, means, catch, options, curve
        )


def _enter_methods(
    analyses: PopulationStudy,
    annuli: Annuli,
    weight: Floats,
    present: Bools,
    intercept: float,
) -> None:
    """Enter the means by each method; `intercept` is that of length on radius, mm."""
    chosen, given = annuli.options.back_calculation, annuli.options.intercept_length
    table: dict[str, Any] = {"age": np.flatnonzero(present) + 1}
    for method in get_args(BackCalculation):
        if method != "biological-intercept" or method == chosen:
            with suppress(NotEstimableError):
                mean = _mean(annuli.lengths(method), weight)[present]
                table[method.replace("-", "_") + "_mm"] = mean
    table["fraser_lee_intercept_mm"] = given if given and chosen == "fraser-lee" else intercept
    analyses.tables[BACK_CALCULATION_METHODS.name] = pd.DataFrame(table)
    estimated = chosen in ("fraser-lee", "body-proportional") and not given
    if estimated and not 0 <= intercept < table["dahl_lea_mm"][0]:
        analyses.say(
            Note.caution(
                "intercept_not_credible",
                "The intercept of length on radius, {intercept}, is no credible length for a fish "
                "whose scales are forming, so early back-calculated lengths are doubtful. Use "
                "{--back-calculation:fraser-lee} with a published {--intercept-length}.",
                intercept=Millimetres(intercept),
            )
        )


def _enter_curve(
    analyses: PopulationStudy,
    lengths: Floats,
    weight: Floats,
    ages: Floats,
    totals: Floats | None,
    means: Floats | None,
    catch: Catch,
    options: PopulationStudyOptions,
    curve: str,
) -> None:
    n, fixed = int(np.count_nonzero(weight)), estimation_options(options).fixed_growth
    sufficiency.require_fish_for_growth(n)
    longest = float(np.nanmax(catch.length))
    at_age, mean = np.isfinite(lengths).T @ weight, _mean(lengths, weight)
    fit = fit_growth(ages, mean, at_age, curve=curve, fixed=fixed, longest=longest)
    drawn = None
    if totals is not None and means is not None:
        drawn = fit_growth_draws(ages, totals, means, curve=curve, fixed=fixed)
    grid = np.linspace(ages[0], ages[-1], 40)
    band = drawn.length_at(grid[:, None]).T if drawn else None
    analyses.plotted["back_calculated_curve"] = pd.DataFrame(
        {"age": grid} | with_interval("length_mm", fit.curve.length_at(grid), band)
    )
    if fit.verdict == NO_ASYMPTOTE:
        raise NotEstimableError(no_asymptote(fit))
    note = "Linf is far beyond the data." if fit.verdict == FAR_BEYOND else ""
    row: dict[str, Any] = {"curve": fit.curve.label, "n": n}
    method = f"{fit.curve.label}, fitted to {METHOD_LABELS[options.back_calculation]} lengths"
    for name, column in zip(PARAMETERS, ("linf_mm", "k", "t0"), strict=True):
        values = as_floats(getattr(drawn, name)) if drawn and name not in fixed else None
        if drawn and values is not None and name == "linf":
            values = np.where(lacks_asymptote(drawn, longest), np.inf, values)
        metric, value = f"back_calculated_{name}", getattr(fit, name)
        analyses.estimates.append(Estimate.from_draws(metric, value, values, n, method, note))
        row[column] = value
        if values is not None:
            row[f"{column}_lower"], row[f"{column}_upper"] = map(float, percentile_interval(values))
    failed = int(np.isnan(drawn.linf).sum()) if drawn else 0
    analyses.tables[BACK_CALCULATED_GROWTH.name] = pd.DataFrame(
        [row | {"failed_draws": failed, "note": note}]
    )


def _enter_fish(
    analyses: PopulationStudy, population: Population, lengths: Floats, used: Bools, able: Bools
) -> None:
    """Enter every annulus, and count the fish that are left out or suspect."""
    fish = population.fish
    count, row = fish["count"].to_numpy(), fish["row"].to_numpy()
    backwards = runs_backwards(lengths, fish["length"].to_numpy())
    record, annulus = np.nonzero(np.isfinite(lengths))
    analyses.tables[BACK_CALCULATED_FISH.name] = pd.DataFrame(
        {
            "row": row[record],
            "fish_id": fish["fish_id"].to_numpy()[record],
            "age": annulus + 1,
            "length_mm": lengths[record, annulus],
            "runs_backwards": backwards[record],
        }
    )
    kinds = {
        "back-calculated": used,
        "without usable radii, or past the upper age (kept in the other analyses)": ~able,
        "smaller than the method's intercept": able & ~used,
        "whose lengths run backwards (kept)": backwards,
    }
    analyses.tables[BACK_CALCULATION_COUNTS.name] = pd.DataFrame(
        [(kind, count @ records) for kind, records in kinds.items() if records.any()],
        columns=["fish", "n"],
    )
    if backwards.any():
        rows = ", ".join(f"{r:.0f}" for r in row[backwards][:5])
        analyses.say(
            Note.caution(
                "lengths_run_backwards",
                "Back-calculated lengths run backwards in {n:,.0f} fish (rows {rows}). Check their "
                "radii, and that increments were not read as radii.",
                n=count @ backwards,
                rows=rows + (", ..." if backwards.sum() > 5 else ""),
            )
        )


def _mean(lengths: Floats, weight: Floats) -> Floats:
    return ratio(weight @ np.nan_to_num(lengths), weight @ np.isfinite(lengths), np.nan)
