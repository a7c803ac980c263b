"""`catch_and_release`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from yearclass.assessment.release.analysis import ReleaseAnalysis, analyse
from yearclass.assessment.release.evidence import (
    TagEvidence,
    analyse_tags,
    fit_growth,
    only_population_with_radii,
)
from yearclass.assessment.release.levers import list_levers
from yearclass.assessment.release.tables import result_tables
from yearclass.errors import InputError
from yearclass.options.base import as_list
from yearclass.options.reading import ReadOptions
from yearclass.options.release import ReleaseStudy
from yearclass.options.study import Study, load_study
from yearclass.parallel import Progress
from yearclass.report.document import Document, save_document
from yearclass.report.release.document import release_document
from yearclass.report.text import summary_text
from yearclass.survey.log import ReadLog
from yearclass.survey.read import read_survey
from yearclass.survey.side_table import read_side_table
from yearclass.survey.sources import Source
from yearclass.survey.survey import Survey
from yearclass.survey.tags import read_tags


@dataclass(frozen=True, repr=False, eq=False)
class ReleaseResult:
    """Prints as the report's first screen, hands out its tables, and saves the report.

    Attributes
    ----------
    tables : every table by name, as in the CSV files: ``levers``, ``sweep``, ``length_at_age``
        and ``inputs``, and those of fitted growth and tag returns. Lengths are in mm.
    """

    tables: dict[str, pd.DataFrame]
    _analysis: ReleaseAnalysis
    _study: Study | None
    _log: ReadLog | None

    @property
    def converged(self) -> bool:
        """False where growth was fitted and its chains have not converged."""
        growth = self._analysis.growth
        return growth is None or growth.fit.convergence.converged

    def document(self) -> Document:
        """Return the report's content."""
        document = release_document(self._analysis, self._log)
        return replace(document, tables=self.tables, study=self._study)

    def save(self, folder: str | Path) -> Path:
        """Write the report, workbook, tables, figures and study.toml; return the report's path.

        Where data came from a DataFrame, no study.toml could repeat the run, so none is written.
        """
        return save_document(self.document(), folder)

    def __repr__(self) -> str:
        return summary_text(self.document())


def catch_and_release(
    survey: Survey | Source | Sequence[Source] | None = None,
    *,
    progress: Progress | None = None,
    **options: Any,
) -> ReleaseResult:
    """Model a catch-and-release or tournament fishery, and compare a manager's levers.

    Parameters
    ----------
    survey : one stock's fish with radii, from `read_survey` or as what that takes; or the path of
        a study.toml. Fitting it needs the extra ``bayes``. Without it, growth is typed.
    progress : called with the stage of the growth fit, the iterations done and their total.
    **options : those of ``yearclass release --help``, with underscores for dashes. The repeatable
        ``--new-tournament-limit`` and ``--tag-column`` are ``new_tournament_limits`` and
        ``tag_columns``. Rules may be `Regulation` objects, and ``tags`` and ``returns`` DataFrames.
        Whatever is left out takes its value from Pullen's (2024) Largemouth Bass.

    Examples
    --------
    >>> result = catch_and_release(captures=0.45, regulation="min:14in", tournament_share=0.2)
    >>> result.tables["levers"]
    """
    given = {name: value for name, value in options.items() if value is not None}
    frames = {
        name: given[name]
        for name in ReleaseStudy.file_options()
        if isinstance(given.get(name), pd.DataFrame)
    }
    given |= {name: Path(name) for name in frames}  # stands in, so that the options are checked
    study, settings, sources = _prepare(survey, given)
    settings.check_growth_source(has_survey=bool(sources))
    list_levers(settings)  # a misspelt rule need not wait for the fit
    tags = _tag_evidence(settings, frames)

    growth = log = None
    if sources:
        read = survey if isinstance(survey, Survey) else _read(sources, settings, frames)
        read = read.grouped_by(settings.by)
        late_choice = settings.species if settings.species != read.options.species else ()
        populations = read.populations()
        population = only_population_with_radii(populations, late_choice, settings.group)
        growth, log = fit_growth(population, settings, progress), read.log
    analysis = analyse(settings, growth, tags)
    in_files = not frames and not any(isinstance(source, pd.DataFrame) for source in sources)
    is_repeatable = in_files and bool(study.files) == bool(sources)
    return ReleaseResult(result_tables(analysis), analysis, study if is_repeatable else None, log)


def _prepare(survey: Any, given: dict[str, Any]) -> tuple[Study, ReleaseStudy, list[Any]]:
    """Return the study, its options, and the sources of the survey (none for typed growth)."""
    if isinstance(survey, Survey):
        for_tags = {"date_order", "decimal_mark", "encoding"} if "tags" in given else set()
        if late := sorted(
            set(given) & set(ReadOptions.model_fields) - {"by", "species", *for_tags}
        ):
            raise InputError(f"This survey is already read: give {late[0]} to read_survey.")
        settings = ReleaseStudy.parse(survey.options.model_dump(exclude_unset=True) | given)
        return Study("release", settings, survey.files), settings, [survey]
    sources = [survey] if isinstance(survey, pd.DataFrame) else as_list(survey)
    paths = [Path(source) for source in sources if isinstance(source, str | Path)]
    study, settings = load_study("release", ReleaseStudy, paths, given)
    return study, settings, list(study.files) if study.source else sources


def _read(sources: list[Source], settings: ReleaseStudy, frames: dict[str, pd.DataFrame]) -> Survey:
    reading = settings.model_dump(include=set(ReadOptions.model_fields), exclude_unset=True)
    return read_survey(sources, **{name: frames.get(name, x) for name, x in reading.items()})


def _tag_evidence(settings: ReleaseStudy, frames: dict[str, pd.DataFrame]) -> TagEvidence | None:
    if settings.tags is None:
        return None
    tables = [
        read_side_table(
            frames.get(name, path), encoding=settings.encoding, decimal_mark=settings.decimal_mark
        )
        for name, path in (("tags", settings.tags), ("returns", settings.returns))
        if path is not None
    ]
    tags = read_tags(
        *tables,
        columns=settings.tag_columns,
        length_unit=settings.tag_length_unit,
        date_order=settings.date_order,
        until=settings.returns_until,
    )
    return analyse_tags(tags, settings.vulnerable_from, settings.plateau)
