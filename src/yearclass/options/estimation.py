"""Options for the estimates of a population's state."""

import re
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.options.base import Length, Options, Pairs, as_list, option
from yearclass.typed_sizes import check_weight_line, parse_length

_SIZE, _GROWTH, _MORTALITY = "Size and condition", "Age and growth", "Mortality"
_SEASONS = {"spring": "3-5", "summer": "6-8", "fall": "9-11", "autumn": "9-11", "winter": "12-2"}


def _bounds(value: Any) -> list[int]:
    text = "-".join(str(part) for part in as_list(value) if part is not None)
    match = re.fullmatch(r"\s*(\d{1,3})\s*(?:[-–:+]\s*(\d{1,3})?)?\s*", text)
    return [int(part) for part in match.groups() if part] if match else []


def _age_range(value: Any) -> str:
    bounds = _bounds(value)
    if not bounds or (len(bounds) == 2 and bounds[1] < bounds[0] + 2):
        raise InputError(
            f"'{value}' is not a range of three or more ages. Write 2-6, or 2- for age 2 and older."
        )
    return f"{bounds[0]}-{bounds[1] if bounds[1:] else ''}"


def _months(value: Any) -> str:
    bounds = _bounds(_SEASONS.get(str(value).strip().lower(), value))
    if not bounds or not all(1 <= month <= 12 for month in bounds):
        raise InputError(
            f"'{value}' is not a season. Write spring, summer, fall, winter, or months like 6-10."
        )
    return f"{bounds[0]}-{bounds[-1]}"


class StandardsOptions(Options):
    """Which edition of a species' length categories and standard weight is used."""

    revised_standards: bool = option(
        True,
        "Use the 2025 standards of Alabama and Spotted Bass, rather than the earlier ones.",
        panel="Size and condition",
    )


class CmDoubtOptions(Options):
    """How sure a typed natural mortality is, which both estimates and regulations ask."""

    cm_doubt: bool = option(
        False,
        "Give each {--cm} that is a number the doubt of a predicted one, rather than take it as "
        "known.",
        panel="Regulations",
    )


