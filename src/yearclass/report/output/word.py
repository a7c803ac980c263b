"""A brief as a Word file, with real headings, lists and tables, so that it can be edited."""

import copy
import datetime
import io
import re
import zipfile
from collections.abc import Sequence
from typing import Any, NamedTuple

from yearclass.report.output.blocks import Plot
from yearclass.report.output.brief_blocks import Bullets, DrawnPart, Grid, Heading, Paragraph

_INCH = 914_400  # in Word's unit of length
_TEXT_WIDTH = 7 * _INCH
_INK, _GREY, _BLUE, _PALE_BLUE = "1B1B1B", "4D4D4D", "005A8C", "E6F1F8"
_NOT_IN_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")
# A fixed date keeps the same input giving the same bytes.
_DATE = datetime.datetime(2000, 1, 1)


class _Look(NamedTuple):
    """A paragraph style; sizes and spaces are in points."""

    size: float
    before: float
    after: float
    colour: str = _INK
    bold: bool = False


_STYLES = {
    "Normal": _Look(10.5, 0, 4),
    "Heading 1": _Look(18, 0, 2, bold=True),
    "Heading 2": _Look(12.5, 10, 3, _BLUE, bold=True),
    "List Bullet": _Look(10.5, 0, 3),
    "Caption": _Look(9, 3, 6, _GREY),
    "Verdict": _Look(13, 6, 8, bold=True),
    "Table Text": _Look(9, 1.5, 1.5),
    "Table Strong": _Look(9, 1.5, 1.5, bold=True),
}


def word_file(parts: Sequence[DrawnPart]) -> bytes:
    """Return a .docx file of Letter pages, in which each part starts a page."""
    writer = _WordWriter(parts[0].part.title)
    for position, drawn in enumerate(parts):
        writer.add_part(drawn, on_new_page=position > 0)
    return writer.content()


class _WordWriter:
    def __init__(self, title: str) -> None:
        import docx

        self.document: Any = docx.Document()
        page: Any = self.document.sections[0]
        page.left_margin = page.right_margin = (page.page_width - _TEXT_WIDTH) // 2
        page.top_margin = page.bottom_margin = int(0.7 * _INCH)
        about = self.document.core_properties
        about.title, about.author, about.comments = _clean(title)[:255], "yearclass", ""
        about.created = about.modified = _DATE
        self.style_ids = {name: self._define(name, look) for name, look in _STYLES.items()}

    def add_part(self, drawn: DrawnPart, *, on_new_page: bool) -> None:
        part = drawn.part
        self._add(part.title, "Heading 1").paragraph_format.page_break_before = on_new_page
        self._add(part.subtitle, "Caption")
        self._add(part.verdict, "Verdict")
        for block in part.blocks:
            if isinstance(block, Heading):
                self._add(block.text, "Heading 2")
            elif isinstance(block, Paragraph):
                paragraph = self.document.add_paragraph()
                if block.label:
                    paragraph.add_run(_clean(block.label) + " ").bold = True
                paragraph.add_run(_clean(block.text))
            elif isinstance(block, Bullets):
                for item in block.items:
                    self._add(item, "List Bullet")
            elif isinstance(block, Grid):
                self._add_table(block)
            elif block.name in drawn.pictures:
                self._add_picture(block, drawn.pictures[block.name])

    def content(self) -> bytes:
        saved, undated = io.BytesIO(), io.BytesIO()
        self.document.save(saved)
        with zipfile.ZipFile(saved) as source, zipfile.ZipFile(undated, "w") as target:
            for name in source.namelist():
                member = zipfile.ZipInfo(name, _DATE.timetuple()[:6])
                target.writestr(member, source.read(name), zipfile.ZIP_DEFLATED)
        return undated.getvalue()

    def _define(self, name: str, look: _Look) -> str:
        from docx.enum.style import WD_STYLE_TYPE
        from docx.shared import Pt, RGBColor

        styles = self.document.styles
        style = styles[name] if name in styles else styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        if name == "Verdict":
            style.element.get_or_add_pPr().append(_shading())
        font, spacing = style.font, style.paragraph_format
        font.name, font.size, font.bold = "Calibri", Pt(look.size), look.bold
        font.color.rgb = RGBColor.from_string(look.colour)
        spacing.space_before, spacing.space_after = Pt(look.before), Pt(look.after)
        spacing.line_spacing = 1
        return style.style_id

    def _add(self, text: str, style: str) -> Any:
        return self._fill(self.document.add_paragraph(), text, style)

    def _fill(self, paragraph: Any, text: str, style: str) -> Any:
        # Setting `paragraph.style` searches every style, which for a state's table takes minutes.
        paragraph._p.style = self.style_ids[style]
        paragraph.add_run(_clean(text))
        return paragraph

    def _add_table(self, grid: Grid) -> None:
        table = self.document.add_table(0, len(grid.headings))
        table.autofit = False
        for column, width in zip(table.columns, grid.widths, strict=True):
            column.width = int(_TEXT_WIDTH * width / sum(grid.widths))
        rules = "".join(
            f'<w:{side} w:val="single" w:sz="4" w:color="BBBBBB"/>'
            for side in ("bottom", "insideH")
        )
        table._tbl.tblPr.insert_element_before(_xml("tblBorders", inside=rules), "w:tblLayout")
        plain_row = None
        for position, texts in enumerate([grid.headings, *grid.rows], -1):
            if plain_row is not None and position != grid.marked:
                table._tbl.append(_row_like(plain_row, texts))
                continue
            row, is_heading, is_marked = table.add_row(), position < 0, position == grid.marked
            row._tr.get_or_add_trPr().append(_xml("tblHeader" if is_heading else "cantSplit"))
            style = "Table Strong" if is_heading or is_marked else "Table Text"
            for cell, text in zip(row.cells, texts, strict=True):
                paragraph = self._fill(cell.paragraphs[0], text, style)
                if not grid.links:  # a short table stays on one page, with its note
                    paragraph.paragraph_format.keep_with_next = True
                if is_marked:
                    cell._tc.get_or_add_tcPr().append(_shading())
            if not (is_heading or is_marked) and all(texts):
                plain_row = row._tr
        self._add(grid.note, "Caption")

    def _add_picture(self, plot: Plot, picture: bytes) -> None:
        paragraph = self.document.add_paragraph()
        paragraph.paragraph_format.keep_with_next = True
        shape = paragraph.add_run().add_picture(io.BytesIO(picture), width=_TEXT_WIDTH)
        shape._inline.docPr.set("descr", _clean(plot.caption))
        self._add(plot.caption, "Caption")


def _row_like(row: Any, texts: Sequence[str]) -> Any:
    """Copy a row that has text in every cell. Building each anew is slow for a state's table."""
    from docx.oxml.ns import qn

    new = copy.deepcopy(row)
    for element, text in zip(new.iter(qn("w:t")), texts, strict=True):
        element.text = _clean(text)
    return new


def _xml(tag: str, attributes: str = "", inside: str = "") -> Any:
    """An element for which python-docx has no method."""
    from docx.oxml import parse_xml
    from docx.oxml.ns import nsdecls

    return parse_xml(f"<w:{tag} {nsdecls('w')} {attributes}>{inside}</w:{tag}>")


def _shading() -> Any:
    return _xml("shd", f'w:val="clear" w:color="auto" w:fill="{_PALE_BLUE}"')


def _clean(text: str) -> str:
    return _NOT_IN_XML.sub(" ", text)
