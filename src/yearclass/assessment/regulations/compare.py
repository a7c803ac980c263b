"""Compare regulations for one stock."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from yearclass.arrays import Floats, ratio
from yearclass.assessment.regulations import grids
from yearclass.assessment.regulations.cautions import cautions
from yearclass.assessment.regulations.change import DEFAULT_SURVEY_FISH, years_after_change
from yearclass.assessment.regulations.checks import check_regulations
from yearclass.assessment.regulations.decision import (
    decide,
    lightly_fished,
    outcomes_today,
    side_by_side,
)
from yearclass.assessment.regulations.ensemble import Basis, Ensemble, gather
from yearclass.assessment.regulations.methods import methods
from yearclass.assessment.regulations.recommendation import Recommendation
from yearclass.assessment.regulations.search import FINALISTS, contenders, search
from yearclass.assessment.regulations.setting import Setting, settle
from yearclass.assessment.regulations.verdict import recommend
from yearclass.assessment.side_files.trips import Trips, read_trips
from yearclass.assessment.stock import Stock
from yearclass.options.regulations import RegulationOptions
from yearclass.outputs.regulations import (
    BAG_LIMITS,
    COHORT_BY_AGE,
    DECISION,
    FATES,
    RECOMMENDATION,
    REGULATIONS,
    SEARCH,
    THRESHOLDS,
    YIELD_CONTOUR,
)
from yearclass.simulate.fishery import bag_saving
from yearclass.simulate.regulation import Regulation
from yearclass.simulate.varied_cohort import SampledCohort, VariedCohort

_LARGEST_RATIO = 100.0  # keeps the log of a ratio finite where a rule yields nothing


@dataclass(frozen=True)
class Comparison:
    """The outcome of each regulation, summarised over the draws.

    Attributes
    ----------
    recommendation : the verdict for each goal, from the headline mortality case.
    tables : those of outputs/regulations.py that were asked for, the headline case first in each.
    cautions, methods : sentences for the report.
    basis : why the headline case ranks the rules at the rate it does.
    draws : how many are behind the headline case's intervals.
    survey_fish : the size of the surveys that look for a change.
    yield_draws : each rule's yield in kg in each draw of the headline case, of shape
        (draws, rules); NaN in a draw that holds an impossible value.
    """

    recommendation: Recommendation
    tables: dict[str, pd.DataFrame]
    cautions: tuple[str, ...]
    methods: tuple[str, ...]
    setting: Setting
    options: RegulationOptions
    basis: Basis
    draws: int
    survey_fish: int
    yield_draws: NDArray[np.float32]

    @property
    def regulations(self) -> tuple[Regulation, ...]:
        """The rules compared."""
        return self.setting.rules

    @property
    def baseline(self) -> Regulation:
        """The current rule, else no limit, else the first."""
        return self.setting.baseline

    @property
    def cases(self) -> int:
        """The number of natural-mortality cases."""
        return len(self.tables[DECISION.name]) // len(self.regulations)

    def case_rows(self, table: str, case: int = 0) -> pd.DataFrame:
        """Return one case's rows of ``regulations``, ``decision``, ``thresholds`` or ``fates``."""
        if self.cases == 1 and case == 0:
            return self.tables[table]
        size = len(self.tables[table]) // self.cases
        return self.tables[table].iloc[case * size : (case + 1) * size]

    @cached_property
    def challenger(self) -> Regulation | None:
        """The rule with the most yield other than the baseline; None if there is no other."""
        yields = dict(zip(self.regulations, self.case_rows(DECISION.name)["yield_kg"], strict=True))
        del yields[self.baseline]
        return max(yields, key=yields.__getitem__, default=None)

    @property
    def alternative(self) -> Regulation | None:
        """The rule to show beside the baseline: the one advised if compared, else `challenger`."""
        advised = self.recommendation.leading.regulation
        is_shown = advised in self.regulations and advised != self.baseline
        return advised if is_shown else self.challenger

    @property
    def at_issue(self) -> list[str]:
        """The spellings of the baseline and the alternative, for when only two can be shown."""
        return [str(self.baseline), str(self.alternative)]


