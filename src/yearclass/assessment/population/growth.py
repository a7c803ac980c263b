"""A population's growth curves, and the one in use."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from yearclass.arrays import Floats, as_floats
from yearclass.assessment.annuli import Annuli
from yearclass.assessment.estimates import Estimate, Ledger, sentences
from yearclass.assessment.population.age_key import AgeStructure
from yearclass.assessment.resampling import Resampler
from yearclass.biology.growth import CURVES, GrowthCurve, VonBertalanffy
from yearclass.errors import NotEstimableError
from yearclass.estimate import sufficiency
from yearclass.estimate.growth.fit import (
    FAR_BEYOND,
    NO_ASYMPTOTE,
    OK,
    PARAMETERS,
    GrowthFit,
    fit_growth,
    fit_growth_draws,
    lacks_asymptote,
)
from yearclass.estimate.stats.intervals import percentile_interval
from yearclass.estimate.stats.regression import t_quantile
from yearclass.notes import Millimetres, Note
from yearclass.options.estimation import EstimationOptions
from yearclass.outputs.population import GROWTH_CURVES

AGE_AT_METRICS = {"age_at_quality": "quality", "age_at_preferred": "preferred"}
FEW_AGED_FISH = 50  # five bins at the usual quota of ten
_OPEN_ENDED_SHARE = 0.025  # of draws: the upper tail of a 95% interval
OTHER_CURVE = Note.remark(
    "other_curve",
    "Try {--growth:gompertz}, or hold Linf at a known value with {--fix:linf=LENGTH}.",
)


@dataclass(frozen=True)
class Growth:
    """The curve in use, and its draws (NaN where a draw has no usable fit).

    Attributes
    ----------
    fish : what it was fitted to: ``age``, ``length_mm``, ``count`` (aged fish in the row) and
        ``weight`` (measured fish that each stands for).
    von_bertalanffy, von_bertalanffy_draws : what natural mortality is predicted from; None
        where that curve is not credible.
    """

    fit: GrowthFit
    draws: GrowthCurve | None
    fish: pd.DataFrame
    longest: float
    von_bertalanffy: GrowthCurve | None
    von_bertalanffy_draws: GrowthCurve | None


def enter_growth(
    ledger: Ledger,
    fish: pd.DataFrame,
    structure: AgeStructure,
    options: EstimationOptions,
    resampler: Resampler | None,
    annuli: Annuli | None,
) -> Growth:
    """Fit the three curves and enter the one in use; to `annuli`, if those are given."""
    if structure.key is None:
        raise NotEstimableError("No fish has both a length and an age.")
    data = _fish_to_fit(fish, structure, options, annuli)
    counted = fish["count"].to_numpy()[np.unique(data["fish"])].sum()
    sufficiency.require_fish_for_growth(counted)
    longest = float(fish["length"].max())
    if options.fixed_growth.get("linf", np.inf) < longest / 2:
        raise NotEstimableError(
            Note.problem(
                "fixed_linf_too_small",
                "{--fix} holds Linf at {linf}, under half the longest fish. A length is in mm "
                "unless it carries a unit, as linf=22in.",
                linf=Millimetres(options.fixed_growth["linf"]),
            )
        )
    fits, failures = _fit_all(data, options, longest)
    ledger.tables[GROWTH_CURVES.name] = _curves_table(fits, failures)
    name = _choose(fits, options)
    if name in failures:
        raise NotEstimableError(failures[name])
    fit, basis = fits[name], fits.get(VonBertalanffy.name)
    if fit.verdict == NO_ASYMPTOTE:
        raise NotEstimableError(no_asymptote(fit))
    basis = basis if basis and basis.verdict == OK else None

    draws: dict[str, GrowthCurve] = {}
    if resampler:
        ages, weights, lengths = _resample(data, structure, options, resampler, annuli)
        for curve in {name, *([VonBertalanffy.name] if basis else [])}:
            fixed = _fixed(curve, options)
            draws[curve] = fit_growth_draws(ages, weights, lengths, curve=curve, fixed=fixed)
    growth = Growth(
        fit=fit,
        draws=draws.get(name),
        fish=data,
        longest=longest,
        von_bertalanffy=basis.curve if basis else None,
        von_bertalanffy_draws=draws.get(VonBertalanffy.name) if basis else None,
    )
    _enter_parameters(ledger, growth, options, counted)
    return growth


def no_asymptote(fit: GrowthFit) -> Note:
    """Return why a curve that never levels off has no parameters."""
    return Note.problem(
        "no_asymptote",
        "The data show no asymptote, so a {curve} curve has no Linf. {remedy}",
        curve=fit.curve.label,
        remedy=OTHER_CURVE,
    )


def enter_ages_at_length(ledger: Ledger, growth: Growth, categories: dict[str, float]) -> None:
    """Enter the age at which fish reach quality and preferred length."""
    for metric, category in AGE_AT_METRICS.items():
        with ledger.attempt(metric):
            if category not in categories:
                raise NotEstimableError(f"No {category} length is known for this species.")
            age = float(growth.fit.curve.age_at(categories[category]))
            if np.isinf(age):
                raise NotEstimableError(f"The growth curve never reaches {category} length.")
            draws = growth.draws.age_at(categories[category]) if growth.draws else None
            read = growth.fish["age"].to_numpy()
            seen = read.min() <= age <= read.max()
            note = "" if seen else "Outside the ages that were read."
            ledger.add(Estimate.from_draws(metric, age, draws, method="growth curve", note=note))


def growth_band(growth: Growth) -> pd.DataFrame:
    """Return the curve in use over the ages read, with its 95% band."""
    ages = np.linspace(growth.fish["age"].min(), growth.fish["age"].max(), 40)
    band = pd.DataFrame({"age": ages, "length_mm": growth.fit.curve.length_at(ages)})
    if growth.draws:
        lengths = growth.draws.map(lambda p: p[:, None]).length_at(ages)
        band["length_mm_lower"], band["length_mm_upper"] = percentile_interval(lengths)
    return band


def _fish_to_fit(
    fish: pd.DataFrame,
    structure: AgeStructure,
    options: EstimationOptions,
    annuli: Annuli | None,
) -> pd.DataFrame:
    assert structure.key is not None
    length, age, count = (fish[name].to_numpy() for name in ("length", "age", "count"))
    used = (length > 0) & (count > 0) & (np.floor(age) <= (options.upper_age or np.inf))
    weight = np.zeros(len(fish))
    weight[used] = structure.key.weights(length[used])
    if annuli:
        lengths = annuli.lengths()
        rows, annulus = np.nonzero(np.isfinite(lengths) & (weight > 0)[:, None])
        at_annuli = {"fish": rows, "age": annulus + 1.0, "length_mm": lengths[rows, annulus]}
        return pd.DataFrame(at_annuli | {"weight": weight[rows], "count": count[rows]})
    rows = np.flatnonzero(weight)
    columns = {"age": age, "length_mm": length, "weight": weight, "count": count}
    return pd.DataFrame({"fish": rows} | {name: values[rows] for name, values in columns.items()})


def _fixed(curve: str, options: EstimationOptions) -> dict[str, float]:
    """Linf means the same in every curve; K and t0 hold only in the one they were given for."""
    return {n: v for n, v in options.fixed_growth.items() if n == "linf" or curve == options.growth}


def _fit_all(
    data: pd.DataFrame, options: EstimationOptions, longest: float
) -> tuple[dict[str, GrowthFit], dict[str, Note]]:
    fits, failures = {}, {}
    *columns, count = (data[name].to_numpy() for name in ("age", "length_mm", "weight", "count"))
    means = options.growth_data == "means"
    fit = partial(fit_growth, *columns, count=count, means=means, longest=longest)
    for name in CURVES:
        try:
            fits[name] = fit(curve=name, fixed=_fixed(name, options))
        except NotEstimableError as reason:
            failures[name] = reason.note
    return fits, failures


def _choose(fits: dict[str, GrowthFit], options: EstimationOptions) -> str:
    if options.growth != "best":
        return options.growth
    order = [OK, FAR_BEYOND, NO_ASYMPTOTE]
    return min(
        fits, key=lambda n: (order.index(fits[n].verdict), fits[n].aic), default=VonBertalanffy.name
    )


def _curves_table(fits: dict[str, GrowthFit], failures: dict[str, Note]) -> pd.DataFrame:
    lowest, rows = min((fit.aic for fit in fits.values()), default=np.nan), []
    for name, kind in CURVES.items():
        row: dict[str, object] = {"curve": kind.label, "verdict": failures.get(name)}
        if fit := fits.get(name):
            row |= {"verdict": fit.verdict, "n": fit.n, "rss": fit.rss, "aic": fit.aic}
            row["delta_aic"] = fit.aic - lowest
            if fit.verdict != NO_ASYMPTOTE:
                row |= {"linf_mm": fit.linf, "k": fit.k, "t0": fit.t0}
                row |= zip(("linf_mm_se", "k_se", "t0_se"), fit.se, strict=True)
        rows.append(row)
    columns = "curve linf_mm linf_mm_se k k_se t0 t0_se n rss aic delta_aic verdict"
    return pd.DataFrame({name: [row.get(name, np.nan) for row in rows] for name in columns.split()})


def _resample(
    data: pd.DataFrame,
    structure: AgeStructure,
    options: EstimationOptions,
    resampler: Resampler,
    annuli: Annuli | None,
) -> tuple[Floats, Floats, Floats]:
    """Return the ages, and each draw's weight and mean length at them."""
    weight, age = data["weight"].to_numpy() * data["count"].to_numpy(), data["age"].to_numpy()
    if annuli:
        stands_for = np.zeros(len(annuli.length))
        stands_for[data["fish"]] = weight
        return annuli.resample(stands_for, resampler.draws, resampler.rng)
    whole, position = np.unique(np.floor(age), return_inverse=True)
    # Ages with parts of a year are drawn as whole age classes, each at its mean age.
    ages = np.bincount(position, weight * age) / np.bincount(position, weight)
    assert structure.key_draws is not None
    used = np.isin(structure.ages, whole)
    weights = structure.key_draws.growth_weight[:, used]
    weights = as_floats(weights > 0) if options.growth_data == "means" else weights
    return ages, weights, structure.key_draws.growth_length[:, used]


