"""What a reader must know before acting on a catch-and-release study."""

from collections.abc import Iterator

import numpy as np

from yearclass.assessment.catch_and_release.analysis import CatchAndReleaseAnalysis
from yearclass.assessment.catch_and_release.evidence import GrowthEvidence, TagEvidence
from yearclass.assessment.catch_and_release.tables import Source, inputs_in_use
from yearclass.notes import Millimetres, Note, Severity, listed

_CHIEF_INPUTS = {
    "captures": "how often fish are caught",
    "tournament_share": "the tournament share",
    "weigh_in_mortality": "weigh-in mortality",
    "m": "natural mortality",
    "linf": "growth",
    "linf_sd": "the spread of growth",
}
_FEWEST_ANNULI_TO_COMPARE = 20  # the mean of fewer may be a tenth off by chance
_LARGEST_DEPARTURE = 0.1  # a tenth in length is a third in weight
_FARTHEST_LINF = 1.5  # times the longest fish; past it, the prior sets Linf
_LARGEST_SCALING_GAP = 0.05  # in mean vulnerability; less hardly moves a result


def convergence_warning(analysis: CatchAndReleaseAnalysis) -> Note | None:
    """Return the sentence that must come first where the growth fit has not converged."""
    if analysis.growth is None or analysis.growth.fit.convergence.converged:
        return None
    convergence = analysis.growth.fit.convergence
    if_diverged = "; if draws still diverge, check the radii, add older fish or type the growth"
    return Note.alarm(
        "growth_not_converged",
        "NOT CONVERGED: do not rely on these results. In the growth fit, {problems}. "
        "Run it again with {--iterations:{iterations}}{more}.",
        problems=convergence.problems,
        iterations=max(4 * analysis.options.iterations, 1000),
        more=if_diverged if convergence.divergences else "",
    )


def cautions(analysis: CatchAndReleaseAnalysis) -> Iterator[Note]:
    """Yield every other caution."""
    yield from _assumed(analysis)
    sources = []
    if analysis.growth:
        sources.append("fitted growth")
        yield from _extrapolations(analysis.growth, analysis)
        yield from _departure_from_survey(analysis.growth, analysis)
        yield from _fit_cautions(analysis.growth)
    if analysis.tags:
        sources.append("tag returns")
        yield from _tag_cautions(analysis.tags)
    if analysis.out_of_reach:
        yield Note.caution(
            "length_out_of_reach",
            "Even unfished, almost no fish reaches {lengths:or}, so it is left out.",
            lengths=[Millimetres(length) for length in analysis.out_of_reach],
        )
    if sources:
        yield Note.caution(
            "intervals_are_partial",
            "The 95% intervals cover only the uncertainty in the {sources}. Everything else is "
            "taken as exact; the sweep shows how much M and the reproductive rate matter.",
            sources=sources,
        )


def _assumed(analysis: CatchAndReleaseAnalysis) -> Iterator[Note]:
    inputs = inputs_in_use(analysis)
    assumed = [name for name, _, _, source in inputs if source in (Source.PULLEN, Source.CHOSEN)]
    if len(assumed) == len(inputs):
        yield Note.caution(
            "all_inputs_assumed",
            "This is not your fishery: every input is a default, taken from or chosen to match "
            "Pullen's (2024) study of Largemouth Bass. Replace them with your own.",
        )
    elif assumed:
        chief = [words for name, words in _CHIEF_INPUTS.items() if name in assumed]
        species = [analysis.growth.species] if analysis.growth else list(analysis.options.species)
        others = [name for name in species if name and name.casefold() != "largemouth bass"]
        yield Note.caution(
            "inputs_assumed",
            "{assumed} of the {inputs} inputs are not from your fishery, but assumed from Pullen's "
            "(2024) Largemouth Bass{yours}{including}. The report lists them all under Inputs and "
            "assumptions.",
            assumed=len(assumed),
            inputs=len(inputs),
            yours=f" (yours are {listed(others)})" if others else "",
            including=f", including {listed(chief)}" if chief else "",
        )


