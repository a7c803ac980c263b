"""The recovery of simulated growth is in tests/api/test_catch_and_release_fitted.py."""

import numpy as np
import pytest
from scipy import stats

from yearclass.errors import InputError, NotEstimableError
from yearclass.estimate.individual_growth import fit as individual_growth
from yearclass.estimate.individual_growth.diagnostics import Convergence, r_hat_and_ess
from yearclass.estimate.individual_growth.fit import fit_individual_growth
from yearclass.estimate.individual_growth.start import Annuli, approximate

LENGTHS = np.outer(np.linspace(0.9, 1.1, 12), [150, 260, 330, 380])


def test_the_samplers_coordinates_leave_the_textbook_density_unchanged():
    """The density is SciPy's for the plain model, times a Jacobian by finite differences."""
    pytest.importorskip("numpyro")
    import jax
    from numpyro.infer.util import log_density

    from yearclass.estimate.individual_growth.model import growth_model
    from yearclass.estimate.individual_growth.sampler import _double_precision

    rng = np.random.default_rng(1)
    fish, age = np.array([0, 1, 1, 1, 2, 2]), np.array([1.0, 1, 2, 3, 2, 5])
    annuli = Annuli(fish, age, np.array([140.0, 155, 250, 330, 270, 420]), np.array([0, 1, 0]))
    start = approximate(annuli)

    @jax.jit
    def evaluate(values):
        density, sites = log_density(growth_model, (annuli, start), {}, values)
        return density, sites["fish"]["value"]

    def gap():
        correlation = stats.random_correlation.rvs([1.5, 1.0, 0.5], random_state=rng)
        values = {
            "mean": rng.normal([6.2, -1.2, 0], 0.1),
            "gear_effect": rng.normal(0, 0.1, (1, 3)),
            "spread": rng.uniform(0.1, 0.3, 3),
            "correlation_root": np.linalg.cholesky(correlation),
            "residual_sd": rng.uniform(5, 10),
            "distance": rng.standard_normal((3, 3)),
        }
        density, own = map(np.asarray, evaluate(values))
        steps = 1e-6 * np.eye(9).reshape(9, 3, 3)
        moved = [evaluate(values | {"distance": values["distance"] + step})[1] for step in steps]
        jacobian = (np.array(moved) - own).reshape(9, 9) / 1e-6
        means = values["mean"] + np.outer(annuli.gear, values["gear_effect"])
        covariance = correlation * np.outer(values["spread"], values["spread"])
        linf, k, t0 = np.exp(own[fish, 0]), np.exp(own[fish, 1]), own[fish, 2]
        terms = [
            stats.norm.logpdf(
                annuli.length, linf * (1 - np.exp(-k * (age - t0))), values["residual_sd"]
            ),
            stats.multivariate_normal.logpdf(own - means, cov=covariance),
            stats.norm.logpdf(values["mean"], [np.log(420), np.log(0.25), 0], 1),
            stats.norm.logpdf(values["gear_effect"], 0, [0.5, 0.5, 1]),
            stats.halfnorm.logpdf(values["spread"], scale=[0.5, 0.5, 1]),
            stats.halfnorm.logpdf(values["residual_sd"], scale=42),
            np.log(values["correlation_root"][1, 1]),  # uniform over correlation matrices
            np.linalg.slogdet(jacobian)[1],
        ]
        return density - sum(map(np.sum, terms))

    with _double_precision():
        assert np.ptp([gap() for _ in range(5)]) < 1e-3


def test_ess_matches_the_closed_form_for_autoregressive_chains():
    pytest.importorskip("numpyro")
    from scipy.signal import lfilter

    chains = lfilter([1], [1, -0.8], np.random.default_rng(1).standard_normal((4, 20_000)))
    r_hat, ess = r_hat_and_ess(chains)
    assert r_hat < 1.005
    assert ess == pytest.approx(80_000 * (1 - 0.8) / (1 + 0.8), rel=0.1)


def test_r_hat_catches_chains_that_differ_drift_or_stick():
    pytest.importorskip("numpyro")
    noise, odd_one = np.random.default_rng(1).standard_normal((4, 1000)), np.c_[[0, 0, 0, 1]]
    for chains in (
        noise + odd_one,
        noise * (1 + 2 * odd_one),
        noise + np.linspace(0, 2, 1000),
        noise * odd_one,
    ):
        assert r_hat_and_ess(chains)[0] > 1.05


@pytest.mark.parametrize(
    ("r_hat", "ess", "divergences", "converged"),
    [
        (1.01, 400, 20, True),
        (1.011, 900, 0, False),
        (1, 399, 0, False),
        (1, 900, 21, False),
        (np.nan, 900, 0, False),
    ],
)
def test_convergence_needs_all_three_checks(r_hat, ess, divergences, converged):
    assert Convergence(r_hat, ess, divergences, 4000).converged == converged


def test_without_numpyro_the_message_gives_the_install_command(monkeypatch):
    monkeypatch.setattr(individual_growth, "find_spec", lambda name: None)
    with pytest.raises(InputError, match="pip install numpyro"):
        fit_individual_growth(LENGTHS)


def test_unusable_input_is_refused_before_sampling():
    with pytest.raises(NotEstimableError, match="three or more annuli"):
        fit_individual_growth(LENGTHS[:, :2])
    with pytest.raises(InputError, match="Fish 13"):
        fit_individual_growth(np.vstack([LENGTHS, [100, -5, np.nan, np.nan]]))
    with pytest.raises(InputError, match=r"The gears are: boat, net\."):
        fit_individual_growth(LENGTHS, ["boat", "boat", "net"] * 4, reference_gear="angling")
