"""The pieces of a report. A topic builds sections of these; the page and the app show them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd

from yearclass.outputs.base import Column


@dataclass(frozen=True)
class Table:
    """The listed columns of a frame. Where it has X_lower and X_upper, X shows its interval.

    Listed columns that the frame lacks are passed over. `links` gives, for each row, the
    chapter (by position) that its first cell leads to.
    """

    title: str
    frame: pd.DataFrame
    columns: Mapping[str, Column]
    note: str = ""
    folded: bool = False
    sortable: bool = False
    links: Sequence[int] = ()


@dataclass(frozen=True)
class Plot:
    """A figure, drawn only when it is wanted.

    `draw` gets one Axes, or one for each of `panels` (rows, columns), as positional arguments.
    Margins are fixed, for speed: keep legends inside the axes. `name` goes in the file name.
    """

    name: str
    caption: str
    draw: Callable[..., None]
    panels: tuple[int, int] = (1, 1)
    size: tuple[float, float] = (5.2, 3.6)


@dataclass(frozen=True)
class Points:
    """A list of sentences: findings, or cautions about them. Any past `shown` are folded."""

    title: str
    sentences: Sequence[str]
    caution: bool = False
    shown: int | None = None


Block = str | Table | Plot | Points
"""A str is a paragraph of plain text."""


@dataclass(frozen=True)
class Section:
    """Blocks under a heading. A report shows and prints a `folded` one only once it is opened."""

    title: str
    blocks: Sequence[Block] = field(default_factory=tuple)
    folded: bool = False


@dataclass(frozen=True)
class Chapter:
    """One population: what a reader sees first, then its sections."""

    title: str
    lead: Sequence[Block]
    sections: Sequence[Section]
