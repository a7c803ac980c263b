"""The results for a workspace, from the functions that the command uses, and kept for reuse."""

from collections import OrderedDict
from collections.abc import Callable, Collection, Hashable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from yearclass.api.abundance import Abundance, abundance
from yearclass.api.assess import assess_inputs, simulate_regulations
from yearclass.api.catch_and_release import CatchAndRelease, catch_and_release
from yearclass.api.inputs import Inputs, read_as_set
from yearclass.api.results import Assessment, Simulation
from yearclass.app.workspace import Workspace, panel_mates
from yearclass.assessment.catch_and_release.analysis import analyse
from yearclass.assessment.catch_and_release.tables import result_tables
from yearclass.assessment.one_population import (
    PopulationResult,
    assess_population,
    with_rules_compared,
)
from yearclass.assessment.pipeline import KeptResults, check_variant, options_of_each
from yearclass.assessment.regulations.checks import check_regulations
from yearclass.assessment.regulations.search import FINALISTS
from yearclass.assessment.run_files import SideFiles
from yearclass.assessment.side_files.matching import error_at
from yearclass.assessment.side_files.trips import read_trips
from yearclass.errors import InputError, YearclassError
from yearclass.options.abundance import AbundanceOptions
from yearclass.options.base import Options
from yearclass.options.catch_and_release import ReleaseStudy
from yearclass.options.commands import AssessOptions, SimulateOptions
from yearclass.options.model import ModelOptions
from yearclass.options.reading import ReadOptions
from yearclass.options.regulations import RegulationOptions
from yearclass.options.study import Study
from yearclass.parallel import Progress
from yearclass.survey.population import Population
from yearclass.survey.survey import Survey, passed_over

Value = TypeVar("Value")
_KEPT_OF_EACH_KIND = 2
_OF_THE_RULES_ALONE = (
    "what_if_cf",
    *panel_mates(AssessOptions, "goal"),
    *panel_mates(AssessOptions, "years"),
)
RULE_OPTIONS = (*ModelOptions.model_fields, *RegulationOptions.model_fields)
"""Those that are set on the regulations page."""
_OF_THE_ANALYSES = set(AssessOptions.model_fields) - {*RULE_OPTIONS, "figures"}
_POPULATIONS_KEPT = 8  # so that going back and forth among a few lakes computes nothing


class Cache:
    """One tab's latest results of each kind."""

    def __init__(self) -> None:
        self._kinds: dict[str, OrderedDict[Hashable, Any]] = {}

    def copy(self) -> "Cache":
        """Return a cache with the same results, for another tab."""
        other = Cache()
        other._kinds = {kind: kept.copy() for kind, kept in list(self._kinds.items())}
        return other

    def peek(self, kind: str, key: Hashable) -> Any:
        """Return the result for this key; None if it is not kept."""
        return self._kinds.get(kind, OrderedDict()).get(key)

    def get(
        self, kind: str, key: Hashable, compute: Callable[[], Value], most: int = _KEPT_OF_EACH_KIND
    ) -> Value:
        """Return the result for this key, computing it if it is not kept."""
        kept = self._kinds.setdefault(kind, OrderedDict())
        if key not in kept:
            kept[key] = compute()
        kept.move_to_end(key)
        if len(kept) > most:
            kept.popitem(last=False)
        return kept[key]


