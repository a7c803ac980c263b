"""From compared rules to a verdict for each goal."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from yearclass.arrays import Floats
from yearclass.assessment.regulations import verdict_words
from yearclass.assessment.regulations.choice import GAIN_THAT_MATTERS, Choice, Evidence
from yearclass.assessment.regulations.decision import lightly_fished
from yearclass.assessment.regulations.ensemble import Ensemble
from yearclass.assessment.regulations.recommendation import (
    Effect,
    Goal,
    GoalAdvice,
    Ground,
    Recommendation,
    RuleOutlook,
    Verdict,
    goals_led_by,
)
from yearclass.assessment.regulations.search import least_spr
from yearclass.assessment.regulations.transition import Transitions
from yearclass.assessment.regulations.wording import FIRMEST_CHANCE
from yearclass.assessment.stock import Stock
from yearclass.estimate.stats.intervals import percentile_interval
from yearclass.notes import Note
from yearclass.simulate.crowding import crowding_factors
from yearclass.simulate.outcomes import Fished
from yearclass.simulate.regulation import Regulation

# The classic chain is biased under a length limit, and its intervals do not allow for that.
_FIRMEST_CLASSIC_CHANCE = 0.9
_FEWEST_DRAWS = 40  # with fewer, one draw decides each end of a 95% interval
_ZERO_IN_THE_INTERVAL = 0.025  # share of draws with no fishing
DENSITY_EFFECTS = (33.0, 100.0)
"""In mm: about the mean where Lorenzen and Enberg (2002) found an effect, and a strong one."""
_CHANGES = (Ground.GAIN, Ground.SPAWNING)
_KEEPS = (
    Ground.NO_GAIN,
    Ground.UNSURE_GAIN,
    Ground.IDLE_GAIN,
    Ground.RISKY_GAIN,
    Ground.COSTLY_GAIN,
)


def unsupported(reason: str, goal: str | None = None) -> Recommendation:
    """Return the recommendation for a population whose rules could not be compared."""
    ground, verdict = Ground.NO_COMPARISON, Verdict.UNSUPPORTED
    why = Note.finding(f"why_{ground}", "Regulations cannot be compared. {reason}", reason=reason)
    # A reason that names an option has its own remedy, and another survey is not it.
    has_remedy = isinstance(reason, Note) and reason.options
    settle = None if has_remedy else verdict_words.to_settle(ground)
    by_goal = {
        one: GoalAdvice(
            one, verdict, ground, verdict_words.headline(one, verdict), why, to_settle=settle
        )
        for one in goals_led_by(goal)
    }
    return Recommendation(by_goal)


def recommend(
    stock: Stock,
    ensemble: Ensemble,
    searched: Sequence[Regulation],
    survey_fish: int,
) -> Recommendation:
    """Return a verdict for each goal.

    Parameters
    ----------
    searched : further rules to weigh, beside those compared.
    survey_fish : stock-length fish in a survey that looks for the change.
    """
    setting, options = ensemble.setting, ensemble.options
    rules = list(dict.fromkeys([setting.baseline, *setting.rules, *searched]))
    columns = [
        _weighed(lightly_fished(ensemble, ensemble.cohort(rule)), setting.large) for rule in rules
    ]
    # Each rule's draws lie together in memory, which makes shares of them several times quicker.
    outcomes = np.concatenate(columns, axis=2).transpose(0, 2, 1).copy().transpose(0, 2, 1)
    adviser = _Adviser(stock, ensemble, tuple(rules), outcomes, survey_fish)
    by_goal = {goal: adviser.advise(goal) for goal in goals_led_by(options.goal)}
    assumption = None if options.current else verdict_words.assumed_rule(setting.baseline)
    return Recommendation(by_goal, adviser.outlooks, setting.large, assumption)


def _weighed(fished: Fished, large: float) -> Floats:
    """The outcome for each goal, then SPR, on the first axis."""
    return np.array([fished.yield_kg, fished.n_harvested, fished.n_at(large), fished.spr])


@dataclass(frozen=True)
class _Adviser:
    """`outcomes` is `_weighed` for every rule, of shape (4, rows, rules)."""

    stock: Stock
    ensemble: Ensemble
    rules: tuple[Regulation, ...]
    outcomes: Floats
    survey_fish: int

    @cached_property
    def outlooks(self) -> tuple[RuleOutlook, ...]:
        evidence = self._evidence(self.outcomes)
        ratios = np.array([evidence.ratios(goal) for goal in Goal])
        effects = np.full((3, len(Goal), len(self.rules)), np.nan)
        effects[0], risks = ratios[:, 0], np.full(len(self.rules), np.nan)
        if self.ensemble.draws:
            effects[1:] = percentile_interval(ratios[:, 1:].astype(np.float32), axis=1)
            risks = np.where(np.isnan(evidence.spr[0]), np.nan, evidence.spawning_risk)
        return tuple(
            RuleOutlook(
                rule,
                {goal: Effect(*each) for goal, each in zip(Goal, by_goal, strict=True)},
                float(spr),
                self._capped(risk),
            )
            for rule, by_goal, spr, risk in zip(
                self.rules, effects.T.tolist(), evidence.spr[0], risks, strict=True
            )
        )

    def advise(self, goal: Goal) -> GoalAdvice:
        """Return the advice for a goal."""
        ground, column, chance = self._choose(goal, self.outcomes)
        verdict = _verdict_on(ground)
        is_supported = verdict is not Verdict.UNSUPPORTED
        chance = self._capped(chance) if is_supported else np.nan
        today, rival = self.outlooks[0], self.outlooks[column]
        words = verdict_words.Words(goal, today, rival, self.ensemble.setting.large)
        advice = GoalAdvice(
            goal,
            verdict,
            ground,
            headline=words.headline(verdict, ground),
            why=words.why(ground, chance),
            chance=chance,
            rival=rival if column else None,
            to_settle=verdict_words.to_settle(ground),
        )
        if not is_supported:
            return advice
        is_change = verdict is Verdict.CHANGE
        advised = (rival if is_change else today).regulation
        advice = replace(advice, regulation=advised, spawning=words.spawning(is_change))
        if self.stock.method == "model" and not self.ensemble.options.density_effect:
            crowded = [self._advised(goal, each) for each in self._crowded]
            advice = replace(advice, density=words.density(advised, crowded, DENSITY_EFFECTS))
        if not is_change:
            return advice
        # A change made for spawning may never pay in its goal, but it does in large fish.
        timed = goal if rival.effects[goal].ratio >= GAIN_THAT_MATTERS else Goal.LARGE_FISH
        transition = self._transitions.to(advised, timed)
        transition = replace(transition, chance_to_detect=self._capped(transition.chance_to_detect))
        return replace(
            advice,
            transition=transition,
            costs=words.costs(transition),
            timing=words.timing(transition, timed),
            detection=words.detection(transition),
        )

    def _choose(self, goal: Goal, outcomes: Floats) -> Choice:
        """The choice that the draws give, unless they cannot bear one."""
        ensemble = self.ensemble
        if outcomes.shape[2] == 1:
            return Choice(Ground.ONE_RULE, 0, np.nan)
        choice = self._evidence(outcomes).choose(goal)
        if ensemble.basis == "undetectable":
            return choice._replace(ground=Ground.FISHING_UNSEEN)
        if ensemble.basis != "today":
            return choice._replace(ground=Ground.WHAT_IF_RATE)
        if ensemble.draws < _FEWEST_DRAWS:
            return choice._replace(ground=Ground.NO_DRAWS)
        may_be_unfished = np.mean(ensemble.f[1:] == 0) >= _ZERO_IN_THE_INTERVAL
        # What opening more sizes adds is the same share of the harvest however few fish are kept.
        # But there are no more large fish unless some were being killed.
        today, changed = self._evidence(outcomes).outcomes[Goal.HARVEST][0, [0, choice.rule]]
        is_saving = goal is Goal.LARGE_FISH or changed <= today
        needs_fishing = self.stock.cases[0].f_may_be_zero and is_saving
        if (may_be_unfished or needs_fishing) and choice.ground in _CHANGES:
            return choice._replace(ground=Ground.FISHING_UNSEEN)
        return choice

    def _advised(self, goal: Goal, outcomes: Floats) -> Regulation | None:
        ground, column, _ = self._choose(goal, outcomes)
        advised = {Verdict.CHANGE: self.rules[column], Verdict.KEEP: self.rules[0]}
        return advised.get(_verdict_on(ground))

    def _evidence(self, outcomes: Floats) -> Evidence:
        options = self.ensemble.options
        return Evidence(
            rules=self.rules,
            outcomes=dict(zip(Goal, outcomes[:-1], strict=True)),
            spr=outcomes[-1],
            f=self.ensemble.f,
            least_spr=least_spr(options),
            least_harvest=options.min_harvest,
        )

    def _capped(self, chance: float) -> float:
        firmest = FIRMEST_CHANCE if self.stock.method == "model" else _FIRMEST_CLASSIC_CHANCE
        return round(float(np.clip(chance, 1 - firmest, firmest)), 3)

    @cached_property
    def _transitions(self) -> Transitions:
        return Transitions(self.ensemble.estimate, self.survey_fish)

    @cached_property
    def _crowded(self) -> list[Floats]:
        """The outcomes under each density effect. Every draw moves as the estimate does."""
        estimate, large = self.ensemble.estimate, self.ensemble.setting.large
        factors = crowding_factors(
            estimate.cohorts,
            self.rules,
            float(estimate.f[0, 0]),
            DENSITY_EFFECTS,
            lambda fished: _weighed(fished, large),
        )
        crowded = [self.outcomes.copy(order="K") for _ in factors]
        for outcomes, by in zip(crowded, factors, strict=True):
            outcomes *= by[:, None]
        return crowded


def _verdict_on(ground: Ground) -> Verdict:
    if ground in _CHANGES:
        return Verdict.CHANGE
    return Verdict.KEEP if ground in _KEEPS else Verdict.UNSUPPORTED
