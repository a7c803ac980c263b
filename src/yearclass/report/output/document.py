"""A whole report, and writing it to its folder."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
from markupsafe import Markup

from yearclass import __version__
from yearclass.notes import name_flag
from yearclass.options.output import OutputOptions
from yearclass.options.study import Study
from yearclass.parallel import Progress, map_in_order
from yearclass.paths import is_device_name
from yearclass.report.output.blocks import Block, Chapter, Plot, Section
from yearclass.report.output.brief import write_brief
from yearclass.report.output.brief_blocks import Brief
from yearclass.report.output.display import Display, NameOption
from yearclass.report.output.folder import staged
from yearclass.report.output.page import HtmlWriter, stylesheet, templates
from yearclass.report.output.readable import Front, Sheet
from yearclass.report.output.style import render
from yearclass.report.output.workbook import write_csv, write_workbook
from yearclass.standby import is_standing_by, load, share_out
from yearclass.survey.tags.private import bytes_to_share

MAX_CHAPTERS_IN_ONE_PAGE = 36
_MAX_UNFOLDED_CHAPTERS = 4
_LONGEST_STEM = 60
_MOST_CHAPTERS_SHARED = 12  # more are worth a worker on every core
_Draw = Callable[[Plot, str], tuple[bytes, bytes]]


@dataclass(frozen=True)
class Document:
    """A report: its first screen (`lead`), any chapters, then its sections.

    Attributes
    ----------
    chapters : each builds one population's chapter when it is wanted, perhaps in a worker.
    tables : what goes to the workbook and the tables folder, by file name without ending.
    study : what goes to study.toml.
    copies_data : put the study's input files in the folder too, and name those in study.toml.
    name_option : how the reader's front names an option.
    brief : builds the brief, for a report that has one.
    sheets : builds the workbook's readable sheets.
    """

    title: str
    subtitle: str = ""
    lead: Sequence[Block] = ()
    sections: Sequence[Section] = ()
    chapters: Sequence[Callable[[], Chapter]] = ()
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    output: OutputOptions = field(default_factory=OutputOptions)
    study: Study | None = None
    copies_data: bool = False
    name_option: NameOption = name_flag
    brief: Callable[[], Brief] | None = None
    sheets: Callable[[], Sequence[Sheet]] = tuple

    @property
    def display(self) -> Display:
        """The reader's units and terms."""
        return Display(self.output.units, self.name_option)

    def front(self) -> Front:
        """Return what the workbook opens on."""
        return Front(self.title, self.subtitle, self.sheets(), self.display)


@dataclass(frozen=True)
class _WrittenChapter:
    title: str
    anchor: str
    lead: Markup
    body: Markup


def save_document(
    document: Document, folder: str | Path, *, workers: int = 0, progress: Progress | None = None
) -> Path:
    """Write the report, any brief, the workbook, tables, figures and study; return the report.

    A failure leaves an earlier output whole, and files that yearclass did not write are safe.
    """
    folder = Path(folder)
    with staged(folder, document.study.input_files() if document.study else ()) as stage:
        if document.study:
            _write_study(document.study, document.copies_data, stage, folder)
        if workers == 0 and is_standing_by() and len(document.chapters) <= _MOST_CHAPTERS_SHARED:
            _write_sharing(document, stage, progress)
        else:
            _write_in_turn(document, stage, workers, progress)
    return folder / "report.html"


def _write_in_turn(
    document: Document, stage: Path, workers: int, progress: Progress | None
) -> None:
    """Write a long report. This process writes the other files while workers write chapters."""
    brief_needs_workers = document.output.figures

    def write_other_files() -> None:
        _write_tables(document, stage, progress)
        _write_workbook(document, stage, progress)
        if not brief_needs_workers:
            _write_brief(document, stage, progress=progress)

    _write_pages(document, stage, workers, progress, meanwhile=write_other_files)
    if brief_needs_workers:
        _write_brief(document, stage, workers, progress)


def _write_sharing(document: Document, stage: Path, progress: Progress | None) -> None:
    """Write a short report with each file and each figure as a job, for any core that is free."""
    jobs: list[Callable[[], Any]] = [
        partial(write, document, stage) for write in (_write_brief, _write_workbook, _write_tables)
    ]

    def count_done(count: int) -> None:
        if progress:
            progress("Writing the report", count, len(jobs))

    if not document.output.figures:
        jobs.append(partial(_write_pages, document, stage))
        share_out(jobs, count_done)
        return
    chapters = [build() for build in document.chapters]
    plots = _plots_of(document, *chapters)
    # The first job falls to this process, which alone has yet to import what draws.
    jobs.insert(0, partial(load, "yearclass.report.output.canvas"))
    jobs += [partial(_draw, plot, document.output.figure_format) for plot in plots]
    pictures = share_out(jobs, count_done)[len(jobs) - len(plots) :]
    drawn = {plot.draw: picture for plot, picture in zip(plots, pictures, strict=True)}
    built = replace(
        document, chapters=[partial(chapters.__getitem__, i) for i in range(len(chapters))]
    )
    _write_pages(built, stage, draw=lambda plot, _: drawn[plot.draw])


