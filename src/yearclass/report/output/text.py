"""A report's first screen as plain text, for the terminal and for printing a result."""

from collections.abc import Sequence

from yearclass.report.output.blocks import Block, Points, Table
from yearclass.report.output.display import Display
from yearclass.report.output.document import Document

MAX_ROWS = 50


def summary_text(document: Document) -> str:
    """Return the title and the first screen."""
    lead = blocks_text(document.lead, document.display, MAX_ROWS)
    return f"{document.title}\n{document.subtitle}\n\n{lead}"


def blocks_text(blocks: Sequence[Block], display: Display, max_rows: int | None = None) -> str:
    """Return the paragraphs, points and tables; figures and intervals in tables are left out."""
    parts = []
    for block in map(display.worded, blocks):
        if isinstance(block, str):
            parts.append(block)
        elif isinstance(block, Points) and block.sentences:
            parts.append("\n".join([block.title, *(f"- {text}" for text in block.sentences)]))
        elif isinstance(block, Table) and len(block.frame):
            parts.append(f"{block.title}\n{_table(block, display, max_rows)}")
    return "\n\n".join(part.strip("\n") for part in parts if part)


def _table(table: Table, display: Display, max_rows: int | None) -> str:
    shown, columns = table.frame.iloc[:max_rows], []
    for name, column in table.columns.items():
        if name in shown:
            cells = [display.label(column.label, column.kind)]
            cells += [" ".join(display.cell(value, column).split()) for value in shown[name]]
            align = str.ljust if column.kind == "text" else str.rjust
            columns.append([align(cell, max(map(len, cells))) for cell in cells])
    lines = ["  ".join(row).rstrip() for row in zip(*columns, strict=True)]
    if len(shown) < len(table.frame):
        lines.append(f"... and {len(table.frame) - len(shown):,} more, in the report's tables.")
    return "\n".join(lines)
