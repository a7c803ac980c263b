"""A verdict in the words of someone who tells a commission: no options, symbols or jargon."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from yearclass.assessment.regulations.choice import (
    GAIN_THAT_MATTERS,
    UNSAFE_RISK,
)
from yearclass.assessment.regulations.recommendation import (
    SAFE_RISK,
    Goal,
    Ground,
    RuleOutlook,
    Transition,
    Verdict,
)
from yearclass.assessment.regulations.wording import about, likely_range, more_or_less, named
from yearclass.notes import Millimetres, Note
from yearclass.simulate.regulation import Regulation

AIMS = {
    Goal.YIELD: "For the most weight harvested",
    Goal.HARVEST: "For the most fish harvested",
    Goal.LARGE_FISH: "For the most large fish",
}
_ACTIONS = {
    Verdict.CHANGE: "change from {today} to {rival}",
    Verdict.KEEP: "keep {today}",
    Verdict.UNSUPPORTED: "these data cannot say which rule to have",
}
_OUTCOMES = {
    Goal.YIELD: "weight harvested",
    Goal.HARVEST: "fish harvested",
    Goal.LARGE_FISH: "fish reaching {large}",
}
_AMOUNTS = {
    Goal.YIELD: "weight harvested",
    Goal.HARVEST: "number of fish harvested",
    Goal.LARGE_FISH: "number of large fish",
}
_AS_A_GUIDE = " As a guide only, {rival} would give {gain}"
_REASONS = {
    Ground.GAIN: "Expect {gain}{range}. The chance of a gain is {chance}.",
    Ground.SPAWNING: "The chance that {today} leaves too few spawners is {chance}, which could "
    "mean fewer young fish. With the change, expect {gain}{range}.",
    Ground.NO_GAIN: "No other rule compared is expected to raise the {aim} by {matters:.0%} or "
    "more; the nearest, {rival}, would give {gain}{range}. The chance that none would safely "
    "gain that much is {chance}.",
    Ground.UNSURE_GAIN: "It is a close call: {rival} might give {gain}{range}, but that is too "
    "unsure to change for.",
    Ground.IDLE_GAIN: "There would probably be {gain} under {rival}{range}, but anglers may take "
    "too few fish for that to be worth a change.",
    Ground.RISKY_GAIN: "There would be {gain} under {rival}, but the chance that it leaves too "
    "few spawners is {risk}.",
    Ground.COSTLY_GAIN: "There would be {gain} under {rival}, but at too high a cost: {harvests}.",
    Ground.NO_SAFE_RULE: "Every rule compared, {today} too, probably leaves too few spawners.",
    Ground.UNSURE_DANGER: "The chance that {today} leaves too few spawners is {risk_today}. "
    "A safer rule, {rival}, would mean {gain}{range}: that cost must be weighed against that risk.",
    Ground.FISHING_UNSEEN: "They cannot tell whether anglers kill enough fish for any rule to "
    "matter." + _AS_A_GUIDE + " if they do.",
    Ground.WHAT_IF_RATE: "The rules were compared at a supposed amount of fishing, not a measured "
    "one." + _AS_A_GUIDE + " at that amount.",
    Ground.NO_DRAWS: "Too little uncertainty was carried through to say how sure a gain is."
    + _AS_A_GUIDE
    + ".",
    Ground.ONE_RULE: "There was no other rule to compare with {today}.",
}
_ALREADY_PROTECTED = (
    "Fish count as large from {large}, and {today} already protects them until then. No length "
    "limit can add to them, unless crowding slows their growth."
)
_MEASURE_FISHING = (
    "A tagging study or a creel survey, to measure the share of fish that anglers take, would "
    "settle it."
)
_TO_SETTLE = {
    Ground.UNSURE_GAIN: "A tagging study of the share of fish that anglers take, or more years of "
    "surveys, would help to settle it.",
    Ground.IDLE_GAIN: _MEASURE_FISHING,
    Ground.NO_SAFE_RULE: "Compare stricter rules, and check the length at which these fish mature.",
    Ground.UNSURE_DANGER: _MEASURE_FISHING,
    Ground.FISHING_UNSEEN: _MEASURE_FISHING,
    Ground.WHAT_IF_RATE: _MEASURE_FISHING,
    Ground.NO_DRAWS: "Running it again with the uncertainty of the estimates would settle it.",
    Ground.ONE_RULE: "Naming other rules to compare would settle it.",
    Ground.NO_COMPARISON: "To settle it, survey the water with the lengths of all fish caught, and "
    "the weights and ages of about ten fish in every length group, the largest included.",
}


def headline(goal: Goal, verdict: Verdict, proviso: str = "", **rules: Note) -> Note:
    """Return what to do, given the names of ``today`` and the ``rival`` where it needs them."""
    template = f"{AIMS[goal]}{proviso}, {_ACTIONS[verdict]}."
    return Note.finding(f"verdict_{verdict}", template, **rules)


def to_settle(ground: Ground) -> Note | None:
    """Return what would settle a verdict; None where it is settled."""
    return Note.finding("to_settle", _TO_SETTLE[ground]) if ground in _TO_SETTLE else None


def assumed_rule(baseline: Regulation) -> Note:
    """Return the warning that the rule in force was not given."""
    if baseline == Regulation("none"):
        template = "This advice assumes no limit today, and may be wrong if there is one."
    else:
        template = "The rule in force was not given, so the others are set against {rule}."
    return Note.caution("rule_assumed", template, rule=named(baseline))


@dataclass(frozen=True)
class Words:
    """The sentences on one goal.

    Attributes
    ----------
    large : the length in mm from which a fish is large.
    """

    goal: Goal
    today: RuleOutlook
    rival: RuleOutlook
    large: float

    def headline(self, verdict: Verdict, ground: Ground) -> Note:
        """Return what to do."""
        proviso = " that spawning allows" if ground is Ground.SPAWNING else ""
        return headline(self.goal, verdict, proviso, **self._names)

    def why(self, ground: Ground, chance: float) -> Note:
        """Return the reason for the verdict."""
        effect, template = self.rival.effects[self.goal], _REASONS[ground]
        if _AS_A_GUIDE in template and not effect.ratio >= GAIN_THAT_MATTERS:
            template = template.partition(_AS_A_GUIDE)[0]
        rule = self.today.regulation
        is_protected = rule.kind == "min" and self.large <= rule.limits[0] and effect.ratio < 1.01
        if ground is Ground.NO_GAIN and self.goal is Goal.LARGE_FISH and is_protected:
            template = _ALREADY_PROTECTED
        return Note.finding(
            f"why_{ground}",
            template,
            gain=self._effect(self.goal),
            range=likely_range(effect.lower, effect.upper, _less(self.goal)),
            harvests=[self._effect(Goal.HARVEST), self._effect(Goal.YIELD)],
            chance=_chance(chance),
            risk=_chance(self.rival.spawning_risk),
            risk_today=_chance(self.today.spawning_risk),
            large=Millimetres(self.large),
            aim=_AMOUNTS[self.goal],
            matters=GAIN_THAT_MATTERS - 1,
            **self._names,
        )

    def costs(self, transition: Transition) -> Note:
        """Return what the change does to the other two goals, and to the first year's harvest."""
        others = [self._effect(goal) for goal in Goal if goal is not self.goal]
        template = "In the long run the change also means {others}."
        if transition.first_year_harvest < 1 / GAIN_THAT_MATTERS:
            template += " In the first year, anglers would keep {dip} fish."
        dip = more_or_less(transition.first_year_harvest, "fewer")
        return Note.finding("costs", template, others=others, dip=dip)

    def spawning(self, is_change: bool) -> Note:
        """Return how safe the advised rule is for spawning."""
        rule = self.rival if is_change else self.today
        if math.isnan(rule.spawning_risk):
            template = "Whether {rule} leaves enough spawners is not known."
        elif rule.spawning_risk <= SAFE_RISK:
            template = "Under {rule} the chance of too few spawners is low, {risk}."
        elif rule.spawning_risk < UNSAFE_RISK:
            template = "Watch spawning under {rule}: the chance of too few spawners is {risk}."
        else:
            template = "Spawning is at risk under {rule}: the chance of too few spawners is {risk}."
        name = self._names["rival" if is_change else "today"]
        return Note.finding("spawning", template, rule=name, risk=_chance(rule.spawning_risk))

    def timing(self, transition: Transition, goal: Goal) -> Note:
        """Return how long the gain for a goal takes."""
        template = "Half of the gain in {outcome} should be there by year {years}"
        if transition.years_to_show == 1:
            template = "The gain in {outcome} should show in the first year"
        return Note.finding(
            "timing",
            template + ".",
            outcome=self._outcome(goal),
            years=transition.years_to_show,
        )

    def detection(self, transition: Transition) -> Note:
        """Return whether a survey would see the change."""
        chance = transition.chance_to_detect
        template = "If the rule works, the chance that a follow-up survey detects it is {chance}."
        if chance < 0.5:
            template = "Even if the rule works, a follow-up survey may well miss it: the chance "
            template += "of detecting it is only {chance}."
        return Note.finding(
            "detection",
            template + " That is for a survey of {fish:,} catchable-sized fish.",
            fish=transition.survey_fish,
            chance=_chance(chance),
        )

    def density(
        self, advised: Regulation, crowded: Sequence[Regulation | None], effects: Sequence[float]
    ) -> Note:
        """Return whether crowding would alter the advice.

        `crowded` is the rule advised, if any, under a moderate and a strong effect, in mm.
        """
        moderate, strong = (Millimetres(mm) for mm in effects)
        altered = [index for index, rule in enumerate(crowded) if rule != advised]
        if not altered:
            return Note.finding(
                "density_no_matter",
                "The advice holds even if crowding badly stunts growth, so that twice the weight "
                "of fish in the water leaves old fish {strong} shorter.",
                strong=strong,
            )
        first, instead = altered[0], crowded[altered[0]]
        template = "If crowding {how} stunts growth, the advice would be "
        template += "{rule}." if instead else "in doubt."
        return Note.finding(
            "density_matters",
            template,
            how=("even mildly", "badly")[first],
            fall=(moderate, strong)[first],
            rule=named(instead or advised),
        )

    @property
    def _names(self) -> dict[str, Note]:
        return {"today": named(self.today.regulation), "rival": named(self.rival.regulation)}

    def _outcome(self, goal: Goal) -> Note:
        return Note.remark("outcome", _OUTCOMES[goal], large=Millimetres(self.large))

    def _effect(self, goal: Goal) -> Note:
        ratio = self.rival.effects[goal].ratio
        if math.isinf(ratio):
            template = "some {outcome} where now there is none"
        elif ratio == 0:
            template = "no {outcome}"
        elif abs(ratio - 1) < 0.01:
            template = "no real change in {outcome}"
        else:
            template = "{size} {outcome}"
        size = more_or_less(ratio, _less(goal))
        return Note.remark("effect", template, size=size, outcome=self._outcome(goal))


def _less(goal: Goal) -> str:
    return "less" if goal is Goal.YIELD else "fewer"


def _chance(chance: float) -> str:
    return about(chance) if math.isfinite(chance) else "not known"
