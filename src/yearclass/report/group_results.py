"""Columns, wording and drawing that sections within and among populations share."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from yearclass.notes import Note
from yearclass.outputs.population_study import GROWTH_TEST_COLUMNS, TWO_WAY_COLUMNS
from yearclass.report.output.blocks import Points, Table
from yearclass.report.output.display import Display
from yearclass.report.output.style import PALETTE, band, series_style, whole_ticks

if TYPE_CHECKING:
    from matplotlib.axes import Axes

TWO_PS = (
    "Quote p: it allows for fish caught together and for ageing by length bin. The textbook test "
    "takes every fish as independent and equally variable."
)
MAX_FIGURES_OF_A_KIND = 4
PALE = "#b8b8b8"
MARKERS = "os^Dv<>P"
_SHARED = {"curve": "whole curve", "linf": "Linf", "k": "K", "t0": "t0"}
_MAX_LABEL = 26


def verdict(p: float, subject: str, among: str) -> str:
    """Return a sentence such as "Growth differs among lakes (p = 0.003)."."""
    if np.isnan(p):
        return f"{subject} could not be tested {among}."
    shown = "p < 0.001" if p < 0.001 else f"p = {p:.3f}"
    return f"{subject} {'differs' if p < 0.05 else 'does not clearly differ'} {among} ({shown})."


def growth_tests_table(tests: pd.DataFrame) -> Table:
    """Return the likelihood-ratio tests of growth curves."""
    return Table(
        "Likelihood-ratio tests of growth",
        tests.assign(same=tests["same"].map(_SHARED)),
        GROWTH_TEST_COLUMNS,
        f"Single parameters are tested only where the whole curves differ. {TWO_PS}",
        folded=True,
    )


def two_way_table(title: str, tests: pd.DataFrame) -> Table:
    """Return a two-way ANOVA of length on age and group."""
    return Table(title, tests, TWO_WAY_COLUMNS, TWO_PS, folded=True)


def not_done(skipped: Mapping[str, str]) -> Points:
    """Return the analyses that gave no result, each with its reason."""
    notes = [
        Note.problem("not_done", "{analysis}: {why}", analysis=analysis, why=why)
        for analysis, why in skipped.items()
    ]
    return Points("Not estimated", notes)


def short(label: object) -> str:
    """Return a user's label cut to fit a figure."""
    text = str(label)
    return text if len(text) <= _MAX_LABEL else text[: _MAX_LABEL - 1] + "…"


def legend(ax: "Axes", handles: Sequence[Any], labels: Sequence[object], place: str) -> None:
    """Add a legend of users' labels; passing them keeps those that start with an underscore."""
    ax.legend(handles, [short(label) for label in labels], loc=place)  # type: ignore[call-overload]


def means_with_intervals(
    ax: "Axes", x: Any, table: pd.DataFrame, column: str, index: int = 0, scale: float = 1
) -> Any:
    """Plot a column, with its interval where the table has one, as the index-th series."""
    color = PALETTE[index % len(PALETTE)]
    if f"{column}_lower" in table:
        ends = (table[f"{column}_{end}"].to_numpy() * scale for end in ("lower", "upper"))
        ax.vlines(x, *ends, color=color, linewidth=1.2, zorder=3)
    marker = MARKERS[index % len(MARKERS)]
    return ax.plot(x, table[column] * scale, marker, color=color, markersize=4.5, zorder=4)[0]


def draw_curve(ax: "Axes", curve: pd.DataFrame, display: Display, index: int = 0) -> Any:
    """Plot a fitted growth curve, with its band where it has one."""
    style, age, scale = series_style(index), curve["age"].to_numpy(), display.convert(1, "length")
    if "length_mm_lower" in curve:
        ends = (curve[f"length_mm_{end}"].to_numpy() * scale for end in ("lower", "upper"))
        band(ax, age, *ends, color=style["color"])  # type: ignore[misc]
    return ax.plot(age, curve["length_mm"].to_numpy() * scale, **style)[0]


def label_growth_axes(ax: "Axes", display: Display, what: str = "Length") -> None:
    """Finish a plot of length against age."""
    ax.set(xlabel="Age (years)", ylabel=display.label(what, "length"))
    ax.set_ylim(bottom=0)
    whole_ticks(ax)
