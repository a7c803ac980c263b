"""Conversions among instantaneous (Z, F, M), conditional (A, cf, cm) and realised (u, v) rates."""

import numpy as np
from numpy.typing import ArrayLike

from yearclass.arrays import Floats, as_floats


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
