"""Options for a population that is typed in as parameters."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from yearclass.options.base import Length, Rate, option
from yearclass.options.estimation import StandardsOptions
from yearclass.typed_sizes import parse_length

_LIFE = "Life history"
_ERRORS = "Standard errors"


def _standard_error(of: str, note: str = "") -> Any:
    return option(0.0, f"Standard error of {of}.{note}", panel=_ERRORS, metavar="SE", ge=0)


class LifeHistoryOptions(StandardsOptions):
    """A population given by its parameters, with no survey."""

    linf: Length = option(
        ..., "Asymptotic length, as 480mm or 19in.", panel=_LIFE, metavar="LENGTH"
    )
    k: float = option(
        ..., "Growth coefficient K (or g), per year.", panel=_LIFE, metavar="X", gt=0, le=20
    )
    t0: float = option(
        ...,
        "Age at length zero (Gompertz and logistic: age at the inflection), years.",
        panel=_LIFE,
        metavar="X",
        ge=-1000,
        le=200,
    )
    linf_cv: float = option(
        0.0,
        "Spread of Linf among fish, as a coefficient of variation: near 0.1, but 0 in FAMS.",
        panel=_LIFE,
        metavar="X",
        ge=0,
        le=0.3,
    )
    growth: Literal["von-bertalanffy", "gompertz", "logistic"] = option(
        "von-bertalanffy", "The growth curve that those describe.", panel=_LIFE
    )
    max_age: float = option(
        ..., "Age at which a cohort ends, years.", panel=_LIFE, metavar="N", ge=1, le=200
    )
    lw_intercept: float = option(
        ...,
        "Intercept of log10 weight (g) on log10 length (mm), near -5.",
        panel=_LIFE,
        metavar="X",
        ge=-20,
        le=20,
    )
    lw_slope: float = option(
        ..., "Slope of that line, near 3.", panel=_LIFE, metavar="X", ge=1, le=5
    )
    species: str = option(
        "",
        "Species, for its stock, quality and preferred lengths.",
        panel=_LIFE,
        metavar="NAME",
        usual=True,
    )
    variant: str = option(
        "", "Which of a species' standards to use, such as lotic.", panel=_LIFE, metavar="NAME"
    )
    temperature: float | None = option(
        None,
        "Mean annual water temperature in C, which adds Pauly's estimator to a predicted cm.",
        panel=_LIFE,
        metavar="C",
        gt=0,
        le=40,
    )
    present_cf: Rate | None = option(
        None,
        "Today's conditional fishing mortality, at which the rules are ranked.",
        panel=_LIFE,
        metavar="X",
        usual=True,
    )

    linf_se: Annotated[float, BeforeValidator(lambda value: parse_length(value))] = _standard_error(
        "Linf", " As 25mm or 1in."
    )
    k_se: float = _standard_error("K")
    t0_se: float = _standard_error("t0")
    linf_k_correlation: float = option(
        0.0,
        "Correlation of the Linf and K estimates; in a fit, usually near -0.9.",
        panel=_ERRORS,
        metavar="R",
        ge=-1,
        le=1,
    )
    max_age_se: float = _standard_error("the maximum age")
    lw_intercept_se: float = _standard_error("the weight-length intercept")
    lw_slope_se: float = _standard_error("the weight-length slope")
    cm_se: float = _standard_error("each {--cm} that is a number")
    present_cf_se: float = _standard_error("{--present-cf}")
