"""Does the model's approximate posterior agree with NumPyro's NUTS on the same likelihood?

    python benchmarks/model_against_nuts.py

The posterior is written again in JAX and checked against the model's own, so that only the
approximation is on trial.
Shifts of the median are in posterior SDs, and widths are of the 95% interval, ours over NUTS's.
"""

import jax
import jax.numpy as jnp
import numpy as np
from jax.scipy.stats import norm
from numpyro.diagnostics import effective_sample_size
from numpyro.infer import MCMC, NUTS
from simulated_lakes import SCENARIOS, Lake

import yearclass as yc
from yearclass.assessment.one_population import assess_population
from yearclass.assessment.run_files import SideFiles
from yearclass.model.likelihood import STRAYS, predict
from yearclass.model.priors import all_but_the_catches
from yearclass.model.specification import Parameter
from yearclass.options.commands import AssessOptions

jax.config.update("jax_enable_x64", True)
LAKES = [("spring", 1), ("autumn", 2), ("no-limit", 3), ("light-fishing", 4), ("tags", 5)]
WARM_UP, SAMPLES = 500, 2000
M, F = Parameter.M, Parameter.F


def fitted(row, seed):
    lake = Lake(SCENARIOS[row], seed)
    options = AssessOptions.parse(lake.keywords | {"draws": 5000, "cf": 0.3, "figures": False})
    population = yc.read_survey(lake.survey).populations()[0]
    return assess_population(population, options, SideFiles.read(options)).fitted


def log_posterior(fit, p):
    """The model written again in JAX, for one survey with one gear and one rule."""
    model, catches, known = fit.model, fit.model.catches, fit.model.known
    m, f, log_linf, log_k, t0, log_cv, log_scatter, by_size, _, age_0, young = p[: len(Parameter)]
    linf, k, length = jnp.exp(log_linf), jnp.exp(log_k), catches.lengths
    age = model.ages[:, None] + catches.season[0]

    def grown(age):
        return jnp.maximum(1 - jnp.exp(-k * (age - t0)), 0.02)

    variance = (jnp.exp(log_cv + young * (1 - grown(age))) * linf * grown(age)) ** 2
    variance += jnp.exp(2 * log_scatter) + catches.width**2 / 12
    log_fish = -0.5 * (length - linf * grown(age)) ** 2 / variance - 0.5 * jnp.log(variance)
    nodes, weights = np.polynomial.legendre.leggauss(6)
    held = jnp.maximum(grown(np.maximum(age + (nodes - 1) / 2, 1)), 0.25)
    time_small = jnp.cumsum(1 / held @ weights / 2)[:, None]
    time_small += (age[0] - 1) / jnp.maximum(grown(1), 0.25)
    smallness = by_size * known.legal_length / length
    log_fish -= m * ((1 - by_size) * age + smallness * time_small * grown(age))
    z = m * (1 - by_size + smallness)
    for limit, step in zip(known.current.lengths, np.diff([0, *known.current.rates]), strict=True):
        reached = t0 - jnp.log1p(-grown(age) * np.minimum(limit / length, 1)) / k
        log_fish -= f * step * (length > limit) * jnp.maximum(age - jnp.maximum(reached, 0), 0)
        z += f * step * (length >= limit)
    log_fish = log_fish.at[-1].add(-jnp.log(1 - jnp.exp(-jnp.maximum(z, 0.02))))
    log_fish = log_fish.at[0].add(age_0 if model.has_age_0[0] else -200)
    log_fish += p[model.year_class_positions[0], None]

    half, width, dome = p[model.gear_positions[0]]
    caught = jax.nn.logsumexp(log_fish, 0) + jax.nn.log_sigmoid(
        (length - jnp.exp(half)) / jnp.exp(width)
    )
    caught -= dome * (jnp.maximum(length / linf - 0.5, 0) / 0.4) ** 2
    counted, aged = catches.counted[0], catches.aged[0]
    shares = (1 - STRAYS) * jax.nn.softmax(caught[counted]) + STRAYS / counted.sum()
    read = (1 - STRAYS) * jax.nn.softmax(log_fish, 0).T @ model.ageing + STRAYS / aged.shape[1]
    value = catches.independent_fish[0, counted] @ jnp.log(shares) / fit.misfit.lengths
    value += jnp.sum(aged * jnp.log(read)) / fit.misfit.ages

    value -= 0.5 * jnp.sum(((p - fit.normal_priors.mean) / fit.normal_priors.sd) ** 2)
    winf = 10 ** known.weight_line[0] * linf ** known.weight_line[1]
    predicted = jnp.sqrt(1.5 * k * 1.92 * winf**-0.25)
    predicted /= jnp.maximum(1 - by_size + by_size * known.legal_length / (0.65 * linf), 0.2)
    value += norm.logpdf(jnp.log(m), jnp.log(predicted), 0.35) - jnp.log(m)
    value += jnp.log(0.8 * norm.pdf(f, 0, 0.5) + 0.2 * norm.pdf(f, 0, 0.125))
    if known.exploitation:
        value += norm.logpdf(f / (f + m) * (1 - jnp.exp(-f - m)), *known.exploitation)
    return value


def check_same_posterior(fit, rows):
    def ours(p):
        catches = fit.misfit.weigh(predict(fit.model, p))
        return (catches + all_but_the_catches(fit.model, fit.normal_priors, p)).value - np.log(p[M])

    theirs = jax.jit(jax.vmap(lambda p: log_posterior(fit, p)))(rows)
    assert np.ptp(np.array([ours(p) for p in rows]) - theirs) < 1e-3


def nuts_draws(case):
    """Sample in coordinates that our draws make round, with M and F kept above 0."""
    fit, free, rates = case.posterior.fit, case.posterior.fit.model.free, np.array([M, F])
    check_same_posterior(fit, case.draws[:20])
    softness = case.draws[:, rates].std(axis=0) / 2
    unbounded = case.draws.copy()
    unbounded[:, rates] = softness * np.log(np.expm1(case.draws[:, rates] / softness + 1e-6))
    centre, scale = unbounded.mean(axis=0), np.linalg.cholesky(np.cov(unbounded[:, free].T))

    def parameters_at(z):
        p = jnp.array(centre).at[free].add(scale @ z)
        x = p[rates] / softness
        return p.at[rates].set(softness * jax.nn.softplus(x)), jax.nn.log_sigmoid(x).sum()

    def energy(z):
        p, log_jacobian = parameters_at(z)
        return -log_posterior(fit, p) - log_jacobian

    kernel = NUTS(potential_fn=energy, dense_mass=True)
    sampler = MCMC(kernel, num_warmup=WARM_UP, num_samples=SAMPLES, progress_bar=False)
    sampler.run(jax.random.PRNGKey(1), init_params=np.zeros(len(free)))
    return np.array(jax.vmap(parameters_at)(sampler.get_samples())[0])


if __name__ == "__main__":
    print("lake           rate  ours   NUTS   shift  width  effective draws")
    for row, seed in LAKES:
        case = fitted(row, seed)
        exact = nuts_draws(case)
        for rate in (M, F):
            ours, theirs = (
                np.quantile(d[:, rate], [0.025, 0.5, 0.975]) for d in (case.draws, exact)
            )
            shift = (ours[1] - theirs[1]) / exact[:, rate].std()
            effective = effective_sample_size(exact[None, :, rate])
            print(
                f"{row:14} {rate.name:4} {ours[1]:6.3f} {theirs[1]:6.3f} {shift:6.2f} "
                f"{np.ptp(ours) / np.ptp(theirs):6.2f} {effective:6.0f}",
                flush=True,
            )
