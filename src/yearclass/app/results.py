"""The report's blocks as the app shows them: with terms explained and figures to download."""

import base64
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

from htmltools import HTML, Tag, TagChild, tags
from markupsafe import escape

from yearclass.app import widgets
from yearclass.app.wording import controls_named, label_of
from yearclass.options.base import Options
from yearclass.options.commands import AssessOptions
from yearclass.parallel import Progress
from yearclass.report.assessment import CLOSING_TITLE, TERMS
from yearclass.report.output.blocks import Block, Plot, Points, Section
from yearclass.report.output.display import Display
from yearclass.report.output.document import Document
from yearclass.report.output.page import HtmlWriter
from yearclass.report.output.style import render

FIGURE_FORMATS = ("png", "svg", "pdf")
_TRIO_INCHES = (4.3, 3.3)
_SPELLINGS = {term: term for term in TERMS if term not in ("A", "u")}
_SPELLINGS |= {term.lower(): term for term in TERMS if " " in term}
_TERM = re.compile(rf"(?<![\w-])(?<!\d )({'|'.join(_SPELLINGS)}|(?<=, )[Au](?= \d|$))(?!\w)")
_TEXT_BETWEEN_TAGS = re.compile(r"(?<=>)[^<>]*[A-Za-z][^<>]*(?=<)")


@dataclass
class Results:
    """Writes one screen's blocks, and remembers its figures and the terms that it used.

    Attributes
    ----------
    explains : whether to mark terms; not where cm is a unit.
    has_long_legends : whether figures need their full width.
    pictures : the plots at their size on the screen, for `with_pictures` to draw.
    """

    display: Display
    kind: type[Options]
    explains: bool = True
    has_long_legends: bool = False
    plots: list[Plot] = field(default_factory=list)
    pictures: list[Plot] = field(default_factory=list)
    terms: set[str] = field(default_factory=set)

    def show(self, items: Iterable[Block | Section | None]) -> list[TagChild]:
        """Return blocks and sections in order; neighbouring figures sit side by side."""
        parts: list[TagChild] = []
        for are_plots, run in groupby(filter(None, items), lambda item: isinstance(item, Plot)):
            neighbours = list(run)
            if are_plots:
                parts.append(self._figures([plot for plot in neighbours if isinstance(plot, Plot)]))
            else:
                parts += map(self._item, neighbours)
        return parts

    def glossary(self) -> Tag | None:
        """Return the meaning of each term that was shown."""
        used = [
            (tags.dt(term), tags.dd(text)) for term, text in TERMS.items() if term in self.terms
        ]
        return tags.section(tags.h2("Terms"), tags.dl(used), class_="terms") if used else None

    def _item(self, item: Block | Section) -> TagChild:
        if isinstance(item, Section):
            body = [part for part in self.show(item.blocks) if part]
            return tags.section(tags.h2(item.title), body) if body else None
        if isinstance(item, Points):
            return self._points(item) if item.sentences else None
        has_pages = self.kind is AssessOptions  # only a survey's populations can be opened
        writer = HtmlWriter(self.display, link="#population-{}".format if has_pages else None)
        html = str(writer.blocks([item]))
        return HTML(_TEXT_BETWEEN_TAGS.sub(lambda text: self._explained(text[0]), html)) or None

    def _points(self, points: Points) -> Tag:
        return tags.div(
            tags.p(points.title, class_="yc-title") if points.title else None,
            tags.ul(
                [tags.li(self._sentence(text), self._links(text)) for text in points.sentences]
            ),
            class_="yc-points yc-caution" if points.caution else "yc-points",
        )

    def _links(self, sentence: str) -> list[Tag]:
        """Return a button that leads to each control that a sentence names, or that sets it."""
        buttons = {}
        for name, setting in controls_named(self.kind, sentence):
            if name == "by" and setting:
                text, action = (
                    f"{label_of(name)} {setting}",
                    {"do": "keep_apart", "column": setting},
                )
                buttons[text] = widgets.button(text, action, "goto")
            else:
                text = f"{label_of(name)} ›"
                buttons[text] = tags.button(text, type="button", class_="goto", data_goto=name)
        return list(buttons.values())

    def _figures(self, plots: list[Plot]) -> Tag:
        """Three share one row of a laptop's screen, drawn smaller so that their text is not."""
        is_trio = len(plots) == 3 and all(plot.size == Plot.size for plot in plots)
        is_small = is_trio and not self.has_long_legends
        figures = [self._figure(plot, _TRIO_INCHES if is_small else plot.size) for plot in plots]
        return tags.div(figures, class_="yc-figures trio" if is_trio else "yc-figures")

    def _figure(self, plot: Plot, size: tuple[float, float]) -> Tag:
        action = {"do": "figure", "number": len(self.plots), "name": plot.name}
        self.plots.append(plot)
        saves = [
            widgets.button(
                ending.upper(),
                action | {"ending": ending},
                "link",
                aria_label=f"Download the {plot.name} figure as {ending.upper()}",
            )
            for ending in FIGURE_FORMATS
        ]
        width, height = (round(100 * inches) for inches in size)
        self.pictures.append(replace(plot, size=size))
        return tags.figure(
            tags.img(
                data_undrawn="", alt=self.display.say(plot.caption), width=width, height=height
            ),
            tags.figcaption(
                self._sentence(plot.caption), " ", tags.span("Save:", saves, class_="save")
            ),
            class_="yc-wide" if plot.size[0] > 6.5 else None,
            data_figure=plot.name,
            data_key=plot.name,
        )

    def _sentence(self, text: str) -> HTML:
        return HTML(self._explained(str(escape(self.display.say(text)))))

    def _explained(self, escaped: str) -> str:
        def mark(found: re.Match[str]) -> str:
            term = _SPELLINGS.get(found[0], found[0])
            self.terms.add(term)
            return f'<abbr title="{escape(TERMS[term])}">{found[0]}</abbr>'

        return _TERM.sub(mark, escaped) if self.explains else escaped


def with_pictures(html: str, pictures: Sequence[Plot], progress: Progress) -> str:
    """Return a screen with its figures drawn, which takes longer than all its numbers."""
    for plot in pictures:
        progress("Drawing the figures", 0, 0)
        source = "data:image/svg+xml;base64," + base64.b64encode(render(plot)).decode()
        html = html.replace('<img data-undrawn=""', f'<img src="{source}"', 1)
    return html


def results_of(document: Document) -> list[Block | Section]:
    """Return a report's first screen and sections, less the terms and settings that a page has."""
    return [*document.lead, *(part for part in document.sections if part.title != CLOSING_TITLE)]


def plots_named(sections: Sequence[Section], *names: str) -> list[Plot]:
    """Return those of the named figures that the sections have, in the order named."""
    plots = {b.name: b for section in sections for b in section.blocks if isinstance(b, Plot)}
    return [plots[name] for name in names if name in plots]
