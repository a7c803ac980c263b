"""Figures of the study of one population."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from yearclass.assessment.population.study_results import PopulationStudy
from yearclass.estimate.stats.regression import fit_line
from yearclass.outputs.population_study import (
    BACK_CALCULATED_FISH,
    BACK_CALCULATED_LENGTH,
    GROWTH_BY_SEX,
    YEAR_CLASS_MEANS,
    YEAR_CLASS_STRENGTH,
)
from yearclass.report.group_results import (
    PALE,
    draw_curve,
    label_growth_axes,
    legend,
    means_with_intervals,
    short,
)
from yearclass.report.output.display import Display
from yearclass.report.output.style import BLUE, GREY, VERMILION, whole_ticks

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MAX_FISH_TRACED = 300
_RESIDUAL = "Year-class strength (residual)"


def draw_percentile_bands(ax: "Axes", analyses: PopulationStudy, display: Display) -> None:
    """Shade the user's percentiles of length at age behind a growth plot, if there are any."""
    if "percentiles" not in analyses.plotted:
        return
    lengths = display.convert(analyses.plotted["percentiles"], "length")
    age, columns = lengths.index.to_numpy(), list(lengths.columns)
    for low, high in zip(columns[: len(columns) // 2], columns[::-1], strict=False):
        ax.fill_between(age, lengths[low], lengths[high], color=GREY, alpha=0.1, lw=0, zorder=0)
    for percentile in columns:
        if len(line := lengths[percentile].dropna()):
            ax.plot(line.index, line, ":", color=GREY, linewidth=0.8, zorder=0.5)
            ax.annotate(
                f"p{percentile:g}",
                (line.index[-1], line.iloc[-1]),
                xytext=(2, 0),
                textcoords="offset points",
                va="center",
                color=GREY,
                fontsize=7,
            )


def draw_back_calculation(analyses: PopulationStudy, display: Display, ax: "Axes") -> None:
    """Plot each fish's path, the means and the fitted curve."""
    annuli, scale = analyses.tables[BACK_CALCULATED_FISH.name], display.convert(1, "length")
    age = annuli["age"].to_numpy()
    fish = np.cumsum(np.diff(age, prepend=np.inf) <= 0) - 1
    paths = np.full((fish[-1] + 1, age.max() + 1), np.nan)
    paths[fish, age] = annuli["length_mm"].to_numpy() * scale
    paths = paths[:: -(-len(paths) // MAX_FISH_TRACED)]
    # The gap at age 0 parts the fish, so that one line draws them all.
    x = np.tile(np.arange(paths.shape[1]), len(paths))
    handles = {"single fish": ax.plot(x, paths.ravel(), color=PALE, lw=0.4, zorder=0.8)[0]}
    draw_percentile_bands(ax, analyses, display)
    if "back_calculated_curve" in analyses.plotted:
        handles["fitted curve"] = draw_curve(ax, analyses.plotted["back_calculated_curve"], display)
    means = analyses.tables[BACK_CALCULATED_LENGTH.name]
    handles["mean"] = means_with_intervals(ax, means["age"], means, "length_mm", 1, scale)
    label_growth_axes(ax, display, "Back-calculated length")
    legend(ax, list(handles.values()), list(handles), "lower right")


def draw_year_classes(analyses: PopulationStudy, ax: "Axes") -> None:
    """Plot residuals by birth year: bars for one sampling year, means and points for several."""
    table = analyses.tables[YEAR_CLASS_STRENGTH.name]
    dated = table["birth_year"].notna().all()
    x, residual = table["birth_year" if dated else "age"].to_numpy(), table["residual"].to_numpy()
    ax.axhline(0, color="black", linewidth=0.8)
    means = analyses.tables.get(YEAR_CLASS_MEANS.name)
    if means is not None:
        colors = np.where(means["residual"] > 0, BLUE, VERMILION)
        ax.bar(means["birth_year"], means["residual"], color=colors, alpha=0.75)
        ax.plot(x, residual, "o", color="black", markersize=2.5)
    else:
        strength = table["strength"].to_numpy()
        colors = np.select([strength == "strong", strength == "weak"], [BLUE, VERMILION], PALE)
        ax.bar(x, np.nan_to_num(residual), color=colors, width=0.7)
        for sign in (1, -1):
            ax.axhline(sign * table["threshold"].iloc[0], color=GREY, linewidth=0.9, linestyle="--")
        for at, word in zip(x[np.isnan(residual)], strength[np.isnan(residual)], strict=True):
            ax.text(at, 0, f" {word}", rotation=90, ha="center", va="bottom", size=7.5, color=GREY)
        ax.margins(y=0.1)
    if np.nanmax(np.abs(residual), initial=0) > 12:
        _compress_y(ax)
    ax.set(xlabel="Birth year" if dated else "Age (years)", ylabel=_RESIDUAL)
    whole_ticks(ax)


def draw_covariate(name: str, values: pd.Series, strength: pd.Series, ax: "Axes") -> None:
    """Plot year-class strength against a yearly measure."""
    both = (values.notna() & strength.notna()).to_numpy()
    x, y = values.to_numpy()[both], strength.to_numpy()[both]
    ends = np.array([x.min(), x.max()])
    ax.plot(ends, fit_line(x, y).at(ends), color=GREY, linewidth=1)
    ax.plot(x, y, "o", color=BLUE, markersize=4.5)
    for year, *point in zip(values.index[both], x, y, strict=True) if len(x) <= 15 else ():
        ax.annotate(f"{year:.0f}", (point[0], point[1]), (4, 3), textcoords="offset points", size=7)
    ax.margins(0.1)
    ax.set(xlabel=f"{short(name)} in the birth year", ylabel=_RESIDUAL)


def draw_growth_index(table: pd.DataFrame, ax: "Axes") -> None:
    """Plot the relative growth index by age."""
    ax.axhline(100, color=GREY, linewidth=0.9, linestyle="--")
    means_with_intervals(ax, table["age"], table, "rgi")
    ax.set(xlabel="Age (years)", ylabel="Relative growth index")
    whole_ticks(ax)


def draw_growth_by_sex(analyses: PopulationStudy, display: Display, ax: "Axes") -> None:
    """Plot each sex's curve and mean lengths."""
    curves, means = analyses.plotted["sex_curves"], analyses.plotted["sex_means"]
    sexes, handles = list(analyses.tables[GROWTH_BY_SEX.name]["sex"]), []
    for index, sex in enumerate(sexes):
        own, scale = means[means["group"] == sex], display.convert(1, "length")
        line = draw_curve(ax, curves[curves["group"] == sex], display, index)
        handles.append((line, means_with_intervals(ax, own["age"], own, "length_mm", index, scale)))
    label_growth_axes(ax, display)
    legend(ax, handles, sexes, "lower right")


def draw_gears(table: pd.DataFrame, display: Display, ax: "Axes") -> None:
    """Plot mean length at age for each gear, side by side."""
    gears, handles = list(table["gear"].unique()), []
    for index, gear in enumerate(gears):
        own = table[table["gear"] == gear]
        x = own["age"] + 0.4 * ((index + 0.5) / len(gears) - 0.5)
        handles.append(
            means_with_intervals(ax, x, own, "length_mm", index, display.convert(1, "length"))
        )
    label_growth_axes(ax, display, "Length at capture")
    legend(ax, handles, gears, "lower right")


def _compress_y(ax: "Axes") -> None:
    """Keep one huge residual, from a curve of few ages, from flattening the rest."""
    from matplotlib.ticker import FixedLocator, FuncFormatter, NullLocator

    ax.set_yscale("asinh", linear_width=2)
    ticks = np.array([1, 3, 10, 30, 100, 1000])
    ax.yaxis.set_major_locator(FixedLocator([*-ticks, 0, *ticks]))
    ax.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    ax.yaxis.set_minor_locator(NullLocator())
