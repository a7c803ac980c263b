"""Figures of a population's size, condition, age, growth and mortality."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from yearclass.assessment.population.catch_curve import catch_curve_band
from yearclass.assessment.population.growth import growth_band
from yearclass.assessment.population.state import PopulationState
from yearclass.estimate.catch_curve import METHODS
from yearclass.notes import listed
from yearclass.outputs.population import AGE_FREQUENCY, LENGTH_FREQUENCY
from yearclass.report.output import style
from yearclass.report.output.blocks import Plot
from yearclass.report.output.display import Display, number, percent

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def length_frequency_plot(state: PopulationState, display: Display) -> Plot | None:
    """Fish by length, with the size categories."""
    table = state.ledger.tables.get(LENGTH_FREQUENCY.name)
    if table is None:
        return None
    edges = np.r_[table["length_mm"], table["length_mm"].iloc[-1] + state.bin_width]
    categories = {
        n: mm for n, mm in state.standards.categories.items() if edges[0] < mm < edges[-1]
    }

    def draw(ax: "Axes") -> None:
        x = display.convert(edges, "length")
        style.steps(ax, table["n"], x, facecolor=style.SKY, edgecolor=style.BLUE, linewidth=1)
        for name, mm in categories.items():
            at = display.convert(mm, "length")
            ax.axvline(at, color=style.GREY, linewidth=0.8, linestyle=":")
            ax.text(at, 1.01, name[0].upper(), transform=ax.get_xaxis_transform(), ha="center")
        ax.set(xlabel=display.label("Length", "length"), ylabel="Fish")
        ax.locator_params(axis="y", integer=True, steps=[1, 2, 5, 10])

    marks = f" Dotted lines mark {listed(list(categories))} length." if categories else ""
    width = display.length(state.bin_width)
    caption = f"Length frequency of {table['n'].sum():,.0f} fish, in {width} bins."
    return Plot("length-frequency", caption + marks, draw)


def weight_length_plot(state: PopulationState, display: Display) -> Plot | None:
    """Weight against length, with the fitted line and the species' standard."""
    fit, standard = state.weight_length, state.standards.weight
    if fit is None:
        return None

    def draw(ax: "Axes") -> None:
        length, weight = state.weighed["length"], state.weighed["weight"]
        style.dots(ax, display.convert(length, "length"), display.convert(weight, "weight"))
        mm = np.linspace(length.min(), length.max(), 50)
        x, logs = display.convert(mm, "length"), np.log10(mm)
        lower, upper = (display.convert(10**end, "weight") for end in fit.interval_at(logs))
        style.band(ax, x, lower, upper, style.BLACK)
        fitted = display.convert(10 ** (fit.intercept + fit.slope * logs), "weight")
        ax.plot(x, fitted, color=style.BLACK, linewidth=1.3, label="Fitted")
        if standard:
            usual = display.convert(standard.at(mm), "weight")
            ax.plot(x, usual, "--", color=style.VERMILION, linewidth=1.3, label="Standard weight")
        ax.set(xlabel=display.label("Length", "length"), ylabel=display.label("Weight", "weight"))
        ax.set_ylim(bottom=0)
        ax.legend(loc="upper left")

    caption = (
        f"Weight and length of {fit.n:,} fish: log₁₀ W = {fit.intercept:.3f} + {fit.slope:.3f} "
        f"log₁₀ L, in g and mm (r² {number(fit.r2, 3)})."
    )
    return Plot("weight-length", caption, draw)


def condition_plot(state: PopulationState, display: Display) -> Plot | None:
    """Relative weight against length."""
    fish, trend = state.condition, state.condition_trend
    if fish is None or trend is None:
        return None

    def draw(ax: "Axes") -> None:
        style.dots(ax, display.convert(fish["length_mm"], "length"), fish["wr"])
        ax.axhline(100, color=style.VERMILION, linestyle="--", linewidth=1.3)
        mm = np.linspace(fish["length_mm"].min(), fish["length_mm"].max(), 20)
        x = display.convert(mm, "length")
        style.band(ax, x, *trend.interval_at(mm), style.BLACK)
        ax.plot(x, trend.intercept + trend.slope * mm, color=style.BLACK, linewidth=1.3)
        ax.set(xlabel=display.label("Length", "length"), ylabel="Relative weight, Wr")

    caption = (
        f"Condition of {len(fish):,} fish, and its trend with length. Dashed: standard weight."
    )
    return Plot("condition", caption, draw)


