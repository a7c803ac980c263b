"""A population's year classes, one sampling year at a time."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from yearclass.arrays import Floats, as_floats
from yearclass.assessment.estimates import Estimate, Ledger, sentences
from yearclass.assessment.population.age_key import AgeStructure, enter_age_structure
from yearclass.assessment.population.aged_catch import without_plus_group
from yearclass.assessment.population.state import PopulationState
from yearclass.assessment.population.study_results import PopulationStudy
from yearclass.errors import NotEstimableError
from yearclass.estimate import sufficiency
from yearclass.estimate.catch_curve import CatchCurve, catch_curve
from yearclass.estimate.stats.clusters import mean_of_fish
from yearclass.estimate.year_classes import (
    recruitment_variability_index,
    strength_columns,
    year_class_correlation,
)
from yearclass.notes import Note
from yearclass.options.estimation import EstimationOptions
from yearclass.options.population_study import PopulationStudyOptions, estimation_options
from yearclass.outputs.population_study import (
    RECRUITMENT_BY_YEAR,
    YEAR_CLASS_COVARIATES,
    YEAR_CLASS_MEANS,
    YEAR_CLASS_STRENGTH,
)
from yearclass.survey.population import Population

_INDICES = {"rvi": "recruitment variability index", "rcd": "r2 of the catch curve"}


def enter_year_classes(
    analyses: PopulationStudy,
    population: Population,
    state: PopulationState,
    options: PopulationStudyOptions,
) -> None:
    """Enter year-class strength, RVI and RCD. Pooling years would blur the year classes."""
    if state.ages is None:
        why = state["z"].note or "No fish were aged."
        analyses.estimates.extend(Estimate(metric, note=why) for metric in _INDICES)
        return
    estimation = without_plus_group(estimation_options(options), population.fish)
    rows, strengths = [], []
    reasons: dict[str, str] = {}
    for year, structure in _by_year(analyses, population, state, options.survey_year):
        row: dict[str, Any] = {"year": year, "n_aged": 0, "rvi": np.nan, "rcd": np.nan}
        trial = PopulationStudy()
        if isinstance(structure, str):
            trial.skipped.update(dict.fromkeys((*_INDICES, "strength"), structure))
        else:
            row["n_aged"] = structure.aged
            with trial.attempt("rvi"):
                row["rvi"] = recruitment_variability_index(
                    *structure.with_unknown(estimation.upper_age)
                )
            with trial.attempt("rcd"):
                fit = _regression(structure, estimation)
                row["rcd"] = fit.r2
                with trial.attempt("strength"):
                    strengths.append(pd.DataFrame({"year": year} | strength_columns(fit, year)))
        rows.append(row | {"note": sentences(*dict.fromkeys(trial.skipped.values()))})
        reasons = trial.skipped | reasons
    analyses.tables[RECRUITMENT_BY_YEAR.name] = pd.DataFrame(rows)
    for metric, method in _INDICES.items():
        values = as_floats([row[metric] for row in rows])
        analyses.estimates.append(_mean_of_years(metric, values, method, reasons.get(metric, "")))
    analyses.say(
        Note.method(
            "year_classes",
            "Year-class strength is the studentized residual of each sampling year's catch curve, "
            "strong above the 80th percentile of its t distribution and weak below the 20th. RCD "
            "is that curve's r2, and RVI uses every age caught.",
        )
    )
    if not strengths:
        analyses.skipped["Year-class strength"] = reasons.get("strength") or reasons["rcd"]
        return
    table = strengths[0] if len(strengths) == 1 else pd.concat(strengths, ignore_index=True)
    analyses.tables[YEAR_CLASS_STRENGTH.name] = table
    if len(strengths) > 1:
        analyses.tables[YEAR_CLASS_MEANS.name] = _by_birth_year(table)


def strength_by_birth_year(analyses: PopulationStudy) -> pd.Series:
    """Return each year class's mean residual; by minus its age where the year is not known."""
    if YEAR_CLASS_STRENGTH.name not in analyses.tables:
        raise NotEstimableError("Year-class strength could not be estimated.")
    table = analyses.tables.get(YEAR_CLASS_MEANS.name, analyses.tables[YEAR_CLASS_STRENGTH.name])
    year = table["birth_year"].to_numpy()
    index = year if np.isfinite(year).all() else -table["age"].to_numpy()
    return pd.Series(table["residual"].to_numpy(), index=index)


