"""What to measure next: which source of error most unsettles the choice between rules."""

from dataclasses import replace

import numpy as np
import pandas as pd

from yearclass.arrays import Values
from yearclass.assessment.population.natural_mortality import fishing_rate, m_from_tagging
from yearclass.assessment.population.state import PopulationState
from yearclass.assessment.population.stock import usable_draws
from yearclass.assessment.regulations.compare import Comparison, decision_ratios
from yearclass.assessment.stock import Stock
from yearclass.options.regulations import RegulationOptions
from yearclass.outputs.population import UNCERTAINTY
from yearclass.simulate.life_history import LifeHistory

_TOTAL_MORTALITY = "total mortality"  # its advice is that of its own largest source
_ADVICE = {
    "natural mortality": "a tagging study of exploitation would do most to settle it",
    "tagging": "more tags or returns would do most to settle it",
    "growth": "ageing more fish, above all the largest, would do most to settle it",
    "ageing": "ageing more fish in each length bin would do most to settle it",
    "samples": "more samples, at more sites, would do most to settle it",
    "recruitment": "that is mostly from uneven year classes, so more years of surveys would do "
    "more than more fish",
}


def next_step(
    state: PopulationState, stock: Stock, options: RegulationOptions, comparison: Comparison
) -> str:
    """Enter the share of the doubt that each source adds, and return a sentence of advice."""
    case, total, found = stock.cases[0], state.total, usable_draws(state)
    if total is None:
        return "To learn today's fishing rate, age enough fish for a catch curve."
    if case.draws is None or total.draws is None or not found or comparison.challenger is None:
        return ""
    natural, usable, z = state.natural[0], found[0], total.fit.z
    z_draws, steady = total.draws[usable], replace(case.life, m=np.full(usable.sum(), natural.m))

    def variance(life: LifeHistory, z: Values) -> float:
        varied = replace(case, draws=life, f_draws=fishing_rate(z, life.m), f=case.f or 1e-9)
        ratios = decision_ratios(replace(stock, cases=(varied,)), options, comparison)
        return float(np.nanvar(ratios)) if np.isfinite(ratios).any() else 0.0

    source, m_alone, m_with_z = "natural mortality", case.draws.m, steady.m
    if natural.tagged_u is not None and natural.tagged_u_draws is not None:
        # With tagging, M moves with both u and Z.
        source, m_alone = "tagging", m_from_tagging(z, natural.tagged_u_draws[usable])
        m_with_z = m_from_tagging(z_draws, natural.tagged_u)
    variances = {
        source: variance(replace(steady, m=m_alone), z),
        _TOTAL_MORTALITY: variance(replace(steady, m=m_with_z), z_draws),
        "growth": variance(replace(case.draws, m=steady.m), z),
    }
    if sum(variances.values()) < 1e-12:
        return ""
    shares = {name: value / sum(variances.values()) for name, value in variances.items()}
    state.ledger.tables[UNCERTAINTY.name] = pd.DataFrame(
        {"source": shares.keys(), "share": shares.values()}
    )
    largest = remedy = max(shares, key=shares.__getitem__)
    if largest == _TOTAL_MORTALITY:
        remedy = max(total.sources, key=total.sources.__getitem__)
    share = f"{shares[largest]:.0%} comes from {largest}"
    return f"Of the doubt in this comparison, {share}: {_ADVICE[remedy]}."
