"""Comparisons among the groups of a survey, species by species."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np
import pandas as pd

from yearclass.arrays import Floats, as_floats
from yearclass.assessment.comparisons.composition import enter_composition
from yearclass.assessment.comparisons.results import GroupComparisons
from yearclass.assessment.population.aged_catch import (
    Catch,
    age_classes,
    for_growth,
    without_plus_group,
)
from yearclass.assessment.population.analyses.precision import enter_readers
from yearclass.assessment.population.analyses.subgroups import in_units
from yearclass.assessment.population.analyses.year_classes import strength_by_birth_year
from yearclass.assessment.population.state import PopulationState
from yearclass.assessment.population.study_results import PopulationStudy
from yearclass.assessment.side_files.matching import some
from yearclass.assessment.side_files.study_files import StudyFiles
from yearclass.biology.growth import VonBertalanffy
from yearclass.errors import NotEstimableError
from yearclass.estimate.condition import relative_weight
from yearclass.estimate.growth.comparison import LengthsAtAge, compare_curves, two_way_tests
from yearclass.estimate.stats.domain_means import DomainMeans, Sampling
from yearclass.estimate.stats.group_tests import (
    MAX_GROUPS_IN_PAIRS,
    MeanComparison,
    Measure,
    compare_measures,
)
from yearclass.estimate.stats.multiple_comparisons import holm
from yearclass.estimate.year_classes import synchrony
from yearclass.notes import Note
from yearclass.options.estimation import EstimationOptions
from yearclass.options.population_study import PopulationStudyOptions, estimation_options
from yearclass.outputs import comparisons as outputs
from yearclass.outputs.base import OutputTable
from yearclass.outputs.population_study import READER_PRECISION
from yearclass.survey.population import Population

MEASURES = {"length_mm": "Length", "age": "Age", "wr": "Relative weight"}
CURVES_DRAWN, YEAR_CLASSES_DRAWN = "growth_curves_drawn", "year_classes"
_AMONG_GROUPS = "Comparisons among groups"
_Add = Callable[[str, pd.DataFrame], None]
_WRITTEN = {table.name for table in vars(outputs).values() if isinstance(table, OutputTable)}
_METHODS = {
    outputs.MEAN_TESTS.name: "Groups were compared by ANOVA with Tukey's HSD and by Kruskal-Wallis "
    "tests with Conover-Iman rank-sum comparisons, judged against the variation among samples "
    "and, for ages, that of the aged subsample.",
    outputs.AGE_BY_GROUP.name: "Length at age was compared by a two-way ANOVA on age and group, "
    "with a Rao-Scott correction for the sampling.",
    outputs.GROWTH_TESTS.name: "Growth curves were compared by likelihood ratio, with a Rao-Scott "
    "correction for the sampling.",
    outputs.SYNCHRONY.name: "Synchrony is the correlation of year-class strength between groups.",
}


def compare_groups(
    populations: Sequence[Population],
    states: Sequence[PopulationState],
    studies: Sequence[PopulationStudy],
    options: PopulationStudyOptions,
    inputs: StudyFiles,
    *,
    seed: int,
    own_options: Sequence[EstimationOptions] = (),
) -> GroupComparisons:
    """Compare the groups within each species, and catch composition between groups.

    `own_options` are each population's, where its settings may differ from the run's.
    """
    own_options = own_options or [estimation_options(options)] * len(populations)
    found = GroupComparisons()
    if not any(population.group for population in populations):
        return found
    if len({population.group for population in populations}) < 2:
        found.skipped[_AMONG_GROUPS] = Note.problem("one_group", "There is only one group.")
        return found
    members, parts = defaultdict(list), defaultdict(list)
    for position, population in enumerate(populations):
        members[population.species].append(position)
    for species, own in members.items():
        one = GroupComparisons()

        def add(name: str, table: pd.DataFrame, species: str = species) -> None:
            if len(table):
                parts[name].append(_headed(table, "species", species))

        if len(own) < 2:
            one.skipped[_AMONG_GROUPS] = Note.problem(
                "caught_in_one_group", "It was caught in only one group."
            )
        else:
            pairs = [(populations[i], states[i]) for i in own]
            _compare_species(one, add, pairs, [own_options[i] for i in own])
            _enter_synchrony(one, add, {populations[i].group_label: studies[i] for i in own})
            _pool_readers(
                add, [populations[i] for i in own if READER_PRECISION.name in studies[i].tables]
            )
        suffix = f" ({species})" if len(members) > 1 else ""
        found.skipped.update({analysis + suffix: why for analysis, why in one.skipped.items()})
    for name, tables in parts.items():
        home = found.tables if name in _WRITTEN else found.plotted
        home[name] = pd.concat(tables, ignore_index=True)
    found.say(*(Note.method(name, text) for name, text in _METHODS.items() if name in found.tables))
    if len(members) > 1:
        with found.attempt("Catch composition"):
            enter_composition(found, populations, seed)
    return found


def _compare_species(
    found: GroupComparisons,
    add: _Add,
    groups: Sequence[tuple[Population, PopulationState]],
    own_options: Sequence[EstimationOptions],
) -> None:
    options = _in_common(own_options)
    for population, _ in groups:
        options = without_plus_group(options, population.fish)
    catches = {p.group_label: Catch.of(p, state.bin_width) for p, state in groups}
    if any(catch.rates for catch in catches.values()):
        found.skipped[_AMONG_GROUPS] = Note.problem(
            "tests_need_counts", "The tests need counts of fish, not rates."
        )
        return
    if len(groups) > MAX_GROUPS_IN_PAIRS:
        found.skipped["Comparisons pair by pair"] = Note.problem(
            "too_many_pairs",
            "{groups:,} groups make {pairs:,} pairs, too many to read. Past {most} groups only "
            "the overall tests are given.",
            groups=len(groups),
            pairs=len(groups) * (len(groups) - 1) // 2,
            most=MAX_GROUPS_IN_PAIRS,
        )
    each_group = {
        "length_mm": [_lengths(label, catch) for label, catch in catches.items()],
        "age": [_ages(label, catch, options.upper_age) for label, catch in catches.items()],
        "wr": [
            _relative_weights(population.group_label, state, own)
            for (population, state), own in zip(groups, own_options, strict=True)
        ],
    }
    for name, possible in each_group.items():
        measures = [measure for measure in possible if measure]
        if measures:
            with found.attempt(f"{MEASURES[name]} among groups"):
                result = compare_measures(
                    measures, DomainMeans.stack([m.means(1) for m in measures])
                )
                _add_comparison(add, name, result, np.array([np.nan]))

    _compare_growth(found, add, _for_growth(groups, catches, options), options)


def _for_growth(
    groups: Sequence[tuple[Population, PopulationState]],
    catches: dict[str, Catch],
    options: EstimationOptions,
) -> dict[str, Catch]:
    """Return each group's lengths at age. One that lacks the radii asked for has none."""
    grown = {}
    for population, _ in groups:
        catch = catches[population.group_label]
        try:
            catch = for_growth(catch, population, options)
        except NotEstimableError:
            catch = catch.part(np.zeros(len(catch.count), bool))
        grown[population.group_label] = catch
    return grown


