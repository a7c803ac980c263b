"""The advice for one population: a verdict for each goal, in numbers and in plain words."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

import pandas as pd

from yearclass.notes import Note
from yearclass.simulate.regulation import Regulation

SAFE_RISK = 0.2
"""A rule is safe for spawning with at most this chance of SPR under the threshold."""


class Goal(StrEnum):
    """What a fishery is managed for."""

    YIELD = "yield"
    HARVEST = "harvest"
    LARGE_FISH = "large-fish"


class Verdict(StrEnum):
    """What to do about today's rule."""

    CHANGE = "change"
    KEEP = "keep"
    UNSUPPORTED = "unsupported"


class Ground(StrEnum):
    """Why a verdict is what it is."""

    GAIN = "gain"  # change: a gain that matters is likely, and the rule is safe for spawning
    SPAWNING = "spawning"  # change: today's rule is likely unsafe
    NO_GAIN = "no_gain"  # keep: no rule is expected to give a gain that matters
    UNSURE_GAIN = "unsure_gain"  # keep: one is, but not surely enough
    IDLE_GAIN = "idle_gain"  # keep: one surely is, as a share of a harvest that may be next to none
    RISKY_GAIN = "risky_gain"  # keep: one is, but it is not safe for spawning
    COSTLY_GAIN = "costly_gain"  # keep: one is, but it gives up too much of the harvest
    NO_SAFE_RULE = "no_safe_rule"  # unsupported, as are the rest
    UNSURE_DANGER = "unsure_danger"  # today's rule may be unsafe, and a safer one costs the goal
    FISHING_UNSEEN = "fishing_unseen"
    WHAT_IF_RATE = "what_if_rate"
    NO_DRAWS = "no_draws"
    ONE_RULE = "one_rule"
    NO_COMPARISON = "no_comparison"


class Effect(NamedTuple):
    """An outcome under a rule over that under today's, with its 95% interval.

    It is infinite where today's rule gives none, and a bound that is unknown is NaN.
    """

    ratio: float
    lower: float
    upper: float


@dataclass(frozen=True)
class RuleOutlook:
    """What a rule would do once the population has settled to it.

    Attributes
    ----------
    spr : its spawning potential ratio; NaN where there is none.
    spawning_risk : the chance that SPR is under the threshold; NaN where that is unknown.
    """

    regulation: Regulation
    effects: dict[Goal, Effect]
    spr: float
    spawning_risk: float


@dataclass(frozen=True)
class Transition:
    """How a change would unfold, at the estimates and with steady recruitment.

    Attributes
    ----------
    years_to_show : the year from which at least half of the gain is there.
    first_year_harvest : fish harvested in the first year, over those with no change.
    chance_to_detect : that a survey of `survey_fish` stock-length fish, once the population has
        settled, differs in its sizes from one made before, given uneven year classes.
    """

    years_to_show: int
    first_year_harvest: float
    chance_to_detect: float
    survey_fish: int


@dataclass(frozen=True)
class GoalAdvice:
    """The verdict for one goal. Its notes are in plain words, and name no option or symbol.

    The exception is `why` where rules could not be compared: that reason may name its remedy.

    Attributes
    ----------
    regulation : the rule to have: the new one, or today's. None where unsupported.
    chance : for a change, that it improves the goal, or that today's rule is unsafe where that is
        the ground. For keeping, that the strongest rival would not safely give a gain that
        matters. Never nearer 0 or 1 than the method can bear; NaN where unsupported.
    rival : the rule advised, or else the strongest one that was not.
    transition, costs, timing, detection : only for a change.
    density : whether growth that responds to crowding would alter the verdict.
    to_settle : the data that would settle an unsupported or unsure verdict.
    """

    goal: Goal
    verdict: Verdict
    ground: Ground
    headline: Note
    why: Note
    regulation: Regulation | None = None
    chance: float = float("nan")
    rival: RuleOutlook | None = None
    transition: Transition | None = None
    costs: Note | None = None
    spawning: Note | None = None
    timing: Note | None = None
    detection: Note | None = None
    density: Note | None = None
    to_settle: Note | None = None

    @property
    def details(self) -> list[Note]:
        """The notes that follow the headline and the reason, in reading order."""
        notes = self.costs, self.spawning, self.timing, self.detection, self.density, self.to_settle
        return [note for note in notes if note]


@dataclass(frozen=True)
class Recommendation:
    """The verdicts for one population.

    Attributes
    ----------
    by_goal : all three goals, the leading one first.
    rules : every rule that was weighed, today's first; empty where none could be.
    large : the length in mm from which a fish is large.
    assumption : says which rule was taken to be in force, where none was given.
    """

    by_goal: dict[Goal, GoalAdvice]
    rules: tuple[RuleOutlook, ...] = ()
    large: float | None = None
    assumption: Note | None = None

    @property
    def leading(self) -> GoalAdvice:
        """The advice for the goal that was chosen, or else for yield."""
        return next(iter(self.by_goal.values()))

    def risk_to_watch(self, advice: GoalAdvice) -> float | None:
        """Return the chance of too few spawners under the rule advised, where that is not low."""
        risks = (rule.spawning_risk for rule in self.rules if rule.regulation == advice.regulation)
        return next((risk for risk in risks if risk > SAFE_RISK), None)

    def table(self) -> pd.DataFrame:
        """Return the recommendation table, without species and group."""
        each = [self.by_goal[goal] for goal in Goal]
        reasons = [" ".join(filter(None, [one.why, one.to_settle])) for one in each]
        return pd.DataFrame(
            {
                "goal": [str(one.goal) for one in each],
                "verdict": [str(one.verdict) for one in each],
                "regulation": [str(one.regulation or "") for one in each],
                "chance": [one.chance for one in each],
                "reason": reasons,
            }
        )


def goals_led_by(goal: str | None) -> list[Goal]:
    """Return the three goals with one first; yield, if none is named."""
    return list(dict.fromkeys([Goal(goal or Goal.YIELD), *Goal]))
