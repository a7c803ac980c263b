"""The kernel against rFAMS 0.0.2, two theses and Jones's closed form."""

import numpy as np
import pandas as pd
import pytest
from cohorts import POOL_13, POOL_13_PARAMETERS, bass
from scipy.special import beta, betainc

import yearclass as yc
from yearclass.biology.rates import conditional
from yearclass.simulate.cohort import Cohort, per_recruit
from yearclass.simulate.fishery import Fishery
from yearclass.simulate.regulation import Regulation
from yearclass.simulate.thresholds import find_thresholds

POOL_4 = bass(448.38, 0.34, -0.37, 14, -5.03, 3.09, 0.33)  # Sterling 2022
OHIO_DRAINAGE = {  # Brown 2022
    "Kanawha": bass(409.22, 0.38, -0.37, 7, -5.16, 3.13, 0.45),
    "Monongahela": bass(496.0, 0.2, -0.92, 11, -5.17, 3.13, 0.32),
    "Upper Ohio": bass(361.44, 0.54, -0.14, 9, -5.2, 3.16, 0.37),
    "Lower Ohio": bass(575.96, 0.19, -0.76, 12, -5.27, 3.18, 0.3),
}


def reference_rows(shared, name):
    folder = shared / "reference"
    populations = pd.read_csv(folder / "populations.csv", index_col=0).to_dict("index")
    rows = list(pd.read_csv(folder / name).itertuples())
    assert rows
    return [(row, bass(**populations[row.population])) for row in rows]


def peak_cf(life, rule):
    cohort = Cohort(life, Regulation.parse(rule), Fishery(vulnerable_from=200))
    return conditional(find_thresholds(cohort).f_max[0])


@pytest.mark.parametrize("fams", [False, True])
def test_minimum_limits_match_rfams(shared, fams):
    for row, life in reference_rows(shared, "minimum_limits.csv"):
        lengths = [row.min_length, 300, 350]
        ours = per_recruit(life, f"min:{row.min_length}", [row.cf], count_at=lengths, fams=fams)
        got = [ours.exploitation, ours.yield_kg, *ours.n_at.values()]
        expected = [row.exploitation, row.yield_kg, row.n_at_limit, row.n_at_300, row.n_at_350]
        if fams:
            got += [ours.n_harvested, ours.mean_weight_g, ours.mean_length_mm]
            expected += [row.fams_n_harvested, row.fams_mean_weight_g, row.fams_mean_length_mm]
        assert np.ravel(got) == pytest.approx(expected, rel=1e-6), row
        assert life.growth.age_at(row.min_length) == pytest.approx(row.age_at_limit, rel=1e-6)


def test_slot_limits_match_rfams(shared):
    for row, life in reference_rows(shared, "slot_limits.csv"):
        fishery = Fishery(row.vulnerable_from)
        ours = per_recruit(life, row.regulation, [row.cf], fishery=fishery, count_at=[350, 400])
        got = np.ravel([ours.yield_kg, ours.n_harvested, *ours.n_at.values()])
        expected = [row.yield_kg, row.n_harvested, row.n_at_350, row.n_at_400]
        assert got == pytest.approx(expected, rel=1e-6), row


def test_cohort_by_age_matches_rfams(shared):
    expected = pd.read_csv(shared / "reference" / "cohort_by_age.csv")
    result = yc.simulate_regulations(
        **POOL_13_PARAMETERS, cm=0.31, cf=0.3, regulations="min:305", fams=True, figures=False
    )
    columns = ["cf", "cm", "age", "length_mm", "n_start", "biomass_kg", "n_harvested", "yield_kg"]
    np.testing.assert_allclose(
        result.tables["cohort_by_age"][columns], expected[columns], rtol=1e-6
    )


@pytest.mark.parametrize(("rule", "cf"), [("none", 0.36), ("min:305", 0.75)])
def test_growth_overfishing_first_appears_where_brown_found_it(rule, cf):
    peaks = {name: peak_cf(life, rule) for name, life in OHIO_DRAINAGE.items()}
    assert min(peaks, key=peaks.get) == "Lower Ohio"
    assert peaks["Lower Ohio"] == pytest.approx(cf, abs=0.015)


def test_fish_reaching_381_mm_match_sterling():
    reaching = per_recruit(POOL_13, "min:356", [0.2, 0.3, 0.4], count_at=[381]).n_at[381]
    assert round(reaching[1]) == 121
    assert reaching == pytest.approx(120, abs=15)


def test_growth_overfishing_matches_sterling():
    peaks = [peak_cf(life, "min:254") for life in (POOL_13, POOL_4)]
    assert peaks == pytest.approx([0.58, 0.69], abs=0.005)
    assert [peak_cf(life, "min:381") for life in (POOL_13, POOL_4)] == [1, 1]


def test_yield_matches_jones_1957():
    life, f = POOL_13, np.array([0.05, 0.4, 1.5, 4.0])
    linf, k, t0 = life.growth.linf, life.growth.k, life.growth.t0
    r = -np.log(1 - 305 / linf) / k
    p, q = (f + life.m) / k, life.lw_slope + 1
    ends = [betainc(p, q, np.exp(-k * years)) * beta(p, q) for years in (r, life.max_age - t0)]
    winf = 10**life.lw_intercept * linf**life.lw_slope
    jones = f * np.exp(-life.m * (r + t0) + (f + life.m) * r) * winf / k * (ends[0] - ends[1])
    assert per_recruit(life, "min:305", conditional(f)).yield_kg == pytest.approx(jones, rel=1e-9)