@dataclass(frozen=True)
class Analysis:
    """Computes what a page asks for. `without` names slow analyses that it will not show."""

    workspace: Workspace
    cache: Cache
    progress: Progress

    def survey(self) -> Survey:
        """Return the survey as the data page reads it."""
        return self._read()[0]

    def populations(self) -> dict[str, Population]:
        """Return its populations by name."""
        return self._read()[1]

    def surveyed(self) -> list[Population]:
        """Return its populations, then those with no fish that a side file may still name."""
        populations = list(self.populations().values())
        return [*populations, *passed_over(self.survey(), populations)]

    def population(self) -> Population:
        """Return the chosen population; before any choice, the one with most aged fish."""
        populations = self.populations()
        return populations.get(self.workspace.population) or max(
            populations.values(), key=lambda p: (p.fish["age"].count(), len(p.fish))
        )

    def population_result(
        self, without: Collection[str], contour: bool = False, search_table: bool = False
    ) -> PopulationResult:
        """Return the chosen population's part of the whole assessment.

        `contour` also computes what only figures need: the yield contour and the model's fit.
        Without `search_table`, only the best of the searched rules gets its intervals.
        """
        population, populations = self.population(), list(self.populations().values())
        options = self.workspace.own_options(population.name, without).replace(figures=contour)
        if options.has_settings:  # else they would have become each population's own
            options = options_of_each([population], options, self.surveyed())[0]
        finalists = FINALISTS if search_table else 1

        def compute() -> tuple[PopulationResult, int]:
            is_own = set(self.workspace.own_values)
            species = list(dict.fromkeys(p.species for p in populations))
            sets_rules = is_own & {"current", "previous", "regulations"}
            check_regulations(options, [population.species] if sets_rules else species)
            check_variant(options.variant, [population.species] if "variant" in is_own else species)
            # The command reads these with the options that all share: one lake's own cm is no
            # reason to refuse the tags.
            shared = {name: AssessOptions.model_fields[name].default for name in is_own}
            side = SideFiles.read(options.model_copy(update=shared))
            side.check_against(self.surveyed() if options.tags else populations)
            self._announce(options)
            same_survey = population.name, self._key(options, _OF_THE_ANALYSES)
            earlier = self.cache.peek("analyses", same_survey)
            result = assess_population(
                population, options, side, analyses=earlier, finalists=finalists
            )
            self.cache.get("analyses", same_survey, lambda: result.analyses, _POPULATIONS_KEPT)
            return result, finalists

        # These sliders need only the rules run again. But release mortality is part of the past
        # that the model fits, and of the classic estimates where legal fish are released.
        shapes_estimates = options.uses_model or options.voluntary_release
        rules_only = {*_OF_THE_RULES_ALONE, *([] if shapes_estimates else ["release_mortality"])}
        estimation = set(AssessOptions.model_fields) - rules_only
        # With no rule named, it is the goal that asks for advice on a species with no fishery.
        is_asked = bool(options.goal or options.current)
        key = population.name, is_asked, self._key(options, estimation)
        first, its_finalists = self.cache.get("population", key, compute, _POPULATIONS_KEPT)
        # Tags may have added to the options, so the rules are run again with the result's own.
        latest = first.options.replace(**{name: getattr(options, name) for name in rules_only})
        is_same = latest.model_dump() == first.options.model_dump() and its_finalists >= finalists
        if first.stock is None or is_same:
            return first

        def compare_again() -> PopulationResult:
            self._announce(options)
            return with_rules_compared(first, latest, read_trips(latest), finalists)

        rules_key = population.name, finalists, self._key(options)
        return self.cache.get("comparison", rules_key, compare_again)

    def assessment(self, without: Collection[str] = (), chosen_only: bool = False) -> Assessment:
        """Return the assessment of every population. Only those that changed are computed."""
        workspace, survey = self.workspace, self.survey()
        if chosen_only:
            population = self.population()
            workspace = replace(workspace, own={population.name: workspace.own_values})
            workspace = workspace.changed("assess", only=population.group_label)
            if len({species for species, _ in workspace.present.values()}) > 1:
                workspace = workspace.changed("assess", species=[population.species])
        for name in workspace.own.keys() & workspace.present.keys():
            try:
                workspace.own_options(name, without)
            except InputError as error:
                raise error_at(name, error) from None
        options = workspace.options(AssessOptions, without)
        inputs = Inputs(options, Study("assess", options, tuple(workspace.paths())), [survey], {})
        kept: KeptResults = self.cache.get("each", self._reading_key(), dict, most=1)
        return self.cache.get(
            "assessment", self._key(options), lambda: assess_inputs(inputs, self.progress, kept)
        )

    def simulation(self, without: Collection[str] = (), contour: bool | None = None) -> Simulation:
        """Return the regulations compared from typed parameters."""
        options = self.workspace.options(SimulateOptions, without)
        options = options if contour is None else options.replace(figures=contour)
        self._announce(options)
        return self.cache.get(
            "simulation", self._key(options), lambda: simulate_regulations(**_given(options))
        )

    def release(self) -> CatchAndRelease:
        """Return the catch-and-release study. Growth is fitted again only if its inputs change."""
        options, paths = self.workspace.options(ReleaseStudy), self.workspace.paths()
        options.check_growth_source(has_survey=bool(paths))
        evidence = {*ReadOptions.model_fields, "seed"}
        evidence |= {*panel_mates(ReleaseStudy, "iterations"), *panel_mates(ReleaseStudy, "tags")}

        def run() -> CatchAndRelease:
            if paths:
                self.progress("Fitting each fish's growth", 0, 0)
            return catch_and_release(paths, progress=self.progress, **_given(options))

        first = self.cache.get("evidence", self._key(options, evidence), run)
        if first._analysis.options == options:
            return first

        def with_other_levers() -> CatchAndRelease:
            analysis = analyse(options, first._analysis.growth, first._analysis.tags)
            study = first._study and replace(first._study, options=options)
            return replace(first, tables=result_tables(analysis), _analysis=analysis, _study=study)

        return self.cache.get("release", self._key(options), with_other_levers)

    def abundance(self) -> Abundance:
        """Return the estimates of how many fish there are."""
        options, paths = self.workspace.options(AbundanceOptions), self.workspace.paths()
        if not paths:
            raise InputError("Add the file of passes, or of marks and recaptures, first.")
        return self.cache.get(
            "abundance", self._key(options), lambda: abundance(paths[0], **_given(options))
        )

    def _read(self) -> tuple[Survey, dict[str, Population]]:
        paths, options = self.workspace.paths(), self.workspace.options(ReadOptions)

        def read() -> tuple[Survey, dict[str, Population]] | YearclassError:
            self.progress("Reading the survey", 0, 0)
            try:
                survey = read_as_set(paths, options)
                return survey, {population.name: population for population in survey.populations()}
            except YearclassError as refusal:  # kept too, since several controls ask
                return refusal

        outcome = self.cache.get("survey", self._reading_key(), read)
        if isinstance(outcome, YearclassError):
            raise outcome
        return outcome

    def _announce(self, options: AssessOptions | SimulateOptions) -> None:
        if options.years:
            self.progress(f"Projecting {options.years} years, {options.replicates:,} times", 0, 0)
        elif options.goal:
            self.progress("Comparing the rules", 0, 0)

    def _reading_key(self) -> Hashable:
        return self._key(self.workspace.options(ReadOptions))

    def _key(self, options: Options, only: set[str] | None = None) -> Hashable:
        return *self.workspace.paths(), options.model_dump_json(include=only)


def _given(options: Options) -> dict[str, Any]:
    return options.model_dump(exclude_unset=True)
