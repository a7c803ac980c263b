"""The report's section on where a water stands among others."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from yearclass.assessment.comparisons.benchmarks import Benchmark, Benchmarks
from yearclass.biology.percentiles import BOAT, SOURCE
from yearclass.notes import Note
from yearclass.outputs.district import BENCHMARKS
from yearclass.report.output.blocks import Block, Plot, Points, Section, Table
from yearclass.report.output.style import BLACK, GREY, VERMILION

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BOX = "#cfe3f0"


def benchmark_findings(found: Benchmarks | None) -> list[Note]:
    """Return a sentence on CPUE and Wr, where they were set beside one type of water."""
    if found is None or len({row.water_type for row in found.rows}) != 1:
        return []
    own = _by_gear_and_water(found.rows)[0]
    parts = [f"CPUE is {row.standing}" for row in own if row.metric == "cpue"]
    weights = [row for row in own if row.metric == "wr"]
    if weights:
        most = max(weights, key=lambda row: row.here.n)
        parts.append(f"Wr of {most.size_class}-length fish is {most.standing}")
    return [
        Note.finding(
            "beside_other_waters",
            "Beside {water} of {area} ({gear}), {parts}.",
            water=own[0].water_type,
            area=list(dict.fromkeys(row.area.lstrip("0123456789 ") for row in own)),
            gear=own[0].gear,
            parts=parts,
        )
    ]


def benchmark_sections(found: Benchmarks | None) -> list[Section]:
    """Return the figure and table, or why there are none."""
    if found is None:
        return []
    blocks: list[Block] = []
    for own in _by_gear_and_water(found.rows):
        caption = (
            f"This water (dot, with its 95% interval) among {own[0].water_type} sampled by "
            f"{own[0].gear}. A box holds the middle half of them, and its line the middle 90%; "
            "n counts water-years."
        )
        by_metric = ([row for row in own if row.metric == metric] for metric in ("cpue", "wr"))
        panels = [rows for rows in by_metric if rows]
        size = (4.6 * len(panels), 2.8)
        blocks.append(Plot("benchmarks", caption, partial(_draw, panels), (1, len(panels)), size))
    if found.rows:
        table = found.tables()[BENCHMARKS.name]
        table = table.rename(columns={"lower": "estimate_lower", "upper": "estimate_upper"})
        table["metric"] = table["metric"].map({"cpue": "CPUE", "wr": "Wr"})
        note = (
            "Typical is from the 25th to the 75th percentile. CPUE is per hour of electrofishing "
            "or per net-night, over all survey years; the published figures seem to count fish of "
            f"stock length only, so these do. Percentiles are from {SOURCE}."
        )
        blocks.append(Table("", table, BENCHMARKS.without("lower", "upper", "n"), note))
    return [
        Section("Beside other waters", [*blocks, Points("", list(dict.fromkeys(found.remarks)))])
    ]


def _by_gear_and_water(rows: Sequence[Benchmark]) -> list[list[Benchmark]]:
    grouped: dict[tuple[str, str], list[Benchmark]] = {}
    for row in rows:
        grouped.setdefault((row.gear, row.water_type), []).append(row)
    return list(grouped.values())


def _draw(panels: Sequence[Sequence[Benchmark]], *axes: "Axes") -> None:
    for rows, ax in zip(panels, axes, strict=True):
        for y, row in enumerate(rows):
            p5, p25, p50, p75, p95 = row.others.values
            ax.hlines(y, p5, p95, color=GREY, linewidth=1)
            ax.barh(y, p75 - p25, 0.5, p25, color=_BOX, edgecolor=GREY, linewidth=0.8, zorder=2)
            ax.vlines(p50, y - 0.25, y + 0.25, color=BLACK, linewidth=1, zorder=3)
            ax.hlines(y, row.here.lower, row.here.upper, color=VERMILION, linewidth=2, zorder=4)
            ax.plot(row.here.value, y, "o", color=VERMILION, markersize=6, zorder=5)
        labels = [
            f"{row.size_class.replace(' and longer', '+')}\nn = {row.others.waters:,}"
            for row in rows
        ]
        ax.set_yticks(range(len(rows)), labels, size=8.5)
        ax.tick_params(axis="y", length=0)
        margin = max(0.5, (4 - len(rows)) / 2)
        ax.set_ylim(len(rows) - 1 + margin, -margin)
        if rows[0].metric == "cpue":
            ax.set_xlim(left=0)
            ax.set_xlabel("Fish per hour" if rows[0].gear == BOAT else "Fish per net-night")
        else:
            ax.set_xlabel("Relative weight, Wr")
    axes[0].figure.subplots_adjust(left=0.95 / (4.6 * len(axes)))
