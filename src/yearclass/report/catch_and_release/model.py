"""The sections on the growth-type model: levers, deaths, length at age and the sweep."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from yearclass.assessment.catch_and_release.analysis import CatchAndReleaseAnalysis, change_column
from yearclass.outputs.base import Column
from yearclass.outputs.catch_and_release import LEVERS, SURVIVOR_LENGTHS
from yearclass.report.catch_and_release.findings import CAUSE_LABELS, CURVE_LABELS, lever_label
from yearclass.report.output.blocks import Plot, Section, Table
from yearclass.report.output.display import Display
from yearclass.report.output.style import GREY, PALETTE, series_style, whole_ticks
from yearclass.simulate.growth_types.equilibrium import RECRUITS, abundance_column

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PER_RECRUITS = f"a year, in a stock with {RECRUITS:,} age-1 recruits when unfished"


def _labels(analysis: CatchAndReleaseAnalysis, display: Display) -> list[str]:
    labels = [display.say(lever_label(lever, analysis)) for lever in analysis.levers]
    return [label[0].upper() + label[1:] for label in labels]


def _side_by_side(
    analysis: CatchAndReleaseAnalysis, display: Display, name_of: Callable[[float], str]
) -> tuple[pd.DataFrame, dict[str, Column]]:
    """Return a row for each lever, with a column for each length and recruitment curve."""
    frame = pd.DataFrame({"lever": _labels(analysis, display)})
    columns = LEVERS.pick("lever")
    for length in analysis.count_at:
        for curve, label in CURVE_LABELS.items():
            rows = analysis.outcomes[analysis.outcomes["recruitment"] == curve]
            name = name_of(length)
            columns[f"{curve}_{name}"] = Column(f"≥ {display.length(length)}, {label}", "percent")
            for end in (e for e in ("", "_lower", "_upper") if name + e in rows):
                frame[f"{curve}_{name}{end}"] = rows[name + end].to_numpy()
    return frame, columns


def lever_table(analysis: CatchAndReleaseAnalysis, display: Display) -> Table:
    """Return the levers side by side for the largest fish, narrow enough for a terminal."""
    length = analysis.count_at[-1]
    frame, _ = _side_by_side(analysis, display, abundance_column)
    curves = {f"{c}_{abundance_column(length)}": label for c, label in CURVE_LABELS.items()}
    return Table(
        f"Fish of {display.length(length)} and longer under each lever, as a share of unfished",
        frame,
        LEVERS.pick("lever") | {n: Column(x, "percent") for n, x in curves.items()},
        note="Each lever is pulled alone, and the stock given time to settle. Under Ricker, "
        "thinning the spawners can raise recruitment, so a share can pass 100%.",
    )


def model_sections(analysis: CatchAndReleaseAnalysis, display: Display) -> list[Section]:
    """Return the sections that every study has."""
    return [
        _levers(analysis, display),
        _deaths(analysis, display),
        _sweep(analysis, display),
        _length_at_age(analysis, display),
    ]


def _levers(analysis: CatchAndReleaseAnalysis, display: Display) -> Section:
    frame, columns = _side_by_side(analysis, display, change_column)
    length = analysis.count_at[-1]
    return Section(
        "What each lever gains",
        [
            Plot(
                "levers",
                f"Gain over today in fish of {display.length(length)} and longer.",
                partial(_draw_levers, frame.iloc[1:], change_column(length)),
                size=(8.0, 1.2 + 0.42 * (len(frame) - 1)),
            ),
            Table(
                "Abundance under each lever, as a share of unfished",
                *_side_by_side(analysis, display, abundance_column),
            ),
            Table(
                "Gain over today, in percentage points of unfished abundance",
                frame.iloc[1:],
                columns,
                note="With fewer tournaments, either those trips are not made, or their anglers "
                "fish as others do and keep some. Catch-photo-release gives tournament fish "
                "the mortality of release at the boat, as does missing a tournament limit.",
            ),
        ],
    )


def _draw_levers(frame: pd.DataFrame, name: str, ax: "Axes") -> None:
    ax.figure.subplots_adjust(left=0.37)
    for i, (curve, label) in enumerate(CURVE_LABELS.items()):
        y, key = np.arange(len(frame)) + 0.38 * (i - 0.5), f"{curve}_{name}"
        ax.barh(
            y, 100 * frame[key], 0.36, color=PALETTE[i], label=label, hatch="//" * i, ec="white"
        )
        if f"{key}_lower" in frame:
            ax.hlines(y, 100 * frame[f"{key}_lower"], 100 * frame[f"{key}_upper"], "black", lw=1)
    ax.axvline(0, color=GREY, linewidth=0.8)
    ax.set_yticks(range(len(frame)), frame["lever"])
    ax.invert_yaxis()
    ax.set_xlabel("Gain (percentage points of unfished abundance)")
    ax.legend(ncols=2, loc="lower right", bbox_to_anchor=(1, 0.99), borderaxespad=0)


def _deaths(analysis: CatchAndReleaseAnalysis, display: Display) -> Section:
    outcomes = analysis.outcomes.assign(
        lever=np.repeat(_labels(analysis, display), len(CURVE_LABELS))
    )
    deaths = [f"deaths_{cause}" for cause in (*CAUSE_LABELS, "natural")]
    columns = LEVERS.pick("lever", "n_captures", *deaths, "spr", "relative_recruits")
    tables = [
        Table(
            f"Captures, and deaths by cause, with {label} recruitment",
            outcomes[outcomes["recruitment"] == curve],
            columns,
            note=f"Fish {_PER_RECRUITS}. Release deaths are of legal fish let go by choice; "
            "sublegal deaths are of fish outside the limit that their captor follows.",
            folded=curve == "ricker",
        )
        for curve, label in CURVE_LABELS.items()
    ]
    return Section("Deaths by cause", tables)


def _sweep(analysis: CatchAndReleaseAnalysis, display: Display) -> Section:
    plots = [
        Plot(
            f"abundance-{length:g}",
            f"Fish of {display.length(length)} and longer against how often fish are caught. "
            "The heavy line is for the M and reproductive rate (a) in use; the dot is today. "
            "Each other line changes one of the two; shading spans every combination swept.",
            partial(_draw_abundance, analysis, abundance_column(length)),
            panels=(1, 2),
            size=(9.6, 3.6),
        )
        for length in analysis.count_at
    ]
    deaths = Plot(
        "deaths",
        f"Deaths from fishing {_PER_RECRUITS}. The grey line is today.",
        partial(_draw_deaths, analysis),
        panels=(1, 2),
        size=(9.6, 3.4),
    )
    rate = analysis.levers[0].encounter_rate
    text = (
        f"Today's encounter rate is {rate:.2f} per year. As an instantaneous rate, it differs "
        "from captures per fish per year, which allows for the fish that die during the year. "
        "Every combination is in the table sweep."
    )
    return Section("How the answer depends on fishing, M and recruitment", [text, *plots, deaths])


def _line(analysis: CatchAndReleaseAnalysis, curve: str, m: float, a: float) -> pd.DataFrame:
    rows = analysis.sweep
    return rows[
        (rows["recruitment"] == curve) & (rows["m"] == m) & (rows["reproductive_rate"] == a)
    ]


def _draw_abundance(analysis: CatchAndReleaseAnalysis, name: str, *axes: "Axes") -> None:
    sweep, m, a = analysis.sweep, analysis.options.m, analysis.options.reproductive_rate
    lines = {(m, a): f"M {m:g}, a {a:g}"}
    lines |= {(x, a): f"M {x:g}" for x in sweep["m"].agg(["min", "max"]) if x != m}
    lines |= {(m, x): f"a {x:g}" for x in sweep["reproductive_rate"].agg(["min", "max"]) if x != a}
    for ax, (curve, title) in zip(axes, CURVE_LABELS.items(), strict=True):
        spread = sweep[sweep["recruitment"] == curve].groupby("encounter_rate")[name]
        low, high = 100 * spread.min(), 100 * spread.max()
        ax.fill_between(low.index, low, high, color=GREY, alpha=0.12, linewidth=0)
        for i, (setting, label) in enumerate(lines.items()):
            rows = _line(analysis, curve, *setting)
            width = 1.1 if i else 2.4
            ax.plot(
                rows["encounter_rate"], 100 * rows[name], lw=width, label=label, **series_style(i)
            )
        today = analysis.today.loc[curve]
        ax.plot(today["encounter_rate"], 100 * today[name], "o", color="black", clip_on=False)
        ax.set(title=title, xlabel="Encounter rate (per year)", ylabel="Share of unfished (%)")
        ax.set_ylim(0, 105 * max(sweep[name].max(), analysis.today[name].max(), 1))
    axes[0].legend(loc="best", ncols=2)


def _draw_deaths(analysis: CatchAndReleaseAnalysis, *axes: "Axes") -> None:
    options = analysis.options
    for ax, (curve, title) in zip(axes, CURVE_LABELS.items(), strict=True):
        rows = _line(analysis, curve, options.m, options.reproductive_rate)
        for i, cause in enumerate(CAUSE_LABELS):
            deaths = rows[f"deaths_{cause}"]
            ax.plot(rows["encounter_rate"], deaths, label=cause.capitalize(), **series_style(i))
        ax.axvline(analysis.levers[0].encounter_rate, color=GREY, linewidth=0.8)
        ax.set(title=title, xlabel="Encounter rate (per year)", ylabel="Deaths a year")
    top = max(ax.get_ylim()[1] for ax in axes)
    for ax in axes:
        ax.set_ylim(0, top)
    axes[0].legend(loc="best")


def _length_at_age(analysis: CatchAndReleaseAnalysis, display: Display) -> Section:
    ages = analysis.length_at_age

    def draw(lengths: "Axes", shift: "Axes") -> None:
        for i, (name, label) in enumerate(
            {"unfished_mm": "Unfished", "fished_mm": "Today"}.items()
        ):
            mean = display.convert(ages[name], "length")
            lengths.plot(ages["age"], mean, label=label, **series_style(i))
        lengths.set(ylabel=display.label("Mean length", "length"), ylim=(0, None))
        lengths.legend(loc="lower right")
        shift.bar(ages["age"], display.convert(ages["shift_mm"], "length"), color=PALETTE[1])
        shift.axhline(0, color=GREY, linewidth=0.8)
        shift.set_ylabel(display.label("Today less unfished", "length"))
        for ax in (lengths, shift):
            ax.set_xlabel("Age (years)")
            whole_ticks(ax)

    columns = SURVIVOR_LENGTHS.pick("age", "unfished_mm", "fished_mm", "shift_mm")
    caption = (
        "Mean length of the survivors. Fast growers reach a catchable size sooner and are fished "
        "for longer. No fish grows differently, and nothing is inherited."
    )
    return Section(
        "The loss of fast growers",
        [
            Plot("length-at-age", caption, draw, panels=(1, 2), size=(9.6, 3.4)),
            Table("Mean length at age", ages, columns, folded=True),
        ],
    )
