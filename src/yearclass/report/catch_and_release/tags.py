"""The section on tag returns."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from yearclass.assessment.catch_and_release.evidence import TagEvidence
from yearclass.estimate.vulnerability import (
    BIN_WIDTH,
    FEWEST_TAGS_IN_BIN,
    ReturnRegression,
    Vulnerability,
)
from yearclass.notes import Millimetres, Note
from yearclass.outputs.catch_and_release import RETURN_SECTORS, RETURN_TESTS, VULNERABILITY
from yearclass.report.catch_and_release.findings import sector_difference
from yearclass.report.output.blocks import Block, Plot, Points, Section, Table
from yearclass.report.output.display import Display, percent
from yearclass.report.output.style import BLUE, GREY, band, series_style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_TESTS = {
    "length": "Does the chance of return change with length?",
    "interaction": "Does that change differ between sectors?",
    "sector": "Do sectors differ at all, in rate or in size?",
}


def tag_section(evidence: TagEvidence, display: Display) -> Section:
    """Return the vulnerability curve and the comparison of sectors."""
    blocks: list[Block] = [
        Points("How the tags were read", evidence.tags.notes),
        Plot(
            "vulnerability",
            "The share of tags returned in each length bin, with 95% intervals, over the "
            f"{percent(evidence.vulnerability.full_rate)} returned where fish are most vulnerable. "
            "The model uses the line.",
            partial(_draw_vulnerability, evidence.vulnerability, display),
        ),
    ]
    regression = evidence.regression
    if regression:
        caption = "Logistic regression of return on length for each sector, with 95% intervals."
        blocks.append(
            Plot("returns-by-sector", caption, partial(_draw_sectors, regression, display))
        )
        blocks += [*sector_difference(evidence), *_regression_tables(regression)]
    else:
        blocks.append(
            Note.remark(
                "no_return_regression",
                "There is no regression or test of sectors. {reason}",
                reason=evidence.why_no_regression,
            )
        )
    columns = VULNERABILITY.pick(
        "from_mm", "to_mm", "n_tagged", "n_returned", "return_rate", "vulnerability"
    )
    note = Note.method(
        "bins_joined",
        "Neighbouring {width} bins are joined until each holds {fewest} tagged fish.",
        width=Millimetres(BIN_WIDTH),
        fewest=FEWEST_TAGS_IN_BIN,
    )
    blocks.append(
        Table("Returns by length", evidence.vulnerability.bins, columns, note, folded=True)
    )
    return Section("Vulnerability from tag returns", blocks)


def _regression_tables(regression: ReturnRegression) -> list[Table]:
    tests = regression.tests.assign(test=regression.tests["test"].map(_TESTS))
    return [
        Table(
            "Returns by sector",
            regression.sectors,
            RETURN_SECTORS.columns,
            note=Note.remark(
                "sectors_report_unequally",
                "Sectors seldom report tags equally often, so these counts do not set "
                "{--tournament-share}.",
            ),
        ),
        Table("Wald tests", tests, RETURN_TESTS.columns),
    ]


def _draw_vulnerability(vulnerability: Vulnerability, display: Display, ax: "Axes") -> None:
    bins = vulnerability.bins
    corners = np.append(vulnerability.lengths, bins["to_mm"].max())
    x = display.convert(bins["mean_length_mm"], "length")
    scaled = bins.filter(like="return_rate") / vulnerability.full_rate
    ax.vlines(x, scaled["return_rate_lower"], scaled["return_rate_upper"], GREY, linewidth=1)
    ax.plot(display.convert(corners, "length"), vulnerability.at(corners), color=BLUE)
    ax.plot(x, scaled["return_rate"], "o", color=BLUE, markersize=4)
    ax.set(xlabel=display.label("Length at tagging", "length"), ylabel="Vulnerability")
    ax.set_ylim(0, None)


def _draw_sectors(regression: ReturnRegression, display: Display, ax: "Axes") -> None:
    lines, names = [], []
    for i, (sector, rows) in enumerate(regression.curves.groupby("sector")):
        x, style = display.convert(rows["length_mm"], "length"), series_style(i)
        band(
            ax, x, 100 * rows["return_rate_lower"], 100 * rows["return_rate_upper"], style["color"]
        )
        lines += ax.plot(x, 100 * rows["return_rate"], **style)
        names.append(sector)
    ax.legend(lines, names, loc="best")
    ax.set(xlabel=display.label("Length at tagging", "length"), ylabel="Tags returned (%)")
    ax.set_ylim(0, None)