def _compare_growth(
    found: GroupComparisons, add: _Add, catches: dict[str, Catch], options: EstimationOptions
) -> None:
    aged = {label: catch for label, catch in catches.items() if catch.aged.any()}
    read = np.concatenate([catch.exact_ages() for catch in catches.values()])
    ages = age_classes(read, options.upper_age)
    if not len(ages):
        return
    measures = [catch.length_at_age(label, ages) for label, catch in aged.items()]
    if len(measures) < 2:
        found.skipped["Growth among groups"] = Note.problem(
            "aged_in_one_group", "Fish were aged in only one group."
        )
        return
    if options.growth_data == "back-calculated":
        found.say(
            Note.method(
                "groups_at_last_annulus",
                "Growth among groups was compared on each fish's length at its last annulus.",
            )
        )
    data = LengthsAtAge.of(measures, ages)
    with found.attempt("Length at age among groups"):
        add(outputs.AGE_BY_GROUP.name, two_way_tests(data))
        _add_comparison(add, "length_at_age_mm", compare_measures(measures, data.means), ages)
    with found.attempt("Growth curves among groups"):
        curve = VonBertalanffy.name if options.growth == "best" else options.growth
        growth = compare_curves(data, curve, options.fixed_growth)
        add(outputs.GROWTH_TESTS.name, growth.tests.assign(curve=curve))
        # Each population's own intervals come from its resampling; a second set would confuse.
        add(outputs.GROUP_CURVES.name, growth.curves.filter(regex="(?<!_lower)(?<!_upper)$"))
        add(outputs.GROWTH_PAIRS.name, growth.pairs)
        add(CURVES_DRAWN, growth.fitted)
        fitted = set(growth.curves["group"])
        left_out = [label for label in catches if label not in fitted]
        if left_out:
            found.skipped["Growth curves of some groups"] = Note.problem(
                "groups_without_curve",
                "Too few aged fish or ages: {groups}.",
                groups=some(left_out),
            )


