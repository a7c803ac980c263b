"""A whole report, and writing it to its folder."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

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
from yearclass.report.output.style import render
from yearclass.report.output.workbook import write_csv, write_workbook
from yearclass.survey.tags.private import bytes_to_share

MAX_CHAPTERS_IN_ONE_PAGE = 36
_MAX_UNFOLDED_CHAPTERS = 4
_LONGEST_STEM = 60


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

    @property
    def display(self) -> Display:
        """The reader's units and terms."""
        return Display(self.output.units, self.name_option)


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
        (stage / "tables").mkdir()
        for done, (name, table) in enumerate(document.tables.items(), 1):
            write_csv(table, stage / "tables" / f"{name}.csv")
            if progress:
                progress("Writing the tables", done, len(document.tables))
        write_workbook(document.tables, stage / "results.xlsx", progress)
        if document.study:
            _write_study(document.study, document.copies_data, stage, folder)
        _write_pages(document, stage, workers, progress)
        if document.brief:
            figures = document.output.figures
            write_brief(
                document.brief(), stage, figures=figures, workers=workers, progress=progress
            )
    return folder / "report.html"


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


def _write_pages(document: Document, stage: Path, workers: int, progress: Progress | None) -> None:
    separate = len(document.chapters) > MAX_CHAPTERS_IN_ONE_PAGE
    chapters = map_in_order(
        partial(
            _write_chapter, stage, document.output, document.display, document.subtitle, separate
        ),
        list(enumerate(document.chapters)),
        workers=workers,
        parallel_from=6 if document.output.figures else 100,
        progress=progress,
        task="Writing the report",
    )

    def link(position: int) -> str:
        return f"populations/{_anchor(position)}.html" if separate else f"#{_anchor(position)}"

    writer = _writer(stage / "figures", document.output, document.display, link)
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
    job: tuple[int, Callable[[], Chapter]],
) -> _WrittenChapter | None:
    position, build = job
    chapter = build()
    # The number keeps apart names that reduce to the same stem.
    figures = stage / "figures" / f"{position + 1:02d}-{file_stem(chapter.title)}".rstrip("-")
    writer = _writer(figures, output, display)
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
    figures: Path, output: OutputOptions, display: Display, link: Callable[[int], str] | None = None
) -> HtmlWriter:
    def picture(plot: Plot) -> bytes:
        svg, ending = render(plot), output.figure_format
        figures.mkdir(parents=True, exist_ok=True)
        stem = file_stem(plot.name) or "figure"
        path, copies = figures / f"{stem}.{ending}", 1
        while path.exists():
            copies += 1
            path = figures / f"{stem}-{copies}.{ending}"
        path.write_bytes(svg if ending == "svg" else render(plot, ending))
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