def _enter_parameters(
    ledger: Ledger, growth: Growth, options: EstimationOptions, counted: float
) -> None:
    fit, label = growth.fit, growth.fit.curve.label
    weighted = np.ptp(growth.fish["weight"].to_numpy()) > 0
    fitted_to = {
        "individuals": "individual fish",
        "means": "mean length at age",
        "back-calculated": "back-calculated lengths",
    }[options.growth_data]
    method = f"{label}, fitted to {fitted_to}" + (", weighted" if weighted else "")
    ledger.say(
        Note.method(
            "growth_curve",
            "A {curve} growth curve was fitted by least squares to {data}{weighting}.",
            curve=label,
            data=fitted_to,
            weighting=", each aged fish weighted by the measured fish it stands for"
            if weighted
            else "",
        )
    )
    notes = dict.fromkeys(PARAMETERS, "")
    if not isinstance(fit.curve, VonBertalanffy):
        notes |= {"k": f"This is g of the {label} curve.", "t0": "Age at the inflection."}
    if fit.verdict == FAR_BEYOND:
        notes["linf"] = Note.remark(
            "linf_far_beyond",
            "Linf is far beyond the data, {times:.1f} times the longest fish.",
            times=fit.linf / growth.longest,
        )
        ledger.say(
            Note.caution(
                "linf_far_beyond",
                "{fact} The curve fits the ages seen, but Linf and K mean little. {remedy}",
                fact=notes["linf"],
                remedy=OTHER_CURVE,
            )
        )
    if counted < FEW_AGED_FISH:
        ledger.say(
            Note.caution(
                "few_aged_fish", "Growth and mortality rest on only {n:,.0f} aged fish.", n=counted
            )
        )

    endless = lacks_asymptote(growth.draws, growth.longest) if growth.draws else np.zeros(1, bool)
    if endless.mean() > _OPEN_ENDED_SHARE:
        open_ended = Note.remark(
            "linf_unbounded",
            "No upper bound: {share:.0%} of draws show no asymptote.",
            share=endless.mean(),
        )
        notes["linf"] = sentences(notes["linf"], open_ended)
    fixed = _fixed(fit.curve.name, options)
    for name, se in zip(PARAMETERS, fit.se, strict=True):
        value, note = getattr(fit, name), notes[name]
        if name in fixed:
            ledger.add(Estimate(name, value, method=f"{label}, given", note=note))
            held = Millimetres(value) if name == "linf" else f"{value:g}"
            ledger.say(
                Note.method(
                    "fixed_growth", "Its {name} was held at {value}.", name=name, value=held
                )
            )
        elif growth.draws:
            draws = as_floats(getattr(growth.draws, name))
            draws = np.where(endless, np.inf, draws) if name == "linf" else draws
            ledger.add(Estimate.from_draws(name, value, draws, counted, method, note))
        else:
            # The annuli of one fish are not independent, as the formula takes them to be.
            se = np.nan if options.growth_data == "back-calculated" else se
            reach = t_quantile(fit.n - 3 + len(fixed)) * se
            ledger.add(
                Estimate(name, value, se, value - reach, value + reach, counted, method, note)
            )
