"""Estimate one population by the estimators that suit its design."""

from yearclass.assessment.abundance.biomass import set_mean_weight
from yearclass.assessment.abundance.open_population import estimate_open
from yearclass.assessment.abundance.recaptures import estimate_closed
from yearclass.assessment.abundance.removals import estimate_removal
from yearclass.assessment.abundance.results import PopulationAbundance, Shown
from yearclass.notes import Note
from yearclass.options.abundance import AbundanceOptions
from yearclass.survey.captures.records import Captures, Design

_USUAL_ESTIMATOR = {
    Design.REMOVAL: "carle_strub",
    Design.DEPLETION: "leslie",
    Design.CLOSED: "chapman",
    Design.OPEN: "jolly_seber",
}


def estimate_population(captures: Captures, options: AbundanceOptions) -> PopulationAbundance:
    """Return the leading estimate, the others and the tests; or the reason for none."""
    result = PopulationAbundance(captures, notes=list(captures.notes))
    if captures.problem:
        result.leading = [Shown(_USUAL_ESTIMATOR[captures.design], note=captures.problem)]
        return result
    if captures.design is Design.OPEN:
        estimate_open(result)
    elif captures.design is Design.CLOSED:
        estimate_closed(result, options.size_classes)
    else:
        estimate_removal(result, options.ricker)
    if options.size_classes and captures.design is not Design.CLOSED:
        result.notes.append(
            Note.caution("no_size_classes", "{--size-classes} needs two samples with lengths.")
        )
    if any(shown.known for shown in result.leading):
        result.notes += [check.failure for check in result.checks if check.fails]
        set_mean_weight(result)
    else:
        result.checks = []
    return result
