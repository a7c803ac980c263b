"""From a population's estimates and their draws to the stock that regulations are run on."""

from dataclasses import replace

import numpy as np
import pandas as pd

from yearclass.arrays import Bools, Floats
from yearclass.assessment.estimates import caution_if
from yearclass.assessment.population.advice_gate import require_classic_fits
from yearclass.assessment.population.natural_mortality import NaturalDeath, fishing_rate
from yearclass.assessment.population.state import PopulationState
from yearclass.assessment.stock import MortalityCase, Stock
from yearclass.errors import NotEstimableError
from yearclass.estimate.stats.intervals import MIN_USABLE_SHARE
from yearclass.notes import Note
from yearclass.outputs.population import DRAWS, LENGTH_FREQUENCY
from yearclass.simulate.life_history import LifeHistory
from yearclass.survey.population import Population

_LOST_SHARE_TO_CAUTION = 0.05  # of draws: as many as lie outside a 95% interval
_BEYOND_SHARE_TO_CAUTION = 0.05  # of fishable fish; fewer add little to yield
_LABELS = {"mean": "mean of the estimators", "lowest": "lowest of the estimators"}


def stock_of(population: Population, state: PopulationState, rng: np.random.Generator) -> Stock:
    """Return the stock, keeping together the parts of each draw, and count the unusable ones."""
    growth, weights = state.growth, state.weights
    if growth is None:
        raise NotEstimableError(
            Note.problem("needs_growth", "They need a growth curve. {why}", why=state["linf"].note)
        )
    require_classic_fits(state)
    if weights is None:
        raise NotEstimableError(state.why_no_weights)
    if not state["max_age"].known:
        raise NotEstimableError(state["max_age"].note)
    if not state.natural or state["max_age"].estimate < 1:
        raise NotEstimableError(
            Note.problem("needs_m", "They need natural mortality. {why}", why=state["m"].note)
        )
    usable = _count_usable(state)
    life = LifeHistory(
        growth.fit.curve, weights.intercept, weights.slope, state["max_age"].estimate, np.nan
    )
    _caution_on_large_fish(state, float(life.longest))
    stock = Stock(
        species=state.standards.species,
        cases=tuple(_case(life, state, natural, usable) for natural in state.natural),
        categories=state.standards.categories,
        survey_fish=round(state["psd_q"].n) if state["psd_q"].known else None,
    )
    return with_maturity(stock, state, rng)


def _caution_on_large_fish(state: PopulationState, longest: float) -> None:
    table = state.ledger.tables[LENGTH_FREQUENCY.name]
    length, n = table["length_mm"].to_numpy(), table["n"].to_numpy()
    fishable = n[length + state.bin_width > state.standards.categories.get("stock", 0)].sum()
    share = n[length >= longest].sum() / fishable if fishable else 0.0
    if share > _BEYOND_SHARE_TO_CAUTION:
        state.ledger.say(
            Note.caution(
                "fish_beyond_curve",
                "The model gives every fish the average growth, yet {share:.0%} of those of "
                "fishable size are longer than that curve ever gets. It understates large fish, "
                "and yield under high limits.",
                share=share,
            )
        )


def usable_draws(state: PopulationState) -> tuple[Bools, dict[str, int]] | None:
    """Return which draws have every fit, and how many were lost to each cause."""
    if not (state.growth and state.growth.draws):
        return None
    parts: dict[str, Floats | None] = {
        "no usable growth curve": np.asarray(state.growth.draws.linf),
        "no usable catch curve": state.total.draws if state.total else None,
        "no usable natural mortality": state.natural[0].draws,
    }
    usable, lost = np.ones(np.shape(state.growth.draws.linf), bool), {}
    for cause, draws in parts.items():
        if draws is not None:
            lost[cause] = int((usable & np.isnan(draws)).sum())
            usable &= ~np.isnan(draws)
    return usable, lost


def _count_usable(state: PopulationState) -> Bools | None:
    found = usable_draws(state)
    if found is None:
        return None
    (usable, lost), ledger = found, state.ledger
    outcomes = {"used": int(usable.sum())} | lost
    ledger.tables[DRAWS.name] = pd.DataFrame(
        {"outcome": outcomes.keys(), "draws": outcomes.values()}
    )
    causes = ", ".join(f"{count:,} with {cause}" for cause, count in lost.items() if count)
    if usable.mean() < MIN_USABLE_SHARE:
        ledger.say(
            Note.alarm(
                "too_few_usable_draws",
                "Too few data for intervals on the rules: of {draws:,} draws, {causes}.",
                draws=len(usable),
                causes=causes,
            )
        )
        return None
    if causes:
        note = Note.remark(
            "draws_left_out",
            "Of {draws:,} draws, some were left out, which narrows the intervals: {causes}.",
            draws=len(usable),
            causes=causes,
        )
        ledger.say(caution_if(1 - usable.mean() > _LOST_SHARE_TO_CAUTION, note))
    return usable


def _case(
    life: LifeHistory, state: PopulationState, natural: NaturalDeath, usable: Bools | None
) -> MortalityCase:
    total, growth, weights = state.total, state.growth, state.weights
    z = total.fit.z if total else None
    f = z - natural.m if z and z > natural.m else None
    life = replace(life, m=natural.m)
    case = MortalityCase(_LABELS.get(natural.label, natural.label), life, f=f, z=z)
    if usable is None or not (growth and growth.draws and weights) or natural.draws is None:
        return case
    draws = replace(life, growth=growth.draws, m=natural.draws)
    if weights.draws:
        draws = replace(draws, lw_intercept=weights.draws[0], lw_slope=weights.draws[1])
    draws = draws.map(lambda p: p[usable])
    f_draws = None
    if total and total.draws is not None:
        f_draws = fishing_rate(total.draws[usable], draws.m)
    return replace(case, draws=draws, f_draws=f_draws)


def with_maturity(stock: Stock, state: PopulationState, rng: np.random.Generator) -> Stock:
    """Return the stock with the population's maturity curve, and a draw of it for each draw."""
    fit, draws = state.maturity, stock.cases[0].draws
    if fit is None:
        if state["l50"].note:
            state.ledger.say(
                Note.caution(
                    "no_maturity_curve",
                    "The maturity data are not used. {why}",
                    why=state["l50"].note,
                )
            )
        return stock
    drawn = fit.draw(rng, np.size(draws.m)) if draws else None
    return replace(stock, maturity=(fit.l50, fit.slope), maturity_draws=drawn)
