"""`catch_and_release`."""

from dataclasses import dataclass, replace
from typing import Unpack

from yearclass.api.front import with_keywords
from yearclass.api.inputs import AnySurvey, chosen_populations, take_inputs
from yearclass.api.keywords import ReleaseStudyKeywords
from yearclass.api.results import Result
from yearclass.assessment.catch_and_release.analysis import CatchAndReleaseAnalysis, analyse
from yearclass.assessment.catch_and_release.evidence import (
    analyse_tags,
    fit_growth,
    only_population_with_radii,
)
from yearclass.assessment.catch_and_release.levers import list_levers
from yearclass.assessment.catch_and_release.tables import result_tables
from yearclass.assessment.catch_and_release.tagged_fish import tagged_fish
from yearclass.assessment.tags.matching import open_tags
from yearclass.notes import name_flag
from yearclass.options.base import as_list
from yearclass.options.catch_and_release import ReleaseStudy
from yearclass.options.tags import READING_OF_TAGS, TAG_FILES
from yearclass.parallel import Progress
from yearclass.report.catch_and_release.document import catch_and_release_document
from yearclass.report.output.display import NameOption
from yearclass.report.output.document import Document
from yearclass.survey.log import ReadLog


@dataclass(frozen=True, repr=False, eq=False)
class CatchAndRelease(Result):
    """A catch-and-release fishery today, and under each of a manager's levers.

    Attributes
    ----------
    tables : every table by name, as in the CSV files: ``levers``, ``sweep``, ``length_at_age``
        and ``inputs``, and those of fitted growth and tag returns. Lengths are in mm.
    """

    _analysis: CatchAndReleaseAnalysis
    _log: ReadLog | None
    _kind = ReleaseStudy

    @property
    def converged(self) -> bool:
        """False where growth was fitted and its chains have not converged."""
        growth = self._analysis.growth
        return growth is None or growth.fit.convergence.converged

    def document(self, name_option: NameOption = name_flag) -> Document:
        """Return the report's content."""
        document = catch_and_release_document(self._analysis, self._log, name_option)
        return replace(document, tables=self.tables, study=self._study, name_option=name_option)


@with_keywords(ReleaseStudy)
def catch_and_release(
    survey: AnySurvey | None = None,
    *,
    progress: Progress | None = None,
    **options: Unpack[ReleaseStudyKeywords],
) -> CatchAndRelease:
    """Model a catch-and-release or tournament fishery, and compare a manager's levers.

    Parameters
    ----------
    survey : one stock's fish with radii, from `read_survey` or as what that takes; or the path of
        a study.toml. Fitting it needs the extra ``bayes``. Without it, growth is typed.
    progress : called with the stage of the growth fit, the iterations done and their total.
    **options : listed below. Rules may be `Regulation` objects, and ``tags`` and ``returns``
        DataFrames. Whatever is left out takes its value from Pullen's (2024) Largemouth Bass.

    Returns
    -------
    CatchAndRelease
        Abundance as a share of unfished, and deaths by cause, today and under each lever.

    References
    ----------
    Pullen (2024), MS thesis, Auburn University.

    Examples
    --------
    >>> result = catch_and_release(captures=0.45, regulation="min:14in", tournament_share=0.2)
    >>> result.tables["levers"]
    """
    inputs = take_inputs(
        "release",
        ReleaseStudy,
        survey,
        options,
        tables=TAG_FILES,
        after_reading=READING_OF_TAGS if "tags" in options else (),
    )
    settings = inputs.options
    settings.check_growth_source(has_survey=bool(inputs.sources))
    list_levers(settings)  # a misspelt rule need not wait for the fit
    records = open_tags(settings, inputs.frames)

    population = log = tags = None
    if inputs.sources:
        read = inputs.survey()
        populations = chosen_populations(read, settings.species, as_list(settings.only))
        population, log = only_population_with_radii(populations), read.log
    if records:
        fish = tagged_fish(
            records, [population.species] if population else settings.species, settings
        )
        tags = analyse_tags(fish, settings.vulnerable_from, settings.plateau)
    growth = fit_growth(population, settings, progress) if population else None
    analysis = analyse(settings, growth, tags)
    return CatchAndRelease(result_tables(analysis), inputs.study, analysis, log)
