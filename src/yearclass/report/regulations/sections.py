"""The report's sections on compared regulations."""

from yearclass.assessment.regulations.compare import Comparison
from yearclass.outputs.regulations import (
    BAG_LIMITS,
    CHANGE,
    SEARCH,
    YEARS,
)
from yearclass.report.output.blocks import Block, Section
from yearclass.report.output.display import Display
from yearclass.report.regulations import tables
from yearclass.report.regulations.figures import regulation_plots
from yearclass.report.regulations.findings import search_finding
from yearclass.report.regulations.tables import decision_table

__all__ = ["decision_table", "regulation_plots", "regulation_sections"]

_LEADING_PLOTS = ("yield", "large-fish", "spr", "trade-off", "yield-contour", "harvest")


def regulation_sections(comparison: Comparison, display: Display) -> list[Section]:
    """Return the comparison, then the search and the years after a change if they were run."""
    plots = regulation_plots(comparison, display)
    searched = SEARCH.name in comparison.tables
    trade_off = [plots.pop("trade-off")] if searched else []

    blocks: list[Block] = [decision_table(comparison, display)]
    if comparison.draws:
        blocks.append(tables.probability_table(comparison, display))
    blocks += [plots[name] for name in _LEADING_PLOTS if name in plots]
    blocks.append(tables.threshold_table(comparison, display))
    if BAG_LIMITS.name in comparison.tables:
        blocks.append(tables.bag_table(comparison))
    if comparison.cases > 1:
        blocks.append(tables.mortality_table(comparison, display))
        blocks += [plot for name, plot in plots.items() if "-cm-" in name]
    sections = [Section("Regulations compared", blocks + tables.detail_tables(comparison, display))]

    if searched:
        found: list[Block] = [
            search_finding(comparison, display),
            tables.search_table(comparison, display),
        ]
        sections.append(Section("Search for the best rule", [*found, *trade_off]))
    if YEARS.name in comparison.tables:
        blocks = (
            [tables.change_table(comparison, display)] if CHANGE.name in comparison.tables else []
        )
        blocks += [plot for name, plot in plots.items() if name.startswith("years-")]
        sections.append(Section("The years after a change", blocks))
    return sections
