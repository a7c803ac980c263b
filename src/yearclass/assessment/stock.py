"""What the comparison of regulations knows of a population, from a survey or from parameters."""

from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from yearclass.arrays import Floats
from yearclass.biology.growth import CURVES, VonBertalanffy
from yearclass.biology.rates import conditional, instantaneous
from yearclass.biology.species import canonical_name, near_matches
from yearclass.biology.standards import Standards, species_standards, variants_of
from yearclass.errors import InputError, NotEstimableError
from yearclass.estimate.natural_mortality import LOG_SD, chosen_prediction, predictions_from
from yearclass.notes import Millimetres, Note
from yearclass.options.commands import SimulateOptions
from yearclass.options.natural_mortality import ESTIMATORS
from yearclass.options.regulations import LifeHistoryOptions, RegulationOptions
from yearclass.simulate.life_history import LifeHistory
from yearclass.typed_sizes import check_weight_line

_LINF_RANGE_MM = (40.0, 20_000.0)  # outside it, the length was surely typed in another unit
_MIDDLE_FISH = 0.6  # of the longest: about where a survey's weight-length line is best known


@dataclass(frozen=True)
class MortalityCase:
    """The population under one view of natural mortality.

    Attributes
    ----------
    label : where M came from, such as "mean of the estimators".
    life, draws : the estimate, and its draws if there are any.
    f : today's instantaneous fishing mortality of legal fish; None if unknown, or if M >= Z.
    f_draws : F in each draw; 0 in those where M >= Z.
    z : today's total mortality, if it was estimated.
    f_may_be_zero : the data cannot tell F from 0, though its draws are all above 0.
    """

    label: str
    life: LifeHistory
    draws: LifeHistory | None = None
    f: float | None = None
    f_draws: Floats | None = None
    z: float | None = None
    f_may_be_zero: bool = False


@dataclass(frozen=True)
class Stock:
    """A population to be regulated.

    Attributes
    ----------
    cases : the first leads the report.
    categories : stock, quality, ... length in mm; may be empty.
    maturity, maturity_draws : L50 (mm) and slope (per mm) of a fitted maturity curve.
    survey_fish : stock-length fish in the survey, as the size of future surveys.
    methods, cautions : sentences on where these came from, for the report.
    method : ``model`` where the cases come from the population model's fit.
    vulnerable_from : the length in mm from which that fit took fish to be caught.
    longest_caught : the length in mm that 1 in 200 of that fit's fish exceeds.
    """

    species: str
    cases: tuple[MortalityCase, ...]
    categories: dict[str, float] = field(default_factory=dict)
    maturity: tuple[float, float] | None = None
    maturity_draws: tuple[Floats, Floats] | None = None
    survey_fish: int | None = None
    methods: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()
    method: Literal["classic", "model"] = "classic"
    vulnerable_from: float | None = None
    longest_caught: float = 0.0


