"""What a reader must know of a fit, and its sentences of the methods paragraph."""

from collections.abc import Iterator, Mapping

import numpy as np

from yearclass.assessment.model.fitting import FittedCase
from yearclass.assessment.model.inputs import ModelInputs
from yearclass.assessment.population.state import PopulationState
from yearclass.estimate.natural_mortality import ESTIMATORS
from yearclass.model import priors
from yearclass.model.fit import Fit
from yearclass.model.specification import Parameter
from yearclass.notes import Millimetres, Note
from yearclass.options.commands import AssessOptions
from yearclass.simulate.regulation import Regulation

_MOSTLY = 0.5
_MISFIT_TO_CAUTION = 2.0  # chance alone seldom gives it
# Where the model expects under a tenth of a fish, this many are neither chance nor slips.
_NONE_EXPECTED, _FEWEST_BEYOND, _SHARE_BEYOND = 0.1, 3, 0.005
_DISAGREEMENT = 0.05  # of u: less seldom changes which rule is best
_PROTECTED_SHARE = 0.25  # of the catch curve's fish, from which it is no measure of legal ones


def rule_notes(inputs: ModelInputs, options: AssessOptions) -> Iterator[Note]:
    """Yield what was assumed of the rule under which these fish lived."""
    if options.current is None:
        yield Note.alarm(
            "no_limit_assumed",
            "The rule in force was not given, so this assumes that there is no length limit today. "
            "Fishing mortality and any advice depend on that: give {--current}.",
        )
    if options.since is not None and options.previous is None:
        yield Note.caution(
            "previous_rule_unknown",
            "The rule before {since} was not given, so the model takes the current one to have "
            "held all along. Give {--previous}.",
            since=options.since,
        )
    elif options.since is not None and inputs.model.catches.year.max() < options.since:
        yield Note.caution(
            "survey_before_rule",
            "Every survey is from before the rule of {since}, so today's fishing rate is taken to "
            "be that under the rule before it.",
            since=options.since,
        )


def options_not_used(options: AssessOptions) -> Iterator[Note]:
    """Yield which of the options given shape the usual estimates, but not the advice."""
    given = {
        "catch_curve_ages": options.catch_curve_ages is not None,
        "growth_data": options.growth_data != "individuals",
    }
    if any(given.values()):
        yield Note.caution(
            "classic_options",
            "The advice takes no account of {options}, since the population model fits the lengths "
            "at capture of every age. {--upper-age} does reach it.",
            options=[options.mention(name) for name, is_given in given.items() if is_given],
        )


def fit_cautions(case: FittedCase, prior_shares: Mapping[str, float]) -> Iterator[Note]:
    """Yield how far the answer rests on priors, and how well the model fits."""
    fit = case.posterior.fit
    if Parameter.M in fit.model.held:
        yield Note.caution(
            "cm_taken_as_exact",
            "The cm that you gave is taken as exact: no interval includes its error.",
        )
    else:
        say = Note.caution if prior_shares["m"] > _MOSTLY else Note.remark
        yield say(
            "m_from_priors",
            "Of what is known of natural mortality here, {m:.0%} comes from what is usual for such "
            "fish rather than from these data{and_u}. {tags}, or more years of surveys, "
            "replace it.",
            tags="More tags" if fit.model.known.exploitation else "Tags",
            m=prior_shares["m"],
            and_u=f", and of the fishing rate {prior_shares['u']:.0%}"
            if prior_shares["u"] > 0
            else "",
        )
    yield from _fish_beyond_growth(fit)
    misfit = max(fit.misfit.lengths, fit.misfit.ages)
    if misfit > _MISFIT_TO_CAUTION:
        yield Note.caution(
            "model_misfit",
            "What the model leaves out, such as growth that differs by sex or year, matters more "
            "than chance in these {data}. Every {misfit:.0f} fish were counted as one, which "
            "widens the intervals.",
            data="lengths" if fit.misfit.lengths > fit.misfit.ages else "ages",
            misfit=misfit,
        )


def _fish_beyond_growth(fit: Fit) -> Iterator[Note]:
    catches = fit.model.catches
    counted = (catches.measured * catches.counted).sum(axis=1)
    expected_longer = np.cumsum((counted @ fit.prediction.length_shares)[::-1])[::-1]
    beyond = expected_longer < _NONE_EXPECTED
    fish = catches.measured[:, beyond].sum()
    if fish >= max(_FEWEST_BEYOND, _SHARE_BEYOND * counted.sum()):
        yield Note.caution(
            "fish_beyond_model",
            "{fish:,.0f} fish are over {length}, where the model expects none, so it understates "
            "the very largest fish and what high limits would do for them.",
            fish=fish,
            length=Millimetres(catches.lengths[beyond][0] - catches.width / 2),
        )


