"""The closed forms against fish followed through life in small steps."""

import numpy as np
import pytest

from yearclass.biology.growth import Gompertz, Logistic, VonBertalanffy
from yearclass.model.catches import BIRTHDAY
from yearclass.model.expected import log_numbers
from yearclass.model.specification import Harvest, Parameter


def _rate(harvest, length):
    rate = np.zeros_like(length)
    for start, multiple in zip(harvest.lengths, harvest.rates, strict=True):
        rate[length >= start] = multiple
    return rate


@pytest.mark.parametrize(
    ("curve", "k", "t0"),
    [
        (VonBertalanffy, 0.25, -0.4),
        (VonBertalanffy, 0.45, 1.1),
        (Gompertz, 0.4, 1.5),
        (Logistic, 0.55, 2.4),
    ],
)
@pytest.mark.parametrize("previous", [None, Harvest((200, 457), (1, 0))])
def test_survival_is_that_of_each_fishs_own_past(bass_model, curve, k, t0, previous):
    model = bass_model(curve=curve, previous=previous, since=2021)
    m, f, by_size = 0.3, 0.5, 0.6
    rows = np.zeros((2, model.size))
    rows[:, [Parameter.LOG_LINF, Parameter.LOG_K, Parameter.T0]] = np.log(520), np.log(k), t0
    rows[:, [Parameter.LOG_LINF_CV, Parameter.M_BY_SIZE]] = np.log(0.1), by_size
    rows[0, [Parameter.M, Parameter.F]] = m, f
    dying, immortal = log_numbers(model, rows)[:, 0]

    season, lengths = model.catches.season[0], model.catches.lengths
    for whole_age in (2, 5, 9):
        age = whole_age + season
        linf = lengths[:, None] / curve(1, k, t0).length_at(age)
        lived = (np.arange(20_000) + 0.5) * age / 20_000
        length = curve(linf, k, t0).length_at(lived)
        held = np.maximum(curve(linf, k, t0).length_at(lived.clip(1)), linf / 4)
        natural = m * (1 - by_size + by_size * 330 / held)
        fished = _rate(model.known.current, length)
        if previous:
            before = 2024 + BIRTHDAY + season - (age - lived) < 2021
            fished = np.where(before, _rate(previous, length), fished)
        hazard = (natural + f * fished).mean(axis=1) * age
        np.testing.assert_allclose(immortal[whole_age] - dying[whole_age], hazard, rtol=2e-3)
