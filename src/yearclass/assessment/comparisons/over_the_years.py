"""Whether a population has changed: trends, and before and after a change of rule."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
import pandas as pd

from yearclass.arrays import Floats, ratio
from yearclass.assessment.comparisons.by_year import Series, survey_years, yearly_series
from yearclass.assessment.estimates import Notebook
from yearclass.assessment.population.state import PopulationState
from yearclass.assessment.regulations.compare import Comparison
from yearclass.assessment.regulations.decision import lightly_fished
from yearclass.assessment.regulations.ensemble import gather
from yearclass.assessment.sampling_design import SamplingDesign
from yearclass.assessment.stock import Stock
from yearclass.estimate.stats.intervals import percentile_interval
from yearclass.estimate.stats.yearly_change import MIN_YEARS, Change, step, trend
from yearclass.notes import Note
from yearclass.options.commands import AssessOptions
from yearclass.outputs.district import BEFORE_AFTER, BY_YEAR, TRENDS
from yearclass.simulate.regulation import Regulation

_FEWEST_FISH = 3  # a year's mean or share of one or two fish is shown, but not tested


@dataclass(frozen=True)
class Shift:
    """A change with its 95% interval: in percent for CPUE, and otherwise in the measure's unit."""

    estimate: float = np.nan
    lower: float = np.nan
    upper: float = np.nan
    p: float = np.nan

    def columns(self, name: str) -> dict[str, float]:
        """Return it as a table's column and the two of its interval."""
        return {name: self.estimate, f"{name}_lower": self.lower, f"{name}_upper": self.upper}


@dataclass(frozen=True)
class OverTheYears(Notebook):
    """A population's yearly series, and by metric the changes in them.

    Attributes
    ----------
    trends : the change a year.
    steps : the change from the years before `since` to those from it on.
    predicted : the change that the model expects from the previous rule to the current one.
    """

    series: list[Series] = field(default_factory=list)
    since: int | None = None
    trends: dict[str, Shift] = field(default_factory=dict)
    steps: dict[str, Shift] = field(default_factory=dict)
    predicted: dict[str, Shift] = field(default_factory=dict)

    def tables(self) -> dict[str, pd.DataFrame]:
        """Return the tables that have rows, without species and group."""
        yearly, trends, steps = [], [], []
        for series in self.series:
            metric, (years, values) = series.metric, _tested(series)
            for year, mean in series.by_year.items():
                found = (year, metric, mean.value, mean.lower, mean.upper, mean.n)
                yearly.append(dict(zip(BY_YEAR.columns, found, strict=True)))
            if metric in self.trends:
                shift = self.trends[metric]
                trends.append(
                    {"metric": metric, "years": len(years), **shift.columns("change"), "p": shift.p}
                )
            if metric in self.steps and self.since:
                shift, is_after = self.steps[metric], years >= self.since
                steps.append(
                    {
                        "metric": metric,
                        "years_before": int((~is_after).sum()),
                        "years_after": int(is_after.sum()),
                        "before": values[~is_after].mean(),
                        "after": values[is_after].mean(),
                        **shift.columns("change"),
                        "p": shift.p,
                        **self.predicted.get(metric, Shift()).columns("predicted"),
                    }
                )
        each = {BY_YEAR.name: yearly, TRENDS.name: trends, BEFORE_AFTER.name: steps}
        return {name: pd.DataFrame(rows) for name, rows in each.items() if rows}


def over_the_years(
    design: SamplingDesign, state: PopulationState, options: AssessOptions
) -> OverTheYears | None:
    """Return a population's yearly series and their tests; None if it has only one year."""
    if len(survey_years(design.population)) < 2:
        return None
    series, notes = yearly_series(design, state, options)
    if not series:
        return None
    long_enough = [one for one in series if len(_tested(one)[0]) >= MIN_YEARS]
    trends, steps, since = _shifts(long_enough, trend), {}, options.since
    if since:
        either_side = [one for one in series if len(set(_tested(one)[0] >= since)) == 2]
        steps = _shifts(either_side, partial(step, since=since))
    if any(np.isfinite(shift.p) for shift in (*trends.values(), *steps.values())):
        notes.append(
            Note.method(
                "yearly_tests",
                "Changes over the years were tested with years as the replicates (CPUE in logs), "
                "allowing for the likeness of neighbouring years that uneven year classes bring.",
            )
        )
    return OverTheYears(notes, series, since, trends, steps)


def with_prediction(
    years: OverTheYears | None, stock: Stock, comparison: Comparison, options: AssessOptions
) -> OverTheYears | None:
    """Add the long-run change from the previous rule to the current one, at today's rate."""
    if years is None:
        return None
    years = replace(years, predicted={})
    if not (years.steps and options.previous and options.current):
        return years
    previous = Regulation.parse(options.previous)
    if comparison.basis != "today" or (previous.bag and not comparison.setting.fishery.trips):
        return years
    ensemble = gather(stock, stock.cases[0], comparison.setting, comparison.options).sampled()
    before, after = (
        lightly_fished(ensemble, ensemble.cohort(rule)) for rule in (previous, comparison.baseline)
    )
    predicted = {}
    for series in years.series:
        if series.measure == "psd":
            lengths = (stock.categories["stock"], series.from_mm)
            change = after.psd(lengths) - before.psd(lengths)
        elif series.measure == "cpue" and series.from_mm:
            more = ratio(after.standing_from(series.from_mm), before.standing_from(series.from_mm))
            change = 100 * (more - 1)
        else:
            continue
        ends = percentile_interval(change[1:, 0]) if ensemble.draws else (np.nan, np.nan)
        predicted[series.metric] = Shift(float(change[0, 0]), *map(float, ends))
    return replace(years, predicted=predicted)


def _tested(series: Series) -> tuple[Floats, Floats]:
    """Return the years that are tested, and their values."""
    fewest = 1 if series.measure == "cpue" else _FEWEST_FISH
    kept = {year: mean.value for year, mean in series.by_year.items() if mean.n >= fewest}
    return np.array(list(kept), dtype=float), np.array(list(kept.values()), dtype=float)


def _shifts(series: Sequence[Series], test: Callable[[Floats, Floats], Change]) -> dict[str, Shift]:
    """Series with the same years are tested in one go."""
    alike = defaultdict(list)
    for one in series:
        years, values = _tested(one)
        if one.measure == "cpue" and values.any():
            # A year that caught none stays in: it is taken as half of the lowest rate seen.
            values = np.log(np.maximum(values, values[values > 0].min() / 2))
        alike[tuple(years)].append((one, values))
    shifts = {}
    for tested_years, members in alike.items():
        change = test(np.array(tested_years), np.array([values for _, values in members]))
        for row, (one, _) in enumerate(members):
            ends = np.array([change.estimate[row], change.lower[row], change.upper[row]])
            with np.errstate(over="ignore"):
                ends = 100 * np.expm1(ends) if one.measure == "cpue" else ends
            if one.measure == "psd":  # a share cannot change by more than all of it
                ends = np.clip(ends, -100, 100)
            shifts[one.metric] = Shift(*np.append(ends, change.p[row]).tolist())
    return shifts
