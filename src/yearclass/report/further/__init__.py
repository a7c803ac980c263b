"""The report's sections for the analyses of a population study."""

from yearclass.report.further.between import comparison_sections
from yearclass.report.further.within import further_sections
from yearclass.report.further.within_figures import draw_percentile_bands

__all__ = ["comparison_sections", "draw_percentile_bands", "further_sections"]