def compare_regulations(
    stock: Stock,
    options: RegulationOptions,
    *,
    seed: int = 1,
    trips: Trips | None = None,
    contour: bool = True,
    finalists: int = FINALISTS,
) -> Comparison:
    """Run every regulation on the same draws, over cf and at today's fishing rate.

    Parameters
    ----------
    seed : of the years after a change; nothing else here is random.
    trips : from `read_trips`, to save reading the file for each population.
    contour : also tabulate yield over minimum length and cf.
    finalists : how many of the searched rules get intervals. The verdict does not depend on it.

    Returns
    -------
    The tables, the notes that go with them, and the recommendation.
    """
    # Without the species: in a survey of several, a limit may be meant for another one.
    check_regulations(options, None)
    trips = trips or read_trips(options)
    setting = settle(stock, options, trips)
    headline = gather(stock, stock.cases[0], setting, options)
    survey_fish = options.survey_size or stock.survey_fish or DEFAULT_SURVEY_FISH
    searched = search(headline, finalists) if options.goal else {}
    rivals = contenders(headline, searched[SEARCH.name]) if searched else []
    recommendation = recommend(stock, headline, rivals, survey_fish)
    advised = recommendation.leading.regulation
    # Studies of the classic method keep the rows that they were stored with.
    if stock.method == "model" and advised and advised not in setting.rules:
        setting = replace(setting, rules=(*setting.rules, advised), found=advised)
        headline = replace(headline, setting=setting)

    others = [gather(stock, case, setting, options) for case in stock.cases[1:]]
    tables, today = _case_tables([headline, *others])
    yield_draws = np.full((len(headline.usable), len(setting.rules)), np.nan, np.float32)
    yield_draws[headline.usable] = today["yield_kg"][1:]
    if contour:
        tables[YIELD_CONTOUR.name] = grids.join(list(grids.yield_contour(headline.estimate)))
    if bags := sorted({rule.bag for rule in setting.rules if rule.bag}):
        saved = [bag_saving(setting.fishery.trips, bag) for bag in bags]
        n_trips = round(sum(setting.fishery.trips))
        tables[BAG_LIMITS.name] = pd.DataFrame(
            {"bag": bags, "share_saved": saved, "n_trips": n_trips}
        )
    tables |= searched
    if options.years:
        tables |= years_after_change(headline, survey_fish, seed)
    return Comparison(
        recommendation=recommendation,
        tables={RECOMMENDATION.name: recommendation.table()} | tables,
        cautions=(*stock.cautions, *cautions(stock, headline, tables, trips)),
        methods=(*stock.methods, *methods(stock, headline, trips, survey_fish)),
        setting=setting,
        options=options,
        basis=headline.basis,
        draws=headline.draws,
        survey_fish=survey_fish,
        yield_draws=yield_draws,
    )


def _case_tables(ensembles: list[Ensemble]) -> tuple[dict[str, pd.DataFrame], dict[str, Floats]]:
    """The tables that hold every case, and the first case's outcomes at the ranking rate."""
    at_ranking_rate = []
    tables = (REGULATIONS, DECISION, THRESHOLDS, FATES, COHORT_BY_AGE)
    parts: dict[str, list[grids.Columns]] = {table.name: [] for table in tables}
    for ensemble in ensembles:
        rules, estimate, today = ensemble.setting.rules, ensemble.estimate, []
        sampled = ensemble.sampled()
        for rule in rules:
            cohort = ensemble.cohort(rule)
            today.append(outcomes_today(ensemble, cohort))
            if ensemble.is_sampled and isinstance(cohort, VariedCohort):
                cohort = SampledCohort(cohort, ensemble.sampled_rows)  # quicker, and the same
            elif ensemble.is_sampled:
                cohort = sampled.cohort(rule)
            parts[REGULATIONS.name] += grids.over_cf(sampled, rule, cohort)
            parts[THRESHOLDS.name].append(grids.thresholds(sampled, rule, cohort))
            parts[FATES.name].append(grids.fates(estimate, rule))
            parts[COHORT_BY_AGE.name].append(grids.by_age(estimate, rule))
        at_ranking_rate.append(side_by_side(today))
        parts[DECISION.name].append(decide(ensemble, rules, at_ranking_rate[-1]))
    return {name: grids.join(columns) for name, columns in parts.items()}, at_ranking_rate[0]


def decision_ratios(stock: Stock, options: RegulationOptions, comparison: Comparison) -> Floats:
    """Return, for each draw of the first case, ln(yield of the challenger / the baseline's).

    Each draw is fished at its own F, or in the limit of light fishing where that is 0. Ratios are
    held within 100-fold, so that a draw in which one rule yields nothing stays finite. With no
    other rule to compare, all are 0; a draw that holds an impossible value gives NaN.
    """
    ensemble = gather(stock, stock.cases[0], comparison.setting, options)
    other, base = (
        lightly_fished(ensemble, ensemble.cohort(rule)).yield_kg[1:, 0]
        for rule in (comparison.challenger or comparison.baseline, comparison.baseline)
    )
    bounded = np.clip(
        np.nan_to_num(ratio(other, base), nan=1.0), 1 / _LARGEST_RATIO, _LARGEST_RATIO
    )
    ratios = np.full(len(ensemble.usable), np.nan)
    ratios[ensemble.usable] = np.log(bounded)
    return ratios
