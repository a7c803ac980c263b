"""Tables over fishing rates, ages and limits."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from yearclass.arrays import Floats, as_column, as_floats, ratio
from yearclass.assessment.regulations.ensemble import Ensemble, probability, with_intervals
from yearclass.assessment.regulations.setting import count_column
from yearclass.biology.rates import conditional, instantaneous
from yearclass.options.regulations import DEFAULT_CF
from yearclass.simulate.crowding import FishedCrowded
from yearclass.simulate.dynamic_pool import Pool, whole_ages
from yearclass.simulate.outcomes import Regulated
from yearclass.simulate.regulation import Regulation
from yearclass.simulate.thresholds import find_thresholds

Columns = dict[str, Any]
"""Part of a table: each column's values, all of one length."""

_MOST_SCENARIOS_AT_ONCE = 200_000
_CONTOUR_LIMITS = 20


def join(parts: Sequence[Columns]) -> pd.DataFrame:
    """Return the parts one under another; far quicker than a DataFrame for each."""
    return pd.DataFrame({name: np.concatenate([part[name] for part in parts]) for name in parts[0]})


def over_cf(ensemble: Ensemble, rule: Regulation, cohort: Regulated) -> Iterator[Columns]:
    """Yield a rule's outcomes at each cf, with intervals, in parts that fit in memory."""
    setting = ensemble.setting
    step = max(1, _MOST_SCENARIOS_AT_ONCE // (ensemble.draws + 1))
    for start in range(0, len(setting.cf), step):
        cf = as_floats(setting.cf[start : start + step])
        fished = cohort.fished(instantaneous(cf), ensemble.options.recruits)
        mean_length, mean_weight = fished.mean_size()
        outcomes = {
            "exploitation": fished.exploitation,
            "yield_kg": fished.yield_kg,
            "n_harvested": fished.n_harvested,
            "mean_length_mm": mean_length,
            "mean_weight_g": mean_weight,
            "psd_q": fished.psd(setting.psd_lengths),
            "spr": fished.spr,
        } | {count_column(length): fished.n_at(length) for length in setting.count_at}
        columns = with_intervals(outcomes)
        yield _keys(ensemble, rule, cf) | {name: columns[name] for name in outcomes} | columns


def fates(estimate: Ensemble, rule: Regulation) -> Columns:
    """Return what becomes of the recruits, and the standing biomass, at each cf."""
    cf = as_floats(estimate.setting.cf)
    fished = estimate.cohort(rule).fished(instantaneous(cf), estimate.options.recruits)
    outcomes = {"n_harvested": fished.n_harvested, **fished.other_fates()}
    outcomes["biomass_kg"] = fished.biomass_kg
    return _keys(estimate, rule, cf) | {name: values[0] for name, values in outcomes.items()}


def thresholds(ensemble: Ensemble, rule: Regulation, cohort: Regulated) -> Columns:
    """Return the cf and u at which overfishing begins; empty where it does not by cf 0.99."""
    found = find_thresholds(cohort, ensemble.options.spr_threshold, rough=ensemble.is_costly)
    f = np.column_stack([found.f_max, found.f_01, found.f_spr])
    reached = np.isfinite(f)
    u = cohort.fished(np.where(reached, f, 0.0)).exploitation
    cf, u = np.where(reached, conditional(f), f), np.where(reached, u, f)
    rates: dict[str, Floats] = {}
    for index, name in enumerate(("growth_overfishing", "f01", "recruitment_overfishing")):
        rates |= {f"{name}_cf": cf[:, [index]], f"{name}_u": u[:, [index]]}
    ever = probability(reached, ~np.isnan(f))
    return {
        "regulation": [str(rule)],
        "cm": [ensemble.cm],
        **with_intervals(rates | {"f01": f[:, [1]]}),
        "p_growth_overfishing_possible": ever[:1],
        "p_recruitment_overfishing_possible": ever[2:],
    }


def by_age(estimate: Ensemble, rule: Regulation) -> Columns:
    """Return one cohort, age by age, at the ranking rate. Sizes are the means of those alive."""
    life, ages, fishery = estimate.life, whole_ages(estimate.life), estimate.setting.fishery
    if estimate.options.density_effect:
        crowded = estimate.cohort(rule).fished(estimate.f)
        assert isinstance(crowded, FishedCrowded)
        life = crowded.life
    if estimate.options.fams:  # FAMS fishes through the year that starts at the maximum age
        life = replace(life, max_age=ages[-1] + 1)
    pool = Pool(life, split_at=max([fishery.vulnerable_from, *rule.limits]))
    year = pool.one_year(rule, fishery, estimate.f)
    alive = estimate.options.recruits * year.survivorship[:, : len(ages)]
    types = pool.types.map(as_column)
    length = types.growth.length_at(ages)
    weight = types.weight_at(length)
    share = np.where(alive.any(axis=0), ratio(alive, alive.sum(axis=0)), as_column(year.shares))
    by_type = {
        "length_mm": share * length,
        "weight_g": share * weight,
        "n_start": alive,
        "biomass_kg": alive * weight / 1000,
        "n_harvested": alive * year.totals["n_harvested"][:, : len(ages)],
        "yield_kg": alive * year.totals["yield_kg"][:, : len(ages)],
    }
    cf = np.full(len(ages), np.round(conditional(estimate.f[0, 0]), 12))
    totals = {name: values.sum(axis=0) for name, values in by_type.items()}
    return _keys(estimate, rule, cf) | {"age": ages.astype(int)} | totals


def yield_contour(estimate: Ensemble) -> Iterator[Columns]:
    """Yield the yield at each cf for minimum limits from the vulnerable length to the longest."""
    shortest, longest = estimate.setting.fishery.vulnerable_from, 0.98 * estimate.setting.old_length
    cf = as_floats((0.0, *DEFAULT_CF))
    for limit in np.unique(np.linspace(shortest, max(shortest, longest), _CONTOUR_LIMITS).round()):
        cohort = estimate.cohort(Regulation("min", (max(limit, 1.0),)))
        fished = cohort.fished(instantaneous(cf), estimate.options.recruits)
        yield {"min_length_mm": np.full(len(cf), limit), "cf": cf, "yield_kg": fished.yield_kg[0]}


def _keys(ensemble: Ensemble, rule: Regulation, cf: Floats) -> Columns:
    return {"regulation": [str(rule)] * len(cf), "cf": cf, "cm": np.full(len(cf), ensemble.cm)}
