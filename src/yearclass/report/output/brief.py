"""Writing a brief, as a page that prints and as a Word file."""

import base64
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from yearclass import __version__
from yearclass.parallel import Progress, map_in_order
from yearclass.report.output.blocks import Plot
from yearclass.report.output.brief_blocks import Brief, BriefPart, DrawnPart
from yearclass.report.output.page import templates
from yearclass.report.output.style import render
from yearclass.report.output.word import word_file

BRIEF_FILES = BRIEF_PAGE, BRIEF_WORD = "brief.html", "brief.docx"
MAX_BRIEFS_IN_ONE_FILE = 36
_DPI = 200  # sharp in print; one picture serves both files, as drawing takes most of the time
_WORTH_WORKERS = 12  # figures; a brief without one is built sooner than it is sent to a worker


def population_files(brief: Brief, position: int = 0, *, figures: bool = True) -> dict[str, bytes]:
    """Return brief.html and brief.docx, by name, for one population alone."""
    return _files([_drawn(figures, brief.populations[position])])


def write_brief(
    brief: Brief, folder: Path, *, figures: bool, workers: int = 0, progress: Progress | None = None
) -> None:
    """Write both files. Of very many populations they hold the overview, and each has a page."""
    drawn = map_in_order(
        partial(_drawn, figures),
        list(brief.populations),
        workers=workers if figures else 1,
        parallel_from=_WORTH_WORKERS,
        progress=progress,
        task="Writing the brief",
    )
    opening = [_drawn(figures, brief.overview)] if brief.overview else []
    if len(drawn) <= MAX_BRIEFS_IN_ONE_FILE:
        files = _files([*opening, *drawn], "#population-{}")
    else:
        (folder / "briefs").mkdir()
        address = "briefs/population-{}.html"
        files = _files(opening, address)
        files |= {address.format(number): _page([one]) for number, one in enumerate(drawn, 1)}
    for name, content in files.items():
        (folder / name).write_bytes(content)


def _drawn(figures: bool, build: Callable[[], BriefPart]) -> DrawnPart:
    part = build()
    plots = [block for block in part.blocks if figures and isinstance(block, Plot)]
    return DrawnPart(part, {plot.name: render(plot, "png", _DPI) for plot in plots})


def _files(parts: Sequence[DrawnPart], address: str = "") -> dict[str, bytes]:
    return {BRIEF_PAGE: _page(parts, address), BRIEF_WORD: word_file(parts)}


def _page(parts: Sequence[DrawnPart], address: str = "") -> bytes:
    """`address` leads to a population, given its number."""
    page = templates().get_template("brief.html")
    return page.render(
        parts=parts,
        address=address,
        version=__version__,
        kind=lambda block: type(block).__name__,
        encode=lambda picture: base64.b64encode(picture).decode(),
    ).encode()
