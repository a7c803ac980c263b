"""Options for back-calculation, growth standards and year-class covariates."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, model_validator

from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.options.base import Length, Options, option, split_commas
from yearclass.options.estimation import EstimationOptions
from yearclass.typed_sizes import parse_length

BackCalculation = Literal[
    "dahl-lea", "fraser-lee", "scale-proportional", "body-proportional", "biological-intercept"
]
_PANEL = "Population study"


def _as_curve(value: Any) -> tuple[float, float, float]:
    try:
        linf, k, t0 = split_commas(value)
        curve = parse_length(linf), float(k), float(t0)
    except (TypeError, ValueError):
        raise InputError(f"'{value}' needs the form LINF,K,T0, like 578,0.125,-1.67.") from None
    if min(curve[:2]) <= 0:
        raise InputError("Linf and K must be above 0.")
    return curve


class PopulationStudyOptions(Options):
    """What the analyses beyond the core estimates need to be told."""

    back_calculation: BackCalculation = option(
        "dahl-lea", "How length at each annulus is worked out from radii.", panel=_PANEL
    )
    intercept_length: Length | None = option(
        None,
        "Length of a fish when the structure forms. Fraser-Lee estimates it if it is not given; "
        "the biological intercept needs it.",
        panel=_PANEL,
        metavar="LENGTH",
    )
    intercept_radius: float | None = option(
        None,
        "Radius of the structure at the biological intercept, in the unit of the radii.",
        panel=_PANEL,
        metavar="X",
        ge=0,
    )
    growth_standard: Annotated[tuple[float, float, float], BeforeValidator(_as_curve)] | None = (
        option(
            None,
            "The von Bertalanffy curve that the relative growth index is measured against.",
            panel=_PANEL,
            metavar="LINF,K,T0",
        )
    )
    growth_percentiles: Path | None = option(
        None,
        "Percentiles of length at age, drawn behind the growth plot: a table of age, p25, p50, "
        "... in mm, or of percentile, linf, k, t0.",
        panel=_PANEL,
        metavar="FILE",
    )
    covariate: Path | None = option(
        None,
        "A table of year and one or more yearly measures, such as spring flow, to correlate "
        "with year-class strength.",
        panel=_PANEL,
        metavar="FILE",
    )
    survey_year: int | None = option(
        None,
        "Year of sampling, where the file has no dates, so that year classes get birth years.",
        panel=_PANEL,
        metavar="YEAR",
        ge=1800,
        le=2200,
    )

    @model_validator(mode="after")
    def _intercept_suits_the_method(self) -> Self:
        has_length = self.intercept_length is not None
        has_radius = self.intercept_radius is not None
        if self.back_calculation == "biological-intercept":
            if not (has_length and has_radius):
                raise InputError(
                    Note.problem(
                        "intercept_incomplete",
                        "The biological intercept needs {--intercept-length} and "
                        "{--intercept-radius}.",
                    )
                )
        elif has_radius:
            raise InputError(
                Note.problem(
                    "intercept_unused",
                    "{--intercept-radius} needs {--back-calculation:biological-intercept}.",
                )
            )
        elif has_length and self.back_calculation != "fraser-lee":
            raise InputError(
                Note.problem(
                    "intercept_unused",
                    "{--intercept-length} needs {--back-calculation:fraser-lee} or "
                    "biological-intercept.",
                )
            )
        return self


def estimation_options(options: PopulationStudyOptions) -> EstimationOptions:
    """Return the options of the core estimates, which a whole study's options include."""
    return options if isinstance(options, EstimationOptions) else EstimationOptions()
