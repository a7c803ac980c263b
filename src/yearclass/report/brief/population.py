"""One population's brief: two pages at most."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from yearclass.assessment.one_population import PopulationResult
from yearclass.assessment.regulations.choice import GAIN_THAT_MATTERS
from yearclass.assessment.regulations.recommendation import (
    SAFE_RISK,
    Goal,
    GoalAdvice,
    Ground,
    Recommendation,
    Verdict,
)
from yearclass.assessment.regulations.search import least_spr
from yearclass.assessment.regulations.wording import named
from yearclass.notes import Note
from yearclass.report.brief.doubts import doubts, why_and_remedy
from yearclass.report.brief.rules import rule_blocks
from yearclass.report.brief.state import Peers, state_table
from yearclass.report.output.brief_blocks import BriefBlock, BriefPart, Bullets, Heading, Paragraph
from yearclass.report.output.display import Display

_LOOKS_THE_SAME = 0.02  # two gains this close read as a tie in the table
AIMS = {
    Goal.YIELD: "the most weight harvested",
    Goal.HARVEST: "the most fish harvested",
    Goal.LARGE_FISH: "the most large fish",
}


@dataclass(frozen=True)
class Context:
    """What the briefs of one survey share.

    Attributes
    ----------
    source : says where the data came from, and if they are simulated.
    warnings : those about the survey's files.
    """

    display: Display
    source: str
    warnings: Sequence[str]
    peers: Peers


def population_brief(result: PopulationResult, context: Context) -> BriefPart:
    """Return the advice, the population's state, the rules, and what could make it wrong."""
    display, recommendation = context.display, result.recommendation
    is_advised = recommendation.leading.verdict is not Verdict.UNSUPPORTED
    blocks: list[BriefBlock] = [
        Paragraph(" ".join(display.say(note) for note in notes if note), label)
        for label, notes in _answers(result)
        if any(notes)
    ]
    state = state_table(result, context.peers, display)
    if state:
        blocks += [Heading("The population today"), state]
    if is_advised or recommendation.leading.ground is Ground.UNSURE_DANGER:
        threshold = least_spr(result.options) or result.options.spr_threshold
        blocks += [Heading("What each rule would do")]
        blocks += rule_blocks(recommendation, threshold, display)
    wrong = [display.say(doubt) for doubt in doubts(result, context.warnings)]
    if wrong and result.comparison:
        blocks += [Heading("What is most likely to make this wrong"), Bullets(wrong)]
    caught = result.state["n"]
    basis = f"a survey of {caught.estimate:,.0f} fish" if caught.known else "a table of catch rates"
    fish = f"A brief on the harvest rule, from {basis}."
    subtitle = f"{fish} {context.source} The full report has the methods and every caution."
    return BriefPart(result.name, subtitle, display.say(_verdict(recommendation)), blocks)


def _verdict(recommendation: Recommendation) -> str:
    advice = recommendation.leading
    if advice.verdict is Verdict.UNSUPPORTED:
        return "These data cannot say which rule to have."
    if advice.ground is Ground.SPAWNING and advice.regulation:
        return Note.finding(
            "brief_protect_spawning",
            "To protect spawning, change from {today} to {rule}.",
            today=named(recommendation.rules[0].regulation),
            rule=named(advice.regulation),
        )
    return advice.headline


def _answers(result: PopulationResult) -> Iterator[tuple[str, Sequence[str | None]]]:
    """Yield what a commission will ask, each with the sentences that answer it."""
    recommendation = result.recommendation
    advice = recommendation.leading
    why, remedy = why_and_remedy(result)
    if advice.verdict is Verdict.UNSUPPORTED:
        yield "Why.", [why]
    yield "Check first.", [recommendation.assumption if result.comparison else None]
    if advice.verdict is not Verdict.UNSUPPORTED:
        yield "Why, and how sure.", [why, advice.spawning, _why_this_rule(recommendation)]
        if advice.density and advice.density.code == "density_matters":
            yield "What would alter the advice.", [advice.density]
        if advice.costs:
            yield "What it costs, and what else it brings.", [advice.costs]
        else:
            yield "What it costs.", ["Nothing changes for anglers."]
        yield "When it would show.", [advice.timing, advice.detection]
        yield "With another goal.", _other_goals(recommendation)
    yield "Next step.", [remedy]


def _why_this_rule(recommendation: Recommendation) -> str:
    """Say what the table leaves a reader asking: why not a rule that looks as good."""
    advice = recommendation.leading
    if advice.verdict is not Verdict.CHANGE or advice.rival is None:
        return ""
    chosen = advice.rival
    safe = [rule for rule in recommendation.rules[1:] if rule.spawning_risk <= SAFE_RISK]
    others = [rule for rule in safe if rule.regulation != chosen.regulation]
    if advice.ground is Ground.SPAWNING and safe and not others:
        return "It is the only rule compared that protects spawning enough."
    said = []
    gain = chosen.effects[advice.goal].ratio
    gains = [rule.effects[advice.goal].ratio for rule in others]
    if any(math.isclose(other, gain, rel_tol=_LOOKS_THE_SAME) for other in gains):
        said.append("Other rules gain about as much, but are less simple or cost more harvest.")
    if advice.ground is Ground.GAIN and recommendation.rules[0].spawning_risk <= SAFE_RISK:
        said.append("The change is a choice, not a need: today's rule also protects spawning.")
    return " ".join(said)


def _is_held_back(advice: GoalAdvice, recommendation: Recommendation) -> bool:
    """Whether a rule that is unsafe for spawning would serve a goal better than the one advised."""
    ratios = {rule.regulation: rule.effects[advice.goal].ratio for rule in recommendation.rules}
    if advice.regulation is None:
        return False
    worth_having = GAIN_THAT_MATTERS * ratios[advice.regulation]
    return any(
        rule.spawning_risk > SAFE_RISK and ratios[rule.regulation] >= worth_having
        for rule in recommendation.rules
    )


def _other_goals(recommendation: Recommendation) -> list[str]:
    leading, *others = recommendation.by_goal.values()
    alike = [advice for advice in others if advice.regulation == leading.regulation]
    said: list[str] = []
    if alike:
        aims = " or ".join(AIMS[advice.goal] for advice in alike)
        said.append(f"The advice is the same if the goal is {aims}.")
        if any(_is_held_back(advice, recommendation) for advice in alike):
            said.append("Some rules would give more, but they put spawning at risk.")
    for advice in others:
        if advice not in alike:
            said.append(advice.headline)
            if advice.spawning and recommendation.risk_to_watch(advice):
                said.append(advice.spawning)
    return list(dict.fromkeys(said))
