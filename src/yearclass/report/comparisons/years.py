"""The report's section on a population over the years."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from yearclass.assessment.comparisons.by_year import Series
from yearclass.assessment.comparisons.over_the_years import OverTheYears, Shift
from yearclass.assessment.population.catch_rate import effort_name
from yearclass.estimate.stats.yearly_change import MIN_YEARS
from yearclass.notes import Note
from yearclass.outputs.base import Column
from yearclass.outputs.district import BEFORE_AFTER, BY_YEAR, TRENDS
from yearclass.report.group_results import MARKERS, short
from yearclass.report.output.blocks import Block, Plot, Points, Section, Table
from yearclass.report.output.display import MISSING, Display, number
from yearclass.report.output.style import GREY, PALETTE, whole_ticks

if TYPE_CHECKING:
    from matplotlib.axes import Axes

CLEAR = 0.05
"""The p below which a change is called clear."""
_MOST_PANELS, _MOST_AGES_DRAWN = 8, 4
_LEADING = {("cpue", "stock"), ("cpue", "quality"), ("psd", "quality"), ("wr", "")}
_NOT_THE_RULE = (
    "Years are the replicates. A change need not be the rule's doing: year classes, water levels "
    "and anglers change too."
)


def label_of(series: Series) -> str:
    """Return a series' name for a reader."""
    label = {
        "cpue": f"CPUE from {series.category} length" if series.category else "CPUE",
        "psd": "PSD" if series.category == "quality" else f"PSD-{series.category[:1].upper()}",
        "wr": "Wr",
        "length_at_age": f"Length at age {series.age}",
    }[series.measure]
    return f"{label} ({series.gear})" if series.gear else label


def leading_series(years: OverTheYears) -> list[Series]:
    """Return the few series that findings speak of, since of many, some change by chance."""
    leading = [one for one in years.series if (one.measure, one.category) in _LEADING]
    if not any(one.measure == "cpue" for one in leading):
        leading = [one for one in years.series if one.measure == "cpue"] + leading
    return leading


def clear_trends(years: OverTheYears | None) -> list[tuple[Series, Shift]]:
    """Return the leading series that clearly rise or fall."""
    if years is None:
        return []
    tested = [(one, years.trends.get(one.metric, Shift())) for one in leading_series(years)]
    return [(series, shift) for series, shift in tested if shift.p < CLEAR]


def year_findings(years: OverTheYears | None, display: Display) -> list[Note]:
    """Return in a sentence or two what has changed, if there are years enough to tell."""
    if years is None:
        return []
    leading, findings = leading_series(years), []
    clear = [
        f"{label_of(one)} {change_in_words(one, shift, display)} a year"
        for one, shift in clear_trends(years)
    ]
    if clear:
        findings.append(Note.finding("clear_trend", "Clear trends: {trends}.", trends=clear))
    elif any(years.trends.get(one.metric, Shift()).p >= CLEAR for one in leading):
        findings.append(
            Note.finding(
                "no_clear_trend",
                "Over {n} survey years, no trend stands out from the swings of year classes.",
                n=len({year for one in leading for year in one.by_year}),
            )
        )
    stepped = [one for one in leading if one.metric in years.steps]
    if stepped:
        series = max(stepped, key=lambda one: (one.measure == "psd", one.category == "quality"))
        shift, predicted = years.steps[series.metric], years.predicted.get(series.metric)
        template = "Since the rule changed in {since}, {measure} has changed by {change}"
        if np.isnan(shift.p):
            template += ", in too few years to test"
        template += "; the model predicts {predicted} in the long run." if predicted else "."
        findings.append(
            Note.finding(
                "since_the_rule",
                template + " A change need not be the rule's doing.",
                since=years.since,
                measure=label_of(series),
                change=change_in_words(series, shift, display),
                predicted=change_in_words(series, predicted or Shift(), display),
            )
        )
    return findings