def stock_from_parameters(
    life_options: LifeHistoryOptions,
    regulation_options: RegulationOptions,
    draws: int = 1000,
    seed: int = 1,
) -> Stock:
    """Build a stock from typed parameters, with `draws` draws from their standard errors.

    Impossible parameters raise InputError.

    Returns
    -------
    A stock with a case for each cm. A case has no draws when nothing in it is uncertain.
    """
    given, choices = life_options, regulation_options.cm or ("mean",)
    growth = CURVES[given.growth](given.linf, given.k, given.t0)
    life = LifeHistory(
        growth, given.lw_intercept, given.lw_slope, given.max_age, m=np.nan, linf_cv=given.linf_cv
    )
    if given.linf_cv and regulation_options.fams:
        raise InputError(
            Note.problem(
                "fams_has_no_spread",
                "With {--fams} all fish are alike, so leave out {--linf-cv}.",
            )
        )
    _check_life(life)
    _check_errors(given, choices)
    standards = None
    if given.species:
        standards = species_standards(given.species, given.variant, revised=given.revised_standards)

    rng = np.random.default_rng(seed)
    drawn = _draw_life(life, given, rng.standard_normal((6, draws)))
    m_error, f_error = rng.standard_normal((2, draws))
    f = None if given.present_cf is None else float(instantaneous(given.present_cf))
    f_draws = _draw_rate(f, given.present_cf_se, f_error) if f else None
    has_errors = any(getattr(given, name) for name in _error_names())
    is_doubted = regulation_options.cm_doubt
    if is_doubted and given.cm_se:
        raise InputError(Note.problem("two_cm_errors", "Give {--cm-se} or {--cm-doubt}, not both."))

    cases = []
    for choice in choices:
        if isinstance(choice, str):
            label = ESTIMATORS.get(choice, f"{choice} of the estimators")
            m, centres = _predict_m(choice, life, drawn, given.temperature)
            m_draws = centres * np.exp(LOG_SD * m_error)
        elif is_doubted:
            label, m = "given, with a prediction's error", float(instantaneous(choice))
            m_draws = m * np.exp(LOG_SD * m_error)
        else:
            label, m = "given", float(instantaneous(choice))
            m_draws = _draw_rate(m, given.cm_se, m_error)
        case = MortalityCase(label, replace(life, m=m), f=f, z=m if f == 0 else None)
        if draws and (has_errors or is_doubted or isinstance(choice, str)):
            case = replace(case, draws=replace(drawn, m=m_draws), f_draws=f_draws)
        cases.append(case)
    return Stock(
        species=standards.species if standards else "",
        cases=tuple(cases),
        categories=standards.categories if standards else {},
        methods=_methods(given, choices, draws, has_errors),
        cautions=_species_cautions(standards),
    )


def _species_cautions(standards: Standards | None) -> tuple[Note, ...]:
    if standards is None or standards.categories:
        return ()
    name = standards.species
    if variants := sorted(variants_of(name) - {"overall"}):
        template = "{name} may need {--variant} {variants:or} for its length categories."
        return (Note.caution("needs_variant", template, name=name, variants=variants),)
    near = [] if canonical_name(name) else near_matches(name)
    template = "No published length categories are on hand for '{name}'."
    template += " Did you mean {near:or}?" if near else ""
    return (Note.caution("no_length_categories", template, name=name, near=near),)


def _error_names() -> list[str]:
    return [name for name in LifeHistoryOptions.model_fields if name.endswith("_se")]


def _check_life(life: LifeHistory) -> None:
    linf, longest = float(life.growth.linf), float(life.longest)
    if not _LINF_RANGE_MM[0] <= linf <= _LINF_RANGE_MM[1]:
        raise InputError(
            Note.problem(
                "impossible_linf",
                "{--linf} is {linf:g} mm, which is no fish's length. "
                "Give it in mm, or with its unit, as 19in or 48cm.",
                linf=linf,
            )
        )
    if longest < _LINF_RANGE_MM[0] / 2:
        raise InputError(
            Note.problem(
                "fish_stay_tiny",
                "With these {--linf}, {--k} and {--t0}, fish are {longest} long at {--max-age}. "
                "Check them; t0 is usually near 0 or negative.",
                longest=Millimetres(longest),
            )
        )
    check_weight_line(float(life.lw_intercept), float(life.lw_slope), longest)