def age_frequency_plot(state: PopulationState) -> Plot | None:
    """The share of the catch at each age."""
    table = state.ledger.tables.get(AGE_FREQUENCY.name)
    if table is None or state.ages is None:
        return None
    has_interval = "proportion_lower" in table

    def draw(ax: "Axes") -> None:
        ax.bar(table["age"], 100 * table["proportion"], color=style.SKY, edgecolor=style.BLUE)
        if has_interval:
            ends = 100 * table["proportion_lower"], 100 * table["proportion_upper"]
            ax.vlines(table["age"], *ends, color=style.BLACK, linewidth=1)
        ax.set(xlabel="Age (years)", ylabel="Share of the catch (%)")
        style.whole_ticks(ax)

    caption = "Age frequency" + (
        " of all measured fish, by the age-length key." if state.ages.key else "."
    )
    return Plot(
        "age-frequency", caption + (" Lines are 95% intervals." if has_interval else ""), draw
    )


def growth_plot(
    state: PopulationState, display: Display, backdrop: Callable[["Axes"], None]
) -> Plot | None:
    """Length at age with the curve in use; without a curve, the mean lengths alone."""
    growth, means = state.growth, state.ledger.tables.get(AGE_FREQUENCY.name)
    if means is None or "mean_length_mm" not in means:
        return None

    def draw(ax: "Axes") -> None:
        backdrop(ax)
        if growth:
            fish = growth.fish
            beside = np.random.default_rng(0).uniform(-0.14, 0.14, len(fish))
            length = display.convert(fish["length_mm"], "length")
            style.dots(ax, fish["age"] + beside, length, label="Aged fish")
            curve = growth_band(growth)
            lengths = display.convert(curve.drop(columns="age"), "length")
            _line_with_band(ax, curve["age"], lengths, "length_mm", growth.fit.curve.label)
        mean = display.convert(means["mean_length_mm"], "length")
        ax.plot(
            means["age"], mean, "D", color=style.VERMILION, markersize=4, label="Mean at capture"
        )
        ax.set(xlabel="Age (years)", ylabel=display.label("Length", "length"))
        ax.set_ylim(bottom=0)
        style.whole_ticks(ax)
        ax.legend(loc="lower right")

    if growth is None:
        return Plot("growth", f"Mean length at age. {state['linf'].note}", draw)
    fit = growth.fit
    k, t0 = ("K", "t₀") if fit.curve.name == "von-bertalanffy" else ("g", "inflection at age")
    caption = (
        f"Growth: {fit.curve.label} curve with L∞ {display.length(fit.linf)}, {k} {fit.k:.3f} and "
        f"{t0} {fit.t0:.2f}{', and its 95% band' if growth.draws else ''}. Fish are spread "
        "sideways to be seen."
    )
    if growth.fish["weight"].nunique() > 1:
        caption += " Each counts for the measured fish of its length, so the dots are not equal."
    return Plot("growth", caption, draw)


def catch_curve_plot(state: PopulationState) -> Plot | None:
    """Catch at age on a log scale, with the fitted decline."""
    ages, total = state.ages, state.total
    if ages is None or total is None:
        return None
    fit = total.fit

    def draw(ax: "Axes") -> None:
        _line_with_band(ax, (line := catch_curve_band(total))["age"], line, "catch", None)
        used, caught = np.isin(ages.ages, fit.ages[fit.weights > 0]), ages.catch > 0
        for which, face, label in ((used, style.BLUE, "Used"), (~used, "white", "Not used")):
            if (shown := which & caught).any():
                x, y = ages.ages[shown], ages.catch[shown]
                ax.plot(x, y, "o", color=style.BLUE, markerfacecolor=face, label=label)
        style.log_y(ax)
        lowest = min(ages.catch[caught].min(), fit.fitted.min())
        ax.set(
            xlabel="Age (years)",
            ylabel="Catch (log scale)",
            ylim=(lowest / 2, ages.catch.max() * 3),
        )
        style.whole_ticks(ax)
        ax.legend(loc="upper right")

    caption = (
        f"Total mortality, {METHODS[fit.method]}, ages {fit.ages[0]:g}–{fit.ages[-1]:g}: "
        f"Z {fit.z:.2f}, so {percent(fit.a)} die each year. The band is 95%."
    )
    return Plot("catch-curve", caption, draw)


def _line_with_band(
    ax: "Axes", x: pd.Series, table: pd.DataFrame, name: str, label: str | None
) -> None:
    if f"{name}_lower" in table:
        style.band(ax, x, table[f"{name}_lower"], table[f"{name}_upper"], style.BLACK)
    ax.plot(x, table[name], color=style.BLACK, linewidth=1.3, label=label)
