"""One estimate, and the ledger in which a population's results are gathered."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, fields

import numpy as np
import pandas as pd

from yearclass.arrays import Floats
from yearclass.errors import NotEstimableError
from yearclass.estimate.stats.intervals import percentile_interval
from yearclass.notes import Note, Severity, gravest_first


@dataclass(frozen=True)
class Estimate:
    """A row of the estimates table. Where `estimate` is NaN, `note` says why."""

    metric: str
    estimate: float = np.nan
    se: float = np.nan
    lower: float = np.nan
    upper: float = np.nan
    n: float = np.nan
    method: str = ""
    note: str = ""

    @property
    def known(self) -> bool:
        """Whether it could be estimated."""
        return bool(np.isfinite(self.estimate))

    @property
    def reason(self) -> str:
        """The code of its note; empty if it has none."""
        return self.note.code if isinstance(self.note, Note) else ""

    @classmethod
    def from_draws(
        cls,
        metric: str,
        value: float | Floats,
        draws: Floats | None,
        n: float = np.nan,
        method: str = "",
        note: str = "",
    ) -> "Estimate":
        """Return an estimate with the SD and 95% interval of its draws, if there are any."""
        se = lower = upper = np.nan
        if draws is not None:
            lower, upper = map(float, percentile_interval(draws))
            usable = draws[~np.isnan(draws)]
            if np.isfinite(lower) and np.isfinite(usable).all():
                se = float(usable.std(ddof=1)) if len(usable) > 1 else np.nan
        return cls(metric, float(value), se, lower, upper, n, method, note)


def sentences(*notes: str) -> str:
    """Join notes, skipping empty ones, so that each can still be worded for its reader."""
    parts = {f"part{i}": note for i, note in enumerate(notes) if note}
    if len(parts) < 2:
        return next(iter(parts.values()), "")
    return Note.remark("several", " ".join(f"{{{name}}}" for name in parts), **parts)


def caution_if(serious: bool, note: Note) -> Note:
    """Return a remark, raised to a caution where it is serious."""
    return Note(note.code, Severity.CAUTION, note.template, note.values) if serious else note


def with_interval(name: str, value: object, draws: Floats | None) -> dict[str, object]:
    """Return a table's column, and the two of its interval where there are draws."""
    if draws is None:
        return {name: value}
    lower, upper = percentile_interval(draws)
    return {name: value, f"{name}_lower": lower[()], f"{name}_upper": upper[()]}


def estimates_frame(estimates: Iterable[Estimate]) -> pd.DataFrame:
    """Return estimates as the rows of a table."""
    rows = [vars(estimate) for estimate in estimates]  # pandas reads columns sooner than rows
    return pd.DataFrame({f.name: [row[f.name] for row in rows] for f in fields(Estimate)})


@dataclass(frozen=True)
class Notebook:
    """Gathers notes in the order they are made, and hands them out by severity."""

    notes: list[Note] = field(default_factory=list)

    def say(self, *notes: Note) -> None:
        """Keep notes for the report."""
        self.notes.extend(notes)

    @property
    def cautions(self) -> tuple[Note, ...]:
        """What a reader must know before acting on the results, the gravest first."""
        return tuple(gravest_first(n for n in self.notes if n.severity >= Severity.CAUTION))

    @property
    def remarks(self) -> tuple[Note, ...]:
        """Lesser things to know."""
        return tuple(note for note in self.notes if note.severity == Severity.REMARK)

    @property
    def methods(self) -> tuple[Note, ...]:
        """The sentences of the methods paragraph."""
        return tuple(note for note in self.notes if note.severity == Severity.METHOD)


@dataclass(frozen=True)
class Ledger(Notebook):
    """Gathers what the steps of an assessment find: estimates by metric, and tables by name."""

    estimates: dict[str, Estimate] = field(default_factory=dict)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)

    def add(self, *estimates: Estimate) -> None:
        """Enter estimates under their metrics."""
        self.estimates.update({estimate.metric: estimate for estimate in estimates})

    @contextmanager
    def attempt(self, *metrics: str) -> Iterator[None]:
        """Go on past a step that the data cannot support, giving its metrics the reason."""
        try:
            yield
        except NotEstimableError as reason:
            self.add(*(Estimate(m, note=reason.note) for m in metrics if m not in self.estimates))
