"""Run NumPyro's NUTS on the growth model. Importing this module imports JAX.

The kernel is driven directly, because NumPyro's MCMC class spends longer compiling its set-up
one operation at a time than this model takes to sample.
"""

import math
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import jax
import numpy as np
from joblib import cpu_count
from numpyro.infer.hmc import hmc
from numpyro.infer.util import constrain_fn, potential_energy

from yearclass.arrays import Floats
from yearclass.estimate.individual_growth.model import POPULATION_SITES, growth_model
from yearclass.estimate.individual_growth.start import Annuli, Approximation, approximate
from yearclass.parallel import Progress

CHAINS = 4
_WARM_UP = 400
_BATCH = 10  # iterations between reports of progress, and between kept draws of every fish
_TREE_DEPTH = (6, 8)  # in warm-up and after it
_TARGET_ACCEPTANCE = 0.85
_UNOPTIMISED = {"xla_backend_optimization_level": 0}


def sample(
    annuli: Annuli, iterations: int, seed: int, progress: Progress | None
) -> dict[str, Floats]:
    """Return the draws of each site, and ``diverging``, as (chain, draw, ...).

    ``fish`` is thinned, since it is by far the largest.
    """
    start = approximate(annuli)
    model = partial(growth_model, annuli, start)
    warm_batches, kept_batches = (math.ceil(n / _BATCH) for n in (_WARM_UP, iterations))
    warm_batches = min(warm_batches, kept_batches)
    total = (warm_batches + kept_batches) * _BATCH
    if progress:
        progress("Preparing the growth model", 0, total)
    begin, step = hmc(partial(potential_energy, model, (), {}), algo="NUTS")

    def first_state(position: dict[str, Floats], key: Any) -> Any:
        size = sum(position[name].size for name in POPULATION_SITES)
        return begin(
            position,
            warm_batches * _BATCH,
            step_size=0.1,
            inverse_mass_matrix={POPULATION_SITES: np.eye(size) / len(annuli.gear)},
            dense_mass=[POPULATION_SITES],
            target_accept_prob=_TARGET_ACCEPTANCE,
            max_tree_depth=_TREE_DEPTH,
            rng_key=key,
        )

    def iterate(state: Any, _: None) -> tuple[Any, dict[str, Any]]:
        state = step(state)
        sites = constrain_fn(model, (), {}, state.z, return_deterministic=True)
        kept = {name: sites[name] for name in (*POPULATION_SITES, "fish")}
        return state, kept | {"diverging": state.diverging}

    rng = np.random.default_rng(seed)
    with _double_precision():
        keys = rng.integers(2**32, size=(CHAINS, 2), dtype=np.uint32)
        starts = [(_scattered_start(start, rng), key) for key in keys]
        # This runs once a chain, so optimising it would cost more than it saves.
        initialise = jax.jit(first_state).lower(*starts[0]).compile(_UNOPTIMISED)
        states = [initialise(*arguments) for arguments in starts]
        batch = jax.jit(lambda state: jax.lax.scan(iterate, state, length=_BATCH))
        compiled = batch.lower(states[0]).compile()

    def advance(state: Any) -> tuple[Any, dict[str, Floats]]:
        with _double_precision():  # the setting is per thread
            state, draws = compiled(state)
            draws = jax.device_get(draws)
        return state, draws | {"fish": draws["fish"][-1:].copy()}

    batches = []
    with ThreadPoolExecutor(min(CHAINS, cpu_count())) as pool:
        for done in range(1, warm_batches + kept_batches + 1):
            states, draws = map(list, zip(*pool.map(advance, states), strict=True))
            if done > warm_batches:
                batches.append({name: np.stack([d[name] for d in draws]) for name in draws[0]})
            if progress:
                task = "Sampling growth" if done > warm_batches else "Warming up"
                progress(task, done * _BATCH, total)
    return {name: np.concatenate([b[name] for b in batches], axis=1) for name in batches[0]}


def _double_precision() -> Any:
    """Return a context with 64-bit JAX, leaving the caller's own setting alone."""
    return (jax if hasattr(jax, "enable_x64") else jax.experimental).enable_x64(True)


def _scattered_start(start: Approximation, rng: np.random.Generator) -> dict[str, Floats]:
    """Return unconstrained values far enough apart among chains for R-hat to mean something."""
    spread = np.sqrt(np.diag(start.covariance))
    root = np.linalg.cholesky(start.covariance / np.outer(spread, spread))
    partial_correlations = [root[1, 0], root[2, 0], root[2, 1] / np.sqrt(1 - root[2, 0] ** 2)]
    shifts = 0.3 * rng.standard_normal(start.coefficients.shape) @ (spread[:, None] * root).T
    coefficients = start.coefficients + shifts
    return {
        "mean": coefficients[0],
        "gear_effect": coefficients[1:],
        "spread": rng.normal(np.log(spread), 0.2),
        "correlation_root": rng.normal(np.arctanh(partial_correlations), 0.2),
        "residual_sd": np.array(rng.normal(np.log(start.residual_sd), 0.2)),
        "distance": rng.uniform(-1, 1, (3, len(start.fish))),
    }