def _extrapolations(growth: GrowthEvidence, analysis: CatchAndReleaseAnalysis) -> Iterator[Note]:
    longest, oldest = growth.fit.annuli["length_mm"].max(), growth.fit.annuli["age"].max()
    linf, max_age = float(growth.fit.median_curve.linf), analysis.options.max_age
    if linf > _FARTHEST_LINF * longest:
        yield Note.caution(
            "no_asymptote",
            "The fish show no asymptote: Linf is {linf}, and the longest at any annulus {longest}. "
            "The curves describe the ages seen, but do not quote Linf or K alone.",
            linf=Millimetres(linf),
            longest=Millimetres(longest),
        )
    beyond = [Millimetres(length) for length in analysis.count_at if length > longest]
    if beyond:
        yield Note.caution(
            "lengths_extrapolated",
            "No fish in the survey had reached {lengths:or} at an annulus, so those results are "
            "an extrapolation. Choose other lengths with {--count-at}.",
            lengths=beyond,
        )
    if max_age > oldest:
        yield Note.caution(
            "ages_extrapolated",
            "The oldest annulus is age {oldest}, so growth from there to age {max_age} "
            "({--max-age}) is an extrapolation.",
            oldest=oldest,
            max_age=max_age,
        )
    elif max_age < oldest:
        yield Note.caution(
            "model_ends_early",
            "The survey has fish of age {oldest}, but the model ends at age {max_age}. "
            "Raise {--max-age}.",
            oldest=oldest,
            max_age=max_age,
        )


def _departure_from_survey(
    growth: GrowthEvidence, analysis: CatchAndReleaseAnalysis
) -> Iterator[Note]:
    """Warn where the modelled stock is much longer or shorter than the fish sampled."""
    fit = growth.fit
    is_reference = (fit.fish["gear"] == fit.gears[0]).to_numpy()[fit.annuli["fish"]]
    at_age = fit.annuli[is_reference].groupby("age")["length_mm"]
    sampled = at_age.mean()[at_age.size() >= _FEWEST_ANNULI_TO_COMPARE]
    modelled = analysis.length_at_age.set_index("age")["fished_mm"]
    gap = (modelled / sampled - 1).abs().dropna()
    if (gap > _LARGEST_DEPARTURE).any():
        age = gap.idxmax()
        yield Note.caution(
            "model_unlike_survey",
            "At age {age} the model's fish average {modelled}, but those sampled averaged "
            "{sampled}. The survey's old fish did not grow like its young ones (through selective "
            "mortality or gear, or a change in growth), so treat the results for large fish with "
            "care.",
            age=age,
            modelled=Millimetres(modelled[age]),
            sampled=Millimetres(sampled[age]),
        )


def _fit_cautions(growth: GrowthEvidence) -> Iterator[Note]:
    convergence = growth.fit.convergence
    if convergence.converged and convergence.divergences:
        yield Note.caution(
            "draws_diverged",
            "{diverged} of {draws:,} draws diverged: few, but the tails of the growth intervals "
            "may be a little off.",
            diverged=convergence.divergences,
            draws=convergence.draws,
        )
    if growth.notes:
        yield Note.caution(
            "see_individual_growth", "Some fish were left out or look wrong: see Individual growth."
        )


def _tag_cautions(evidence: TagEvidence) -> Iterator[Note]:
    yield from (note for note in evidence.tags.notes if note.severity >= Severity.CAUTION)
    bins = evidence.vulnerability.bins
    in_use, levelled = (
        np.average(curve.bins["vulnerability"], weights=bins["n_tagged"])
        for curve in (evidence.vulnerability, evidence.with_plateau)
    )
    if levelled - in_use >= _LARGEST_SCALING_GAP:
        top = bins.loc[bins["return_rate"].idxmax()]
        yield Note.caution(
            "scaled_to_one_bin",
            "Vulnerability is scaled to one bin ({returned:.0f} returns of {tagged:.0f} tags, from "
            "{length}) that may be high by chance, which would understate the effect of fishing. "
            "Compare with {--plateau}, under which the tagged fish average {levelled:.2f} and not "
            "{in_use:.2f}.",
            returned=top["n_returned"],
            tagged=top["n_tagged"],
            length=Millimetres(top["from_mm"]),
            levelled=levelled,
            in_use=in_use,
        )
