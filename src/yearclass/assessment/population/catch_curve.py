"""A population's total mortality, from its catch at age."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from yearclass.arrays import Floats
from yearclass.assessment.estimates import Estimate, Ledger, sentences
from yearclass.assessment.population.age_key import AgeStructure
from yearclass.assessment.resampling import Resampler, draw_total_mortality
from yearclass.biology.rates import conditional
from yearclass.errors import NotEstimableError
from yearclass.estimate import sufficiency
from yearclass.estimate.catch_curve import METHODS, CatchCurve, catch_curve, z_of_draws
from yearclass.estimate.stats.intervals import percentile_interval
from yearclass.estimate.stats.regression import fit_line
from yearclass.notes import Note
from yearclass.options.estimation import EstimationOptions
from yearclass.outputs.population import CATCH_CURVES

_POOR_R2 = 0.7  # below it, age explains too little of the catch to trust a straight line
_LATE_START = 3  # years after the youngest age caught


@dataclass(frozen=True)
class TotalMortality:
    """The catch curve in use, with draws of Z (NaN where a draw has no usable fit).

    Attributes
    ----------
    sources : the share of the variance of Z that comes from ``samples``, ``ageing`` and
        ``recruitment``; empty without draws.
    """

    fit: CatchCurve
    draws: Floats | None
    sources: dict[str, float]


def enter_total_mortality(
    ledger: Ledger, structure: AgeStructure, options: EstimationOptions, resampler: Resampler | None
) -> TotalMortality:
    """Enter Z and A by the method in use, and a table of all four methods."""
    ages, catch = structure.ages, structure.catch
    kept = ages <= (options.upper_age or np.inf)
    first, last = options.recruited_ages or (_modal_age(ledger, structure, kept), None)
    if options.upper_age and not kept.all():
        last = min(last or options.upper_age, options.upper_age)
        ledger.say(
            Note.method(
                "upper_age",
                "Fish older than {age} were left out of the fits.",
                age=options.upper_age,
            ),
            Note.remark(
                "past_upper_age",
                "Fish past the upper age, left out: {n:,.0f}.",
                n=catch[~kept].sum(),
            ),
        )
    fits = {}
    rows: list[tuple[Any, ...]] = []
    for method, label in METHODS.items():
        try:
            fits[method] = fit = catch_curve(
                *structure.with_unknown(), (first, last), method, rates=structure.rates
            )
            span, bounds = (fit.ages[0], fit.ages[-1]), (fit.lower, fit.upper)
            rows.append((label, *span, fit.z, fit.se, *bounds, fit.a, fit.r2, ""))
        except NotEstimableError as reason:
            rows.append((label, *[np.nan] * 8, reason.note))
    columns = "method first_age last_age z z_se z_lower z_upper a r2 note"
    ledger.tables[CATCH_CURVES.name] = pd.DataFrame(rows, columns=columns.split())
    if options.catch_curve not in fits:
        raise NotEstimableError(rows[list(METHODS).index(options.catch_curve)][-1])
    fit = fits[options.catch_curve]
    sufficiency.require_decline(fit.ages, fit.z, fit.lower)
    mortality = _with_draws(fit, structure, resampler)
    _enter(ledger, mortality, structure)
    return mortality


def catch_curve_band(mortality: TotalMortality) -> pd.DataFrame:
    """Return the fitted catch, with the band that the interval of Z sweeps about its middle."""
    fit = mortality.fit
    low, high = (
        (fit.lower, fit.upper) if mortality.draws is None else percentile_interval(mortality.draws)
    )
    ages = np.linspace(fit.ages[0], fit.ages[-1], 40)
    fitted = np.exp(np.interp(ages, fit.ages, np.log(fit.fitted)))
    line = fit_line(fit.ages, 0.0, fit.weights)
    # As for any regression band: the error of the level, and that of the slope away from it.
    reach = (high - low) / 2 * np.sqrt(line.sxx / line.total + (ages - line.x_mean) ** 2)
    factor = np.exp(np.minimum(reach, 20))
    return pd.DataFrame(
        {
            "age": ages,
            "catch": fitted,
            "catch_lower": fitted / factor,
            "catch_upper": fitted * factor,
        }
    )


def _modal_age(ledger: Ledger, structure: AgeStructure, kept: np.ndarray) -> int:
    def mode(youngest: float) -> int:
        catch = np.where(kept & (structure.ages >= youngest), structure.catch, 0)
        return int(structure.ages[catch.argmax()] if catch.any() else youngest)

    first = mode(structure.first_reliable)
    if first != mode(1) and structure.first_reliable > 1:
        ledger.say(
            Note.remark(
                "catch_curve_past_unaged",
                "The catch curve starts at age {first}: many fish were smaller than any that "
                "was aged, so the catch of younger ages is not known.",
                first=first,
            )
        )
    elif first >= max(structure.ages[0], 1) + _LATE_START:
        ledger.say(
            Note.caution(
                "catch_curve_starts_late",
                "The catch curve starts at age {first}, the most abundant. If that is a strong "
                "year class rather than the first age that the gear catches well, mortality is "
                "too high: set {--catch-curve-ages}.",
                first=first,
            )
        )
    return first


def _with_draws(
    fit: CatchCurve, structure: AgeStructure, resampler: Resampler | None
) -> TotalMortality:
    if resampler is None or structure.catch_draws is None:
        return TotalMortality(fit, None, {})
    to_fit_ages = structure.ages[:, None] == fit.ages
    sampled, uneven = draw_total_mortality(fit, structure.catch_draws @ to_fit_ages, resampler.rng)
    parts = {"samples": _variance(sampled), "ageing": 0.0, "recruitment": _variance(uneven)}
    key = structure.key
    if key and structure.key_draws:
        ageing = z_of_draws(fit.ages, structure.key_draws.ageing_only @ to_fit_ages, fit.method)
        # Ageing the rest of the catch can remove only the share that was not aged.
        unaged = 1 - np.minimum(key.aged.sum(1), key.measured).sum() / key.measured.sum()
        parts["ageing"] = min(_variance(ageing) * unaged, parts["samples"])
        parts["samples"] -= parts["ageing"]
    total = sum(parts.values()) or 1.0
    return TotalMortality(fit, sampled + uneven, {n: part / total for n, part in parts.items()})


def _variance(draws: Floats) -> float:
    return float(np.nanvar(draws)) if np.isfinite(draws).any() else 0.0


def _enter(ledger: Ledger, mortality: TotalMortality, structure: AgeStructure) -> None:
    fit, notes = mortality.fit, []
    span = f"ages {fit.ages[0]:g}-{fit.ages[-1]:g}"
    method, n = f"{METHODS[fit.method]}, {span}", np.nan if structure.rates else fit.catch.sum()
    for left_out, why in (
        ((fit.weights == 0) & (fit.catch == 0), "no catch"),
        ((fit.weights == 0) & (fit.catch > 0), "a predicted catch under one"),
    ):
        if left_out.any():
            listed = ", ".join(f"{age:g}" for age in fit.ages[left_out])
            notes.append(
                Note.remark(
                    "ages_left_out",
                    "Ages with {why}, left out of the catch curve: {ages}.",
                    why=why,
                    ages=listed,
                )
            )
    if structure.rates and fit.method == "weighted":
        ledger.say(
            Note.caution(
                "weighted_rates",
                "These catches are rates, and the weighted catch curve changes with their scale. "
                "{--catch-curve:unweighted} does not.",
            )
        )
    ledger.say(*notes)
    note = sentences(*notes)
    if mortality.draws is None:
        bounds = np.maximum([fit.lower, fit.upper], 0)
        z = Estimate("z", fit.z, fit.se, bounds[0], bounds[1], n, method, note)
        lower, upper = conditional(bounds)
        a = Estimate("a", fit.a, fit.se * (1 - fit.a), lower, upper, n, "1 - exp(-Z)")
    else:
        draws = np.maximum(mortality.draws, 0)
        z = Estimate.from_draws("z", fit.z, draws, n, method, note)
        a = Estimate.from_draws("a", fit.a, conditional(draws), n, "1 - exp(-Z)")
    ledger.add(z, a)
    ledger.say(
        Note.method(
            "catch_curve",
            "Total mortality (Z) is the {method} estimate over {span}.",
            method=METHODS[fit.method],
            span=span,
        )
    )
    if fit.df < 2:
        ledger.say(Note.caution("three_ages", "The catch curve rests on only three ages."))
    elif fit.r2 < _POOR_R2:
        ledger.say(
            Note.caution(
                "poor_catch_curve",
                "The catch curve fits poorly (r² {r2:.2f}): uneven year classes or few old fish "
                "make total mortality uncertain.",
                r2=fit.r2,
            )
        )
