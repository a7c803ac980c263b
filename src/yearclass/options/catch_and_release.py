"""Options for a catch-and-release or tournament fishery."""

import math
from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.options.base import (
    Length,
    Lengths,
    Options,
    expand_ranges,
    option,
    split_commas,
)
from yearclass.options.output import DrawOptions, OutputOptions
from yearclass.options.population_study import BackCalculation, PopulationStudyOptions
from yearclass.options.reading import ReadOptions
from yearclass.options.tags import READING_OF_TAGS, TAG_PANEL, TagFileOptions, TagReading
from yearclass.typed_sizes import parse_length

DEFAULT_CAPTURES = 0.7
GROWTH_OPTIONS = (
    *("linf", "k", "t0", "linf_sd", "k_sd", "t0_sd"),
    *("linf_k_correlation", "linf_t0_correlation", "k_t0_correlation"),
)
BACK_CALCULATION_OPTIONS = ("back_calculation", "intercept_length", "intercept_radius")

_FISHERY = "Fishery (defaults are Pullen's Largemouth Bass)"
_STOCK = "Stock (defaults are Pullen's Largemouth Bass)"
_TYPED = "Typed growth, without a survey (defaults are for Largemouth Bass)"
_FITTED = "Growth fitted to a survey with radii"
_COMPARE = "Levers and sweep"
_MOST_SWEPT = 20_000  # combinations; more take minutes and fill a workbook
_DEFAULT_SWEPT_RATES = 31
_SHORTEST_MM = 50  # no angled fish is this short, and few are this many inches long


def _as_share(value: Any) -> float:
    try:
        share = float(value)
    except (TypeError, ValueError):
        share = math.nan
    if not 0 <= share <= 1:
        raise InputError(f"{value} is not a share between 0 and 1. Write 43% as 0.43.")
    return share


def _as_correlation(value: Any) -> Any:
    try:
        size = abs(float(value))
    except (TypeError, ValueError):
        return value  # for pydantic to refuse
    if size >= 1:
        raise InputError(
            f"with a correlation of {value}, the covariance of growth is not positive definite. "
            "Give one above -1 and below 1."
        )
    return value


def refuse_inches(option: Note, length_mm: float) -> None:
    """Refuse a length so short that it must be inches typed without their unit."""
    if length_mm < _SHORTEST_MM:
        raise _refusal(
            "inches_without_unit",
            "{option}: {typed:g} is read as mm, too short for a fish that anglers catch. "
            "For inches, write {typed:g}in.",
            option=option,
            typed=length_mm,
        )


def _refusal(code: str, template: str, **values: Any) -> InputError:
    return InputError(Note.problem(code, template, **values))


def vulnerability_points(value: Any) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """Return the lengths in mm and their vulnerabilities, from "200=0,350=1" or a mapping."""
    pairs = (
        value.items()
        if isinstance(value, Mapping)
        else [str(item).split("=") for item in split_commas(value)]
    )
    if not pairs or any(len(pair) != 2 for pair in pairs):
        raise InputError(f"'{value}' needs the form LENGTH=SHARE, like 200=0,300=0.75,350=1.")
    lengths, shares = zip(*sorted((parse_length(a), _as_share(b)) for a, b in pairs), strict=True)
    if len(set(lengths)) < len(lengths) or max(shares) != 1:
        raise InputError(
            "Give each length once, and the most vulnerable length a vulnerability of 1."
        )
    return lengths, shares


def _spell_vulnerability(value: Any) -> str:
    return ",".join(f"{a:.12g}={b:.12g}" for a, b in zip(*vulnerability_points(value), strict=True))


_Share = Annotated[float, BeforeValidator(_as_share)]
_Correlation = Annotated[float, BeforeValidator(_as_correlation)]
_Rule = Annotated[str, BeforeValidator(str)]
_Mortality = Annotated[float, Field(ge=0.001, le=5)]
_ReproductiveRate = Annotated[float, Field(gt=1, le=1000)]
_EncounterRate = Annotated[float, Field(ge=0, le=1000)]
_SWEPT = BeforeValidator(expand_ranges)


def _number(default: Any, description: str, panel: str, metavar: str = "X", **limits: Any) -> Any:
    return option(default, description, panel=panel, metavar=metavar, **limits)


def _same_as(kind: type[Options], name: str, panel: str) -> Any:
    field = kind.model_fields[name]
    return option(
        field.default, field.description or "", panel=panel, metavar=kind.hint(name, "metavar")
    )


