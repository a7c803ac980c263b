"""How soon a change of rule shows, and whether a survey would see it: the estimate's course."""

import numpy as np

from yearclass.arrays import Floats, ratio
from yearclass.assessment.regulations.ensemble import Ensemble
from yearclass.assessment.regulations.recommendation import Goal, Transition
from yearclass.simulate.dynamic_pool import Pool, Total, Year, numbers_after_change
from yearclass.simulate.regulation import Regulation

_TWO_SIDED_5_PERCENT = 1.96  # standard errors


class Transitions:
    """Changes from the baseline, at the estimates and today's growth."""

    def __init__(self, estimate: Ensemble, survey_fish: int) -> None:
        self._estimate, self._survey_fish = estimate, survey_fish
        setting = estimate.setting
        self._shortest, *quality = setting.psd_lengths or [setting.fishery.vulnerable_from]
        self._longer = {mm for mm in (*quality, setting.large) if mm > self._shortest}
        self._totals: dict[Goal, Total] = {
            Goal.YIELD: "yield_kg",
            Goal.HARVEST: "n_harvested",
            Goal.LARGE_FISH: ("standing", setting.large),
        }
        self._pool = Pool(estimate.life, split_at=setting.large)
        self._years: dict[Regulation, Year] = {}

    def to(self, rule: Regulation, goal: Goal) -> Transition:
        """Return the course of a change, timed by the gain for one goal."""
        before, after = self._year(self._estimate.setting.baseline), self._year(rule)
        fish = numbers_after_change(before, after)

        def course(goal: Goal) -> tuple[float, Floats]:
            name = self._totals[goal]
            today = np.sum(before.survivorship * before.totals[name])
            return float(today), np.sum(fish * after.totals[name], axis=(1, 2))

        today, by_year = course(goal)
        lagging = np.flatnonzero(by_year - today < (by_year[-1] - today) / 2)
        harvest_today, harvests = course(Goal.HARVEST)
        chances = [self._chance_to_detect(before, after, length) for length in self._longer]
        return Transition(
            years_to_show=int(lagging.max(initial=-1)) + 2 if by_year[-1] > today else 1,
            first_year_harvest=float(ratio(harvests[0], harvest_today)),
            chance_to_detect=max(chances, default=0.0),
            survey_fish=self._survey_fish,
        )

    def _year(self, rule: Regulation) -> Year:
        if rule not in self._years:
            setting = self._estimate.setting
            lengths = sorted({self._shortest, setting.large, *self._longer})
            self._years[rule] = self._pool.one_year(
                rule, setting.fishery, self._estimate.f, lengths=lengths
            )
        return self._years[rule]

    def _chance_to_detect(self, before: Year, after: Year, length: float) -> float:
        """The power of comparing two surveys' shares of fish of a length or more."""
        from scipy.special import ndtr

        shares, variance = [], 0.0
        for year in (before, after):
            counted, longer = (
                np.sum(year.survivorship * year.totals["standing", mm], axis=0)
                for mm in (self._shortest, length)
            )
            share = float(ratio(longer.sum(), counted.sum(), otherwise=0.0))
            # By the delta method, each year class moves the share by its own excess of long fish.
            pull = ratio(longer - share * counted, counted.sum(), otherwise=0.0)
            variance += self._estimate.options.recruitment_cv**2 * np.sum(pull**2)
            variance += share * (1 - share) / self._survey_fish
            shares.append(share)
        score = ratio(abs(shares[1] - shares[0]), np.sqrt(variance), otherwise=0.0)
        return float(ndtr(score - _TWO_SIDED_5_PERCENT))
