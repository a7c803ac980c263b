"""What commands show in the terminal. The user's text is never read as markup."""

import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from rich.console import Console

from yearclass.parallel import Progress

if TYPE_CHECKING:
    from yearclass.api.results import Result
    from yearclass.report.output.document import Document

DEFAULT_FOLDER = Path("yearclass-report")
Out = Annotated[
    Path, typer.Option(metavar="DIR", help="Folder for the results.", rich_help_panel="Output")
]
_CONTROL_CHARACTERS = dict.fromkeys([*range(10), *range(11, 32), *range(127, 160)], " ")
_PLAIN_SIGNS = {"–": "-", "—": "-", "−": "-", "×": "x", "≥": ">=", "≤": "<=", "±": "+/-"}
_PLAIN_SIGNS |= {"“": '"', "”": '"', "‘": "'", "’": "'", "°": " deg ", "·": "-", "½": " 1/2"}


def say(text: str = "", *, style: str = "", error: bool = False) -> None:
    """Print plain text, wrapped only on a terminal."""
    console = Console(stderr=error, markup=False, highlight=False, emoji=False)
    text = printable(text, console.encoding)
    console.print(text, style=style or None, soft_wrap=not console.is_terminal)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """Give a callback that draws a bar on a terminal, and nothing elsewhere."""
    console = Console(stderr=True)
    if not console.is_terminal:  # older versions of Rich end even a disabled bar with a blank line
        yield lambda what, done, total: None
        return
    from rich import progress

    columns = ("{task.description}", progress.BarColumn(), progress.MofNCompleteColumn())
    with progress.Progress(*columns, console=console, transient=True) as bar:
        task = bar.add_task("Reading", total=None)
        yield lambda what, done, total: bar.update(
            task, description=what, completed=done, total=total
        )


def finish(result: "Result", out: Path) -> None:
    """Save a result, and print its first screen."""
    with progress_bar() as progress:
        progress("Laying out the report", 0, 1)
        report = result.save(out, progress=progress)
    say_summary(result._report, report)


def say_summary(document: "Document", report: Path) -> None:
    """Print a report's first screen, and where to read on."""
    from yearclass.report.output.brief import BRIEF_PAGE, BRIEF_WORD
    from yearclass.report.output.text import summary_text

    brief = f"Brief: {report.with_name(BRIEF_PAGE)} (and {BRIEF_WORD}, to edit)\n"
    say(f"{summary_text(document)}\n\n{brief if document.brief else ''}Report: {report}")


def printable(text: str, encoding: str) -> str:
    """Return text that a console with this code page can show, spelling out what it lacks."""
    text = text.translate(_CONTROL_CHARACTERS)
    lacking = [sign for sign in set(text) if not sign.encode(encoding, "ignore")]
    return text.translate({ord(sign): _in_ascii(sign) for sign in lacking})


def _in_ascii(sign: str) -> str:
    unaccented = unicodedata.normalize("NFKD", sign).encode("ascii", "ignore").decode()
    return _PLAIN_SIGNS.get(sign, unaccented or "?")