def _check_errors(given: LifeHistoryOptions, choices: tuple[float | str, ...]) -> None:
    typed_cm = [choice for choice in choices if not isinstance(choice, str)]
    largest = {
        "linf_se": given.linf,
        "k_se": given.k,
        "t0_se": given.max_age,
        "max_age_se": given.max_age,
        "lw_intercept_se": 2.0,
        "lw_slope_se": 0.5,
        "cm_se": min((min(cm, 1 - cm) for cm in typed_cm), default=0.0),
        "present_cf_se": min(given.present_cf or 0.0, 1 - (given.present_cf or 0.0)),
    }
    for name, limit in largest.items():
        error = getattr(given, name)
        if error <= limit + 1e-12:
            continue
        template = "{option} cannot be {error:g}: for this estimate, {limit:g} at most."
        if not limit:
            template = "{option} needs a number above 0 for {estimate}."
        options = {
            "option": given.mention(name),
            "estimate": SimulateOptions.mention(name.removesuffix("_se")),
        }
        raise InputError(
            Note.problem("impossible_error", template, error=error, limit=limit, **options)
        )


def _draw_life(life: LifeHistory, given: LifeHistoryOptions, normal: Floats) -> LifeHistory:
    r = given.linf_k_correlation
    growth = type(life.growth)(
        given.linf * np.exp(normal[0] * given.linf_se / given.linf),
        given.k * np.exp((r * normal[0] + np.sqrt(1 - r**2) * normal[1]) * given.k_se / given.k),
        given.t0 + given.t0_se * normal[2],
    )
    # A fitted line pivots on its middle fish, so its two errors nearly cancel. Drawn
    # independently, they would put a quarter's error on a weight that is known to 1%.
    pivot = float(np.log10(_MIDDLE_FISH * life.longest))
    if given.lw_intercept_se and given.lw_slope_se:
        pivot = min(given.lw_intercept_se / given.lw_slope_se, float(np.log10(life.longest)))
    level_se = np.sqrt(max(given.lw_intercept_se**2 - (pivot * given.lw_slope_se) ** 2, 0.0))
    tilt = given.lw_slope_se * normal[3]
    intercept = given.lw_intercept - pivot * tilt + level_se * normal[4]
    max_age = np.maximum(given.max_age + given.max_age_se * normal[5], 1.0)
    return replace(
        life, growth=growth, lw_intercept=intercept, lw_slope=given.lw_slope + tilt, max_age=max_age
    )


def _draw_rate(rate: float, conditional_se: float, normal: Floats) -> Floats:
    """Draw F or M lognormally, from the standard error of cf or cm."""
    return rate * np.exp(normal * conditional_se / ((1 - conditional(rate)) * rate))


def _predict_m(
    choice: str, life: LifeHistory, drawn: LifeHistory, temperature: float | None
) -> tuple[float, Floats]:
    at_estimate, in_draws = (
        predictions_from(one.max_age, one.growth, (one.lw_intercept, one.lw_slope), temperature)
        for one in (life, drawn)
    )
    try:
        return chosen_prediction(choice, at_estimate, in_draws)
    except NotEstimableError as error:  # here the missing input is the user's to give
        raise InputError(error.note) from None


def _methods(
    given: LifeHistoryOptions, choices: tuple[float | str, ...], draws: int, has_errors: bool
) -> tuple[Note, ...]:
    sources = [f"the estimator of {ESTIMATORS[str(one)]}" for one in choices if one in ESTIMATORS]
    if "mean" in choices or "lowest" in choices:
        if given.growth != VonBertalanffy.name:
            sources.insert(0, "the three of FAMS's estimators that need no von Bertalanffy K")
        else:
            sources.insert(
                0, "FAMS's six estimators" + ("" if given.temperature else ", less Pauly's")
            )
    notes = []
    if sources:
        template = "Natural mortality was predicted by {sources}"
        template += ", with lognormal error (SD {sd} on the log scale)." if draws else "."
        notes.append(Note.method("m_estimators", template, sources=sources, sd=LOG_SD))
    if draws and has_errors:
        notes.append(
            Note.method(
                "parameter_draws",
                "Parameters were drawn from their standard errors: Linf and K lognormal with "
                "correlation {correlation:g}, M and F lognormal, and the rest normal, "
                "with the weight-length line pivoting on its middle.",
                correlation=given.linf_k_correlation,
            )
        )
    return tuple(notes)