def year_sections(years: OverTheYears | None, display: Display) -> list[Section]:
    """Return the figure and tables of a population with several survey years."""
    if years is None:
        return []
    panels = list(_panels(years.series, display).items())[:_MOST_PANELS]
    rows, columns = math.ceil(len(panels) / 2), min(len(panels), 2)
    caption = "Each survey year, with 95% intervals."
    if years.since:
        caption += f" The dashed line is the change of rule in {years.since}."
    draw = partial(_draw, panels, years.since, display)
    blocks: list[Block] = [
        Plot("by-year", caption, draw, (rows, columns), (4.6 * columns, 2.5 * rows + 0.5)),
        *_test_tables(years, display),
        _yearly_table(years.series, display),
        Points("", years.remarks),
    ]
    return [Section("Over the years", blocks)]


def _in_units(series: Series, value: float, display: Display) -> float:
    return float(display.convert(value, "length")) if series.measure == "length_at_age" else value


def _unit(series: Series, display: Display) -> str:
    units = {"cpue": "%", "length_at_age": f" {display.unit('length')}"}
    return units.get(series.measure, "")


def change_in_words(series: Series, shift: Shift, display: Display) -> str:
    """Return a change and its interval, as "+12% (-3 to +29)"."""
    if not np.isfinite(shift.estimate):
        return MISSING
    digits = (
        2 if display.us and series.measure == "length_at_age" else int(abs(shift.estimate) < 10)
    )

    def signed(value: float) -> str:
        return f"{_in_units(series, value, display):+z,.{digits}f}"

    text = signed(shift.estimate) + _unit(series, display)
    if np.isfinite(shift.lower + shift.upper):
        text += f" ({signed(shift.lower)} to {signed(shift.upper)})"
    return text


def _test_tables(years: OverTheYears, display: Display) -> Iterator[Block]:
    tables, series = years.tables(), {one.metric: one for one in years.series}

    def written(shifts: dict[str, Shift], metrics: Sequence[str]) -> list[str]:
        return [change_in_words(series[m], shifts.get(m, Shift()), display) for m in metrics]

    def as_figures(columns: dict[str, Column], *names: str) -> dict[str, Column]:
        return columns | {name: replace(columns[name], kind="figure") for name in names}

    if BEFORE_AFTER.name in tables:
        frame = tables[BEFORE_AFTER.name]
        metrics = list(frame["metric"])
        frame = frame[["years_before", "years_after", "p"]].assign(
            metric=[label_of(series[m]) for m in metrics],
            before=[
                _in_units(series[m], v, display)
                for m, v in zip(metrics, frame["before"], strict=True)
            ],
            after=[
                _in_units(series[m], v, display)
                for m, v in zip(metrics, frame["after"], strict=True)
            ],
            change=written(years.steps, metrics),
            predicted=written(years.predicted, metrics),
        )
        columns = as_figures(dict(BEFORE_AFTER.columns), "change", "predicted")
        template = "{caveat} The change in CPUE is that of its geometric mean. "
        if years.predicted:
            template += (
                "The prediction is for a population that has settled, which takes a lifespan."
            )
        else:
            template += "A prediction needs {--previous}, {--current} and today's fishing rate."
            del columns["predicted"]
        caveat = Note.remark("before_after", template, caveat=_NOT_THE_RULE)
        yield Table(f"Before and since {years.since}", frame, columns, caveat)
    elif years.since:
        yield f"There are no surveys on both sides of the change of rule in {years.since}."
    if TRENDS.name in tables:
        frame = tables[TRENDS.name]
        metrics = list(frame["metric"])
        frame = frame[["years", "p"]].assign(
            metric=[label_of(series[m]) for m in metrics], change=written(years.trends, metrics)
        )
        note = (
            "Years are the replicates, and a strong year class lasts for several, so only a large "
            "or long change is clear. Each p is for its measure alone."
        )
        yield Table("Trends", frame, as_figures(dict(TRENDS.columns), "change"), note, folded=True)
    else:
        yield f"A trend is tested from {MIN_YEARS} survey years on."


