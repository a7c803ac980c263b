"""Each fish's own von Bertalanffy curve, from a Bayesian hierarchical model of its annuli."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from importlib.util import find_spec

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from yearclass.arrays import Floats, Ints, as_floats
from yearclass.biology.growth import VonBertalanffy
from yearclass.errors import InputError, NotEstimableError
from yearclass.estimate.individual_growth.diagnostics import Convergence, r_hat_and_ess
from yearclass.estimate.individual_growth.start import Annuli
from yearclass.notes import Note
from yearclass.parallel import Progress

FEWEST_FISH = 10
"""With three or more annuli: fewer annuli than that do not show a curve's bend."""
PARAMETERS = ("log_linf", "log_k", "t0")
UNKNOWN_GEAR = "not recorded"
TYPED_GROWTH = Note.remark("typed_growth", "{--linf}, {--k}, {--t0}, {--linf-sd}, {--k-sd}")
"""The options that stand in for a fit."""
_PAIRS = ((0, 1), (0, 2), (1, 2))


@dataclass(frozen=True)
class IndividualGrowth:
    """A fitted model. Vectors and matrices are over (log Linf in mm, log K per year, t0 in years).

    Attributes
    ----------
    parameters : the population's parameters by ``parameter`` and ``gear``: posterior median
        (``estimate``), 95% interval, ``r_hat`` and ``ess``. Rows ``linf_mm``, ``k`` and ``t0``
        describe each gear's median fish; ``effect_`` rows are differences from the first gear.
    fish : each fish's curve, with the 95% interval of each parameter.
    annuli : each annulus's ``length_mm`` and ``fitted_mm``; ``fish`` is a row of `fish`.
    gears : their names, the reference gear first.
    mean_draws, covariance_draws : posterior draws for the reference gear, (draw, 3[, 3]).
    """

    parameters: pd.DataFrame = field(repr=False)
    fish: pd.DataFrame = field(repr=False)
    annuli: pd.DataFrame = field(repr=False)
    gears: tuple[str, ...]
    mean_draws: Floats = field(repr=False)
    covariance_draws: Floats = field(repr=False)
    convergence: Convergence

    @property
    def mean(self) -> Floats:
        """The posterior mean of the reference gear's means."""
        return self.mean_draws.mean(axis=0)

    @property
    def covariance(self) -> Floats:
        """The posterior mean of the covariance among fish."""
        return self.covariance_draws.mean(axis=0)

    @property
    def median_curve(self) -> VonBertalanffy:
        """The curve of the reference gear's median fish."""
        return _curves(self.mean)


def require_numpyro() -> None:
    """Raise an InputError with the install command where the extra ``bayes`` is missing."""
    if find_spec("numpyro") is None or find_spec("jax") is None:
        raise InputError(
            Note.problem(
                "numpyro_missing",
                "Fitting each fish's growth needs NumPyro, which is not installed. Install it "
                "with:\n    python -m pip install numpyro\n"
                "(With uv or pipx, see docs/install.md.) "
                "Or leave out the survey and type the growth: {options}.",
                options=TYPED_GROWTH,
            )
        )


def fit_individual_growth(
    lengths: ArrayLike,
    gear: Sequence[str] | None = None,
    *,
    reference_gear: str | None = None,
    iterations: int = 1000,
    seed: int = 1,
    progress: Progress | None = None,
) -> IndividualGrowth:
    """Fit (log Linf, log K, t0) as multivariate normal among fish, with a mean for each gear.

    Parameters
    ----------
    lengths : back-calculated lengths in mm, a row for each fish and a column for each of ages
        1, 2, ...; NaN where there is none. Every fish needs at least one.
    gear : each fish's capture method.
    reference_gear : the gear whose fish stand for the population; by default the commonest.
    iterations : draws kept from each of four chains.
    progress : called with the stage, the iterations done and their total.

    Returns
    -------
    IndividualGrowth
        The mean and spread of Linf (mm), K (per year) and t0 (years), each fish's own curve, and
        whether the chains converged.

    References
    ----------
    Pullen (2024), MS thesis, Auburn University.
    """
    table = as_floats(lengths)
    _check_lengths(table)
    labels = [""] * len(table) if gear is None else list(gear)
    if len(labels) != len(table):
        raise InputError(f"There are {len(table)} fish but {len(labels)} gears. Give one a fish.")
    gears, gear_index = _order_gears(labels, reference_gear)
    require_numpyro()
    from yearclass.estimate.individual_growth.sampler import sample

    fish, column = np.nonzero(~np.isnan(table))
    annuli = Annuli(fish, as_floats(column + 1), table[fish, column], gear_index)
    return _summarise(sample(annuli, iterations, seed, progress), annuli, gears)


def _check_lengths(table: Floats) -> None:
    if table.ndim != 2:
        raise InputError("Lengths at annuli need a row for each fish and a column for each age.")
    counts = (~np.isnan(table)).sum(axis=1)
    unusable = (counts == 0) | ((table <= 0) | np.isinf(table)).any(axis=1)
    if unusable.any():
        raise InputError(
            f"Fish {unusable.argmax() + 1} has no length at any annulus, or one that is not a "
            "positive number. Mend it or leave that fish out."
        )
    if (counts >= 3).sum() < FEWEST_FISH:
        raise NotEstimableError(
            f"Individual growth needs at least {FEWEST_FISH} fish with three or more annuli, "
            f"and there are {(counts >= 3).sum()}."
        )


