"""Splitting total mortality into natural death and fishing."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from yearclass.arrays import Floats, Values, as_floats
from yearclass.assessment.estimates import Estimate, Ledger
from yearclass.assessment.population.catch_curve import TotalMortality
from yearclass.assessment.population.condition import WeightCurve
from yearclass.assessment.population.growth import Growth
from yearclass.assessment.resampling import Resampler
from yearclass.biology.rates import conditional, exploitation, instantaneous
from yearclass.errors import NotEstimableError
from yearclass.estimate.natural_mortality import (
    FAMS_SET,
    LOG_SD,
    chosen_prediction,
    lowest_natural_mortality,
    mean_natural_mortality,
    predictions_from,
)
from yearclass.notes import Note
from yearclass.options.estimation import EstimationOptions
from yearclass.options.natural_mortality import ESTIMATORS
from yearclass.outputs.population import NATURAL_MORTALITY

NO_FISHING = Note.problem(
    "fishing_not_seen",
    "Natural mortality is as high as total mortality, so fishing cannot be told from zero.",
)
TAGGING = "tagging"
_MOST_OF_DEATHS_BY_FISHING = 0.9  # past it, a small error in Z or u would make M negative
_SUSPECT_SHARE_OF_LOWEST = 0.6  # about the lower 5% of a prediction with error LOG_SD
_LIMITS = (1e-3, 10.0)  # of a drawn M, per year


@dataclass(frozen=True)
class NaturalDeath:
    """One value of M, with its draws (NaN where a draw is unusable).

    Attributes
    ----------
    label : "mean", "lowest", an estimator's name, "tagging" or "given".
    tagged_u, tagged_u_draws : the share killed by fishing, from tagging, that M was derived from.
    """

    label: str
    m: float
    draws: Floats | None
    tagged_u: float | None = None
    tagged_u_draws: Floats | None = None


def fishing_rate(z: Values, m: Values) -> Floats:
    """Return F = Z - M, never below zero."""
    return np.maximum(as_floats(z) - m, 0)


def m_from_tagging(z: Values, u: Values) -> Floats:
    """Return M = Z - u Z / A; NaN where more fish would be harvested than die."""
    z = np.where(as_floats(z) > 0, z, np.nan)
    m = z * (1 - u / conditional(z))
    return np.where(m > 0, np.maximum(m, _LIMITS[0]), np.nan)


def enter_natural_mortality(
    ledger: Ledger,
    choices: Sequence[float | str],
    max_age: float | None,
    growth: Growth | None,
    weights: WeightCurve | None,
    total: TotalMortality | None,
    options: EstimationOptions,
    resampler: Resampler | None,
    harvested_share: float,
) -> list[NaturalDeath]:
    """Enter every estimator and the M in use; return M for each choice of cm, that one first."""
    line = (weights.intercept, weights.slope) if weights else None
    curve, heat = growth.von_bertalanffy if growth else None, options.temperature
    points = predictions_from(max_age, curve, line, heat)
    if points:
        ledger.tables[NATURAL_MORTALITY.name] = _table(points)
    drawn, error = points, None
    if resampler:
        if growth and growth.von_bertalanffy_draws:
            lines = (weights.draws or line) if weights else None
            drawn = predictions_from(max_age, growth.von_bertalanffy_draws, lines, heat)
        error = resampler.rng.lognormal(0, LOG_SD, resampler.draws)

    cases = _from_tagging(ledger, total, options, resampler, harvested_share)
    if (
        cases
        and points
        and cases[0].m < _SUSPECT_SHARE_OF_LOWEST * min(map(float, points.values()))
    ):
        ledger.say(
            Note.alarm(
                "tagging_m_low",
                "Tagging leaves a natural mortality (M {m:.2f}) far below every estimator, which "
                "favours high limits. Check the exploitation rate and the catch curve.",
                m=cases[0].m,
            )
        )
    for choice in choices or ([] if cases else ["mean"]):
        if not isinstance(choice, str):
            m = float(instantaneous(choice))
            around = None
            if error is not None:
                around = (
                    np.clip(m * error, *_LIMITS) if options.cm_doubt else np.full_like(error, m)
                )
            cases.append(NaturalDeath("given", m, around))
            continue
        if not points:
            raise NotEstimableError(
                Note.problem(
                    "no_natural_mortality",
                    "Natural mortality needs aged fish older than 1, or {--cm}.",
                )
            )
        m, centres = chosen_prediction(choice, points, drawn)
        draws = None if error is None else np.clip(centres * error, *_LIMITS)
        cases.append(NaturalDeath(choice, m, draws))
    _enter_m(ledger, cases[0], points, options)
    return cases


def enter_fishing(
    ledger: Ledger, total: TotalMortality, natural: NaturalDeath, harvested_share: float
) -> None:
    """Enter F, cf, exploitation u and the expectation of natural death v."""

    def rates(z: Values, m: Values) -> dict[str, Floats]:
        f = fishing_rate(z, m)
        v = exploitation(np.minimum(m, np.maximum(z, 0)), f)
        return {"f": f, "cf": conditional(f), "u": harvested_share * exploitation(f, m), "v": v}

    draws = {}
    if total.draws is not None and natural.draws is not None:
        draws = rates(total.draws, natural.draws)
    fished = total.fit.z > natural.m
    methods = {"f": "Z - M", "cf": "1 - exp(-F)", "u": "F A / Z", "v": "M A / Z"}
    if harvested_share < 1:
        methods["u"] += ", less the fish that die after release"
    for metric, value in rates(total.fit.z, natural.m).items():
        value, note = (value, "") if fished else (as_floats(np.nan), NO_FISHING)
        ledger.add(
            Estimate.from_draws(metric, value, draws.get(metric), np.nan, methods[metric], note)
        )
    ledger.say(
        Note.method("fishing", "Fishing mortality is F = Z - M, and exploitation is u = F A / Z.")
    )


def _table(points: dict[str, Floats]) -> pd.DataFrame:
    m = as_floats(
        [*points.values(), mean_natural_mortality(points), lowest_natural_mortality(points)]
    )
    factor = np.exp(1.96 * LOG_SD)
    return pd.DataFrame(
        {
            "estimator": [*(ESTIMATORS[name] for name in points), "mean", "lowest"],
            "m": m,
            "m_lower": m / factor,
            "m_upper": m * factor,
            "cm": conditional(m),
            "cm_lower": conditional(m / factor),
            "cm_upper": conditional(m * factor),
            "in_mean": [*("yes" if name in FAMS_SET else "no" for name in points), "", ""],
        }
    )


def _from_tagging(
    ledger: Ledger,
    total: TotalMortality | None,
    options: EstimationOptions,
    resampler: Resampler | None,
    harvested_share: float,
) -> list[NaturalDeath]:
    if options.exploitation is None:
        return []
    # Tags show the harvest; fish that die after release are not natural deaths either.
    u, se = options.exploitation / harvested_share, (options.exploitation_se or 0) / harvested_share
    if total is None or u >= _MOST_OF_DEATHS_BY_FISHING * total.fit.a:
        why = "needs a catch curve"
        if total:
            why = f"leaves almost none of the annual mortality of {total.fit.a:.2f} to nature"
        ledger.say(
            Note.alarm(
                "tagging_not_used",
                "The exploitation of {u:g} from tagging {why}, so it was not used.",
                u=options.exploitation,
                why=why,
            )
        )
        return []
    u_draws = m_draws = None
    if resampler and total.draws is not None:
        # Normal in log odds, with the given SE, so that every draw is a possible share.
        log_odds = resampler.rng.normal(np.log(u / (1 - u)), se / (u * (1 - u)), resampler.draws)
        u_draws = 0.5 * (1 + np.tanh(log_odds / 2))
        m_draws = m_from_tagging(total.draws, u_draws)
    return [NaturalDeath(TAGGING, float(m_from_tagging(total.fit.z, u)), m_draws, u, u_draws)]


def _enter_m(
    ledger: Ledger, natural: NaturalDeath, points: dict[str, Floats], options: EstimationOptions
) -> None:
    used = [ESTIMATORS[name] for name in FAMS_SET if name in points]
    method = {
        "given": "given",
        TAGGING: "Z less the F from tagging",
        "mean": f"mean cm of {len(used)} estimators",
        "lowest": f"lowest of {len(used)} estimators",
        **ESTIMATORS,
    }[natural.label]
    is_exact = natural.label == "given" and not options.cm_doubt
    draws = None if is_exact else natural.draws
    cm = None if draws is None else conditional(draws)
    ledger.add(
        Estimate.from_draws("m", natural.m, draws, method=method),
        Estimate.from_draws("cm", conditional(natural.m), cm, method=method),
    )
    if natural.label == "given" and options.cm_doubt:
        ledger.say(
            Note.method(
                "cm_given_with_doubt",
                "Natural mortality was centred on a given cm of {cm:.3g}, with the lognormal error "
                "of a predicted M (SD {sd}).",
                cm=float(conditional(natural.m)),
                sd=LOG_SD,
            )
        )
    elif is_exact:
        ledger.say(
            Note.method(
                "cm_given",
                "Natural mortality was given as cm {cm:.3g}.",
                cm=float(conditional(natural.m)),
            ),
            Note.caution(
                "cm_taken_as_exact",
                "The cm that you gave is taken as exact: no interval includes its error. Unless "
                "it was measured, give {--cm-doubt}.",
            ),
        )
    elif natural.label == TAGGING:
        ledger.say(
            Note.method(
                "m_from_tagging",
                "Natural mortality is what remains of Z after a u of {u:g} (SE {se:g}) from "
                "tagging.",
                u=options.exploitation,
                se=options.exploitation_se,
            )
        )
    else:
        is_named = natural.label in ESTIMATORS
        uses_heat = natural.label == "pauly" if is_named else "pauly" in points
        basis = "growth and the oldest age" if "jensen" in points else "the oldest age alone"
        ledger.say(
            Note.method(
                "m_estimators",
                "Conditional natural mortality (cm) is {choice} of "
                "{estimators}{heat}. Being a prediction, M carries lognormal error (SD {sd}).",
                choice="by the estimator" if is_named else f"the {natural.label} of the estimators",
                estimators=method if is_named else "; ".join(used),
                heat=f", at {options.temperature:g} °C" if uses_heat else "",
                sd=LOG_SD,
            ),
            Note.caution(
                "m_predicted",
                "Natural mortality is predicted from {basis}, not measured, and the fishing rate "
                "is what is left over. Where fishing has removed the old fish, that rate comes "
                "out too low.",
                basis="one estimator" if is_named else basis,
            ),
        )
