"""What commands show in the terminal. The user's text is never read as markup."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from rich.console import Console

from yearclass.parallel import Progress

if TYPE_CHECKING:
    from yearclass.report.blocks import Block
    from yearclass.report.display import Display

DEFAULT_FOLDER = Path("yearclass-report")
Out = Annotated[
    Path, typer.Option(metavar="DIR", help="Folder for the results.", rich_help_panel="Output")
]
_MAX_ROWS = 50
_CONTROL_CHARACTERS = dict.fromkeys([*range(10), *range(11, 32), *range(127, 160)], " ")


def say(text: str = "", *, style: str = "", error: bool = False) -> None:
    """Print plain text, wrapped only on a terminal."""
    console = Console(stderr=error, markup=False, highlight=False, emoji=False)
    console.print(_printable(text), style=style or None, soft_wrap=not console.is_terminal)


def show_blocks(blocks: "Sequence[Block]", display: "Display") -> None:
    """Print a report's paragraphs, points and tables."""
    from rich import box
    from rich.table import Table as RichTable
    from rich.text import Text

    from yearclass.report.blocks import Points, Table

    for block in blocks:
        if isinstance(block, str) and block:
            say(f"\n{block}")
        elif isinstance(block, Points) and block.sentences:
            say(f"\n{block.title}", style="bold")
            for sentence in block.sentences:
                say(f"- {sentence}")
        elif isinstance(block, Table) and len(block.frame):
            say(f"\n{block.title}", style="bold")
            columns = {name: c for name, c in block.columns.items() if name in block.frame}
            table = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
            for column in columns.values():
                table.add_column(
                    Text(display.label(column.label, column.kind)),
                    justify="left" if column.kind == "text" else "right",
                    overflow="fold",
                )
            shown = block.frame.iloc[:_MAX_ROWS]
            for row in shown.to_dict("records"):
                table.add_row(
                    *(Text(_printable(display.cell(row[n], c))) for n, c in columns.items())
                )
            Console(width=None if sys.stdout.isatty() else 200).print(table)
            if len(shown) < len(block.frame):
                say(f"... and {len(block.frame) - len(shown):,} more; the report lists them all.")


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """Give a callback that draws a bar on a terminal, and nothing elsewhere."""
    from rich import progress

    console = Console(stderr=True)
    columns = ("{task.description}", progress.BarColumn(), progress.MofNCompleteColumn())
    with progress.Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task("Reading", total=None)
        yield lambda what, done, total: bar.update(
            task, description=what, completed=done, total=total
        )


def _printable(text: str) -> str:
    encoding = sys.stdout.encoding or "utf-8"
    return text.translate(_CONTROL_CHARACTERS).encode(encoding, "replace").decode(encoding)