def enter_covariates(analyses: PopulationStudy, covariates: pd.DataFrame) -> None:
    """Correlate year-class strength with each yearly measure in the birth year."""
    strength = strength_by_birth_year(analyses)
    if strength.index.min() <= 0:
        raise NotEstimableError(
            Note.problem(
                "no_survey_year", "The file has no dates, so no birth years. Give {--survey-year}."
            )
        )
    rows = []
    for name, values in covariates.items():
        with analyses.attempt(f"Year-class strength against {name}"):
            rows.append({"covariate": name} | vars(year_class_correlation(strength, values)))
    if rows:
        analyses.tables[YEAR_CLASS_COVARIATES.name] = pd.DataFrame(rows)
        analyses.plotted["covariates"] = covariates.reindex(strength.index)
        analyses.plotted["covariate_strength"] = strength.to_frame("residual")
        analyses.say(
            Note.method(
                "covariates",
                "Year-class strength was correlated (Pearson) with each covariate in the birth "
                "year.",
            )
        )


def _by_year(
    analyses: PopulationStudy, population: Population, state: PopulationState, given: int | None
) -> Iterator[tuple[float, AgeStructure | str]]:
    """Yield each sampling year's catch at age, or why it has none."""
    assert state.ages is not None
    fish = population.fish
    year, caught = fish["year"].to_numpy(), fish["in_catch"].to_numpy()
    years = np.unique(year[caught & np.isfinite(year)])
    if len(years) <= 1:
        yield (years[0] if len(years) else given or np.nan), state.ages
        return
    undated = fish["count"].to_numpy() @ np.isnan(year)
    if undated:
        analyses.say(
            Note.caution(
                "undated_fish", "{n:,.0f} undated fish are left out of the year classes.", n=undated
            )
        )
    for one in years:
        try:
            # A key from other years would carry their strong year classes into this one.
            yield one, enter_age_structure(Ledger(), fish[year == one], state.bin_width, None)
        except NotEstimableError:
            yield one, f"No fish caught in {one:.0f} were aged, and another year's key won't serve."


def _regression(structure: AgeStructure, options: EstimationOptions) -> CatchCurve:
    ages, catch = structure.with_unknown(options.upper_age)
    reliable = np.where(ages >= structure.first_reliable, np.nan_to_num(catch), 0)
    first = int(ages[reliable.argmax()] if reliable.any() else structure.first_reliable)
    # The weights are logs of catches, which mean nothing for rates in an arbitrary unit.
    plain = structure.rates or options.catch_curve == "unweighted"
    method = "unweighted" if plain else "weighted"
    fit = catch_curve(ages, catch, options.recruited_ages or (first, None), method)
    sufficiency.require_decline(fit.ages, fit.z)
    return fit


def _mean_of_years(metric: str, values: Floats, method: str, reason: str) -> Estimate:
    known = values[np.isfinite(values)]
    if not len(known):
        return Estimate(metric, note=reason)
    if len(values) > 1:
        method += f", mean of {len(known)} of {len(values)} sampling years"
    mean = mean_of_fish(known)
    if len(known) < 3:
        return Estimate(metric, mean.value, n=len(known), method=method)
    lower, upper = np.clip([mean.lower, mean.upper], 0 if metric == "rcd" else -1, 1)
    return Estimate(metric, mean.value, mean.se, lower, upper, len(known), method)


def _by_birth_year(table: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for birth_year, residuals in table.groupby("birth_year")["residual"]:
        if residuals.notna().any():
            mean = mean_of_fish(residuals.dropna())
            bounds = (mean.lower, mean.upper) if mean.n > 2 else (np.nan, np.nan)
            rows.append((birth_year, mean.n, mean.value, *bounds))
    columns = ["birth_year", "sampling_years", "residual", "residual_lower", "residual_upper"]
    return pd.DataFrame(rows, columns=columns)
