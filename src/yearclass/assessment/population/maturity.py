"""A population's length at maturity."""

import numpy as np
import pandas as pd

from yearclass.assessment.estimates import Estimate, Ledger
from yearclass.errors import NotEstimableError
from yearclass.estimate.maturity import MaturityFit, fit_maturity
from yearclass.estimate.stats.regression import t_quantile


def enter_maturity(ledger: Ledger, fish: pd.DataFrame) -> MaturityFit | None:
    """Enter L50 where maturity was recorded, or why there is none. It needs no ages."""
    length, mature, count = (fish[name].to_numpy() for name in ("length", "mature", "count"))
    staged = np.isfinite(mature)
    if not staged.any():
        return None
    # Eggs come from females, which often mature later than males.
    females = staged & (np.asarray(fish["sex"]) == "F")
    for rows, which in ((females, "females"), (staged, "both sexes")):
        try:
            fit = fit_maturity(length[rows], mature[rows], count[rows])
        except NotEstimableError as reason:
            ledger.add(Estimate("l50", note=reason.note))
            continue
        reach, method = t_quantile(np.inf) * fit.l50_se, f"logistic maturity on length, {which}"
        ledger.add(
            Estimate("l50", fit.l50, fit.l50_se, fit.l50 - reach, fit.l50 + reach, fit.n, method)
        )
        return fit
    return None