class EstimationOptions(StandardsOptions, CmDoubtOptions):
    """How a population's state is estimated."""

    variant: str = option(
        "",
        "Which standard to use for a species that has several, such as lentic or lotic.",
        panel=_SIZE,
        metavar="NAME",
    )
    standards: Path | None = option(
        None, "A table of your own length categories and standard weights.", panel=_SIZE
    )
    season: Annotated[str, BeforeValidator(_months)] | None = option(
        None,
        "Take relative weight only from spring, summer, fall, winter, or months like 6-10.",
        panel=_SIZE,
        metavar="MONTHS",
    )
    lw_intercept: float | None = option(
        None,
        "Intercept of log10 weight (g) on log10 length (mm), in place of the fitted one.",
        panel=_SIZE,
        ge=-9,
        le=-2,
    )
    lw_slope: float | None = option(
        None, "Slope of that line, given with {--lw-intercept}.", panel=_SIZE, ge=2, le=4.5
    )
    bin_width: Annotated[Length, Field(ge=1, le=200)] | None = option(
        None,
        "Length bins of the age-length key: best the ones the crew aged by. "
        "Default: 25 mm, or 10 mm where fish stay under 400 mm.",
        panel=_GROWTH,
        metavar="MM",
    )
    growth: Literal["von-bertalanffy", "gompertz", "logistic", "best"] = option(
        "von-bertalanffy",
        "Growth curve to report and simulate with; best is the lowest AIC with a credible Linf.",
        panel=_GROWTH,
    )
    growth_data: Literal["individuals", "means", "back-calculated"] = option(
        "individuals",
        "What the curve is fitted to; FAMS uses mean length at age. Back-calculated lengths also "
        "serve the growth index and the comparisons of growth.",
        panel=_GROWTH,
    )
    fix: Pairs = option(
        {},
        "Hold a growth parameter (linf, k or t0) at a value, as linf=550 or linf=22in.",
        panel=_GROWTH,
        metavar="NAME=X",
    )
    upper_age: int | None = option(
        None,
        "Leave older fish out of growth and mortality, as where their ages are unreliable.",
        panel=_GROWTH,
        metavar="N",
        ge=1,
        le=200,
    )
    catch_curve: Literal["weighted", "unweighted", "poisson", "chapman-robson"] = option(
        "weighted", "How total mortality is estimated.", panel=_MORTALITY
    )
    catch_curve_ages: Annotated[str, BeforeValidator(_age_range)] | None = option(
        None,
        "Fully recruited ages, as 2-6 or 2-. Default: from the most abundant age on. "
        "The population model does not use them.",
        panel=_MORTALITY,
        metavar="A-B",
    )
    max_age: int | None = option(
        None,
        "Longevity, which informs natural mortality. The classic method also ends its fish there, "
        "and by default takes the oldest fish aged.",
        panel=_MORTALITY,
        metavar="N",
        ge=2,
        le=200,
    )
    temperature: float | None = option(
        None,
        "Mean annual water temperature in Celsius, for Pauly's natural mortality.",
        panel=_MORTALITY,
        metavar="C",
        gt=0,
        le=35,
    )
    exploitation: float | None = option(
        None,
        "Exploitation u from tagging, as a fraction, corrected for tag loss and non-reporting. "
        "It tells fishing from natural deaths.",
        panel=_MORTALITY,
        metavar="U",
        gt=0,
        lt=1,
    )
    exploitation_se: float | None = option(
        None, "Standard error of that u.", panel=_MORTALITY, metavar="SE", ge=0, le=0.3
    )

    @model_validator(mode="after")
    def _check_estimation(self) -> Self:
        if (self.lw_intercept is None) != (self.lw_slope is None):
            raise InputError(
                Note.problem("half_a_line", "Give {--lw-intercept} and {--lw-slope} together.")
            )
        if self.lw_intercept is not None and self.lw_slope is not None:
            check_weight_line(self.lw_intercept, self.lw_slope, 250)
        if (self.exploitation is None) != (self.exploitation_se is None):
            raise InputError(
                Note.problem(
                    "exploitation_needs_se",
                    "Give {--exploitation} and {--exploitation-se} together (0 to take u as "
                    "exact).",
                )
            )
        if self.growth == "best" and set(self.fixed_growth) - {"linf"}:
            raise InputError(
                Note.problem(
                    "fix_needs_curve",
                    "k and t0 mean different things in each curve: name one with {--growth}.",
                )
            )
        self.fixed_growth  # noqa: B018 - refuses a bad --fix now rather than in the first fit
        return self

    @property
    def fixed_growth(self) -> dict[str, float]:
        """The growth parameters that are held, in mm and years."""
        limits = {"linf": (50, 5000), "k": (0.001, 5), "t0": (-50, 50)}
        fixed = {}
        for written, text in self.fix.items():
            name = written.lower()
            try:
                fixed[name] = parse_length(text) if name == "linf" else float(text)
                possible = limits[name][0] <= fixed[name] <= limits[name][1]
            except (KeyError, ValueError):
                possible = False
            if not possible:
                raise InputError(
                    Note.problem(
                        "bad_fix",
                        "{--fix} cannot be {name}={value}. Write it like linf=550, linf=22in or "
                        "t0=0.",
                        name=written,
                        value=text,
                    )
                )
        return fixed

    @property
    def recruited_ages(self) -> tuple[int, int | None] | None:
        """The first and last age of the catch curve, where the user set them."""
        bounds = _bounds(self.catch_curve_ages)
        return (bounds[0], bounds[1] if bounds[1:] else None) if bounds else None

    @property
    def season_months(self) -> list[int] | None:
        """The months from which relative weight is taken, where the user set them."""
        if self.season is None:
            return None
        first, last = _bounds(self.season)
        return [(first - 1 + step) % 12 + 1 for step in range((last - first) % 12 + 1)]
