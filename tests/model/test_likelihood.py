from dataclasses import replace

import numpy as np
import pytest

from yearclass.model.fit import fit_model
from yearclass.model.likelihood import predict
from yearclass.model.priors import all_but_the_catches
from yearclass.model.specification import Harvest, Model


@pytest.fixture(scope="module")
def fit(bass_model):
    history = {"previous": Harvest((200,), (1,)), "since": 2021, "exploitation": (0.3, 0.1)}
    return fit_model(bass_model(years=(2022, 2024), **history))


def test_the_score_is_the_slope_of_the_log_posterior(fit):
    def evidence(parameters):
        found = predict(fit.model, parameters)
        prior = all_but_the_catches(fit.model, fit.normal_priors, parameters)
        return found.lengths + found.ages + prior

    away = fit.parameters + 0.03
    steps = 1e-5 * np.eye(fit.model.size)
    slopes = [(evidence(away + s).value - evidence(away - s).value) / 2e-5 for s in steps]
    np.testing.assert_allclose(evidence(away).score, slopes, rtol=2e-3, atol=0.02)


def test_the_information_is_the_variance_of_the_score_over_simulated_catches(fit):
    rng, catches, expected = np.random.default_rng(1), fit.model.catches, fit.prediction
    catches = replace(catches, design_effect=np.ones(len(catches.gear)))
    fish = (catches.measured * catches.counted).sum(axis=1).astype(int)
    length_shares = expected.length_shares / expected.length_shares.sum(axis=1, keepdims=True)
    scores = []
    for _ in range(200):
        again = replace(
            catches,
            measured=rng.multinomial(fish, length_shares).astype(float),
            aged=rng.multinomial(catches.aged.sum(2).astype(int), expected.age_shares).astype(
                float
            ),
        )
        found = predict(Model(again, fit.model.known), fit.parameters)
        scores.append((found.lengths + found.ages).score)
    information = np.diag((found.lengths + found.ages).information)
    informed = information > 1
    np.testing.assert_allclose(np.var(scores, axis=0)[informed], information[informed], rtol=0.4)
