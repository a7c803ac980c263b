"""A survey's whole brief, and the table that leads it where there are several populations."""

import math
from collections.abc import Sequence
from functools import partial

from yearclass.assessment.one_population import PopulationResult
from yearclass.assessment.regulations.recommendation import (
    Goal,
    GoalAdvice,
    Ground,
    Recommendation,
    Verdict,
)
from yearclass.assessment.regulations.wording import about
from yearclass.notes import listed
from yearclass.report.brief.population import AIMS, Context, population_brief
from yearclass.report.brief.rules import OUTCOMES, effect_in_words
from yearclass.report.brief.state import peers_of
from yearclass.report.brief.voice import BriefDisplay
from yearclass.report.comparisons.attention import advice_in_brief, rule_in_force
from yearclass.report.output.brief_blocks import Brief, BriefPart, Grid
from yearclass.report.output.display import MISSING, Display

_HOW_SURE = {
    Ground.GAIN: "A gain: {chance} sure",
    Ground.SPAWNING: "Too few spawners now: {chance} sure",
    Ground.NO_GAIN: "No rule is clearly better: {chance} sure",
    Ground.UNSURE_GAIN: "A close call",
    Ground.IDLE_GAIN: "A gain only if anglers take enough fish",
    Ground.RISKY_GAIN: "A gain would put spawning at risk",
    Ground.COSTLY_GAIN: "A gain would cost too much harvest",
    Ground.NO_SAFE_RULE: "No rule compared is safe for spawning",
    Ground.UNSURE_DANGER: "Spawning may be at risk; a safer rule has a cost",
    Ground.FISHING_UNSEEN: "Harvest too unsure",
    Ground.WHAT_IF_RATE: "Harvest not measured",
    Ground.NO_DRAWS: "Only a trial run",
    Ground.ONE_RULE: "No other rule compared",
    Ground.NO_COMPARISON: "Data do not suffice",
}
_MOST_NAMED = 3
_TALLIES = {
    Verdict.CHANGE: "Change the rule for {}.",
    Verdict.KEEP: "Keep today's rule for {}.",
    Verdict.UNSUPPORTED: "The data cannot say for {}.",
}


def survey_brief(
    title: str,
    results: Sequence[PopulationResult],
    source: str,
    warnings: Sequence[str],
    display: Display,
) -> Brief:
    """Return the brief on a survey. `source` says where its data came from."""
    context = Context(
        BriefDisplay(display.units, display.name_option), source, warnings, peers_of(results)
    )
    parts = [partial(population_brief, result, context) for result in results]
    return Brief(parts, partial(_overview, title, results, context) if len(parts) > 1 else None)


def how_sure(advice: GoalAdvice, recommendation: Recommendation) -> str:
    """Return the ground of a verdict with its chance, and any risk in the rule advised."""
    is_advised = advice.verdict is not Verdict.UNSUPPORTED
    ground = _HOW_SURE[advice.ground].format(chance=about(advice.chance) if is_advised else "")
    risk = recommendation.risk_to_watch(advice)
    return (
        f"{ground}. Under this rule, {about(risk)} chance of too few spawners" if risk else ground
    )


def _overview(title: str, results: Sequence[PopulationResult], context: Context) -> BriefPart:
    display = context.display
    advised = [result.recommendation.leading for result in results]
    goals = {advice.goal for advice in advised}
    one_species = len({result.species for result in results}) == 1
    names = [result.group if one_species else result.name for result in results]
    order = sorted(range(len(results)), key=lambda at: list(Verdict).index(advised[at].verdict))
    large = {
        at: display.length(results[at].recommendation.large or math.nan)
        for at in order
        if advised[at].verdict is Verdict.CHANGE
    }
    lengths_differ = len(set(large.values())) > 1
    rows = []
    for position in order:
        result, advice = results[position], advised[position]
        name = names[position]
        effects = ["as now" if advice.verdict is Verdict.KEEP else MISSING] * len(Goal)
        if advice.verdict is Verdict.CHANGE and advice.rival:
            effects = [effect_in_words(advice.rival, goal) for goal in Goal]
            effects[-1] += f" ({large[position]} and up)" if lengths_differ else ""
        rows.append(
            [
                name if len(goals) == 1 else f"{name} (for {AIMS[advice.goal]})",
                rule_in_force(result, display) or "Not given",
                advice_in_brief(result, display),
                how_sure(advice, result.recommendation),
                *effects,
            ]
        )
    tally = []
    for verdict, words in _TALLIES.items():
        own = [names[at] for at in order if advised[at].verdict is verdict]
        if own:
            some = listed(own) if len(own) <= _MOST_NAMED else f"{len(own):,} populations"
            tally.append(words.format(some))
    note = f"The goal is {AIMS[advised[0].goal]}, " if len(goals) == 1 else "Each has its goal, "
    note += "but leaving enough fish to spawn comes first."
    headings = ["Population", "Rule today", "Advice", "Why, and how sure"]
    widths = [1.8, 1.6, 1.8, 2.4]
    if large:
        headings, widths = [*headings, *OUTCOMES.values()], [*widths, 1.35, 1.35, 1.25]
        note += " The last three columns are what a change would bring in the long run."
    if large and not lengths_differ:
        note += f" Large fish are those that reach {large[order[0]]}."
    if any(r.comparison and r.recommendation.assumption for r in results):
        note += " Where today's rule was not given, the advice rests on a guess at it."
    note += " Each population's own brief gives the ranges, and what could make the advice wrong."
    table = Grid(headings, [row[: len(headings)] for row in rows], widths, note, links=order)
    subtitle = f"A brief on the harvest rules. {context.source}"
    return BriefPart(title, subtitle, " ".join(tally), [table])
