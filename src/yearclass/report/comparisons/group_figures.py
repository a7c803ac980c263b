"""Figures that compare groups."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from yearclass.report.group_results import (
    MARKERS,
    PALE,
    draw_curve,
    label_growth_axes,
    legend,
    short,
)
from yearclass.report.output.display import Display
from yearclass.report.output.style import BLUE, GREY, PALETTE, whole_ticks

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MAX_SERIES = len(PALETTE)
MAX_BANDS = 4
_MAX_LEGEND_ROWS = 17
_INCHES_PER_LETTER = 0.075


def height_for(groups: int) -> float:
    """Return the height in inches of a figure with a row for each group."""
    return max(1.0 + 0.22 * groups, 2.2)


def draw_means(means: pd.DataFrame, label: str, scale: float, ax: "Axes") -> None:
    """Plot each group's mean and interval, largest first, with its letters."""
    means = means.sort_values("mean", ascending=False)
    y = np.arange(len(means))
    mean, lower, upper = (
        means[f"mean{end}"].to_numpy() * scale for end in ("", "_lower", "_upper")
    )
    ax.hlines(y, lower, upper, color=BLUE, linewidth=1.2)
    ax.plot(mean, y, "o", color=BLUE, markersize=4.5)
    reach = upper.max() - lower.min()
    for row, (end, letters) in enumerate(zip(upper, means["letters"], strict=True)):
        ax.text(end + 0.02 * reach, row, letters, va="center", size=8.5)
    room = 0.06 + 0.03 * means["letters"].str.len().max()
    ax.set(xlabel=label, xlim=(lower.min() - 0.04 * reach, upper.max() + room * reach))
    _label_rows(ax, list(means["group"]))


def draw_growth_curves(curves: pd.DataFrame, display: Display, ax: "Axes") -> None:
    """Plot each group's curve. Of many, only the fastest and slowest are named."""
    groups = dict(list(curves.groupby("group", sort=False)))
    named = list(groups)
    if len(groups) > MAX_SERIES:
        gap = curves["length_mm"] - curves.groupby("age")["length_mm"].transform("median")
        order = list(gap.groupby(curves["group"]).mean().sort_values(ascending=False).index)
        named = order[:2] + order[-2:]
        rest = curves[~curves["group"].isin(named)]
        breaks = np.flatnonzero(rest["group"].to_numpy()[1:] != rest["group"].to_numpy()[:-1]) + 1
        age, length = (np.insert(rest[c].to_numpy(), breaks, np.nan) for c in ("age", "length_mm"))
        length, many = display.convert(length, "length"), len(groups) > 100
        others = ax.plot(age, length, color=PALE, linewidth=0.8, rasterized=many)
    else:
        others = []
    columns = curves.columns if len(groups) <= MAX_BANDS else ["age", "length_mm"]
    lines = [draw_curve(ax, groups[name][columns], display, i) for i, name in enumerate(named)]
    label_growth_axes(ax, display)
    legend(ax, lines + others, named + ["the others"] * len(others), "lower right")


def draw_synchrony(strengths: pd.DataFrame, ax: "Axes") -> None:
    """Colour each group's year classes from weak to strong."""
    table = strengths.pivot(index="group", columns="birth_year", values="value")
    table = table.reindex(columns=np.arange(table.columns.min(), table.columns.max() + 1))
    dated = table.columns[0] > 0
    x = np.abs(table.columns.to_numpy())
    step = 0.5 if dated else -0.5
    edges, rows = np.append(x - step, x[-1] + step), np.arange(len(table) + 1) - 0.5
    mesh = ax.pcolormesh(
        edges, rows, table.to_numpy(), cmap="RdBu", vmin=-3, vmax=3, ec="w", lw=0.5
    )
    ax.set_facecolor("#dddddd")
    _label_rows(ax, list(table.index))
    ax.set_xlabel("Birth year" if dated else "Age (years)")
    whole_ticks(ax)
    bar = ax.figure.colorbar(mesh, ax=ax, extend="both", fraction=0.12, aspect=14, ticks=[-3, 0, 3])
    bar.set_label("Residual", labelpad=0)


def draw_ordination(points: pd.DataFrame, ax: "Axes") -> None:
    """Plot the samples, with each group's outline where groups are few."""
    groups: Mapping[str, pd.DataFrame] = dict(list(points.groupby("group", sort=False)))
    handles = []
    for index, own in enumerate(groups.values()):
        xy, color = own[["nmds1", "nmds2"]].to_numpy(), PALETTE[index % len(PALETTE)]
        marker = MARKERS[index % len(MARKERS)]
        handles += ax.plot(*xy.T, marker, color=color, markersize=4.5, alpha=0.85, mew=0)
        if len(groups) <= MAX_BANDS:
            _outline(ax, xy, color)
    ax.set(xlabel="NMDS 1", ylabel="NMDS 2")
    ax.set_aspect("equal", adjustable="datalim")
    ax.set_title(f"stress {points['stress'].iloc[0]:.2f}", loc="right", color=GREY)
    names = [short(name) for name in groups]
    width = ax.figure.get_figwidth()  # type: ignore[union-attr]
    if len(names) <= _MAX_LEGEND_ROWS:
        ax.figure.subplots_adjust(
            right=1 - (0.6 + _INCHES_PER_LETTER * max(map(len, names))) / width
        )
        ax.legend(handles, names, loc="upper left", bbox_to_anchor=(1, 1.05), handletextpad=0)


def _outline(ax: "Axes", xy: np.ndarray, color: str) -> None:
    from scipy.spatial import ConvexHull, QhullError

    try:
        corners = xy[ConvexHull(xy).vertices]
    except QhullError:  # too few samples, or all on a line
        return
    ax.fill(*corners.T, color=color, alpha=0.1, linewidth=0)


def _label_rows(ax: "Axes", groups: Sequence[str]) -> None:
    names = [short(group) for group in groups]
    ax.set_yticks(range(len(names)), names, size=8.5)
    ax.set_ylim(len(names) - 0.5, -0.5)
    ax.tick_params(axis="y", length=0)
    width = ax.figure.get_figwidth()  # type: ignore[union-attr]
    ax.figure.subplots_adjust(left=(0.25 + _INCHES_PER_LETTER * max(map(len, names))) / width)