def _in_common(each: Sequence[EstimationOptions]) -> EstimationOptions:
    """Groups are tested like for like: over the ages that all trust, with one kind of curve."""
    upper_ages = [options.upper_age for options in each if options.upper_age]
    common: dict[str, object] = {"upper_age": min(upper_ages, default=None)}
    for name in ("growth", "growth_data", "fix"):
        if any(getattr(options, name) != getattr(each[0], name) for options in each):
            common[name] = EstimationOptions.model_fields[name].default
    if "growth" in common:
        common["fix"] = {}  # K and t0 mean something else in another curve
    return each[0].model_copy(update=common)


def _add_comparison(add: _Add, measure: str, result: MeanComparison, ages: Floats) -> None:
    tables = {
        outputs.MEAN_TESTS.name: result.tests,
        outputs.GROUP_MEANS.name: result.means,
        outputs.MEAN_PAIRS.name: result.pairs,
    }
    for name, table in tables.items():
        if len(table):
            table = in_units(table, "mean", "mean", ages)
            if name == outputs.MEAN_TESTS.name and len(ages) > 1:
                table["p_all_ages"] = table.groupby("test")["p"].transform(
                    lambda p: holm(as_floats(p))
                )
            add(name, _headed(table, "measure", measure))


def _headed(table: pd.DataFrame, column: str, label: str) -> pd.DataFrame:
    """Return the table with a first column that holds the label."""
    table = table.copy(deep=False)
    table.insert(0, column, label)
    return table


def _enter_synchrony(
    found: GroupComparisons, add: _Add, studies: dict[str, PopulationStudy]
) -> None:
    strengths = {}
    for label, analyses in studies.items():
        with suppress(NotEstimableError):
            strengths[label] = strength_by_birth_year(analyses)
    if not strengths:
        return
    with found.attempt("Synchrony of year classes"):
        table = pd.DataFrame(strengths).sort_index()
        result = synchrony(table)
        row = {"groups": result.populations, "pairs": len(result.pairs), "mean_r": result.mean_r}
        row |= {"mean_r_lower": result.lower, "mean_r_upper": result.upper}
        undated = Note.remark(
            "synchrony_undated",
            "The file has no dates: all groups are taken to be sampled in the same year.",
        )
        is_dated = table.index[0] > 0
        add(
            outputs.SYNCHRONY.name,
            pd.DataFrame([row | {"note": "" if is_dated else undated}]),
        )
        if len(strengths) <= MAX_GROUPS_IN_PAIRS:
            add(outputs.SYNCHRONY_PAIRS.name, result.pairs)
            long = table.rename_axis("birth_year").melt(var_name="group", ignore_index=False)
            add(YEAR_CLASSES_DRAWN, long.dropna().reset_index())


def _pool_readers(add: _Add, populations: Sequence[Population]) -> None:
    """The same readers serve every group, so their precision is best known from all together."""
    if len(populations) > 1:
        pooled = PopulationStudy()
        enter_readers(pooled, populations)
        for name, table in pooled.tables.items():
            add(outputs.POOLED_READERS[name].name, table)
        for name, table in pooled.plotted.items():
            add(name, table)


def _measure(label: str, values: Floats, sampling: Sampling) -> Measure:
    return Measure(label, values, sampling, np.zeros(len(values), np.intp))


def _lengths(label: str, catch: Catch) -> Measure | None:
    caught = catch.measured & catch.in_catch
    return _measure(label, catch.length[caught], catch.whole(caught)) if caught.any() else None


def _ages(label: str, catch: Catch, upper_age: int | None) -> Measure | None:
    records = catch.aged
    if records.any():
        sampling = catch.subsample(records, whole_catch=True)
    else:
        records = np.isfinite(catch.age) & catch.in_catch & (catch.count > 0)
        sampling = catch.whole(records)
    kept = np.floor(catch.age[records]) <= (upper_age or np.inf)
    return _measure(label, catch.age[records][kept], sampling.keep(kept)) if kept.any() else None


def _relative_weights(
    label: str, state: PopulationState, options: EstimationOptions
) -> Measure | None:
    if state.condition is None or state.standards.weight is None:
        return None
    weighed = state.weighed
    wr = relative_weight(weighed["length"], weighed["weight"], state.standards.weight)
    used = np.isfinite(wr)
    if options.season_months:
        used &= np.isin(weighed["month"], options.season_months)
    sampling = Sampling.whole(np.ones(used.sum()), weighed["sample"].to_numpy()[used])
    return _measure(label, wr[used], sampling)
