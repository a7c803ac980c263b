"""Blocks to HTML. All text passes through Jinja's autoescape."""

import base64
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import groupby
from typing import TYPE_CHECKING, Any

from markupsafe import Markup

from yearclass.frames import columns_of
from yearclass.report.output.blocks import Block, Plot, Points, Section, Table
from yearclass.report.output.display import Display, open_span

if TYPE_CHECKING:
    from jinja2 import Environment

MAX_TABLE_ROWS = 300


@cache
def templates() -> "Environment":
    """Return the Jinja environment of the report's templates."""
    from jinja2 import Environment, PackageLoader, StrictUndefined

    return Environment(
        loader=PackageLoader("yearclass.report.output"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )


def stylesheet() -> Markup:
    """Return the CSS that the blocks need."""
    return Markup(templates().get_template("blocks.css").render())


@dataclass(frozen=True)
class HtmlWriter:
    """Writes blocks in the reader's units.

    Attributes
    ----------
    picture : gives a plot's SVG; without it plots are left out.
    link : gives the address of a chapter, by position.
    """

    display: Display
    picture: Callable[[Plot], bytes] | None = None
    link: Callable[[int], str] | None = None

    def sections(self, sections: Sequence[Section], level: int = 2) -> Markup:
        """Return each section that has something to show, under a heading of that level."""
        return self.with_contents(sections, level, anchored=False)[1]

    def with_contents(
        self, sections: Sequence[Section], level: int = 2, *, anchored: bool = True
    ) -> tuple[Markup, Markup]:
        """Return a line of links to the sections, and the sections."""
        bodies = [(s, body) for s in sections if (body := self.blocks(s.blocks))]
        html = (
            _macros().section(section, body, level, position if anchored else 0)
            for position, (section, body) in enumerate(bodies, 1)
        )
        return _macros().contents([section.title for section, _ in bodies]), Markup("").join(html)

    def blocks(self, blocks: Sequence[Block]) -> Markup:
        """Return the blocks in order; neighbouring figures sit side by side."""
        parts = []
        for are_plots, run in groupby(blocks, lambda block: isinstance(block, Plot)):
            html = Markup("").join(self._block(self.display.worded(block)) for block in run)
            parts.append(_macros().figures(html) if are_plots and html else html)
        return Markup("").join(parts)

    def _block(self, block: Block) -> Markup:
        if isinstance(block, Table):
            return self._table(block) if len(block.frame) else Markup("")
        if isinstance(block, Points):
            return _macros().points(block) if block.sentences else Markup("")
        if isinstance(block, Plot):
            if self.picture is None:
                return Markup("")
            return _macros().figure(block, base64.b64encode(self.picture(block)).decode())
        return _macros().paragraph(block) if block else Markup("")

    def _table(self, table: Table) -> Markup:
        # A table that indexes chapters must list them all.
        hidden = 0 if table.links else max(len(table.frame) - MAX_TABLE_ROWS, 0)
        frame = columns_of(table.frame.iloc[:MAX_TABLE_ROWS] if hidden else table.frame)
        headings = []
        columns: list[Iterable[tuple[Any, ...]]] = []
        for name, column in table.columns.items():
            if name not in frame:
                continue
            values = frame[name]
            cells = self.display.cells(values, column)
            intervals = keys = [""] * len(cells)
            if f"{name}_lower" in frame and f"{name}_upper" in frame:
                lower = self.display.cells(frame[f"{name}_lower"], column)
                upper = self.display.cells(frame[f"{name}_upper"], column)
                intervals = list(map(open_span, lower, upper))
            is_text = column.kind == "text"
            if table.sortable and not is_text:
                keys = list(map(_sort_key, values))
            headings.append((self.display.label(column.label, column.kind), is_text))
            links = [""] * len(cells)
            if self.link and table.links and not columns:
                links = list(map(self.link, table.links))
            columns.append(zip(cells, intervals, keys, [is_text] * len(cells), links, strict=True))
        return _macros().table(table, headings, zip(*columns, strict=True), hidden)


def _sort_key(value: Any) -> str:
    return f"{value:.6g}" if isinstance(value, int | float) and math.isfinite(value) else ""


@cache
def _macros() -> Any:
    return templates().get_template("blocks.html").module
