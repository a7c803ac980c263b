"""The interval of a share."""

import numpy as np


def exact_interval(share: float, n: float) -> tuple[float, float]:
    """Return the 95% Clopper-Pearson interval of a share of n fish; NaN without fish."""
    from scipy.special import betaincinv

    if not n > 0:
        return np.nan, np.nan
    yes, no = share * n, (1 - share) * n
    lower = betaincinv(yes, no + 1, 0.025) if yes > 0 else 0
    upper = betaincinv(yes + 1, no, 0.975) if no > 0 else 1
    return float(lower), float(upper)
