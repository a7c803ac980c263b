"""Length at age against a standard."""

import numpy as np
from numpy.typing import ArrayLike

from yearclass.arrays import Floats, as_floats, ratio
from yearclass.biology.growth import GrowthCurve, VonBertalanffy
from yearclass.biology.species import canonical_name, split_variant
from yearclass.errors import InputError, NotEstimableError

CREDIBLE_RATIO = 4
"""No population is this many times longer or shorter than a standard; one in cm is ten times."""
_PUBLISHED = {
    "Smallmouth Bass": (
        VonBertalanffy(578, 0.125, -1.67),
        "stream Smallmouth Bass (Starks and Rodger 2020, taken second-hand)",
    )
}


def published_standard(species: str) -> tuple[GrowthCurve, str] | None:
    """Return a species' standard growth curve and what it describes, if one is on hand."""
    return _PUBLISHED.get(canonical_name(split_variant(species)[0]) or "")


def relative_growth_index(
    age: ArrayLike, length: ArrayLike, standard: str | GrowthCurve | tuple[float, float, float]
) -> Floats:
    """Return each fish's 100 x length over the standard length at its age; NaN below age 1.

    Parameters
    ----------
    age, length : years and mm.
    standard : a species with a published standard, a curve, or von Bertalanffy Linf (mm), K and t0.

    Returns
    -------
    ndarray
        The index, which is 100 for a fish as long as the standard.

    References
    ----------
    The standard for stream Smallmouth Bass is of Starks and Rodger (2020), taken second-hand and
    consistent with the indices of Brown (2022), MS thesis, West Virginia University.
    """
    age, length = as_floats(age), as_floats(length)
    if age.shape != length.shape:
        raise InputError("Give one age for each length; NaN where a fish was not aged.")
    if isinstance(standard, str):
        published = published_standard(standard)
        if published is None:
            raise NotEstimableError(
                f"No standard growth curve is on hand for {standard}. Give one."
            )
        standard = published[0]
    curve = standard if isinstance(standard, GrowthCurve) else VonBertalanffy(*standard)
    return growth_index(age, length, curve.length_at(age))


def growth_index(age: Floats, length: Floats, standard_length: Floats) -> Floats:
    """Return the index from each fish's standard length, mm.

    At age 0 length depends on the date far more than on the water, so there is no index.
    """
    return 100 * ratio(np.where((age >= 1) & (length > 0), length, np.nan), standard_length, np.nan)