def _order_gears(labels: list[str], reference: str | None) -> tuple[tuple[str, ...], Ints]:
    named = pd.Series([("" if pd.isna(g) else str(g)) or UNKNOWN_GEAR for g in labels])
    counts = named.value_counts()
    gears = sorted(counts.index, key=lambda name: (name == UNKNOWN_GEAR, -counts[name], name))
    if reference is not None:
        matches = [name for name in gears if name.casefold() == reference.strip().casefold()]
        if not matches:
            raise InputError(
                Note.problem(
                    "unknown_reference_gear",
                    "{--reference-gear}: no fish with annuli was caught by '{gear}'. "
                    "The gears are: {gears}.",
                    gear=reference,
                    gears=", ".join(gears),
                )
            )
        gears.sort(key=lambda name: name != matches[0])
    return tuple(gears), pd.Index(gears).get_indexer(named)


def _curves(parameters: Floats) -> VonBertalanffy:
    log_linf, log_k, t0 = np.moveaxis(parameters, -1, 0)
    return VonBertalanffy(np.exp(log_linf), np.exp(log_k), t0)


def _summarise(
    draws: dict[str, Floats], annuli: Annuli, gears: tuple[str, ...]
) -> IndividualGrowth:
    root = draws["correlation_root"]
    correlation = root @ root.swapaxes(-1, -2)
    covariance = correlation * draws["spread"][..., None] * draws["spread"][..., None, :]
    parameters = _parameter_table(draws, correlation, gears)
    fish_draws = draws["fish"].reshape(-1, len(annuli.gear), 3)
    fitted = np.mean([_curves(d[annuli.fish]).length_at(annuli.age) for d in fish_draws], axis=0)
    return IndividualGrowth(
        parameters=parameters,
        fish=_fish_table(fish_draws, fitted, annuli, gears),
        annuli=pd.DataFrame(
            {
                "fish": annuli.fish,
                "age": annuli.age.astype(int),
                "length_mm": annuli.length,
                "fitted_mm": fitted,
            }
        ),
        gears=gears,
        mean_draws=draws["mean"].reshape(-1, 3),
        covariance_draws=covariance.reshape(-1, 3, 3),
        convergence=Convergence(
            r_hat=float(parameters["r_hat"].max()),
            ess=float(parameters["ess"].min()),
            divergences=int(draws["diverging"].sum()),
            draws=draws["diverging"].size,
        ),
    )


def _parameter_table(
    draws: dict[str, Floats], correlation: Floats, gears: tuple[str, ...]
) -> pd.DataFrame:
    chains: dict[tuple[str, str], ArrayLike] = {}
    for position, gear in enumerate(gears):
        effect = draws["gear_effect"][:, :, position - 1] if position else 0.0
        curve = _curves(draws["mean"] + effect)
        chains |= {("linf_mm", gear): curve.linf, ("k", gear): curve.k, ("t0", gear): curve.t0}
    for position, gear in enumerate(gears[1:]):
        for i, name in enumerate(PARAMETERS):
            chains[f"effect_{name}", gear] = draws["gear_effect"][:, :, position, i]
    for i, name in enumerate(PARAMETERS):
        chains[f"sd_{name}", ""] = draws["spread"][..., i]
    for i, j in _PAIRS:
        chains[f"correlation_{PARAMETERS[i]}_{PARAMETERS[j]}", ""] = correlation[..., i, j]
    chains["residual_sd_mm", ""] = draws["residual_sd"]
    return pd.DataFrame(
        [
            (*key, *np.quantile(as_floats(x), [0.5, 0.025, 0.975]), *r_hat_and_ess(as_floats(x)))
            for key, x in chains.items()
        ],
        columns=[
            "parameter",
            "gear",
            "estimate",
            "estimate_lower",
            "estimate_upper",
            "r_hat",
            "ess",
        ],
    )


def _fish_table(
    draws: Floats, fitted: Floats, annuli: Annuli, gears: tuple[str, ...]
) -> pd.DataFrame:
    table = pd.DataFrame({"gear": np.array(gears)[annuli.gear], "annuli": np.bincount(annuli.fish)})
    summaries = np.quantile(draws, [0.5, 0.025, 0.975], axis=0)
    # Separate medians fall off the ridge between Linf and K, so Linf is put back on it.
    median = _curves(summaries[0][annuli.fish]).length_at(annuli.age)
    summaries[0, :, 0] += np.log(
        np.bincount(annuli.fish, fitted) / np.bincount(annuli.fish, median)
    )
    curves = _curves(summaries)
    for name, values in (("linf_mm", curves.linf), ("k", curves.k), ("t0", curves.t0)):
        table[[name, f"{name}_lower", f"{name}_upper"]] = as_floats(values).T
    return table
