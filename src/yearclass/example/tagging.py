"""Simulated scale readings and tag returns, with a known truth to recover."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from yearclass.arrays import Floats, as_floats
from yearclass.biology.growth import VonBertalanffy

_MM_PER_RADIUS = 50.0  # any value would do, as back-calculation uses only ratios of radii


def simulate_radii(
    n_fish: int,
    gear_means: Mapping[str, ArrayLike],
    covariance: ArrayLike,
    *,
    residual_sd: float,
    max_age: int = 10,
    seed: int = 1,
) -> pd.DataFrame:
    """Return a survey of Largemouth Bass whose radii are in proportion to length, as in Dahl-Lea.

    Its fish have exactly the means and covariance given, so these are the truth of the sample too.

    Parameters
    ----------
    gear_means : each gear's mean (log Linf in mm, log K, t0). The gears take turns to catch a fish.
    covariance : of those three among fish.
    residual_sd : error in mm of the length at each annulus.
    """
    rng = np.random.default_rng(seed)
    gear = np.arange(n_fish) % len(gear_means)
    parameters = np.array(list(gear_means.values()))[gear]
    scores = rng.standard_normal((n_fish, 3))
    scores -= np.array([scores[gear == one].mean(axis=0) for one in range(len(gear_means))])[gear]
    scores = np.linalg.solve(np.linalg.cholesky(np.cov(scores.T)), scores.T)
    parameters += (np.linalg.cholesky(as_floats(covariance)) @ scores).T
    log_linf, log_k, t0 = np.hsplit(parameters, 3)
    curves = VonBertalanffy(np.exp(log_linf), np.exp(log_k), t0)
    ages, age = np.arange(1, max_age + 1), rng.integers(1, max_age + 1, n_fish)
    lengths = curves.length_at(ages) + rng.normal(0, residual_sd, (n_fish, max_age))
    lengths[ages > age[:, None]] = np.nan
    # A fish is caught half a year after its last annulus, and is never shorter than at one.
    half_a_year_on = curves.length_at(age[:, None] + 0.5)[:, 0]
    at_capture = np.ceil(np.maximum(half_a_year_on, np.nanmax(lengths, axis=1)))
    return pd.DataFrame(
        {
            "species": "Largemouth Bass",
            "gear": np.array(list(gear_means))[gear],
            "age": age,
            "length_mm": at_capture,
            **{f"anu{a}": (lengths[:, a - 1] / _MM_PER_RADIUS).round(4) for a in ages},
            "radcap": at_capture / _MM_PER_RADIUS,
        }
    )


def simulate_tags(
    n_fish: int,
    return_chances: Mapping[str, Callable[[Floats], Floats]],
    *,
    lengths: tuple[int, int] = (250, 550),
    seed: int = 1,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return a table of tagged fish and a table of their returns.

    Parameters
    ----------
    return_chances : for each sector, its chance of returning the tag of a fish of a length in mm.
        They must not add up to more than 1.
    lengths : the range in mm over which tagged lengths are spread evenly.
    """
    rng = np.random.default_rng(seed)
    length = rng.integers(*lengths, n_fish).astype(float)
    tagged = np.datetime64("2022-02-01") + rng.integers(60, size=n_fish).astype("timedelta64[D]")
    returned = tagged + rng.integers(1, 365, n_fish).astype("timedelta64[D]")
    chances = np.cumsum([chance(length) for chance in return_chances.values()], axis=0)
    sectors_passed = (rng.random(n_fish) >= chances).sum(axis=0)
    sector = np.array([*return_chances, ""])[sectors_passed]  # past them all, it is never returned
    tags = [f"A{number:05d}" for number in range(1, n_fish + 1)]
    fish = pd.DataFrame({"tag": tags, "length_mm": length, "tag_date": tagged.astype(str)})
    returns = pd.DataFrame({"tag": tags, "return_date": returned.astype(str), "sector": sector})
    return fish, returns[sector != ""].reset_index(drop=True)
