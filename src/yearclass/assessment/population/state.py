"""All the core estimates of one population, from one joint resampling."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd

from yearclass.assessment.annuli import Annuli
from yearclass.assessment.estimates import Estimate, Ledger
from yearclass.assessment.population import catch_rate, size_structure
from yearclass.assessment.population.advice_gate import why_no_fishery
from yearclass.assessment.population.age_key import NO_AGES, AgeStructure, enter_age_structure
from yearclass.assessment.population.aged_catch import (
    flagged,
    plus_group,
    some_of,
    without_plus_group,
)
from yearclass.assessment.population.catch_curve import TotalMortality, enter_total_mortality
from yearclass.assessment.population.condition import (
    WeightCurve,
    enter_condition,
    enter_weight_length,
    weighed_fish,
    weights_for_simulation,
)
from yearclass.assessment.population.growth import (
    AGE_AT_METRICS,
    Growth,
    enter_ages_at_length,
    enter_growth,
)
from yearclass.assessment.population.maturity import enter_maturity
from yearclass.assessment.population.natural_mortality import (
    NaturalDeath,
    enter_fishing,
    enter_natural_mortality,
)
from yearclass.assessment.resampling import Resampler
from yearclass.biology.standards import Standards, species_standards
from yearclass.errors import NotEstimableError
from yearclass.estimate.condition import Regression
from yearclass.estimate.growth.fit import PARAMETERS
from yearclass.estimate.maturity import MaturityFit
from yearclass.notes import Note, Severity
from yearclass.options.estimation import EstimationOptions
from yearclass.survey.population import Population

__all__ = ["Estimate", "PopulationState", "describe_population"]
_FEW_DRAWS = 200  # with fewer, each end of a 95% interval rests on under five draws
_SMALL_SPECIES_MM = 400  # below it, 25 mm bins would hold several ages each
_OUTLIVING_SHARE_TO_CAUTION = 0.1  # of adults; so many would have been among the aged fish
# An oldest age this far above the next, in years and as a share of itself, may be a misreading.
_LONE_AGE_GAP, _LONE_AGE_SHARE = 3, 0.25
_YOUNGEST_LONGEVITY = 2  # years; the estimators of M are not defined for less
_GEARS_POOLED = (
    "Fish from {gears} gears are pooled for size, growth and mortality, though gears catch "
    "different sizes. Use {--by} with the gear column to keep them apart."
)
_GEARS_POOLED_BESIDE_MODEL = (
    "Fish from {gears} gears are pooled in PSD, the growth curve and the catch curve, though gears "
    "catch different sizes. The population model keeps them apart."
)


@dataclass(frozen=True)
class PopulationState:
    """What a survey says of one population. A part is None where it could not be estimated.

    Attributes
    ----------
    ledger : the estimates (with the reason for any that is missing), tables and sentences.
    bin_width : of the age-length key, mm.
    weighed, condition : each weighed fish (``length``, ``weight``), and its ``length_mm``, ``wr``.
    weights : the weight-length line for simulations, or in `why_no_weights` the reason for none.
    natural : M for each choice of cm, the one in use first.
    classic : where the classic chain's M, F and their notes went: `ledger` itself, unless advice
        comes from the population model.
    plus_group : the age from which fish were pooled, as in "5+".
    no_fishery : why the species is taken not to be fished; empty if it is.
    """

    ledger: Ledger
    standards: Standards
    bin_width: float
    weighed: pd.DataFrame
    weight_length: Regression | None
    condition: pd.DataFrame | None
    condition_trend: Regression | None
    ages: AgeStructure | None
    growth: Growth | None
    total: TotalMortality | None
    weights: WeightCurve | None
    why_no_weights: str
    natural: Sequence[NaturalDeath]
    maturity: MaturityFit | None
    classic: Ledger
    plus_group: int | None
    no_fishery: str

    def __getitem__(self, metric: str) -> Estimate:
        return self.ledger.estimates.get(metric) or Estimate(metric)


def describe_population(
    population: Population,
    options: EstimationOptions | None = None,
    *,
    draws: int = 0,
    seed: int | np.random.Generator = 1,
    standards: Standards | None = None,
    cm: Sequence[float | str] = (),
    limits: Iterable[float] = (),
    harvested_share: float = 1.0,
    classic: bool = True,
    rule_asked: bool = False,
) -> PopulationState:
    """Estimate all that the population's data allow, and give the reason for the rest.

    Parameters
    ----------
    standards : in place of the species' published ones.
    cm : numbers, "mean" or "lowest".
    limits : legal lengths in mm, at which PSD is also given.
    harvested_share : of the fish that anglers kill, the share that they keep.
    classic : whether advice comes from the classic chain.
    rule_asked : whether the user named a rule, which shows that the species is fished.
    """
    ledger, fish = Ledger(), population.fish
    options = without_plus_group(options or EstimationOptions(), fish)
    inches = population.length_unit == "in"
    standards = standards or species_standards(population.species, options.variant, inches=inches)
    resampler = Resampler.of(population, draws, np.random.default_rng(seed)) if draws else None
    catch = some_of(fish, fish["in_catch"].to_numpy(), "length", "count", "sample")
    longest = float(fish["length"].max())
    bin_width = options.bin_width or _usual_bin_width(longest, inches)
    if flagged(fish, "is_rate").any():
        reason = Note.problem("rates_not_fish", "The table holds rates, not counts of fish.")
        ledger.add(Estimate("n", note=reason))
    else:
        ledger.add(Estimate("n", float(catch["count"].sum()), method="fish caught"))
    ledger.say(*(Note.caution("standard", "{text}", text=text) for text in standards.cautions))

    with ledger.attempt("cpue"):
        catch_rate.enter_catch_rate(ledger, population, catch, standards)
    with suppress(NotEstimableError):
        size_structure.enter_length_frequency(ledger, catch, bin_width)
    with ledger.attempt("psd_q", "psd_p", "psd_m", "psd_t"):
        size_structure.enter_size_structure(ledger, catch, standards, limits)

    weighed = weighed_fish(fish)
    line = fitted = condition = trend = ages = growth = total = weights = None
    with ledger.attempt("wr"):
        condition, trend = enter_condition(ledger, weighed, standards, options)
    with ledger.attempt("lw_intercept", "lw_slope"):
        line, fitted = enter_weight_length(ledger, weighed, resampler)
    with ledger.attempt(*PARAMETERS, *AGE_AT_METRICS, "z", "a"):
        ages = enter_age_structure(ledger, fish, bin_width, resampler)
        with ledger.attempt(*PARAMETERS, *AGE_AT_METRICS):
            from_annuli = options.growth_data == "back-calculated"
            annuli = Annuli.of(population, options) if from_annuli else None
            growth = enter_growth(ledger, fish, ages, options, resampler, annuli)
            enter_ages_at_length(ledger, growth, standards.categories)
        with nullcontext(ledger) if classic else _as_remarks(ledger) as of_catch_curve:
            total = enter_total_mortality(of_catch_curve, ages, options, resampler)

    why_no_weights = ""
    if growth or (not classic and ages and ages.key):
        try:
            weights = weights_for_simulation(ledger, fitted, standards, options, longest)
        except NotEstimableError as reason:
            why_no_weights = reason.note
    maturity = enter_maturity(ledger, fish)

    chain = ledger if classic else Ledger(tables=ledger.tables)
    max_age = _enter_max_age(ledger, chain, fish, ages, options)
    is_fished = rule_asked or bool(cm) or options.exploitation is not None
    no_fishery = "" if is_fished else why_no_fishery(standards, longest)
    natural: list[NaturalDeath] = []
    with chain.attempt("m", "cm", "f", "cf", "u", "v"):
        if no_fishery:
            raise NotEstimableError(no_fishery)
        if total and max_age and not options.max_age:
            _caution_on_survivors(chain, total, max_age)
        natural = enter_natural_mortality(
            chain, cm, max_age, growth, weights, total, options, resampler, harvested_share
        )
        if total is None:
            raise NotEstimableError("Fishing mortality needs total mortality, Z.")
        enter_fishing(chain, total, natural[0], harvested_share)
    _describe_design(ledger, population, resampler, classic)
    return PopulationState(
        ledger=ledger,
        standards=standards,
        bin_width=bin_width,
        weighed=weighed,
        weight_length=line,
        condition=condition,
        condition_trend=trend,
        ages=ages,
        growth=growth,
        total=total,
        weights=weights,
        why_no_weights=why_no_weights,
        natural=natural,
        maturity=maturity,
        classic=chain,
        plus_group=plus_group(fish),
        no_fishery=no_fishery,
    )


@contextmanager
def _as_remarks(ledger: Ledger) -> Iterator[Ledger]:
    """Enter a step that advice does not rest on, so that its cautions are only remarks."""
    aside = Ledger(estimates=ledger.estimates, tables=ledger.tables)
    try:
        yield aside
    finally:
        for note in aside.notes:
            severity = min(note.severity, Severity.REMARK)
            ledger.say(Note(note.code, severity, note.template, note.values))


def _usual_bin_width(longest: float, inches: bool) -> float:
    if longest < _SMALL_SPECIES_MM:
        return 12.7 if inches else 10.0
    return 25.4 if inches else 25.0


def _enter_max_age(
    ledger: Ledger,
    chain: Ledger,
    fish: pd.DataFrame,
    ages: AgeStructure | None,
    options: EstimationOptions,
) -> float | None:
    """Enter longevity; return it where it is enough to predict M from.

    Cautions about the oldest age go in `chain`, since only the classic chain uses it.
    """
    pooled_from = plus_group(fish)
    if pooled_from:
        ledger.say(
            Note.remark(
                "plus_group",
                "Age {age} holds all older fish too, so it is left out of the growth curve, the "
                "catch curve and the year classes.",
                age=pooled_from,
            )
        )
    if options.max_age:
        ledger.add(Estimate("max_age", options.max_age, method="given"))
        older = fish["count"][np.floor(fish["age"]) > options.max_age].sum()
        if older:
            ledger.say(
                Note.caution(
                    "max_age_too_low",
                    "{--max-age} is {given}, but {older:,.0f} fish were aged older. A maximum "
                    "age that is too low raises natural mortality and favours low limits.",
                    given=options.max_age,
                    older=older,
                )
            )
        return options.max_age
    read = np.floor(fish["age"].to_numpy()[fish["count"].to_numpy() > 0])
    read = np.unique(read[np.isfinite(read)])
    if not len(read):
        ledger.add(Estimate("max_age", note=NO_AGES))
        return None
    oldest = float(read[-1])
    if pooled_from and oldest <= fish["age"][flagged(fish, "is_plus")].max():
        why = Note.problem(
            "oldest_in_plus_group",
            "The oldest fish are pooled as age {age:g} and older, so longevity is not known. "
            "Give {--max-age}.",
            age=oldest,
        )
        ledger.add(Estimate("max_age", note=why))
        return None
    ledger.add(Estimate("max_age", oldest, n=ages.aged if ages else np.nan, method="oldest fish"))
    if oldest > (options.upper_age or np.inf) and not pooled_from:
        chain.say(
            Note.caution(
                "oldest_past_upper_age",
                "Fish past {--upper-age} are left out of the fits, but the oldest, {oldest:g}, "
                "still sets longevity and so natural mortality. {--max-age} sets another.",
                oldest=oldest,
            )
        )
    if len(read) > 1 and oldest - read[-2] >= max(_LONE_AGE_GAP, _LONE_AGE_SHARE * oldest):
        chain.say(
            Note.caution(
                "lone_oldest_age",
                "The oldest age, {oldest:g}, is far above the next, {next:g}, and natural "
                "mortality depends on it. Check that reading, or set {--max-age}.",
                oldest=oldest,
                next=read[-2],
            )
        )
    return oldest if oldest >= _YOUNGEST_LONGEVITY else None


def _caution_on_survivors(ledger: Ledger, total: TotalMortality, max_age: float) -> None:
    outliving = np.exp(-total.fit.z * (max_age + 1 - total.fit.ages[0]))
    if outliving > _OUTLIVING_SHARE_TO_CAUTION:
        ledger.say(
            Note.alarm(
                "adults_outlive_max_age",
                "By the catch curve, {share:.0%} of adults outlive the oldest age read, "
                "{oldest:g}. Natural mortality is then too high, and simulated fish end too soon: "
                "give the true longevity as {--max-age}.",
                share=outliving,
                oldest=max_age,
            )
        )


def _describe_design(
    ledger: Ledger, population: Population, resampler: Resampler | None, classic: bool
) -> None:
    fish = population.fish
    gears = {gear for gear in set(np.asarray(fish["gear"])[fish["in_catch"].to_numpy()]) if gear}
    if len(gears) > 1:
        ledger.say(
            Note.caution(
                "gears_pooled",
                _GEARS_POOLED if classic else _GEARS_POOLED_BESIDE_MODEL,
                gears=len(gears),
            )
        )
    if resampler is None:
        ledger.say(
            Note.method(
                "no_draws", "Nothing was resampled: intervals are from each estimate's formula."
            )
        )
        return
    if resampler.draws < _FEW_DRAWS:
        ledger.say(
            Note.alarm(
                "few_draws",
                "With only {draws} draws, intervals are rough. Use 1,000 for a decision.",
                draws=resampler.draws,
            )
        )
    by_sample = resampler.weights is not None
    ledger.say(
        Note.method(
            "resampling",
            "Intervals are 95%. Those of {what} come from {draws:,} joint resamples of the "
            "{units} and of the aged fish within their length bins, with the scatter of uneven "
            "recruitment added to Z.",
            what="growth, mortality and all that follows from them"
            if classic
            else "the growth curve and the catch curve",
            draws=resampler.draws,
            units="samples" if by_sample else "fish",
        )
    )
    if not by_sample:
        ledger.say(
            Note.remark(
                "few_samples",
                "Fewer than five samples are named, so intervals take fish as independent and may "
                "be too narrow.",
            )
        )
