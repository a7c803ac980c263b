"""Figures with a panel or a line for each water."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from yearclass.assessment.comparisons.district_rule import Water, commonest_rules, to_whole_mm
from yearclass.outputs.regulations import REGULATIONS
from yearclass.report.group_results import PALE, label_growth_axes, legend, short
from yearclass.report.output.display import Display
from yearclass.report.output.style import BLACK, GREY, PALETTE, series_style
from yearclass.report.regulations.wording import baseline_row, capital
from yearclass.simulate.regulation import Regulation

if TYPE_CHECKING:
    from matplotlib.axes import Axes

WIDTH_INCHES = 9.6
_LEGEND_INCHES, _LABEL_INCHES = 0.75, 0.6
_LEGEND_COLUMNS = 4
_INCHES_PER_LETTER = 0.068


@dataclass(frozen=True)
class Outcome:
    """A column of the table of regulations, with its axis label and kind of unit."""

    column: str
    label: str
    kind: str = "number"


def panel_grid(count: int) -> tuple[tuple[int, int], tuple[float, float]]:
    """Return the rows and columns for so many panels, and the figure's size in inches."""
    columns = min(count, 4) if count <= 16 else 6
    rows = math.ceil(count / columns)
    panel_height = min(WIDTH_INCHES / columns, 2.6)
    return (rows, columns), (WIDTH_INCHES, rows * panel_height + _LEGEND_INCHES + _LABEL_INCHES)


def draw_against_cf(
    waters: Sequence[Water], outcome: Outcome, display: Display, *axes: "Axes"
) -> None:
    """Plot an outcome of each rule against cf, a panel a water, all on the same axes."""
    rules = commonest_rules(waters, len(PALETTE))
    styles = {str(to_whole_mm(rule)): series_style(index) for index, rule in enumerate(rules)}
    (_, columns), (width, height) = panel_grid(len(waters))
    lines: dict[str, Any] = {}
    highest = 0.0
    for water, ax in zip(waters, axes, strict=False):
        rows, today = water.comparison.case_rows(REGULATIONS.name), baseline_row(water.comparison)
        letters = int(width / columns / _INCHES_PER_LETTER) - 4
        title = water.group if len(water.group) <= letters else water.group[: letters - 1] + "…"
        ax.set_title(title, size=8.5, pad=3)
        if outcome.column not in rows:  # a length that is not counted in this water
            ax.text(0.5, 0.5, "Not counted here", ha="center", transform=ax.transAxes)
            continue
        cf, names = rows["cf"].to_numpy(), rows["regulation"].to_numpy()
        values = display.convert(rows[outcome.column].to_numpy(), outcome.kind)
        highest = max(highest, np.nan_to_num(values).max())
        for name in dict.fromkeys(names):
            rule = str(to_whole_mm(Regulation.parse(name)))
            style = styles.get(rule, {"color": PALE})
            own = names == name
            marker = "o" if own.sum() == 1 else ""
            (line,) = ax.plot(cf[own], values[own], marker=marker, linewidth=1.3, **style)
            lines[rule if rule in styles else ""] = line
        if not today["cf_is_what_if"]:
            value = display.convert(today[outcome.column], outcome.kind)
            ax.plot(today["cf"], value, "o", color=BLACK, markersize=4.5, zorder=5)
        if outcome.column == "spr":
            ax.axhline(water.comparison.options.spr_threshold, color=GREY, linewidth=0.7)

    for position, ax in enumerate(axes):
        ax.set_visible(position < len(waters))
        ax.set(xlim=(0, 1), ylim=(0, 1.05 * highest or 1))
        ax.set_xticks([0, 0.5, 1], ["0", "0.5", "1"])
        ax.locator_params(axis="y", nbins=4)
        is_lowest = position + columns >= len(waters)
        ax.tick_params(labelleft=position % columns == 0, labelbottom=is_lowest, labelsize=8.5)
    figure = axes[0].figure
    figure.subplots_adjust(top=1 - _LEGEND_INCHES / height, wspace=0.12, hspace=0.28)
    figure.supxlabel("Conditional fishing mortality, cf", y=0.08 / height, size=9.5)
    figure.supylabel(display.label(outcome.label, outcome.kind), x=0.01, size=9.5)
    shown = [name for name in (*styles, "") if name in lines]
    labels = [capital(display.regulation(name)) if name else "Other rules" for name in shown]
    figure.legend([lines[n] for n in shown], labels, loc="upper center", ncols=_LEGEND_COLUMNS)


def draw_growth(waters: Sequence[Water], display: Display, ax: "Axes") -> None:
    """Plot each water's growth curve up to its maximum age. Of many, the extremes are named."""
    lives = [water.stock.cases[0].life for water in waters]
    order = list(np.argsort([-float(life.longest) for life in lives]))
    named = list(range(len(waters))) if len(waters) <= len(PALETTE) else order[:2] + order[-2:]
    lines = {}
    for position, life in enumerate(lives):
        age = np.linspace(0, float(life.max_age), 60)
        length = display.convert(np.maximum(life.growth.length_at(age), 0), "length")
        style = {"color": PALE, "linewidth": 0.8, "zorder": 1}
        if position in named:
            style = series_style(named.index(position))
        (lines[position],) = ax.plot(age, length, **style)  # type: ignore[arg-type]
    label_growth_axes(ax, display)
    legend(ax, [lines[i] for i in named], [short(waters[i].group) for i in named], "lower right")
