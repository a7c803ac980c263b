import numpy as np
import pytest
from scipy.special import erf

from yearclass.model.fit import fit_model
from yearclass.model.likelihood import predict
from yearclass.model.planning import Planner
from yearclass.model.posterior import Posterior
from yearclass.model.priors import all_but_the_catches, exploitation_of
from yearclass.model.specification import Harvest, Parameter

M, F = Parameter.M, Parameter.F


def _draws(model, count=4000):
    posterior = Posterior(fit_model(model))
    return posterior, posterior.draw(np.random.default_rng(1), count)


def test_with_no_fish_ever_legal_f_keeps_its_prior(bass_model):
    posterior, draws = _draws(bass_model(current=Harvest((900,), (1,))))
    for f in (0.1, 0.3, 1.0):
        expected = 0.8 * erf(f / 0.5 / np.sqrt(2)) + 0.2 * erf(f / 0.125 / np.sqrt(2))
        assert np.mean(draws[:, F] < f) == pytest.approx(expected, abs=0.005)
    assert posterior.f_may_be_zero
    assert posterior.prior_share(np.eye(len(draws[0]))[F]) == pytest.approx(1)


def test_draws_agree_with_a_metropolis_chain_on_the_exact_posterior(bass_model):
    posterior, draws = _draws(bass_model(), 1500)
    fit, rng = posterior.fit, np.random.default_rng(2)

    def log_density(parameters):
        if parameters[M] <= 0 or parameters[F] < 0:
            return -np.inf
        found = predict(fit.model, parameters)
        evidence = fit.misfit.weigh(found)
        evidence += all_but_the_catches(fit.model, fit.normal_priors, parameters)
        return evidence.value - np.log(parameters[M])

    # Crank-Nicolson steps about a normal of the draws' moments; the exact density corrects them.
    free, centre = fit.model.free, draws.mean(axis=0)
    scale = np.linalg.cholesky(np.cov(draws[:, free].T))
    z, weight, chain, current = np.zeros(len(free)), -np.inf, [], centre
    for _ in range(1500):
        proposed_z = 0.7 * z + np.sqrt(1 - 0.7**2) * rng.standard_normal(len(free))
        proposed = centre.copy()
        proposed[free] += scale @ proposed_z
        proposed_weight = log_density(proposed) + proposed_z @ proposed_z / 2
        if proposed_weight > weight + np.log(rng.random()):
            z, weight, current = proposed_z, proposed_weight, proposed
        chain.append(current)
    for rate in (M, F):
        exact = np.array(chain)[:, rate]
        assert np.median(draws[:, rate]) == pytest.approx(np.median(exact), abs=0.4 * exact.std())
        assert draws[:, rate].std() == pytest.approx(exact.std(), rel=0.3)


def test_what_is_given_is_held_or_informs(bass_model):
    _, held = _draws(bass_model(m=0.3, m_is_exact=True, fixed_growth={"linf": 540}))
    np.testing.assert_allclose(held[:, [M, Parameter.LOG_LINF]], [[0.3, np.log(540)]] * len(held))

    tagged = bass_model(exploitation=(0.25, 0.01))
    _, draws = _draws(tagged)
    u = exploitation_of(tagged, draws[:, M], draws[:, F])
    assert (u.mean(), u.std()) == pytest.approx((0.25, 0.01), abs=0.002)

    short, long = (_draws(bass_model(longevity=years))[0].estimate[M] for years in (8, 25))
    assert short > 1.2 * long


def test_planned_tags_narrow_a_normal_u_as_the_closed_form_says(bass_model):
    posterior, draws = _draws(bass_model())
    rng = np.random.default_rng(3)
    u = rng.normal(0.3, 0.08, len(draws))
    planner = Planner(posterior.fit, draws, u, (u > 0.3).astype(int))
    after = planner.with_tags(np.full(len(u), 0.04))
    assert planner.today().p_wrong_rule == pytest.approx(0.5, abs=0.02)
    assert after.u_width == pytest.approx(3.92 * (0.08**-2 + 0.04**-2) ** -0.5, rel=0.05)
    # The chance that a normal value and its noisy measurement fall on different sides of the mean.
    assert after.p_wrong_rule == pytest.approx(np.arctan(0.04 / 0.08) / np.pi, abs=0.04)


@pytest.mark.parametrize(
    "known", [{}, {"m": 0.3, "m_is_exact": True}, {"exploitation": (0.2, 0.04)}]
)
def test_the_density_of_many_rows_is_the_one_that_the_fit_climbs(bass_model, known):
    posterior, draws = _draws(bass_model(**known), 5)
    fit = posterior.fit
    climbed = [
        fit.misfit.weigh(predict(fit.model, row)).value
        + all_but_the_catches(fit.model, fit.normal_priors, row).value
        - np.log(row[M])
        for row in draws
    ]
    assert posterior._exact_log_density(draws) == pytest.approx(climbed, abs=1e-8)