def _plots_of(*parts: Document | Chapter) -> list[Plot]:
    blocks = [block for part in parts for block in part.lead]
    blocks += [block for part in parts for section in part.sections for block in section.blocks]
    return [block for block in blocks if isinstance(block, Plot)]


def _draw(plot: Plot, ending: str) -> tuple[bytes, bytes]:
    """Return a figure for the page, and for its own file."""
    svg = render(plot)
    return svg, svg if ending == "svg" else render(plot, ending)


def _write_tables(document: Document, stage: Path, progress: Progress | None = None) -> None:
    (stage / "tables").mkdir(exist_ok=True)
    for done, (name, table) in enumerate(document.tables.items(), 1):
        write_csv(table, stage / "tables" / f"{name}.csv")
        if progress:
            progress("Writing the tables", done, len(document.tables))


def _write_workbook(document: Document, stage: Path, progress: Progress | None = None) -> None:
    write_workbook(document.tables, stage / "results.xlsx", progress, document.front())


def _write_brief(
    document: Document, stage: Path, workers: int = 1, progress: Progress | None = None
) -> None:
    if document.brief:
        figures = document.output.figures
        write_brief(document.brief(), stage, figures=figures, workers=workers, progress=progress)


def _write_study(study: Study, copies_data: bool, stage: Path, folder: Path) -> None:
    if copies_data or study.is_unpacked:
        inside = "data" if study.is_unpacked else ""
        (stage / inside).mkdir(exist_ok=True)
        for path in study.input_files():
            (stage / inside / path.name).write_bytes(bytes_to_share(path, study.options))
        text = study.to_toml(None, inside)
    else:
        text = study.to_toml(folder)
    (stage / "study.toml").write_bytes(text.encode())


def file_stem(text: str) -> str:
    """Reduce any text to letters, digits and dashes, safe as part of a file name."""
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    stem = re.sub(r"[^a-z0-9]+", "-", plain.lower())[:_LONGEST_STEM].strip("-")
    return f"{stem}-1" if is_device_name(stem) else stem


def _write_pages(
    document: Document,
    stage: Path,
    workers: int = 1,
    progress: Progress | None = None,
    draw: _Draw = _draw,
    meanwhile: Callable[[], None] = lambda: None,
) -> None:
    separate = len(document.chapters) > MAX_CHAPTERS_IN_ONE_PAGE
    chapters = map_in_order(
        partial(
            _write_chapter,
            stage,
            document.output,
            document.display,
            document.subtitle,
            separate,
            draw,
        ),
        list(enumerate(document.chapters)),
        workers=workers,
        parallel_from=6 if document.output.figures else 100,
        progress=progress,
        task="Writing the report",
        meanwhile=meanwhile,
    )

    def link(position: int) -> str:
        return f"populations/{_anchor(position)}.html" if separate else f"#{_anchor(position)}"

    writer = _writer(stage / "figures", document.output, document.display, draw, link)
    lead = writer.blocks(document.lead)
    contents, body = writer.with_contents(document.sections)
    _write_page(
        stage / "report.html",
        title=document.title,
        subtitle=document.subtitle,
        lead=lead,
        contents=contents,
        body=body,
        chapters=[] if separate else chapters,
        unfolded=len(chapters) <= _MAX_UNFOLDED_CHAPTERS,
    )


def _write_chapter(
    stage: Path,
    output: OutputOptions,
    display: Display,
    subtitle: str,
    separate: bool,
    draw: _Draw,
    job: tuple[int, Callable[[], Chapter]],
) -> _WrittenChapter | None:
    position, build = job
    chapter = build()
    # The number keeps apart names that reduce to the same stem.
    figures = stage / "figures" / f"{position + 1:02d}-{file_stem(chapter.title)}".rstrip("-")
    writer = _writer(figures, output, display, draw)
    lead, body = (
        writer.blocks(chapter.lead),
        writer.sections(chapter.sections, 2 if separate else 3),
    )
    if not separate:
        return _WrittenChapter(chapter.title, _anchor(position), lead, body)
    page = stage / "populations" / f"{_anchor(position)}.html"
    _write_page(
        page, title=chapter.title, subtitle=subtitle, lead=lead, body=body, index="../report.html"
    )
    return None


def _writer(
    figures: Path,
    output: OutputOptions,
    display: Display,
    draw: _Draw,
    link: Callable[[int], str] | None = None,
) -> HtmlWriter:
    def picture(plot: Plot) -> bytes:
        ending = output.figure_format
        svg, file = draw(plot, ending)
        figures.mkdir(parents=True, exist_ok=True)
        stem = file_stem(plot.name) or "figure"
        path, copies = figures / f"{stem}.{ending}", 1
        while path.exists():
            copies += 1
            path = figures / f"{stem}-{copies}.{ending}"
        path.write_bytes(file)
        return svg

    return HtmlWriter(display, picture if output.figures else None, link)


def _write_page(path: Path, **parts: object) -> None:
    path.parent.mkdir(exist_ok=True)
    defaults = {
        "chapters": [],
        "index": "",
        "contents": "",
        "version": __version__,
        "stylesheet": stylesheet(),
    }
    path.write_bytes(templates().get_template("page.html").render(defaults | parts).encode())


def _anchor(position: int) -> str:
    return f"population-{position + 1}"
