"""The estimates of one population as they are shown: never fewer fish than were in hand."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import pandas as pd

from yearclass.errors import NotEstimableError
from yearclass.estimate.abundance.depletion import Decline
from yearclass.estimate.abundance.results import Estimate, Interval, Misfit
from yearclass.notes import Note
from yearclass.survey.captures.records import Captures

SIGNIFICANT = 0.05


@dataclass(frozen=True)
class Shown:
    """A number of fish with its 95% interval, or the reason for none.

    Attributes
    ----------
    part : the size class or occasion that it is of; empty for the whole population.
    """

    estimator: str
    number: float = math.nan
    se: float = math.nan
    lower: float = math.nan
    upper: float = math.nan
    in_hand: float = math.nan
    note: Note | None = None
    part: str = ""

    @property
    def known(self) -> bool:
        """Whether there is a number."""
        return not math.isnan(self.number)


@dataclass(frozen=True)
class Check:
    """A test of one assumption, and what its failure means."""

    assumption: str
    p: float
    failure: Note

    @property
    def fails(self) -> bool:
        """Whether the data contradict the assumption."""
        return self.p < SIGNIFICANT


@dataclass
class PopulationAbundance:
    """Everything estimated for one population.

    Attributes
    ----------
    leading : the estimate to report; in an open population, one for each occasion.
    others : the other estimators.
    classes, class_limits : each size class's estimate, and its lengths in mm.
    formulas : what each formula gave before any check, with its part.
    line : the Leslie line, where there is one.
    turnover : survival and arrivals of an open population.
    mean_weight : g, with its standard error.
    """

    captures: Captures
    leading: list[Shown] = field(default_factory=list)
    others: list[Shown] = field(default_factory=list)
    classes: list[Shown] = field(default_factory=list)
    class_limits: list[tuple[float, float]] = field(default_factory=list)
    formulas: list[tuple[str, Estimate]] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    line: Decline | None = None
    turnover: pd.DataFrame | None = None
    mean_weight: tuple[float, float] = (math.nan, math.nan)

    def attempt(
        self, estimator: str, formula: Callable[[], Estimate], in_hand: float, part: str = ""
    ) -> Shown:
        """Return an estimate with its textbook interval cut at the fish in hand."""
        try:
            estimate = formula()
        except NotEstimableError as error:
            return Shown(estimator, in_hand=in_hand, note=error.note, part=part)
        self.formulas.append((part, replace(estimate, estimator=estimator)))
        lower, upper = (max(limit, in_hand) for limit in estimate.interval)
        return Shown(estimator, estimate.number, estimate.se, lower, upper, in_hand, part=part)

    def check(self, assumption: str, p: float, failure: Note) -> None:
        """Record a test, if the data allowed one."""
        if not math.isnan(p):
            self.checks.append(Check(assumption, p, failure))

    def withhold(self, reason: Note) -> None:
        """Put a reason in place of every number."""
        self.leading = [withheld(shown, reason) for shown in self.leading]
        self.others = [withheld(shown, reason) for shown in self.others]


def withheld(shown: Shown, reason: Note) -> Shown:
    """Return the reason in place of the number."""
    return Shown(shown.estimator, in_hand=shown.in_hand, note=reason, part=shown.part)


def unless_too_low(shown: Shown) -> Shown:
    """Withhold a number that the catch itself disproves."""
    if not shown.number < shown.in_hand - 1e-9:
        return shown
    reason = Note.problem(
        "below_in_hand",
        "It gives {number:,.0f}, fewer than the {in_hand:,.0f} in hand.",
        number=math.floor(shown.number),
        in_hand=shown.in_hand,
    )
    return withheld(shown, reason)


def with_interval(shown: Shown, interval: Interval) -> Shown:
    """Return a leading estimate with its own interval, which holds it and the fish in hand."""
    number, note = max(shown.number, shown.in_hand), shown.note
    if number > shown.number + 1e-9:
        note = Note.remark("raised_to_in_hand", "Raised to the number of fish in hand.")
    if math.isinf(interval[1]):
        note = Note.caution(
            "no_upper_limit", "The decline is too weak to set an upper limit: use the lower one."
        )
    lower, upper = min(max(interval[0], shown.in_hand), number), max(interval[1], number)
    return replace(shown, number=number, lower=lower, upper=upper, note=note)


def dispersion(misfit: Misfit) -> float:
    """Return how many times more than chance the counts vary, where a test shows that they do."""
    return misfit.chi_square / misfit.df if misfit.p < SIGNIFICANT else 1.0