class ReleaseOptions(TagFileOptions):
    """The growth-type model and what feeds it.

    The defaults describe the Largemouth Bass of Pullen (2024), and the report lists each one that
    is left in place as an assumption.
    """

    captures: float | None = _number(
        None,
        f"Times a year that a fully vulnerable legal fish is caught. Default: {DEFAULT_CAPTURES}.",
        _FISHERY,
        ge=0,
        le=100,
        usual=True,
    )
    encounter_rate: _EncounterRate | None = _number(
        None, "The instantaneous rate of capture per year (F0), in place of {--captures}.", _FISHERY
    )
    regulation: _Rule = _number(
        "min:305",
        "The lengths that may be kept: none, release, min:356, max:500, protect:305-381 or "
        "harvest:305-457; in mm, or as min:14in.",
        _FISHERY,
        "RULE",
        usual=True,
    )
    tournament_limit: _Rule | None = _number(
        None, "The lengths that may be weighed in. Default: {--regulation}.", _FISHERY, "RULE"
    )
    tournament_share: _Share = _number(
        0.43, "Share of catches made in tournaments.", _FISHERY, usual=True
    )
    weigh_in_mortality: _Share = _number(
        0.27, "Share of weighed-in fish that die, at once or later.", _FISHERY, usual=True
    )
    release_mortality: _Share = _number(
        0.05, "Share of fish released at the boat that die.", _FISHERY, usual=True
    )
    voluntary_release: _Share = _number(
        0.92, "Share of legal fish that anglers outside tournaments release.", _FISHERY, usual=True
    )
    vulnerability: Annotated[str, BeforeValidator(_spell_vulnerability)] = _number(
        "200=0,300=0.75,350=1",
        "Vulnerability to angling at each length, joined by straight lines; or give {--tags}.",
        _FISHERY,
        "L=V,...",
    )

    m: _Mortality = _number(0.38, "Instantaneous natural mortality M per year (not cm).", _STOCK)
    reproductive_rate: _ReproductiveRate = _number(
        10.0, "Maximum lifetime reproductive rate (compensation ratio).", _STOCK
    )
    max_age: int = _number(12, "The oldest age in the model.", _STOCK, "N", ge=2, le=100)
    lw_slope: float = _number(3.2, "Exponent of weight on length.", _STOCK, ge=1, le=5)
    maturity_length: Length = _number(300.0, "Length at which half are mature.", _STOCK, "LENGTH")
    maturity_slope: float = _number(
        0.05, "Slope per mm of the logistic curve of maturity.", _STOCK, gt=0, le=100
    )
    length_cv: float = _number(
        0.05, "CV of length about each growth type's curve.", _STOCK, ge=0, le=0.5
    )
    count_at: Annotated[Lengths, Field(min_length=1, max_length=6)] = _number(
        (305.0, 508.0), "Report abundance from this length up. Default: 305,508.", _STOCK, "LENGTH"
    )
    growth_types: int = _number(1000, "Growth curves to draw.", _STOCK, "N", ge=10, le=20_000)

    linf: Annotated[Length, Field(le=10_000)] = _number(
        563.0, "Mean Linf, as 560mm or 22in.", _TYPED, "LENGTH"
    )
    k: float = _number(0.279, "Mean growth coefficient K, per year.", _TYPED, gt=0, le=20)
    t0: float = _number(-0.348, "Mean age at length zero, years.", _TYPED, ge=-50, le=5)
    linf_sd: Annotated[float, BeforeValidator(lambda v: parse_length(v)), Field(le=10_000)] = (
        _number(30.0, "SD of Linf among fish (not its standard error).", _TYPED, "LENGTH")
    )
    k_sd: float = _number(0.03, "SD of K among fish.", _TYPED, ge=0, le=20)
    t0_sd: float = _number(0.0, "SD of t0 among fish.", _TYPED, ge=0, le=20)
    linf_k_correlation: _Correlation = _number(0.74, "Correlation among fish.", _TYPED, "R")
    linf_t0_correlation: _Correlation = _number(0.0, "Correlation among fish.", _TYPED, "R")
    k_t0_correlation: _Correlation = _number(0.0, "Correlation among fish.", _TYPED, "R")

    back_calculation: BackCalculation = _same_as(
        PopulationStudyOptions, "back_calculation", _FITTED
    )
    intercept_length: Length | None = _same_as(PopulationStudyOptions, "intercept_length", _FITTED)
    intercept_radius: float | None = _same_as(PopulationStudyOptions, "intercept_radius", _FITTED)
    only: str | None = _number(
        None, "With {--by}, the group to model, such as one lake's name.", _FITTED, "NAME"
    )
    reference_gear: str | None = _number(
        None, "The gear whose fish stand for the stock. Default: the commonest.", _FITTED, "NAME"
    )
    iterations: int = _number(
        1000, "Draws kept from each of four chains.", _FITTED, "N", ge=20, le=50_000
    )

    returns_within: int | None = _number(
        None,
        "Count only returns within this many days of each fish's own tagging, such as 365.",
        TAG_PANEL,
        "DAYS",
        ge=1,
        le=20_000,
    )
    plateau: bool = option(
        True,
        "Scale vulnerability by the bins that share the highest return rate, not by the one "
        "largest share, which is partly luck.",
        panel=TAG_PANEL,
    )
    vulnerable_from: Length = _number(
        200.0,
        "Length at which vulnerability falls to 0, below the tagged fish.",
        TAG_PANEL,
        "LENGTH",
    )

    tournament_cut: _Share = _number(0.5, "Lever: share of tournaments to drop.", _COMPARE)
    new_weigh_in_mortality: _Share | None = _number(
        None,
        "Lever: weigh-in mortality with better care. Default: halfway to {--release-mortality}.",
        _COMPARE,
    )
    new_tournament_limits: Annotated[tuple[_Rule, ...], BeforeValidator(split_commas)] = _number(
        (),
        "Lever: another tournament limit, such as min:15in. Default: 2 and 4 inches more.",
        _COMPARE,
        "RULE",
        flag="--new-tournament-limit",
    )
    sweep_encounter_rate: Annotated[tuple[_EncounterRate, ...], _SWEPT] = _number(
        (), "A list, or FROM:TO:STEP. Default: 31 rates from 0 to 1.5, or past today's.", _COMPARE
    )
    sweep_m: Annotated[tuple[_Mortality, ...], _SWEPT] = _number(
        (), "Values of M to sweep besides {--m}. Default: a quarter less and more.", _COMPARE
    )
    sweep_reproductive_rate: Annotated[tuple[_ReproductiveRate, ...], _SWEPT] = _number(
        (), "Values to sweep besides {--reproductive-rate}. Default: half and twice it.", _COMPARE
    )

    @property
    def captures_or_default(self) -> float:
        """The captures per fish per year that apply where no encounter rate is given."""
        return DEFAULT_CAPTURES if self.captures is None else self.captures

    def changed(self, *names: str) -> list[str]:
        """Return those of these options that are not at their default."""
        return [n for n in names if getattr(self, n) != type(self).model_fields[n].default]

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        """Refuse an option that would otherwise be silently ignored."""
        PopulationStudyOptions.parse(
            {name: getattr(self, name) for name in BACK_CALCULATION_OPTIONS}
        )
        refuse_inches(self.mention("count_at"), min(self.count_at))
        refuse_inches(
            self.mention("vulnerability"), max(vulnerability_points(self.vulnerability)[0])
        )
        for name in ("linf", "maturity_length", "vulnerable_from"):
            refuse_inches(self.mention(name), getattr(self, name))
        if self.captures is not None and self.encounter_rate is not None:
            raise _refusal("captures_twice", "Give {--captures} or {--encounter-rate}, not both.")
        if self.tags is not None and self.changed("vulnerability"):
            raise _refusal("vulnerability_twice", "Give {--tags} or {--vulnerability}, not both.")
        if self.t0_sd == 0:
            self._refuse_idle(
                ["linf_t0_correlation", "k_t0_correlation"], "{option} needs a {--t0-sd} above 0."
            )
        others = (len(self.sweep_m) + 1) * (len(self.sweep_reproductive_rate) + 1)
        if others * (len(self.sweep_encounter_rate) or _DEFAULT_SWEPT_RATES) > _MOST_SWEPT:
            raise InputError(f"The sweep has over {_MOST_SWEPT:,} combinations. Use larger steps.")
        return self

    def _refuse_idle(self, names: Sequence[str], template: str) -> None:
        """Refuse the first of these options that is set, since it would have no effect."""
        idle = self.changed(*names)
        if idle:
            raise _refusal("idle_option", template, option=self.mention(idle[0]))


class ReleaseStudy(ReleaseOptions, TagReading, OutputOptions):
    """Every option of ``yearclass release``."""

    seed: Annotated[int, Field(ge=0, lt=2**63)] = _same_as(DrawOptions, "seed", "Output")

    def check_growth_source(self, has_survey: bool) -> None:
        """Refuse typed growth beside a survey, and a survey's options without one."""
        if has_survey:
            self._refuse_idle(
                GROWTH_OPTIONS,
                "Growth comes from the survey, so {option} would not be used. "
                "Leave out one or the other.",
            )
            return
        shared_with_tags = set(READING_OF_TAGS) if self.tags else set()
        reading = [n for n in ReadOptions.model_fields if n not in {"species", *shared_with_tags}]
        fitting = (*BACK_CALCULATION_OPTIONS, "only", "reference_gear", "iterations")
        hint = " For tag files, use {--tag-column} and {--tag-length-unit}." if self.tags else ""
        self._refuse_idle([*fitting, *reading], "{option} needs a survey file with radii." + hint)
