"""From a stock and the options to compared regulations."""

from yearclass.assessment.regulations.checks import check_regulations
from yearclass.assessment.regulations.compare import (
    Comparison,
    compare_regulations,
    decision_ratios,
)
from yearclass.assessment.side_files.trips import Trips, read_trips

__all__ = [
    "Comparison",
    "Trips",
    "check_regulations",
    "compare_regulations",
    "decision_ratios",
    "read_trips",
]
