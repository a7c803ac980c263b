"""Natural mortality predicted from life history."""

from collections.abc import Mapping

import numpy as np

from yearclass.arrays import Floats, Values, as_floats
from yearclass.biology.rates import conditional, instantaneous
from yearclass.errors import InputError, NotEstimableError

ESTIMATORS = {
    "hoenig": "Hoenig 1983",
    "quinn_deriso": "Quinn and Deriso 1999",
    "jensen": "Jensen 1996",
    "peterson_wroblewski": "Peterson and Wroblewski 1984",
    "pauly": "Pauly 1980",
    "chen_watanabe": "Chen and Watanabe 1989",
    "lorenzen": "Lorenzen 1996",
    "then_age": "Then et al. 2015, from age",
    "then_growth": "Then et al. 2015, from growth",
    "hamel_cope": "Hamel and Cope 2022",
}
FAMS_SET = tuple(ESTIMATORS)[:6]
LOG_SD = 0.31
"""Error of a predicted M on the log scale (Hamel and Cope 2022)."""


def natural_mortality(
    *,
    max_age: Values | None = None,
    linf: Values | None = None,
    k: Values | None = None,
    t0: Values | None = None,
    winf: Values | None = None,
    temperature: float | None = None,
) -> dict[str, Floats]:
    """Return M, per year, by each estimator in `ESTIMATORS` whose inputs are given.

    Parameters
    ----------
    max_age : years.
    linf, k, t0 : of a von Bertalanffy curve, in mm and years.
    winf : weight at Linf, g.
    temperature : mean annual water temperature, C.
    """
    given = {"max_age": max_age, "linf": linf, "k": k, "winf": winf, "temperature": temperature}
    for name, value in given.items():
        if value is not None and (as_floats(value) <= 0).any():
            raise InputError(f"Natural mortality needs {name} above 0.")
    m: dict[str, Values] = {}
    if max_age is not None:
        m["hoenig"] = np.exp(1.46 - 1.01 * np.log(max_age))
        m["quinn_deriso"] = -np.log(0.01) / max_age
        m["then_age"] = 4.899 * max_age**-0.916
        m["hamel_cope"] = 5.40 / max_age
    if winf is not None:
        m["peterson_wroblewski"] = 1.92 * winf**-0.25
        m["lorenzen"] = 3.0 * winf**-0.288
    if k is not None:
        m["jensen"] = 1.5 * k
        if linf is not None:
            m["then_growth"] = 4.118 * k**0.73 * (linf / 10) ** -0.33
        if linf is not None and temperature is not None:
            m["pauly"] = 10**-0.0066 * (linf / 10) ** -0.279 * k**0.6543 * temperature**0.4634
        if t0 is not None and max_age is not None:
            # Undefined unless fish have a length at age 1 and live past it.
            defined = (as_floats(t0) < 1) & (as_floats(max_age) > 1)
            start = np.where(defined, t0, np.nan)
            growth = np.expm1(-k * (max_age - start)) / np.expm1(-k * (1 - start))
            if defined.any():
                m["chen_watanabe"] = k + np.log(growth) / (max_age - 1)
    return {name: as_floats(m[name]) for name in ESTIMATORS if name in m}


def lowest_natural_mortality(estimates: Mapping[str, Floats]) -> Floats:
    """Return the lowest M of those of FAMS's six estimators that are at hand."""
    return as_floats(np.fmin.reduce([estimates[name] for name in FAMS_SET if name in estimates]))


def mean_natural_mortality(estimates: Mapping[str, Floats]) -> Floats:
    """Return the M whose cm is the mean cm of those of FAMS's six estimators that are at hand."""
    values = [conditional(estimates[name]) for name in FAMS_SET if name in estimates]
    if not values:
        raise NotEstimableError("Natural mortality needs the oldest age or a growth curve.")
    cm = np.array(np.broadcast_arrays(*values))
    known = np.isfinite(cm)
    return instantaneous(np.where(known, cm, 0).sum(0) / np.maximum(known.sum(0), 1))
