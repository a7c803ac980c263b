"""The section on each fish's growth."""

from functools import partial
from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from yearclass.arrays import Floats, Ints, as_floats
from yearclass.assessment.catch_and_release.evidence import GrowthEvidence
from yearclass.biology.growth import VonBertalanffy
from yearclass.estimate.back_calculation import METHOD_LABELS
from yearclass.estimate.individual_growth.fit import IndividualGrowth
from yearclass.notes import Note
from yearclass.outputs.base import Column
from yearclass.outputs.catch_and_release import GROWTH_PARAMETERS
from yearclass.report.output.blocks import Plot, Points, Section, Table
from yearclass.report.output.display import Display
from yearclass.report.output.style import (
    BLUE,
    GREY,
    PALETTE,
    VERMILION,
    dots,
    series_style,
    whole_ticks,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_CURVES = 300  # more would be a solid band
_SAMPLE_PANELS = (2, 4)
_SCALES = {"log_linf": "log Linf", "log_k": "log K", "t0": "t0"}
_LABELS = {
    "k": "K of the median fish (per year)",
    "t0": "t0 of the median fish (years)",
    **{f"effect_{name}": f"Gear effect on {label}" for name, label in _SCALES.items()},
    **{f"sd_{name}": f"SD of {label} among fish" for name, label in _SCALES.items()},
    **{
        f"correlation_{a}_{b}": f"Correlation of {_SCALES[a]} and {_SCALES[b]}"
        for a, b in combinations(_SCALES, 2)
    },
}


def growth_section(growth: GrowthEvidence, method: str, display: Display) -> Section:
    """Return the fit, its diagnostics and its figures. `method` is the back-calculation."""
    fit, convergence = growth.fit, growth.fit.convergence
    text = (
        f"Each of {len(fit.fish):,} fish has its own von Bertalanffy curve, fitted to "
        f"{len(fit.annuli):,} lengths back-calculated by the {METHOD_LABELS[method]} method. The "
        f"fit {'converged' if convergence.converged else 'has NOT converged'}: the highest R-hat "
        f"is {convergence.r_hat:.3f}, the lowest effective sample size (ESS) is "
        f"{convergence.ess:,.0f}, and {convergence.divergences:,} of {convergence.draws:,} draws "
        "diverged."
    )
    if len(fit.gears) > 1:
        text = Note.method(
            "reference_gear",
            "{fit} The fish caught by '{gear}' are taken to stand for the stock "
            "({--reference-gear}), and gear effects are differences from them.",
            fit=text,
            gear=fit.gears[0],
        )
    return Section(
        "Individual growth",
        [
            text,
            Points("Take note", growth.notes, caution=True),
            _parameters(fit, display),
            Plot(
                "individual-curves",
                f"Each fish's curve up to its last annulus (at most {_MOST_CURVES} fish), and the "
                "median fish of each gear.",
                partial(_draw_curves, fit, display),
            ),
            Plot(
                "growth-residuals",
                "Back-calculated less fitted length at every annulus, with the mean at each age. "
                "A wave in the means is growth that von Bertalanffy curves cannot follow.",
                partial(_draw_residuals, fit, display),
            ),
            Plot(
                "parameter-correlations",
                "Each fish's estimates, with the model's correlation among fish (r). Young fish "
                "are drawn towards the mean, so the points spread less than the fish do.",
                partial(_draw_correlations, fit, display),
                panels=(1, 3),
                size=(9.6, 3.1),
            ),
            Plot(
                "observed-and-fitted",
                "Back-calculated lengths (points) and the fitted curve, for fish spread from the "
                "youngest to the oldest. The grey line is the median fish.",
                partial(_draw_sample, fit, display),
                panels=_SAMPLE_PANELS,
                size=(9.6, 4.6),
            ),
        ],
    )


def _parameters(fit: IndividualGrowth, display: Display) -> Table:
    frame = fit.parameters.copy()
    lengths = {"linf_mm": "Linf of the median fish", "residual_sd_mm": "Residual SD"}
    in_mm = frame["parameter"].isin(lengths)
    values = ["estimate", "estimate_lower", "estimate_upper"]
    frame.loc[in_mm, values] = display.convert(frame.loc[in_mm, values], "length")
    labels = _LABELS | {name: display.label(text, "length") for name, text in lengths.items()}
    shown = [
        "{} ({} to {})".format(*(f"{x:z,.{1 if is_length else 3}f}" for x in row))
        for row, is_length in zip(frame[values].to_numpy(), in_mm, strict=True)
    ]
    names = ("parameter", "gear") if len(fit.gears) > 1 else ("parameter",)
    columns = {
        **GROWTH_PARAMETERS.pick(*names),
        "shown": Column("Median (95% interval)", "text"),
        **GROWTH_PARAMETERS.pick("r_hat", "ess"),
    }
    frame = frame.assign(parameter=frame["parameter"].map(labels), shown=shown)
    return Table("Growth of the population", frame, columns)


def _lengths(fish: pd.DataFrame, ages: Floats, display: Display) -> Floats:
    """Return the length of each fish at its column of ages."""
    curves = VonBertalanffy(*(as_floats(fish[name]) for name in ("linf_mm", "k", "t0")))
    return as_floats(display.convert(curves.length_at(ages), "length"))


def _median_fish(fit: IndividualGrowth, gear: str) -> pd.DataFrame:
    rows = fit.parameters[fit.parameters["gear"] == gear]
    return rows.pivot(index="gear", columns="parameter", values="estimate")


def _last_ages(fit: IndividualGrowth) -> Floats:
    return as_floats(fit.annuli.groupby("fish")["age"].max())


def _spread_out(n: int, most: int) -> Ints:
    return np.unique(np.linspace(0, n - 1, most).round().astype(int))


def _draw_curves(fit: IndividualGrowth, display: Display, ax: "Axes") -> None:
    from matplotlib.collections import LineCollection

    picks, last = _spread_out(len(fit.fish), _MOST_CURVES), _last_ages(fit)
    fish, ages = fit.fish.iloc[picks], np.linspace(0.5, last[picks], 14)
    colours = [PALETTE[fit.gears.index(gear) % len(PALETTE)] for gear in fish["gear"]]
    paths = np.stack([ages.T, _lengths(fish, ages, display).T], axis=-1)
    ax.add_collection(LineCollection(list(paths), colors=colours, linewidths=0.5, alpha=0.3))
    lines = []
    for i, gear in enumerate(fit.gears):
        grid = np.linspace(0.5, last[fit.fish["gear"] == gear].max(), 50)
        median = _lengths(_median_fish(fit, gear), grid, display)
        lines += ax.plot(grid, median, linewidth=2.4, **series_style(i))
    if len(fit.gears) > 1:
        ax.legend(lines, fit.gears, title="Gear", loc="lower right")
    ax.set(xlabel="Age (years)", ylabel=display.label("Length", "length"), ylim=(0, None))
    whole_ticks(ax)


def _draw_residuals(fit: IndividualGrowth, display: Display, ax: "Axes") -> None:
    age = fit.annuli["age"]
    residual = display.convert(fit.annuli["length_mm"] - fit.annuli["fitted_mm"], "length")
    ax.axhline(0, color=GREY, linewidth=0.8)
    dots(ax, age + np.random.default_rng(0).uniform(-0.2, 0.2, len(age)), residual)
    ax.plot(residual.groupby(age).mean(), color=VERMILION)
    ax.set(xlabel="Age (years)", ylabel=display.label("Observed less fitted", "length"))
    whole_ticks(ax)


def _draw_correlations(fit: IndividualGrowth, display: Display, *axes: "Axes") -> None:
    values = {
        "log_linf": np.log(display.convert(fit.fish["linf_mm"], "length")),
        "log_k": np.log(fit.fish["k"]),
        "t0": fit.fish["t0"],
    }
    labels = _SCALES | {"log_linf": display.label("log Linf", "length"), "t0": "t0 (years)"}
    estimates = fit.parameters.set_index("parameter")["estimate"]
    for ax, (x, y) in zip(axes, combinations(_SCALES, 2), strict=True):
        dots(ax, values[x], values[y])
        title = f"r = {estimates[f'correlation_{x}_{y}']:.2f}"
        ax.set(xlabel=labels[x], ylabel=labels[y], title=title)


def _draw_sample(fit: IndividualGrowth, display: Display, *axes: "Axes") -> None:
    last = _last_ages(fit)
    by_age = np.argsort(last, kind="stable")
    by_age = by_age[last[by_age] > 1]
    grid, top = np.linspace(0, last.max(), 50), fit.annuli["length_mm"].max()
    median = _lengths(_median_fish(fit, fit.gears[0]), grid, display)
    for ax, position in zip(axes, by_age[_spread_out(len(by_age), len(axes))], strict=True):
        fish, own = fit.fish.iloc[[position]], fit.annuli[fit.annuli["fish"] == position]
        ages = np.linspace(0, last[position], 30)
        ax.plot(grid, median, color=GREY, linewidth=0.8)
        ax.plot(ages, _lengths(fish, ages, display), color=BLUE)
        ax.plot(own["age"], display.convert(own["length_mm"], "length"), "o", ms=3.5, color="black")
        ax.set(title=f"Row {fish['row'].iloc[0]}", ylim=(0, display.convert(1.05 * top, "length")))
        whole_ticks(ax)
    columns = _SAMPLE_PANELS[1]
    for ax in axes[::columns]:
        ax.set_ylabel(display.label("Length", "length"))
    for ax in axes[-columns:]:
        ax.set_xlabel("Age (years)")
