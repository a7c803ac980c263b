"""What commands show in the terminal. The user's text is never read as markup."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console

from yearclass.parallel import Progress

DEFAULT_FOLDER = Path("yearclass-report")
Out = Annotated[
    Path, typer.Option(metavar="DIR", help="Folder for the results.", rich_help_panel="Output")
]
_CONTROL_CHARACTERS = dict.fromkeys([*range(10), *range(11, 32), *range(127, 160)], " ")


def say(text: str = "", *, style: str = "", error: bool = False) -> None:
    """Print plain text, wrapped only on a terminal."""
    console = Console(stderr=error, markup=False, highlight=False, emoji=False)
    console.print(_printable(text), style=style or None, soft_wrap=not console.is_terminal)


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
