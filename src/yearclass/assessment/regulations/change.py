"""The years after a change from the baseline to each other rule."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, repeat

import numpy as np
import pandas as pd

from yearclass.arrays import Floats, Ints, as_column, carry_on, ratio
from yearclass.assessment.regulations.decision import relative, without_trace
from yearclass.assessment.regulations.ensemble import Ensemble, probability, with_intervals
from yearclass.assessment.regulations.grids import Columns, join
from yearclass.biology.rates import instantaneous
from yearclass.options.regulations import RegulationOptions
from yearclass.outputs.regulations import CHANGE, YEARS
from yearclass.simulate.dynamic_pool import Pool, Year, chance_of_detection, project, whole_ages
from yearclass.simulate.outcomes import NEGLIGIBLE_RATE
from yearclass.simulate.recruitment import Recruitment
from yearclass.simulate.regulation import Regulation

DEFAULT_SURVEY_FISH = 200  # stock-length fish: an ordinary survey of one lake
_MOST_DRAW_AGES = 40_000  # draws times ages, to bound time and memory
_MOST_TYPE_AGES = 100_000  # the same for draws times growth types times ages
# A draw with little natural death has a long life span, but almost no fish in its last years.
_LONGEST_SPAN_OVER_ESTIMATES = 1.5
_RECOVERED = 1 - 1e-6  # of the unchanged yield, allowing for rounding


def years_after_change(ensemble: Ensemble, survey_fish: int, seed: int) -> dict[str, pd.DataFrame]:
    """Return each rule's course by year, and its dip, recovery and chance of being detected.

    Every rule meets the same year classes and the same parameter draws. The dip and the recovery
    come from runs with steady recruitment, so that a lucky year class is not taken for recovery.
    """
    options, setting = ensemble.options, ensemble.setting
    ensemble = _affordable(ensemble)
    pool = Pool(ensemble.life, split_at=setting.large)
    ages, steady = len(whole_ages(ensemble.life)), ensemble.draws + 1
    replicate_rows = np.resize(np.arange(steady)[1 if ensemble.draws else 0 :], options.replicates)
    rows = np.append(np.arange(steady), replicate_rows)

    rng, recruitment = np.random.default_rng(seed), _recruitment(options)
    strengths = recruitment.strengths(rng, options.replicates, range(1 - ages, options.years + 1))
    strengths = np.vstack([np.ones((steady, strengths.shape[1])), strengths])
    each_draw = _year(ensemble, pool, setting.baseline, None, None)
    before, eggs = each_draw.pick(rows), pool.eggs(ensemble.spawning)[each_draw.rows_of(rows)]
    shortest, quality = setting.psd_lengths or (setting.fishery.vulnerable_from, None)

    def run(rule: Regulation) -> dict[str, Floats]:
        after = _years(ensemble, pool, rule, rows)
        totals = project(before, after, eggs, recruitment, strengths)
        standing = totals["standing", shortest]
        return {
            "yield_kg": options.recruits * totals["yield_kg"],
            "n_harvested": options.recruits * totals["n_harvested"],
            "psd_q": 100 * ratio(totals["standing", quality] if quality else np.nan, standing),
            setting.large_column: options.recruits * totals["reaching", setting.large],
            "share_large": ratio(totals["standing", max(setting.large, shortest)], standing),
        }

    unchanged, courses, summaries = run(setting.baseline), [], []
    for rule in setting.rules:
        changed = unchanged if rule == setting.baseline else run(rule)
        course = _course(rule, changed, unchanged, steady)
        for name, column, scale in (("psd", "psd_q", 100), ("large_fish", "share_large", 1)):
            shares = changed[column][steady:] / scale, unchanged[column][steady:] / scale
            chance = np.full(options.years + 1, np.nan)
            if rule != setting.baseline and not np.isnan(shares[1]).all():
                chance[1:] = chance_of_detection(*shares, survey_fish, np.random.default_rng(seed))
            course[f"p_detect_{name}"] = chance
        courses.append(course)
        if rule != setting.baseline:
            detection = {name: v[-1:] for name, v in course.items() if name.startswith("p_detect")}
            summary = _dip_and_recovery(changed, unchanged, steady, setting.large_column)
            summaries.append({"regulation": [str(rule)]} | summary | detection)
    return {YEARS.name: join(courses)} | ({CHANGE.name: join(summaries)} if summaries else {})


def _affordable(ensemble: Ensemble) -> Ensemble:
    """The estimate, and as many of the draws as a projection can hold."""
    life = ensemble.life
    if life.is_varied:
        longest_span = np.ceil(_LONGEST_SPAN_OVER_ESTIMATES * np.ravel(life.max_age)[0])
        life = replace(life, max_age=np.minimum(life.max_age, longest_span))
    ages, types = len(whole_ages(life)), sum(Pool.types_by_side(life))
    most = min(_MOST_DRAW_AGES // ages, _MOST_TYPE_AGES // (ages * types))
    draws = min(most, ensemble.options.replicates, ensemble.draws)
    return replace(ensemble, life=life).pick(np.arange(1 + draws))


def _recruitment(options: RegulationOptions) -> Recruitment:
    return Recruitment(
        kind=options.recruitment,
        cv=options.recruitment_cv,
        strong_every=options.strong_every,
        strong_size=options.strong_size,
        series=tuple(n / options.recruits for n in options.recruitment_series),
        reproductive_rate=options.reproductive_rate or 1.0,
    )


def _years(ensemble: Ensemble, pool: Pool, rule: Regulation, rows: Ints) -> Iterator[Year]:
    """Yield each year after the change, worked out anew only when its rates differ."""
    options = ensemble.options
    cf, cm = (
        carry_on(given, options.years).tolist() if given else [None] * options.years
        for given in (options.cf_by_year, options.cm_by_year)
    )
    for rates, run in groupby(zip(cf, cm, strict=True)):
        yield from repeat(_year(ensemble, pool, rule, *rates).pick(rows), len(list(run)))


def _year(
    ensemble: Ensemble, pool: Pool, rule: Regulation, cf: float | None, cm: float | None
) -> Year:
    options, setting, life = ensemble.options, ensemble.setting, ensemble.life
    ages = len(whole_ages(life))
    f = np.maximum(_rates(ensemble.f, options.cf_by_age, cf, ages), NEGLIGIBLE_RATE)
    m = _rates(as_column(life.m), options.cm_by_age, cm, ages)
    lengths = {*(setting.psd_lengths or [setting.fishery.vulnerable_from]), setting.large}
    return pool.one_year(rule, setting.fishery, f, m, sorted(lengths))


def _rates(usual: Floats, by_age: tuple[float, ...], this_year: float | None, ages: int) -> Floats:
    """With rates both by age and by year, the year sets the highest and the ages keep in step."""
    if not by_age:
        return usual if this_year is None else instantaneous(this_year)
    pattern = instantaneous(carry_on(by_age, ages))
    if this_year is None or not pattern.any():
        return pattern
    return pattern / pattern.max() * instantaneous(this_year)


def _course(
    rule: Regulation, changed: dict[str, Floats], unchanged: dict[str, Floats], steady: int
) -> Columns:
    """The median and 95% range of the replicates in each year."""
    replicates = {name: without_trace(values[steady:]) for name, values in changed.items()}
    replicates["yield_ratio"] = relative(changed["yield_kg"], unchanged["yield_kg"])[steady:]
    headed = {
        name: np.vstack([pd.DataFrame(values).median().to_numpy(), values])
        for name, values in replicates.items()
    }
    years = np.arange(changed["yield_kg"].shape[1])
    return {"regulation": [str(rule)] * len(years), "year": years} | with_intervals(headed)


def _dip_and_recovery(
    changed: dict[str, Floats], unchanged: dict[str, Floats], steady: int, large: str
) -> Columns:
    weight, number, large_fish = (
        relative(changed[name], unchanged[name])[:steady, 1:]
        for name in ("yield_kg", "n_harvested", large)
    )
    # Counted back from the end: recovery is the first year from which yield stays recovered.
    recovered_years = np.cumprod(weight[:, ::-1] >= _RECOVERED, axis=1).sum(axis=1, keepdims=True)
    recovery = np.where(recovered_years > 0, weight.shape[1] + 1 - recovered_years, np.inf)
    defined = ~np.isnan(weight[:, -1:])
    outcomes = {
        "lowest_yield_ratio": weight.min(axis=1, keepdims=True),
        "lowest_harvest_ratio": number.min(axis=1, keepdims=True),
        "recovery_year": np.where(defined, recovery, np.nan),
        "final_yield_ratio": weight[:, -1:],
        "final_large_fish_ratio": large_fish[:, -1:],
    }
    return {
        "lowest_year": [1 + int(np.nan_to_num(weight[0], posinf=0).round(9).argmin())],
        **with_intervals(outcomes),
        "p_recovers": probability(recovered_years > 0, defined),
    }
