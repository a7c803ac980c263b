"""Which of a district's populations need attention, and why."""

from collections.abc import Sequence

from yearclass.assessment.pipeline import PopulationResult
from yearclass.report.output.blocks import Block
from yearclass.report.output.display import Display

_FEWEST_POPULATIONS = 5  # fewer are all named in the opening sentences


def attention_blocks(results: Sequence[PopulationResult], display: Display) -> list[Block]:
    """Return a table of the populations that need attention, the gravest first."""
    return []
