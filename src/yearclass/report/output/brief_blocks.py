"""The pieces of a brief, already in the reader's words. Its page and Word file show the same."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from yearclass.report.output.blocks import Plot


@dataclass(frozen=True)
class Heading:
    """The title of what follows."""

    text: str


@dataclass(frozen=True)
class Paragraph:
    """Text, after a `label` in bold if it has one."""

    text: str
    label: str = ""


@dataclass(frozen=True)
class Bullets:
    """A list of sentences."""

    items: Sequence[str]


@dataclass(frozen=True)
class Grid:
    """A table of text.

    Attributes
    ----------
    widths : of the columns, relative to each other.
    marked : the row to stand out.
    links : for each row, the population (by position) that its first cell leads to.
    """

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    widths: Sequence[float]
    note: str = ""
    marked: int | None = None
    links: Sequence[int] = ()


BriefBlock = Heading | Paragraph | Bullets | Grid | Plot


@dataclass(frozen=True)
class BriefPart:
    """What starts on a new page: one population, or the table of all. `verdict` stands out."""

    title: str
    subtitle: str
    verdict: str
    blocks: Sequence[BriefBlock]


@dataclass(frozen=True)
class Brief:
    """Each population's part, built when it is wanted, after an overview if there are several."""

    populations: Sequence[Callable[[], BriefPart]]
    overview: Callable[[], BriefPart] | None = None


@dataclass(frozen=True)
class DrawnPart:
    """A part, and the PNG of each of its plots by name. A plot that has none is left out."""

    part: BriefPart
    pictures: dict[str, bytes]
