"""`assess` and `simulate`."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from yearclass.api.results import Assessment, Simulation
from yearclass.assessment.own_standards import species_key
from yearclass.assessment.pipeline import assess_populations, join_tables
from yearclass.assessment.regulations.checks import check_regulations
from yearclass.assessment.regulations.compare import compare_regulations
from yearclass.assessment.stock import stock_from_parameters
from yearclass.errors import InputError
from yearclass.example.lakes import EXAMPLE_NOTE, is_example
from yearclass.options.base import as_list
from yearclass.options.commands import AssessOptions, SimulateOptions
from yearclass.options.reading import ReadOptions
from yearclass.options.study import Study, is_study, load_study
from yearclass.parallel import Progress
from yearclass.survey.model import Population
from yearclass.survey.read import read_survey
from yearclass.survey.survey import Survey

Source = str | Path | pd.DataFrame


def assess(
    survey: Survey | Source | Sequence[Source], *, progress: Progress | None = None, **options: Any
) -> Assessment:
    """Estimate the state of each population in a survey, and compare regulations for it.

    Parameters
    ----------
    survey : from `read_survey`; or what that takes; or the path of a study.toml.
    progress : called with the task, the populations finished and their number.
    **options : those of ``yearclass assess --help``, with underscores for dashes. The repeatable
        ``--regulation``, ``--column`` and ``--species-code`` are ``regulations``, ``columns`` and
        ``species_codes``. Lengths are in mm unless they carry a unit, as ``"14in"``.

    Examples
    --------
    >>> result = assess("bass.xlsx", by="lake", regulations=["none", "min:305", "min:14in"])
    >>> result.save("out")
    """
    study, settings, survey = _prepare(survey, options)
    survey = survey.grouped_by(settings.by)
    populations = _chosen_species(survey.populations(), survey, settings)
    populations = _chosen_groups(populations, settings.only)
    results, groups = assess_populations(populations, settings, progress)
    tables = join_tables((r.species, r.group, r.tables()) for r in results) | groups.tables
    tables |= {"rows_read": survey.log.rows, "suspect_values": survey.log.suspects}
    note = EXAMPLE_NOTE if any(map(is_example, study.files)) else ""
    return Assessment(tables, study, settings, results, groups, survey.log, note)


def simulate_regulations(study: str | Path | None = None, **options: Any) -> Simulation:
    """Compare regulations from parameters alone, as FAMS does.

    Parameters
    ----------
    study : the path of a study.toml, whose settings the options override.
    **options : those of ``yearclass simulate --help``, with underscores for dashes. Needed are
        ``linf`` (mm), ``k``, ``t0``, ``max_age``, ``lw_intercept`` and ``lw_slope`` (g and mm).
    """
    if study is not None and not is_study(study):
        raise InputError(f"simulate takes parameters or a study.toml. For {study}, use assess.")
    stored, settings = load_study(
        "simulate", SimulateOptions, list(map(Path, as_list(study))), options
    )
    check_regulations(settings, settings.species or ())
    stock = stock_from_parameters(settings, settings, settings.draws, settings.seed)
    comparison = compare_regulations(
        stock,
        settings,
        seed=settings.seed,
        us_units=settings.units == "us",
        contour=settings.figures,
    )
    tables = join_tables([(stock.species, "", comparison.tables)])
    return Simulation(tables, stored, settings, stock.species, comparison)


def read_as_set(files: Sequence[Source], options: ReadOptions, **frames: pd.DataFrame) -> Survey:
    """Read the data files of a study, with those of its options that concern reading."""
    if not len(files):
        raise InputError('The study names no data file. Add a line like: files = ["survey.csv"]')
    reading = options.model_dump(include=set(ReadOptions.model_fields), exclude_unset=True)
    return read_survey(list(files), **(reading | frames))


def _prepare(
    source: Survey | Source | Sequence[Source], given: dict[str, Any]
) -> tuple[Study, AssessOptions, Survey]:
    if isinstance(source, Survey):
        if late := sorted(set(given) & set(ReadOptions.model_fields) - {"by", "species"}):
            raise InputError(f"This survey is already read: give {late[0]} to read_survey.")
        given = {name: value for name, value in given.items() if value is not None}
        options = AssessOptions.parse(source.options.model_dump(exclude_unset=True) | given)
        return Study("assess", options, tuple(source.files)), options, source
    frames = {
        n: v for n, v in given.items() if isinstance(v, pd.DataFrame) and n in ("ages", "effort")
    }
    given = {name: value for name, value in given.items() if name not in frames}
    sources = [source] if isinstance(source, pd.DataFrame) else as_list(source)
    paths = [Path(item) for item in sources if isinstance(item, str | Path)]
    study, options = load_study("assess", AssessOptions, paths, given)
    check_regulations(options)  # a misspelt rule need not wait for a large file
    survey = read_as_set(study.files if study.source else sources, options, **frames)
    if frames or len(paths) < len(sources):
        study = replace(study, files=())  # part of the data is in no file, so none can repeat it
    return study, options, survey


def _chosen_groups(populations: list[Population], only: Sequence[str]) -> list[Population]:
    def names(population: Population) -> set[str]:
        return {text.casefold() for text in (*population.group, population.group_label) if text}

    wanted = {name.strip().casefold(): name for name in only}
    if missing := wanted.keys() - set().union(*map(names, populations)):
        groups = list(dict.fromkeys(p.group_label for p in populations if p.group))
        remedy = f"The groups include: {', '.join(groups[:20])}." if groups else "Give --by too."
        raise InputError(f"--only: there is no group '{wanted[min(missing)]}'. {remedy}")
    return [p for p in populations if not wanted or names(p) & wanted.keys()]


def _chosen_species(
    populations: list[Population], survey: Survey, options: AssessOptions
) -> list[Population]:
    """Apply a choice of species that was made after reading."""
    if options.species == survey.options.species or not options.species:
        return populations
    present = {species_key(population.species) for population in populations}
    for name in options.species:
        if species_key(name) not in present:
            raise InputError(
                f"This survey has no {name}. To name its fish, give species to read_survey."
            )
    wanted = set(map(species_key, options.species))
    return [population for population in populations if species_key(population.species) in wanted]