def _yearly_table(series: Sequence[Series], display: Display) -> Table:
    years = sorted({year for one in series for year in one.by_year})
    rows = []
    for one in series:
        row = {
            "metric": display.label(
                label_of(one), "length" if one.measure == "length_at_age" else ""
            )
        }
        digits = (
            1 if one.measure == "cpue" or (display.us and one.measure == "length_at_age") else 0
        )
        for year in years:
            mean = one.by_year.get(year)
            row[str(year)] = (
                number(_in_units(one, mean.value, display), digits) if mean else MISSING
            )
        rows.append(row)
    columns = BY_YEAR.pick("metric") | {str(year): Column(str(year), "figure") for year in years}
    return Table("Each year's estimates", pd.DataFrame(rows), columns, folded=True)


def _panels(series: Sequence[Series], display: Display) -> dict[tuple[str, str], list[Series]]:
    """Return the series of each panel, by its axis label and gear."""
    ages = [one for one in series if one.measure == "length_at_age"]
    best_known = sorted(ages, key=lambda one: -sum(mean.n for mean in one.by_year.values()))
    panels: dict[tuple[str, str], list[Series]] = {}
    for one in series:
        if one in best_known[_MOST_AGES_DRAWN:]:
            continue
        label = {
            "cpue": f"Fish per {effort_name(one.effort_unit)}",
            "psd": "PSD",
            "wr": "Relative weight, Wr",
            "length_at_age": display.label("Mean length", "length"),
        }[one.measure]
        panels.setdefault((label, one.gear), []).append(one)
    return panels


def _draw(
    panels: Sequence[tuple[tuple[str, str], list[Series]]],
    since: int | None,
    display: Display,
    *axes: "Axes",
) -> None:
    surveyed = [year for _, own in panels for one in own for year in one.by_year]
    for ax, ((label, gear), own) in zip(axes, panels, strict=False):
        highest = 0.0
        for index, one in enumerate(own):
            scale = _in_units(one, 1.0, display)
            value, lower, upper = (
                scale * np.array([(m.value, m.lower, m.upper) for m in one.by_year.values()]).T
            )
            x = np.array(list(one.by_year)) + 0.06 * (index - (len(own) - 1) / 2)
            name = f"age {one.age}" if one.measure == "length_at_age" else f"{one.category}+"
            ax.vlines(x, lower, upper, color=PALETTE[index], linewidth=0.9)
            style = {"marker": MARKERS[index], "markersize": 3.5, "linewidth": 1, "clip_on": False}
            ax.plot(x, value, color=PALETTE[index], label="all" if name == "+" else name, **style)  # type: ignore[arg-type]
            # One wide interval from a thin year must not flatten the rest.
            highest = max(highest, np.minimum(np.fmax(upper, value), 1.5 * value.max()).max())
        if own[0].measure != "wr":
            ax.set_ylim(0, 1.05 * highest or 1)
        if since and min(surveyed) < since <= max(surveyed):
            ax.axvline(since - 0.5, color=GREY, linestyle="--", linewidth=0.9)
        if len(own) > 1:
            placing: dict[str, Any] = {
                "loc": "lower right",
                "bbox_to_anchor": (1, 0.98),
                "borderaxespad": 0,
            }
            ax.legend(
                ncols=len(own), handlelength=1.2, columnspacing=0.9, handletextpad=0.4, **placing
            )
        ax.set(
            ylabel=f"{label}\n{short(gear)}".strip(),
            xlim=(min(surveyed) - 0.6, max(surveyed) + 0.6),
        )
        whole_ticks(ax)
    for ax in axes[len(panels) :]:
        ax.set_visible(False)
    axes[0].figure.subplots_adjust(wspace=0.24, hspace=0.36)