def disagreement(inputs: ModelInputs, state: PopulationState) -> Iterator[Note]:
    """Yield why the classic chain gives another exploitation, where it does."""
    if not (state.total and state.natural and state.ages and state.ages.key and inputs.is_fished):
        return
    catch_curve, classic_m = state.total.fit, state.natural[0].m
    classic_f = max(catch_curve.z - classic_m, 0)
    classic_u = float(priors.exploitation_of(inputs.model, classic_m, classic_f))
    if abs(classic_u - state["u"].estimate) < _DISAGREEMENT:
        return
    key = state.ages.key
    in_curve = key.measured * key.proportions[:, np.isin(key.ages, catch_curve.ages)].sum(axis=1)
    length = key.bins + key.bin_width / 2
    is_spared = ~inputs.rule.is_legal(length) | (length < inputs.vulnerable_from)
    spared = in_curve[is_spared].sum() / in_curve.sum()
    z_gap, m_gap = state["z_legal"].estimate - catch_curve.z, classic_m - state["m"].estimate
    if inputs.model.known.exploitation:
        why = Note.remark(
            "classic_takes_u_as_given",
            "it does not weigh the measured exploitation against the lengths and ages",
        )
    elif abs(m_gap) > abs(z_gap):
        why = Note.remark(
            "classic_m_differs",
            "it sets natural mortality at {theirs:.2f}, where the model finds {ours:.2f}",
            theirs=classic_m,
            ours=state["m"].estimate,
        )
    elif z_gap > 0 and spared > _PROTECTED_SHARE:
        why = Note.remark(
            "catch_curve_of_protected_fish",
            "{share:.0%} of the fish in its catch curve are of sizes that anglers do not keep",
            share=spared,
        )
    else:
        why = Note.remark(
            "catch_curve_takes_all_as_death",
            "its catch curve (Z {theirs:.2f}, against the model's {ours:.2f}) cannot allow for "
            "uneven year classes or the gear's choice of sizes",
            theirs=catch_curve.z,
            ours=state["z_legal"].estimate,
        )
    yield Note.finding(
        "methods_disagree",
        "The classic method would put exploitation at {u:.0%}, because {why}.",
        u=classic_u,
        why=why,
    )


def fit_methods(inputs: ModelInputs, options: AssessOptions) -> Iterator[Note]:
    """Yield the sentences that say what was fitted."""
    catches, known = inputs.model.catches, inputs.model.known
    years, rule = len(np.unique(catches.year)), Note.method("rule", "{rule}", rule=inputs.rule)
    if options.previous is not None:
        rule = Note.method(
            "rule_history",
            "{rule} since {since}, and {previous} before",
            rule=inputs.rule,
            since=options.since,
            previous=Regulation.parse(options.previous),
        )
    yield Note.method(
        "model_fit",
        "Fishing and natural mortality come from one age- and length-structured model, fitted to "
        "{measured:,.0f} lengths and to {aged:,.0f} ages within length bins from {years}, with "
        "the rule in force inside it ({rule}; fish were catchable by anglers from {vulnerable}). "
        "It has {curve} growth with a normal spread of L∞ among fish, a natural mortality that "
        "may fall with length, a strength for each year class, a logistic curve with a possible "
        "dome for each gear, and ageing error with a CV of {cv:.0%} ({source}). Lengths were "
        "weighted down for their clustering in samples, and all data for any misfit.",
        measured=(catches.measured * catches.counted).sum(),
        aged=catches.aged.sum(),
        years="one year's survey" if years == 1 else f"{years} years' surveys",
        rule=rule,
        vulnerable=Millimetres(inputs.vulnerable_from),
        curve=known.curve.label,
        cv=known.ageing_cv,
        source="from the readers' agreement" if inputs.has_readers else "assumed",
    )
    uncounted = (catches.measured * ~catches.counted).sum()
    if uncounted:
        yield Note.method(
            "smallest_not_fitted",
            "The smallest {fish:,.0f} fish were left out of its length frequencies: those in each "
            "survey's lowest bins, which crews often measure in part, or smaller than any aged.",
            fish=uncounted,
        )
    yield Note.method(
        "model_priors",
        "{m} F had a half-normal prior (SD {sd:.2g}), mixed with {light:.0%} of a narrower one.",
        m=_m_method(inputs, options),
        sd=priors.f_sd(inputs.model),
        light=priors.LIGHTLY_FISHED,
    )
    if options.draws:
        yield Note.method(
            "model_draws",
            "The model's intervals, and those of the regulations, come from {draws:,} draws from "
            "its approximate posterior.",
            draws=options.draws,
        )
    if known.exploitation:
        yield Note.method(
            "exploitation_given",
            "An exploitation of {u:.3g} (SE {se:.2g}) was fitted as data.",
            u=known.exploitation[0],
            se=known.exploitation[1],
        )


def _m_method(inputs: ModelInputs, options: AssessOptions) -> Note:
    known = inputs.model.known
    if options.cm and not isinstance(options.cm[0], str) and not options.cm_doubt:
        return Note.method(
            "cm_given", "Natural mortality was held at cm {cm:.3g}.", cm=options.cm[0]
        )
    if options.cm:
        return Note.method(
            "m_prior_chosen",
            "M had a lognormal prior (SD {sd}) about the cm chosen ({choice}).",
            sd=priors.M_LOG_SD,
            choice=options.cm[0],
        )
    at_hand = (True, known.weight_line, known.temperature)
    used = [name for name, needed in zip(priors.FROM_GROWTH, at_hand, strict=True) if needed]
    used += [priors.FROM_LONGEVITY] if known.longevity else []
    return Note.method(
        "m_prior",
        "M had a lognormal prior (SD {sd}) about the predictions of {estimators}.",
        sd=priors.m_log_sd(inputs.model),
        estimators="; ".join(ESTIMATORS[name] for name in used),
    )
