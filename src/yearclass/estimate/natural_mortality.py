"""Natural mortality predicted from life history."""

from collections.abc import Mapping

import numpy as np

from yearclass.arrays import Floats, Values, as_floats
from yearclass.biology.growth import GrowthCurve, VonBertalanffy, weight_at
from yearclass.biology.rates import conditional, instantaneous
from yearclass.errors import InputError, NotEstimableError
from yearclass.notes import Note
from yearclass.options.natural_mortality import ESTIMATORS

FAMS_SET = tuple(ESTIMATORS)[:6]
LOG_SD = 0.31
"""Error of a predicted M on the log scale (Hamel and Cope 2022)."""

_NEEDS = {
    **dict.fromkeys(("hoenig", "quinn_deriso", "then_age", "hamel_cope"), "the oldest age"),
    **dict.fromkeys(("jensen", "then_growth"), "a von Bertalanffy curve"),
    **dict.fromkeys(("peterson_wroblewski", "lorenzen"), "Linf and a weight-length line"),
    "pauly": "a von Bertalanffy curve and {--temperature}",
    "chen_watanabe": "the oldest age and a von Bertalanffy curve with t0 under 1",
}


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

    Returns
    -------
    dict
        Instantaneous M, per year, by the estimator's name, such as ``"hoenig"``.

    References
    ----------
    Hoenig (1983), Quinn and Deriso (1999), Jensen (1996), Peterson and Wroblewski (1984), Pauly
    (1980), Chen and Watanabe (1989), Lorenzen (1996), Then et al. (2015), Hamel and Cope (2022).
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


def predictions_from(
    max_age: Values | None,
    curve: GrowthCurve | None,
    weight_line: tuple[Values, Values] | None,
    temperature: float | None,
) -> dict[str, Floats]:
    """Return `natural_mortality` from an age in years, a curve, and log10 g on log10 mm.

    The estimators that use K were calibrated on von Bertalanffy's, so no other curve feeds them.
    """
    winf = weight_at(curve.linf, *weight_line) if curve and weight_line else None
    growth = vars(curve) if isinstance(curve, VonBertalanffy) else {}
    return natural_mortality(max_age=max_age, winf=winf, temperature=temperature, **growth)


def chosen_prediction(
    choice: str, at_estimate: Mapping[str, Floats], in_draws: Mapping[str, Floats]
) -> tuple[float, Floats]:
    """Return M per year at the estimate and in the draws, for "mean", "lowest" or one estimator.

    The lowest at the estimate is kept through the draws: the lowest in each would run too low.
    """
    if choice == "mean":
        return float(mean_natural_mortality(at_estimate)), mean_natural_mortality(in_draws)
    if choice == "lowest":
        at_hand = [name for name in FAMS_SET if name in at_estimate]
        choice = min(at_hand, key=lambda name: float(at_estimate[name]))
    if choice not in at_estimate:
        raise NotEstimableError(
            Note.problem(
                "estimator_lacks_input",
                "The estimator of {source} needs {needs}. Give another {--cm}.",
                source=ESTIMATORS[choice],
                needs=Note.remark("needs", _NEEDS[choice]),
            )
        )
    return float(at_estimate[choice]), as_floats(in_draws.get(choice, np.nan))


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
