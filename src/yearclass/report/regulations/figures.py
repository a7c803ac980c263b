"""Figures of compared regulations."""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from yearclass.arrays import Floats
from yearclass.assessment.regulations.compare import Comparison
from yearclass.outputs.regulations import (
    DECISION,
    REGULATIONS,
    SEARCH,
    YEARS,
    YIELD_CONTOUR,
)
from yearclass.report.output.blocks import Plot
from yearclass.report.output.display import Display, number
from yearclass.report.output.style import BLACK, GREY, PALETTE, band, series_style, whole_ticks
from yearclass.report.regulations.wording import (
    baseline_name,
    baseline_row,
    per_recruits,
    ranking_rate,
    rule_label,
    rule_name,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MARKERS = "osD^vPX"
_MOST_CASES_DRAWN = 3
_LEGEND_ROW_SHARE = 0.062


def regulation_plots(comparison: Comparison, display: Display) -> dict[str, Plot]:
    """Return the figures by name. None is drawn until it is rendered.

    Names: ``yield``, ``large-fish``, ``spr``, ``harvest``, ``mean-length``, ``psd``,
    ``yield-contour`` and ``trade-off``; ``yield-cm-2``, ``spr-cm-2`` and so on for further
    natural mortalities; ``years-yield``, ``years-harvest``, ``years-large-fish``, ``years-psd``
    and ``years-detection``. One with nothing to show is left out.
    """
    painter = _Painter(comparison, display)
    return {
        plot.name: plot
        for plot in [*painter.cf_plots(), *painter.choice_plots(), *painter.year_plots()]
    }


@dataclass(frozen=True)
class _Outcome:
    column: str
    label: str
    words: str
    kind: str = "number"


@dataclass(frozen=True)
class _Painter:
    comparison: Comparison
    display: Display

    @cached_property
    def outcomes(self) -> dict[str, _Outcome]:
        setting, per = self.comparison.setting, per_recruits(self.comparison)
        reaching = f"Fish reaching {self.display.length(setting.large)}"
        return {
            "yield": _Outcome("yield_kg", "Yield", f"Yield {per}", "biomass"),
            "large-fish": _Outcome(setting.large_column, reaching, f"{reaching} {per}"),
            "spr": _Outcome("spr", "Spawning potential ratio, SPR", "Spawning potential ratio"),
            "harvest": _Outcome("n_harvested", "Fish harvested", f"Fish harvested {per}"),
            "mean-length": _Outcome(
                "mean_length_mm", "Mean length harvested", "Mean length of the harvest", "length"
            ),
            "psd": _Outcome("psd_q", "PSD", "PSD of the population"),
        }

    @cached_property
    def rules(self) -> list[str]:
        """As many as have a colour of their own: the two at issue, then by yield."""
        rows = self.comparison.case_rows(DECISION.name)
        is_at_issue = rows["regulation"].isin(self.comparison.at_issue).to_numpy()
        rank = np.lexsort([-rows["yield_kg"].to_numpy(), ~is_at_issue])
        return rows["regulation"].iloc[np.sort(rank[: len(PALETTE)])].tolist()

    @cached_property
    def banded(self) -> list[str]:
        """Many overlapping bands are mud, so only the two rules at issue have one."""
        return self.rules if len(self.rules) <= 2 else self.comparison.at_issue

    @property
    def _cf_label(self) -> str:
        if self.comparison.options.voluntary_release:
            return "Conditional rate of being caught, cf"
        return "Conditional fishing mortality, cf"

    def _remarks(self, bands: str | None) -> str:
        text, count = "", len(self.comparison.regulations)
        if bands and self.banded == self.rules:
            text = f" Bands hold {bands}."
        elif bands:
            first, second = (rule_name(rule, self.display) for rule in self.banded)
            text = f" Bands, for {first} and {second}, hold {bands}."
        if count > len(self.rules):
            text += f" Of {count} rules, those at issue and those with most yield are drawn."
        return text

    def cf_plots(self) -> list[Plot]:
        comparison, plots = self.comparison, []
        for case in range(min(comparison.cases, _MOST_CASES_DRAWN)):
            rows, today = (
                comparison.case_rows(REGULATIONS.name, case),
                baseline_row(comparison, case=case),
            )
            has_bands = bool(rows["yield_kg_lower"].notna().any())
            marked = f"The vertical line is {ranking_rate(comparison, case)}"
            if today["cf_upper"] > today["cf_lower"]:
                marked += ", and the bar at its foot is its 95% interval"
            marked += "." + self._remarks("95% of the draws" if has_bands else None)
            for name, outcome in self.outcomes.items():
                if (case and name not in ("yield", "spr")) or rows[outcome.column].isna().all():
                    continue
                caption = (
                    f"{outcome.words} against fishing rate, at cm {number(today['cm'])}. {marked}"
                )
                draw = partial(self._against_cf, outcome, rows, today)
                plots.append(Plot(f"{name}-cm-{case + 1}" if case else name, caption, draw))
        return plots

    def choice_plots(self) -> list[Plot]:
        comparison, plots = self.comparison, []
        per, rate = per_recruits(comparison), ranking_rate(comparison)
        contour = comparison.tables.get(YIELD_CONTOUR.name)
        if contour is not None and contour["min_length_mm"].nunique() > 1:
            caption = (
                f"Yield ({self.display.unit('biomass')} {per}) by minimum length and fishing rate. "
                "The dashed line follows the limit with most yield at each rate, and the vertical "
                f"line is {rate}."
            )
            plots.append(Plot("yield-contour", caption, partial(self._contour, contour)))
        if len(comparison.regulations) > 1 or SEARCH.name in comparison.tables:
            caption = f"Yield against large fish, {per}, at {rate}."
            caption += f" The ring marks {baseline_name(comparison, self.display)}."
            if comparison.draws and SEARCH.name not in comparison.tables:
                caption += " Bars are 95% intervals of each rule relative to that one."
            if SEARCH.name in comparison.tables:
                caption += (
                    " Grey dots are the rules searched, pale where they break a constraint; "
                    "no rule beats those on the line in both."
                )
            plots.append(Plot("trade-off", caption, self._trade_off))
        return plots

    def year_plots(self) -> list[Plot]:
        rows = self.comparison.tables.get(YEARS.name)
        if rows is None:
            return []
        base = baseline_name(self.comparison, self.display)
        outcomes = {name: self.outcomes[name] for name in ("yield", "harvest", "large-fish", "psd")}
        plots = [
            Plot(
                f"years-{name}",
                f"{outcome.words} in each year after a change from {base}. Lines are medians."
                + self._remarks("95% of the replicates"),
                partial(self._against_years, outcome, rows),
            )
            for name, outcome in outcomes.items()
            if rows[outcome.column].notna().any()
        ]
        if rows["p_detect_large_fish"].notna().any():
            large = self.display.length(self.comparison.setting.large)
            caption = (
                f"The chance that yearly surveys of {self.comparison.survey_fish:,} fish have "
                f"shown a change in the share of {large} or longer. "
                "The horizontal line is the 5% chance of a false alarm."
            )
            plots.append(Plot("years-detection", caption, partial(self._detection, rows)))
        return plots

    def _against_cf(
        self, outcome: _Outcome, rows: pd.DataFrame, today: pd.Series, ax: "Axes"
    ) -> None:
        self._lines(ax, rows, "cf", outcome)
        ax.set(xlim=(0, 1), xlabel=self._cf_label)
        top = None
        if outcome.column == "spr":
            threshold, top = self.comparison.options.spr_threshold, 1.0
            ax.axhline(threshold, color=GREY, linewidth=0.8)
            ax.text(0.01, threshold + 0.01, "threshold", color=GREY, fontsize=8.5, va="bottom")
        height = self._legend(ax, from_zero=outcome.kind != "length", top=top)
        _mark_rate(ax, today, GREY, height)

    def _against_years(self, outcome: _Outcome, rows: pd.DataFrame, ax: "Axes") -> None:
        self._lines(ax, rows, "year", outcome)
        self._year_axis(ax)
        self._legend(ax)

    def _detection(self, rows: pd.DataFrame, ax: "Axes") -> None:
        rows = rows.assign(chance=100 * rows["p_detect_large_fish"])
        self._lines(ax, rows, "year", _Outcome("chance", "Chance of detection (%)", ""))
        ax.axhline(5, color=GREY, linewidth=0.8)
        self._year_axis(ax)
        self._legend(ax, top=100)

    def _year_axis(self, ax: "Axes") -> None:
        ax.set(xlim=(0, self.comparison.options.years), xlabel="Years after the change")
        whole_ticks(ax)

    def _lines(self, ax: "Axes", rows: pd.DataFrame, across: str, outcome: _Outcome) -> None:
        names = [outcome.column + end for end in ("", "_lower", "_upper")]
        names = [name for name in names if name in rows]
        values = self.display.convert(rows[names].to_numpy(dtype=float), outcome.kind)
        for index, rule in enumerate(self.rules):
            own = (rows["regulation"] == rule).to_numpy()
            x, (y, *bounds) = rows[across].to_numpy()[own], values[own].T
            if np.isnan(y).all():
                continue
            style, label = series_style(index), rule_label(rule, self.comparison, self.display)
            ax.plot(x, y, marker=_MARKERS[index] if len(x) < 4 else None, label=label, **style)
            if bounds and rule in self.banded and not np.isnan(bounds).all():
                if len(x) > 1:
                    band(ax, x, bounds[0], bounds[1], style["color"])
                else:
                    ax.vlines(x, bounds[0], bounds[1], color=style["color"], alpha=0.3, linewidth=5)
        ax.set_ylabel(self.display.label(outcome.label, outcome.kind))

    def _legend(self, ax: "Axes", from_zero: bool = True, top: float | None = None) -> float:
        """Put the legend in a strip above the data, and return the share of the height left."""
        labels = ax.get_legend_handles_labels()[1]
        columns = 2 if max(map(len, labels), default=0) <= 31 else 1
        height = 0.97 - _LEGEND_ROW_SHARE * -(-len(labels) // columns)
        low, high = ax.get_ylim()
        low, high = 0.0 if from_zero else low, top or high
        ax.set_ylim(low, high)
        ax.set_yticks([tick for tick in ax.get_yticks() if low <= tick <= high * (1 + 1e-9)])
        ax.set_ylim(low, low + (high - low) / height)
        ax.spines["left"].set_bounds(low, high)
        ax.yaxis.label.set_y(height / 2)
        spacing: dict[str, Any] = {"borderaxespad": 0, "columnspacing": 1.2, "labelspacing": 0.35}
        ax.legend(loc="upper left", ncols=columns, **spacing)
        return height

    def _contour(self, table: pd.DataFrame, ax: "Axes") -> None:
        cf, limits = table["cf"].unique(), table["min_length_mm"].unique()
        weight = self.display.convert(table["yield_kg"].to_numpy(), "biomass").reshape(-1, len(cf))
        lengths = self.display.convert(limits, "length")
        filled = ax.contourf(cf, lengths, weight, levels=8, cmap="Blues", vmax=1.7 * weight.max())
        lines = ax.contour(
            cf, lengths, weight, levels=list(filled.levels)[1:-1], colors=GREY, linewidths=0.6
        )
        ax.clabel(lines, fmt="{:,g}".format, fontsize=8, colors=BLACK)
        ax.plot(cf[1:], _ridge(lengths, weight[:, 1:]), "--", color=BLACK, linewidth=1.2)
        ax.set(xlabel=self._cf_label, ylabel=self.display.label("Minimum length", "length"))
        _mark_rate(ax, baseline_row(self.comparison), BLACK, 1.0)

    def _trade_off(self, ax: "Axes") -> None:
        comparison, large = self.comparison, self.outcomes["large-fish"]

        def place(rows: Any) -> tuple[Any, Any]:
            return rows[large.column], self.display.convert(rows["yield_kg"], "biomass")

        searched = comparison.tables.get(SEARCH.name)
        if searched is not None:
            allowed = searched["meets_constraints"]
            for rows, shade in ((searched[~allowed], "#d4d4d4"), (searched[allowed], GREY)):
                ax.plot(*place(rows), ".", color=shade, markersize=4, rasterized=len(rows) > 400)
            frontier = searched[searched["on_frontier"]].sort_values(large.column)
            ax.plot(*place(frontier), color=GREY, linewidth=0.8)
            for row in searched[searched["rank"] == 1].to_dict("records"):
                label = f"Best: {self.display.regulation(row['regulation'])}"
                ax.plot(*place(row), "*", color=BLACK, markersize=11, label=label, zorder=4)
        records = {
            row["regulation"]: row for row in comparison.case_rows(DECISION.name).to_dict("records")
        }
        for index, rule in enumerate(self.rules):
            row, color = records[rule], PALETTE[index]
            (x, y), (base_x, base_y) = place(row), place(records[str(comparison.baseline)])
            if searched is None:
                across = [base_x * row[f"large_fish_ratio_{end}"] for end in ("lower", "upper")]
                up = [base_y * row[f"yield_ratio_{end}"] for end in ("lower", "upper")]
                bars = [*across, np.nan, x, x], [y, y, np.nan, *up]
                ax.plot(*bars, color=color, linewidth=0.9, alpha=0.6)
            label = rule_label(rule, comparison, self.display)
            ax.plot(x, y, _MARKERS[index], color=color, label=label, zorder=3, clip_on=False)
            if row["is_baseline"]:
                ax.plot(x, y, "o", color=BLACK, markersize=13, fillstyle="none", zorder=3)
        ax.set(xlabel=large.label, ylabel=self.display.label("Yield", "biomass"))
        ax.set_xlim(left=0)
        self._legend(ax)


def _mark_rate(ax: "Axes", today: pd.Series, color: str, height: float) -> None:
    ax.axvline(today["cf"], ymax=height, color=color, linewidth=0.9)
    place: dict[str, Any] = {"transform": ax.get_xaxis_transform(), "color": color}
    if today["cf_upper"] > today["cf_lower"]:
        ends = [today["cf_lower"], today["cf_upper"]]
        ax.plot(ends, [0.012] * 2, linewidth=3, solid_capstyle="butt", scalex=False, **place)
    word = "what-if" if today["cf_is_what_if"] else "today"
    gap = 0.0
    if height < 1:
        gap = -0.012 if today["cf"] > 0.85 else 0.012
        place |= {"ha": "right" if gap < 0 else "left", "va": "top"}
    else:  # no legend above, and no room inside
        place |= {"ha": "center", "va": "bottom"}
    ax.text(today["cf"] + gap, height, word, fontsize=8.5, **place)


def _ridge(lengths: Floats, weight: Floats) -> Floats:
    """The length at which each column peaks, by a parabola through the three highest points."""
    if len(lengths) < 3:
        return lengths[weight.argmax(axis=0)]
    middle = np.clip(weight.argmax(axis=0), 1, len(lengths) - 2)
    below, at, above = (weight[middle + step, np.arange(len(middle))] for step in (-1, 0, 1))
    shift = np.clip((above - below) / np.maximum(2 * (2 * at - above - below), 1e-100), -1, 1)
    return np.interp(middle + shift, np.arange(len(lengths)), lengths)
