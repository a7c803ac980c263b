"""Options for comparing regulations."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.options.base import (
    Length,
    Lengths,
    Rate,
    Rates,
    Share,
    expand_ranges,
    option,
    split_commas,
)
from yearclass.options.estimation import CmDoubtOptions
from yearclass.options.life_history import LifeHistoryOptions
from yearclass.options.natural_mortality import ChoicesOfCm
from yearclass.typed_sizes import parse_length

__all__ = ["DEFAULT_CF", "LifeHistoryOptions", "RegulationOptions"]

DEFAULT_CF = tuple(expand_ranges("0.05:0.95:0.05"))

_RULES = "Regulations"
_ANGLERS = "Release, compliance and bag limits"
_SPAWNING = "Spawning"
_SEARCH = "Search for the best rule"
_YEARS = "Years after a change"


_Rule = Annotated[str, BeforeValidator(str)]
_Rules = Annotated[tuple[_Rule, ...], BeforeValidator(split_commas)]
_Shares = Annotated[tuple[Share, ...], BeforeValidator(split_commas)]
_Bags = Annotated[tuple[Annotated[int, Field(ge=1, le=1000)], ...], BeforeValidator(split_commas)]
_Counts = Annotated[
    tuple[Annotated[float, Field(ge=0, le=1e12)], ...], BeforeValidator(split_commas)
]

_Recruitment = Literal[
    "fixed",
    "uniform",
    "normal",
    "lognormal",
    "strong-every",
    "strong-random",
    "series",
    "beverton-holt",
    "ricker",
]


def _slot_cf(where: str) -> Any:
    text = f"Hold cf at this value {where} every slot, whatever {{--cf}} is."
    return option(None, text, panel=_RULES, metavar="X")


def _rates_by(rate: str, index: str) -> Any:
    first = "at age 0, 1, 2" if index == "age" else "in year 1, 2, 3"
    text = f"{rate} {first}, ... of the projection; the last value carries on."
    return option((), text, panel=_YEARS, metavar="X,X,...")


class RegulationOptions(CmDoubtOptions):
    """Which regulations are compared, and under what assumptions."""

    regulations: _Rules = option(
        (),
        "A rule to compare: none, release, min:356, max:500, protect:305-381 or harvest:305-457; "
        "in mm, or as min:14in. Default: no limit and a few round limits.",
        panel=_RULES,
        flag="--regulation",
        metavar="RULE",
        usual=True,
    )
    current: _Rule | None = option(
        None,
        "The rule in force, with which the others are compared.",
        panel=_RULES,
        metavar="RULE",
        usual=True,
    )
    cf: Rates = option(
        (),
        "Conditional fishing mortality, from 0 to below 1: a value, a list 0.2,0.4 or a range. "
        "Default: 0.05:0.95:0.05.",
        panel=_RULES,
        metavar="X",
    )
    what_if_cf: float | None = option(
        None,
        "Rank the rules at this cf instead of today's.",
        panel=_RULES,
        metavar="X",
        gt=0,
        le=0.99,
    )
    cm: ChoicesOfCm = option(
        (),
        "Conditional natural mortality: values, or estimators, as in 0.3,mean,lowest,hoenig. "
        "The first leads the report. Default: fitted by the model, or else the mean.",
        panel=_RULES,
        metavar="X",
        usual=True,
    )
    count_at: Lengths = option(
        (),
        "Count the fish that reach this length; the longest one reached defines a large fish. "
        "Default: quality and preferred length.",
        panel=_RULES,
        metavar="LENGTH",
    )
    vulnerable_from: Length | None = option(
        None,
        "Length from which anglers catch fish. Default: stock length.",
        panel=_RULES,
        metavar="LENGTH",
    )
    density_effect: Annotated[float, BeforeValidator(lambda value: parse_length(value))] = option(
        0.0,
        "The fall in Linf when a rule doubles the standing biomass; 33 mm is a moderate one.",
        panel=_RULES,
        metavar="LENGTH",
        ge=0,
        le=1000,
    )
    round_limits: Literal["in", "mm"] = option(
        "in", "Limits that yearclass chooses are whole inches, or multiples of 25 mm.", panel=_RULES
    )
    cf_below: Rate | None = _slot_cf("below")
    cf_in: Rate | None = _slot_cf("inside")
    cf_above: Rate | None = _slot_cf("above")
    recruits: float = option(
        1000, "Fish in a cohort at age 0.", panel=_RULES, metavar="N", gt=0, le=1e12
    )
    fams: bool = option(
        False,
        "Count harvest past the maximum age and derive mean length from mean weight, as FAMS does.",
        panel=_RULES,
    )

    release_mortality: Share = option(
        0.0, "Share of released fish that die of it, 0 to 1.", panel=_ANGLERS, metavar="X"
    )
    voluntary_release: Share = option(
        0.0,
        "Share of legal fish that anglers release, 0 to 1. cf is then the rate of being caught.",
        panel=_ANGLERS,
        metavar="X",
    )
    voluntary_release_mortality: Share | None = option(
        None,
        "Share of voluntarily released fish that die, 0 to 1. Default: {--release-mortality}.",
        panel=_ANGLERS,
        metavar="X",
    )
    illegal_harvest: Share = option(
        0.0, "Share of protected fish kept when caught, 0 to 1.", panel=_ANGLERS, metavar="X"
    )
    trips: Path | None = option(
        None,
        "Creel file for bag limits: a row for each angler trip, with a column harvest and, "
        "if need be, species.",
        panel=_ANGLERS,
        metavar="FILE",
    )
    bags: _Bags = option(
        (),
        "Also compare the current rule with this bag limit. Any rule can have one: min:356+bag:2.",
        panel=_ANGLERS,
        flag="--bag",
        metavar="N",
    )

    maturity_age: float | None = option(
        None, "Fish are mature from this age.", panel=_SPAWNING, metavar="N", ge=0, le=200
    )
    maturity_length: Length | None = option(
        None,
        "Length at which half are mature. Default: fitted from the survey, or else 0.66 Linf.",
        panel=_SPAWNING,
        metavar="LENGTH",
    )
    maturity_slope: float | None = option(
        None,
        "Slope per mm of the logistic curve at {--maturity-length}. Default: a step.",
        panel=_SPAWNING,
        metavar="X",
        gt=0,
    )
    fecundity: Literal["weight", "linear", "power"] = option(
        "weight",
        "Eggs follow weight, intercept + slope x length in mm (linear), or length ^ slope (power).",
        panel=_SPAWNING,
    )
    fecundity_intercept: float | None = option(
        None, "Intercept of linear fecundity, in eggs.", panel=_SPAWNING, metavar="X"
    )
    fecundity_slope: float | None = option(
        None,
        "Eggs per mm (linear), or the exponent of length (power).",
        panel=_SPAWNING,
        metavar="X",
        gt=0,
    )
    share_female: _Shares = option(
        (),
        "Share female at age 1, 2, ..., 0 to 1; the last value carries on.",
        panel=_SPAWNING,
        metavar="X,X,...",
    )
    share_spawning: _Shares = option(
        (),
        "Share of mature females that spawn at age 1, 2, ..., 0 to 1; the last value carries on.",
        panel=_SPAWNING,
        metavar="X,X,...",
    )
    spr_threshold: float = option(
        0.2,
        "Spawning potential ratio below which there is recruitment overfishing.",
        panel=_SPAWNING,
        metavar="X",
        gt=0,
        lt=1,
    )

    goal: Literal["yield", "harvest", "large-fish"] | None = option(
        None,
        "Search all minimum and slot limits for the most yield, fish harvested or large fish.",
        panel=_SEARCH,
        usual=True,
    )
    min_spr: Share | None = option(
        None,
        "Keep only rules with at least this SPR, 0 to 1. Default: {--spr-threshold}.",
        panel=_SEARCH,
        metavar="X",
    )
    min_harvest: float | None = option(
        None,
        "Keep only rules that harvest this share of today's number of fish, as 0.8 for 80%.",
        panel=_SEARCH,
        metavar="X",
        ge=0,
        le=5,
    )

    years: int = option(
        0,
        "Project this many years after a change from {--current} to each other rule.",
        panel=_YEARS,
        metavar="N",
        ge=0,
        le=100,
    )
    replicates: int = option(
        1000, "Runs of the projection.", panel=_YEARS, metavar="N", ge=100, le=5000
    )
    recruitment: _Recruitment = option(
        "lognormal", "How recruitment varies from year to year.", panel=_YEARS
    )
    recruitment_cv: float = option(
        0.5,
        "CV of recruitment: uniform, normal, lognormal, or about a beverton-holt or ricker curve.",
        panel=_YEARS,
        metavar="X",
        ge=0,
        le=5,
    )
    strong_every: int = option(
        5,
        "Years between strong year classes: exactly (strong-every) or on average (strong-random).",
        panel=_YEARS,
        metavar="N",
        ge=1,
        le=100,
    )
    strong_size: float = option(
        2.0,
        "Size of a strong year class, in ordinary ones.",
        panel=_YEARS,
        metavar="X",
        ge=1,
        le=1000,
    )
    recruitment_series: _Counts = option(
        (),
        "Recruits in year 1, 2, ..., for {--recruitment:series}; repeated as needed.",
        panel=_YEARS,
        metavar="N,N,...",
    )
    reproductive_rate: float | None = option(
        None,
        "Maximum lifetime reproductive rate (compensation ratio), for beverton-holt and ricker.",
        panel=_YEARS,
        metavar="X",
        gt=1,
        le=1000,
    )
    cf_by_age: Rates = _rates_by("cf", "age")
    cm_by_age: Rates = _rates_by("cm", "age")
    cf_by_year: Rates = _rates_by("cf", "year")
    cm_by_year: Rates = _rates_by("cm", "year")
    survey_size: int | None = option(
        None,
        "Stock-length fish in each yearly survey that looks for the change. "
        "Default: as in this survey, or 200.",
        panel=_YEARS,
        metavar="N",
        ge=1,
        le=1_000_000,
    )

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        """Refuse an option that would otherwise be silently ignored, or that lacks another."""
        linear, by_weight = self.fecundity == "linear", self.fecundity == "weight"
        series, curve = (
            self.recruitment == "series",
            self.recruitment in ("beverton-holt", "ricker"),
        )
        has_intercept = self.fecundity_intercept is not None
        strong = self.recruitment.startswith("strong")
        noisy = curve or self.recruitment in ("uniform", "normal", "lognormal")
        needs = [
            (name, self.years > 0, "{--years}")
            for name in type(self).model_fields
            if self.hint(name, "panel") == _YEARS
        ] + [
            ("maturity_slope", self.maturity_length is not None, "{--maturity-length}"),
            ("fecundity", self.fecundity_slope is not None, "{--fecundity-slope}"),
            ("fecundity", has_intercept or not linear, "{--fecundity-intercept}"),
            ("fecundity_slope", not by_weight, "{--fecundity:linear} or power"),
            ("fecundity_intercept", not by_weight, "{--fecundity:linear}"),
            ("min_spr", self.goal is not None, "{--goal}"),
            ("min_harvest", self.goal is not None, "{--goal}"),
            ("bags", self.trips is not None, "{--trips}, a file of harvest per angler trip"),
            ("recruitment", any(self.recruitment_series) or not series, "{--recruitment-series}"),
            (
                "recruitment",
                self.reproductive_rate is not None or not curve,
                "{--reproductive-rate}",
            ),
            ("recruitment_series", series, "{--recruitment:series}"),
            ("reproductive_rate", curve, "{--recruitment:beverton-holt} or ricker"),
            ("strong_every", strong, "{--recruitment:strong-every} or strong-random"),
            ("strong_size", strong, "{--recruitment:strong-every} or strong-random"),
            ("recruitment_cv", noisy or not self.recruitment_cv, "a {--recruitment} that has a CV"),
        ]
        for name, is_met, what in needs:
            if not is_met and getattr(self, name) != type(self).model_fields[name].default:
                template = "{option} needs " + what + "."
                raise InputError(Note.problem("needs_another", template, option=self.mention(name)))
        return self

    @model_validator(mode="after")
    def _check_conflicts(self) -> Self:
        """Refuse values that cannot hold together."""
        conflicts = {
            "Give {--maturity-age} or {--maturity-length}, not both.": (
                self.maturity_age is not None and self.maturity_length is not None
            ),
            "With {--fecundity:power}, {--fecundity-slope} is an exponent, 10 at most.": (
                self.fecundity == "power" and (self.fecundity_slope or 0) > 10
            ),
            # Any wider, and some years would have fewer than no recruits.
            "Uniform recruitment cannot have a {--recruitment-cv} above 0.577.": (
                self.recruitment == "uniform" and self.recruitment_cv > 3**-0.5
            ),
            "{--years} holds growth as it is today, so leave out {--density-effect}.": (
                self.years and self.density_effect
            ),
        }
        for template, is_so in conflicts.items():
            if is_so:
                raise InputError(Note.problem("options_conflict", template))
        return self
