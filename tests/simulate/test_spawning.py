from dataclasses import replace

import numpy as np
import pytest
from cohorts import POOL_13

from yearclass.biology.growth import VonBertalanffy
from yearclass.simulate.cohort import per_recruit
from yearclass.simulate.spawning import Spawning, assumed_maturity_length

LIFE = replace(POOL_13, max_age=4)
AGES = np.arange(1, 5)
LENGTH = LIFE.growth.length_at(AGES)  # 164, 245, 305 and 349 mm


@pytest.mark.parametrize(
    ("spawning", "eggs"),
    [
        (Spawning(maturity_age=3), LENGTH**3.19 * [0, 0, 1, 1]),
        (Spawning(l50=200), LENGTH**3.19 * [0, 1, 1, 1]),
        (Spawning(l50=250, slope=0.03), LENGTH**3.19 / (1 + np.exp(-0.03 * (LENGTH - 250)))),
        (Spawning(1, fecundity="power", fecundity_slope=4), LENGTH**4),
        (
            Spawning(1, fecundity="linear", fecundity_intercept=-2000, fecundity_slope=10),
            (10 * LENGTH - 2000) * [0, 1, 1, 1],
        ),
        (
            Spawning(1, share_female=(0.4, 0.6), share_spawning=(0, 0.5, 1)),
            LENGTH**3.19 * [0, 0.3, 0.6, 0.6],
        ),
    ],
)
def test_spr_matches_a_sum_over_ages(spawning, eggs):
    spr = (eggs @ (0.69 * 0.6) ** AGES) / (eggs @ 0.69**AGES)
    assert per_recruit(LIFE, "none", [0.4], spawning=spawning).spr == pytest.approx(spr)


def test_maturity_is_assumed_at_two_thirds_of_linf_unless_that_is_remote():
    assert assumed_maturity_length(POOL_13) == pytest.approx(0.66 * 478.356)
    endless = replace(POOL_13, growth=VonBertalanffy(5000, 0.008, 0))
    assert assumed_maturity_length(endless) == pytest.approx(0.825 * endless.longest)


def test_spr_is_undefined_where_no_fish_spawns():
    assert np.isnan(per_recruit(LIFE, "none", [0.4], spawning=Spawning(maturity_age=9)).spr)
