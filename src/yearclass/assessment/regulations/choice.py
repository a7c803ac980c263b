"""When a change of rule is advised, and to which. The numbers are policy, so each says why."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from yearclass.arrays import Bools, Floats, Ints
from yearclass.assessment.regulations.decision import relative
from yearclass.assessment.regulations.recommendation import SAFE_RISK, Goal, Ground
from yearclass.simulate.regulation import Regulation

GAIN_THAT_MATTERS = 1.10
"""Anglers and surveys would not notice less, and a change has costs that are not modelled."""
# The gain must be expected to matter, and very probably be more than a trace.
_TRACE_OF_A_GAIN, LIKELY = 1.03, 0.8
UNSAFE_RISK = 2 / 3
"""Today's rule is likely unsafe where that is twice as probable as not."""
SURELY_UNSAFE_RISK = 0.9
"""A change that is expected to cost the goal needs this much more certain a danger."""
LARGE_FISH_HARVEST_FLOOR = 0.5
"""Share of today's harvest that a rule for large fish must keep; else catch and release wins.
It holds for weight too, or a slot that takes only the smallest fish would."""
_NEGLIGIBLE_F = 0.02  # per year; with under 2% of fish caught, no rule matters to anyone
_SAME_TO_ANGLERS = 1.02  # rules this close on a goal are ranked by the harvest that they keep
_COMPLEXITY = {"none": 0, "min": 0, "max": 1, "release": 1, "protect": 2, "harvest": 2}


class Choice(NamedTuple):
    """A ground, the column of the rule that it concerns, and the share of draws behind it."""

    ground: Ground
    rule: int
    chance: float


@dataclass(frozen=True)
class Evidence:
    """Outcomes with a column a rule, today's first. Row 0 is the estimate and the rest are draws.

    Attributes
    ----------
    f : the instantaneous rate of catch in each row, of shape (rows, 1).
    least_harvest : the share of today's harvest that any rule must keep, if the user set one.
    """

    rules: tuple[Regulation, ...]
    outcomes: dict[Goal, Floats]
    spr: Floats
    f: Floats
    least_spr: float
    least_harvest: float | None

    def ratios(self, goal: Goal) -> Floats:
        """Return a goal's outcome over today's; 1 where both are none."""
        values = self.outcomes[goal]
        ratios = relative(values, values[:, :1])
        return np.where(np.isnan(ratios), 1.0, ratios)

    @cached_property
    def spawning_risk(self) -> Floats:
        """Each rule's chance of too low an SPR. With no SPR, a rule is neither safe nor unsafe."""
        return self.share(np.where(np.isnan(self.spr), 0.5, self.spr < self.least_spr))

    def share(self, event: Bools | Floats) -> Floats:
        """Return the share of the draws in which an event happens; with none, 0 or 1."""
        return np.mean(event[1:] if len(event) > 1 else event, axis=0)

    def choose(self, goal: Goal) -> Choice:
        """Return the ground of the verdict for a goal, if these draws can be trusted."""
        ratio, risk = self.ratios(goal), self.spawning_risk
        expected, is_fished = ratio[0], self.f > _NEGLIGIBLE_F
        others = np.arange(len(self.rules)) > 0
        safe = others & (risk <= SAFE_RISK)
        harvest = self.outcomes[Goal.HARVEST][0]
        affordable = keeps_enough(goal, harvest, self.outcomes[Goal.YIELD][0], self.least_harvest)

        if risk[0] >= UNSAFE_RISK:
            return self._rescue(goal, safe, affordable)
        # A rule that leaves as much spawning as today's adds no risk, even where there is some.
        safe |= others & (self.spr[0] >= self.spr[0, 0]) & (risk < UNSAFE_RISK)
        matters = others & (expected >= GAIN_THAT_MATTERS)
        gains = self.share((ratio > _TRACE_OF_A_GAIN) & is_fished)
        worthwhile = matters & safe & affordable & (gains >= LIKELY)
        if worthwhile.any():
            best = self._simplest_of_the_best(goal, worthwhile)
            return Choice(Ground.GAIN, best, self.share((ratio > 1) & is_fished)[best])

        spawns_enough = ~(self.spr < np.minimum(self.least_spr, self.spr[:, :1]))
        pays = self.share((ratio >= GAIN_THAT_MATTERS) & is_fished & spawns_enough)
        chance = 1 - pays[affordable].max(initial=0.0)
        is_sure = self.share(ratio > _TRACE_OF_A_GAIN) >= LIKELY
        for ground, rivals in (
            (Ground.IDLE_GAIN, matters & safe & affordable & is_sure),
            (Ground.UNSURE_GAIN, matters & safe & affordable),
            (Ground.RISKY_GAIN, matters & affordable),
            (Ground.COSTLY_GAIN, matters & safe),
        ):
            if rivals.any():
                ranking = harvest if ground is Ground.COSTLY_GAIN else pays
                return Choice(ground, _most(ranking, rivals), chance)
        rivals = others & ~matters
        return Choice(Ground.NO_GAIN, _most(expected, rivals if rivals.any() else others), chance)

    def _rescue(self, goal: Goal, safe: Bools, affordable: Bools) -> Choice:
        """Today's rule is likely unsafe: take the best safe rule, or else a clearly safer one."""
        risk = self.spawning_risk
        for rivals in (safe & affordable, safe, risk < 0.5):
            if rivals.any():
                rivals = rivals if (rivals & affordable).any() else self._least_costly(rivals)
                best = self._simplest_of_the_best(goal, rivals)
                is_warranted = self.ratios(goal)[0, best] >= 1 or risk[0] >= SURELY_UNSAFE_RISK
                return Choice(
                    Ground.SPAWNING if is_warranted else Ground.UNSURE_DANGER, best, risk[0]
                )
        safest = _most(self.spr[0], np.arange(len(self.rules)) > 0)
        return Choice(Ground.NO_SAFE_RULE, safest, risk[0])

    def _least_costly(self, rivals: Bools) -> Bools:
        return np.arange(len(self.rules)) == _most(self.outcomes[Goal.HARVEST][0], rivals)

    def _simplest_of_the_best(self, goal: Goal, rivals: Bools) -> int:
        """Of the rules that the draws cannot tell from the best, return the simplest."""
        values = self.outcomes[goal]
        best = _most(values[0], rivals)
        beaten = self.share(values[:, [best]] > _TRACE_OF_A_GAIN * values) >= LIKELY
        complexity = np.array([_COMPLEXITY[rule.kind] + bool(rule.bag) for rule in self.rules])
        rivals = rivals & ~beaten
        rivals &= complexity == complexity[rivals].min()
        rivals &= _SAME_TO_ANGLERS * values[0] >= values[0, rivals].max()
        return _most(self.outcomes[Goal.HARVEST][0], rivals)


def keeps_enough(goal: Goal, fish: Floats, weight: Floats, least_harvest: float | None) -> Bools:
    """Return which rules keep enough of the number and weight harvested under the first."""
    usual = LARGE_FISH_HARVEST_FLOOR if goal is Goal.LARGE_FISH else 0.0
    of_fish = usual if least_harvest is None else least_harvest
    return (fish >= of_fish * fish[0]) & (weight >= min(usual, of_fish) * weight[0])


def _most(values: Floats, among: Bools) -> int:
    columns: Ints = np.flatnonzero(among)
    return int(columns[np.nan_to_num(values[columns]).argmax()])
