"""`assess` and `simulate`."""

from pathlib import Path
from typing import Unpack

from yearclass.api.front import with_keywords
from yearclass.api.inputs import AnySurvey, Inputs, chosen_absences, chosen_populations, take_inputs
from yearclass.api.keywords import AssessKeywords, SimulateKeywords
from yearclass.api.results import Assessment, Simulation
from yearclass.assessment.joined_tables import join_tables
from yearclass.assessment.pipeline import KeptResults, assess_populations
from yearclass.assessment.population.absence import absence_tables
from yearclass.assessment.regulations.checks import check_regulations
from yearclass.assessment.simulation import simulate_waters
from yearclass.assessment.tags.study import rows_left_out
from yearclass.errors import InputError
from yearclass.example.lakes import EXAMPLE_NOTE, is_example
from yearclass.options.base import as_list
from yearclass.options.commands import AssessOptions, SimulateOptions
from yearclass.options.study import is_study, load_study
from yearclass.options.tags import READING_OF_TAGS, TAG_FILES
from yearclass.outputs.reading import ROWS_READ, SUSPECT_VALUES
from yearclass.parallel import Progress
from yearclass.standby import hand_back_memory
from yearclass.survey.survey import passed_over


@with_keywords(AssessOptions)
def assess(
    survey: AnySurvey, *, progress: Progress | None = None, **options: Unpack[AssessKeywords]
) -> Assessment:
    """Estimate the state of each population in a survey, and compare regulations for it.

    Parameters
    ----------
    survey : from `read_survey`; or what that takes; or the path of a study.toml or of a file
        saved by the app. Lengths in options are in mm unless they carry a unit, as ``"14in"``.
    progress : called with the task, the populations finished and their number.

    Returns
    -------
    Assessment : prints as the report's first screen. Its `tables` are in mm, g and kg, and
        `save` writes the report.

    Examples
    --------
    >>> result = assess("bass.xlsx", by="lake", regulations=["none", "min:305", "min:14in"])
    >>> result.save("out")
    """
    inputs = take_inputs(
        "assess",
        AssessOptions,
        survey,
        options,
        tables=TAG_FILES,
        after_reading=READING_OF_TAGS if "tags" in options else (),
    )
    return assess_inputs(inputs, progress)


def assess_inputs(
    inputs: Inputs[AssessOptions], progress: Progress | None, kept: KeptResults | None = None
) -> Assessment:
    """Return the assessment of checked inputs, reusing any results in `kept`."""
    settings = inputs.options
    check_regulations(settings)  # a misspelt rule need not wait for a large file
    survey = inputs.survey()
    populations = chosen_populations(survey, settings.species, settings.only)
    absences = chosen_absences(survey, populations, settings.only)
    log, note = survey.log, EXAMPLE_NOTE if any(map(is_example, survey.files)) else ""
    surveyed = survey.populations() if settings.only or settings.species else populations
    if settings.has_settings or settings.tags:
        surveyed = [*surveyed, *passed_over(survey, surveyed)]
    del survey  # its records are the largest thing in memory
    hand_back_memory()
    results, groups = assess_populations(
        populations, settings, progress, surveyed, inputs.frames, kept
    )
    if progress:
        progress("Joining the tables", 0, 1)
    parts = [(result.species, result.group, result.tables()) for result in results]
    parts += [(none.species, none.group_label, absence_tables(none)) for none in absences]
    tables = join_tables(parts) | groups.tables
    tables |= {ROWS_READ.name: log.rows, SUSPECT_VALUES.name: log.suspects}
    tables |= rows_left_out(result.tags for result in results)
    return Assessment(tables, inputs.study, settings, results, groups, log, note)


@with_keywords(SimulateOptions)
def simulate_regulations(
    study: str | Path | None = None, **options: Unpack[SimulateKeywords]
) -> Simulation:
    """Compare regulations from parameters alone, as FAMS does.

    Parameters
    ----------
    study : the path of a study.toml or of a file saved by the app, whose settings the options
        override. Without one, ``linf`` (mm), ``k``, ``t0``, ``max_age``, ``lw_intercept`` and
        ``lw_slope`` (g and mm) are needed, as keywords or as columns of ``settings``.

    Returns
    -------
    Simulation : prints as the report's first screen. Its `tables` are in mm, g and kg, and
        `save` writes the report.
    """
    if study is not None and not is_study(study):
        raise InputError(f"simulate takes parameters or a study.toml. For {study}, use assess.")
    stored, settings = load_study(
        "simulate", SimulateOptions, list(map(Path, as_list(study))), options
    )
    waters, tables = simulate_waters(settings)
    return Simulation(tables, stored, settings, waters)
