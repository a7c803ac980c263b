"""What to measure next under the model, and how much of it."""

import numpy as np
import pandas as pd

from yearclass.arrays import Floats, as_floats
from yearclass.assessment.estimates import Ledger
from yearclass.assessment.model.fitting import FittedCase
from yearclass.assessment.regulations.compare import Comparison
from yearclass.assessment.tags.study import planned_se
from yearclass.model.planning import Doubt, Planner
from yearclass.model.priors import exploitation_of
from yearclass.model.specification import Parameter
from yearclass.notes import Note
from yearclass.outputs.model import NEXT_STUDY
from yearclass.outputs.population import UNCERTAINTY

TAG_STUDIES = (100, 300, 1000)
TODAY, ANOTHER_SURVEY, TWICE_THE_AGES = "as now", "one more survey", "twice the aged fish"

_USUAL_TAGS = 300  # the study that the report's sentence names
_FEWEST_DRAWS = 200  # with fewer, a sharp result leaves too few draws to give an interval
_LEAST_U = 0.02  # no returns at all still leave about the error of a u this size
_LEAST_WORTH_SAYING = 0.01
_LARGEST_RATIO = 100.0  # keeps finite a draw in which one rule yields nothing


def enter_next_study(ledger: Ledger, case: FittedCase, comparison: Comparison, species: str) -> str:
    """Enter where the doubt comes from and what would lessen it; return a sentence of advice."""
    each_yield, fit = comparison.yield_draws, case.posterior.fit
    if case.draws is None or each_yield is None or comparison.basis != "today":
        return ""
    usable = np.isfinite(each_yield).all(axis=1)
    draws, yields = case.draws[usable], as_floats(each_yield[usable])
    _enter_sources(ledger, draws, yields, comparison)
    if len(draws) < _FEWEST_DRAWS:
        return ""
    u = exploitation_of(fit.model, draws[:, Parameter.M], draws[:, Parameter.F])
    planner = Planner(fit, draws, u, yields.argmax(axis=1))
    doubts = {TODAY: planner.today()}
    for tags in TAG_STUDIES:
        se = planned_se(np.maximum(planner.u, _LEAST_U), tags, species)
        doubts[tag_study(tags)] = planner.with_tags(se)
    doubts[ANOTHER_SURVEY] = planner.with_another_survey()
    doubts[TWICE_THE_AGES] = planner.with_twice_the_ages()
    ledger.tables[NEXT_STUDY.name] = pd.DataFrame(
        [(study, doubt.u_width, doubt.p_wrong_rule) for study, doubt in doubts.items()],
        columns=list(NEXT_STUDY.columns),
    )
    return _advice(doubts)


def tag_study(tags: int) -> str:
    """Return the name of a tagging study's row."""
    return f"{tags:,} tags"


def _advice(doubts: dict[str, Doubt]) -> Note:
    usual = (tag_study(_USUAL_TAGS), ANOTHER_SURVEY, TWICE_THE_AGES)
    best = min(usual, key=lambda study: doubts[study].u_width)
    now, then = doubts[TODAY], doubts[best]
    template = (
        "To be surer, {study} would do most: the range for the share that anglers take would "
        "narrow from {now:.0f} to about {then:.0f} points"
    )
    if now.u_width - then.u_width < _LEAST_WORTH_SAYING:
        template = "Neither {studies} would much narrow the range for the share that anglers take"
    elif now.p_wrong_rule - then.p_wrong_rule >= _LEAST_WORTH_SAYING:
        template += (
            ", and the chance of missing the rule with most yield would go from {wrong_now:.0%} "
            "to about {wrong_then:.0%}"
        )
    return Note.finding(
        "next_study",
        template + ".",
        study=best,
        studies=" nor ".join(usual),
        now=100 * now.u_width,
        then=100 * then.u_width,
        wrong_now=now.p_wrong_rule,
        wrong_then=then.p_wrong_rule,
    )


def _enter_sources(ledger: Ledger, draws: Floats, yields: Floats, comparison: Comparison) -> None:
    """Share out the variance of the best rival's gain: to M, then to F, and the rest to growth."""
    if comparison.challenger is None:
        return
    rival, baseline = (
        yields[:, comparison.regulations.index(rule)]
        for rule in (comparison.challenger, comparison.baseline)
    )
    floor = np.maximum(rival, baseline) / _LARGEST_RATIO + np.finfo(float).tiny
    gain = np.log(np.maximum(rival, floor) / np.maximum(baseline, floor))
    if not gain.var() > 0:
        return
    m, f = draws[:, Parameter.M], draws[:, Parameter.F]
    terms = np.column_stack([np.ones_like(m), m, m**2, f, f**2, m * f])
    left = [
        np.var(gain - known @ np.linalg.lstsq(known, gain)[0]) / gain.var()
        for known in (terms[:, :3], terms)
    ]
    ledger.tables[UNCERTAINTY.name] = pd.DataFrame(
        {
            "source": ["natural mortality", "total mortality", "growth"],
            "share": [1 - left[0], left[0] - left[1], left[1]],
        }
    )
