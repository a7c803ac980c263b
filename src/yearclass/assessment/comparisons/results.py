"""What the comparisons among populations hand to the report."""

from dataclasses import dataclass

from yearclass.assessment.population.study_results import Analyses


@dataclass(frozen=True)
class GroupComparisons(Analyses):
    """Comparisons among groups. Each table starts with a ``species`` column."""
