"""Conversions among instantaneous (Z, F, M), conditional (A, cf, cm) and realised (u, v) rates."""

import numpy as np
from numpy.typing import ArrayLike

from yearclass.arrays import Floats, as_floats

M_HELD_BEFORE_AGE, M_HELD_BELOW_SHARE_OF_LINF = 1.0, 0.25
"""A natural mortality that goes as 1 / length rises no further in younger or smaller fish. It would
be infinite where the growth curve begins, and surveys say little of fish so small."""


def conditional(rate: ArrayLike) -> Floats:
    """Return A, cf or cm from Z, F or M (per year)."""
    return -np.expm1(-as_floats(rate))


def instantaneous(share: ArrayLike) -> Floats:
    """Return Z, F or M (per year) from A, cf or cm."""
    return -np.log1p(-as_floats(share))


def exploitation(f: ArrayLike, m: ArrayLike) -> Floats:
    """Return u = F A / Z, the share of fish harvested in a year. Swap the arguments for v."""
    f = as_floats(f)
    z = f + as_floats(m)
    return f * conditional(z) / np.where(z == 0, 1.0, z)
