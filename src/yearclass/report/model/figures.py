"""Figures of the population model's fit."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from yearclass.assessment.model.diagnostics import Diagnostics, YearOfCatch
from yearclass.report.output import style
from yearclass.report.output.blocks import Plot
from yearclass.report.output.display import Display

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PANELS_ACROSS = 4
_MOST_YEARS = 12  # more panels would be too small to read


def fit_plot(fit: Diagnostics, display: Display) -> Plot:
    """Lengths and ages as caught and as fitted, a pair of panels a year."""
    years = fit.years[-_MOST_YEARS:]
    across = 2 if len(years) == 1 else _PANELS_ACROSS
    down = -(-2 * len(years) // across)

    def draw(*axes: "Axes") -> None:
        for index, year in enumerate(years):
            _draw_lengths(axes[2 * index], fit, year, display)
            _draw_ages(axes[2 * index + 1], fit, year)
        for ax in axes[2 * len(years) :]:
            ax.set_visible(False)

    caption = "The catch (bars) and the model's fit to it (line): all fish by length, and the "
    caption += "aged fish by age."
    if fit.limits:
        caption += " Dotted: today's limit."
    if len(years) < len(fit.years):
        caption += f" These are the last {len(years)} of the {len(fit.years)} years fitted."
    return Plot("model-fit", caption, draw, (down, across), (10.6, 0.6 + 2.3 * down))


def _draw_lengths(ax: "Axes", fit: Diagnostics, year: YearOfCatch, display: Display) -> None:
    edges = np.append(fit.lengths, fit.lengths[-1] + fit.width) - fit.width / 2
    style.steps(ax, year.measured, display.convert(edges, "length"), color=style.SKY, linewidth=0)
    length = display.convert(fit.lengths, "length")
    ax.plot(length, year.expected_measured, color=style.BLACK, linewidth=1.3)
    for limit in fit.limits:
        ax.axvline(display.convert(limit, "length"), color=style.GREY, linewidth=1, linestyle=":")
    ax.set(xlabel=display.label("Length", "length"), ylabel="Fish", title=year.year or "")
    ax.locator_params(nbins=4)


def _draw_ages(ax: "Axes", fit: Diagnostics, year: YearOfCatch) -> None:
    if not year.aged.any():
        ax.set_axis_off()
        ax.text(0.5, 0.5, "No fish aged", ha="center", transform=ax.transAxes)
        return
    ages = np.arange(len(year.aged))
    style.steps(ax, year.aged, np.append(ages, len(ages)) - 0.5, color=style.SKY, linewidth=0)
    ax.plot(ages, year.expected_aged, color=style.BLACK, linewidth=1.3)
    label = f"Age ({ages[-1]} is {ages[-1]} and over)" if fit.has_plus_group else "Age (years)"
    ax.set(xlabel=label, ylabel="Fish aged", title=year.year or "")
    ax.locator_params(nbins=4, integer=True)


def parts_plot(fit: Diagnostics, year_classes: pd.DataFrame, display: Display) -> Plot:
    """The gear's curve, the year classes, and M and F before and after the survey."""

    def draw(gear_ax: "Axes", class_ax: "Axes", *rate_axes: "Axes") -> None:
        _draw_gears(gear_ax, fit, display)
        _draw_year_classes(class_ax, year_classes)
        for ax, (name, belief) in zip(rate_axes, fit.beliefs.items(), strict=True):
            ax.fill_between(belief.rate, belief.posterior, color=style.SKY, label="With these data")
            ax.plot(
                belief.rate, belief.prior, "--", color=style.BLACK, linewidth=1.3, label="Prior"
            )
            kind = "Natural" if name == "M" else "Fishing"
            ax.set(xlabel=f"{kind} mortality, {name}", ylabel="Probability density", yticks=[])
            ax.set(xlim=(0, None), ylim=(0, 1.35 * max(belief.posterior.max(), belief.prior.max())))
            ax.legend(loc="upper right")

    caption = (
        "What the model found: the share of each length that the gear catches, and the strength "
        "of each year class (1 is usual)."
    )
    if fit.beliefs:
        caption += " Where a rate's shaded curve is much like its prior, the data added little."
    return Plot("model-parts", caption, draw, (1, 2 + len(fit.beliefs)), (10.6, 2.9))


def _draw_gears(ax: "Axes", fit: Diagnostics, display: Display) -> None:
    length = display.convert(fit.lengths, "length")
    lines = []
    for index, (share, *bounds) in enumerate(fit.selectivity.values()):
        look = style.series_style(index)
        lines += ax.plot(length, share, **look)
        if bounds:
            style.band(ax, length, bounds[0], bounds[1], look["color"])
    if len(lines) > 1:
        ax.legend(lines, [gear or "not named" for gear in fit.selectivity], loc="lower right")
    ax.set(xlabel=display.label("Length", "length"), ylabel="Share caught", ylim=(0, 1.05))
    ax.locator_params(nbins=4)


def _draw_year_classes(ax: "Axes", table: pd.DataFrame) -> None:
    is_dated = table["birth_year"].notna().all()
    x = table["birth_year" if is_dated else "age"].to_numpy()
    ax.axhline(1, color=style.GREY, linewidth=0.8)
    ax.vlines(x, table["lower"], table["upper"], color=style.BLUE, linewidth=1)
    ax.plot(x, table["estimate"].to_numpy(), "o", color=style.BLUE, markersize=4)
    ax.set(xlabel="Born" if is_dated else "Age", ylabel="Year-class strength", ylim=(0, None))
    ax.locator_params(axis="x", nbins=3, integer=True)
