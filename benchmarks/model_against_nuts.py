"""Does the model's approximate posterior agree with NumPyro's NUTS on the same likelihood?

    python benchmarks/model_against_nuts.py

The sampler calls the model's own log posterior and gradient, so only the approximation is on trial.
Shifts of the median are in posterior SDs, and widths are of the 95% interval, ours over NUTS's.
"""

import jax
import numpy as np
from numpyro.diagnostics import effective_sample_size
from numpyro.infer import MCMC, NUTS
from scipy.special import expit, log_expit
from simulated_lakes import SCENARIOS, Lake

import yearclass as yc
from yearclass.assessment.pipeline import SideFiles, assess_population
from yearclass.model.likelihood import predict
from yearclass.model.priors import all_but_the_catches
from yearclass.model.specification import Parameter
from yearclass.options.commands import AssessOptions

jax.config.update("jax_enable_x64", True)
LAKES = [("spring", 1), ("autumn", 2), ("no-limit", 3), ("light-fishing", 4), ("tags", 5)]
WARM_UP, SAMPLES = 150, 1200
M, F = Parameter.M, Parameter.F


def fitted(row, seed):
    lake = Lake(SCENARIOS[row], seed)
    options = AssessOptions.parse(lake.keywords | {"draws": 20_000, "cf": 0.3, "figures": False})
    population = yc.read_survey(lake.survey).populations()[0]
    return assess_population(population, options, SideFiles.read(options)).fitted


def nuts_draws(case):
    """Sample in coordinates that our draws make round, with F kept above 0 by a softplus."""
    fit, free = case.posterior.fit, case.posterior.fit.model.free
    softness = case.draws[:, F].std() / 2
    unbounded = case.draws.copy()
    unbounded[:, F] = softness * np.log(np.expm1(np.maximum(case.draws[:, F], 1e-6) / softness))
    centre, scale = unbounded.mean(axis=0), np.linalg.cholesky(np.cov(unbounded[:, free].T))

    def parameters_at(z):
        parameters = centre.copy()
        parameters[free] += scale @ z
        x = parameters[F] / softness
        parameters[F] = softness * np.logaddexp(0, x)
        return parameters, x

    def energy_and_gradient(z):
        parameters, x = parameters_at(np.asarray(z))
        if parameters[M] <= 0 or np.abs(z).max() > 30:
            return np.float64(np.inf), np.zeros(len(free))
        prediction = predict(fit.model, parameters)
        evidence = fit.misfit.weigh(prediction)
        evidence += all_but_the_catches(fit.model, fit.normal_priors, parameters)
        # M's prior is a density of log M, and F's softplus has a Jacobian too.
        value, score = evidence.value - np.log(parameters[M]) + log_expit(x), evidence.score
        score[M] -= 1 / parameters[M]
        score[F] = score[F] * expit(x) + expit(-x) / softness
        return np.float64(-value), -score[free] @ scale

    def both(z):
        shapes = jax.ShapeDtypeStruct((), z.dtype), jax.ShapeDtypeStruct(z.shape, z.dtype)
        return jax.pure_callback(energy_and_gradient, shapes, z)

    energy = jax.custom_vjp(lambda z: both(z)[0])
    energy.defvjp(both, lambda gradient, weight: (weight * gradient,))
    kernel = NUTS(potential_fn=energy, adapt_mass_matrix=False, step_size=0.3)
    sampler = MCMC(kernel, num_warmup=WARM_UP, num_samples=SAMPLES, progress_bar=False)
    with np.errstate(all="ignore"):
        sampler.run(jax.random.PRNGKey(1), init_params=np.zeros(len(free)))
        return np.array([parameters_at(z)[0] for z in np.asarray(sampler.get_samples())])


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
