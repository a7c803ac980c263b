"""Where the command begins: before anything slow is imported, it sets the spare cores to work."""

import os
import sys
from collections.abc import Sequence
from contextlib import nullcontext

from yearclass.standby import collect_garbage_seldom, standing_by

_SHARING_COMMANDS = {"demo", "assess"}
_FLAGS_AGAINST_SHARING = {"-h", "--help", "--help-all", "--workers"}
_ASSESSING = ("yearclass.assessment.pipeline", "scipy.special")
_WRITING = ("yearclass.api.assess", "xlsxwriter", "jinja2", "docx")
_DRAWING = ("matplotlib", "yearclass.report.output.canvas")


def modules_to_share(words: Sequence[str]) -> tuple[str, ...]:
    """Return what spare cores should import for a command line, in order; none to leave them idle.

    The words are not parsed yet, and a wrong guess costs only time.
    """
    flags = {word.partition("=")[0] for word in words}
    if not _SHARING_COMMANDS & set(words[:1]) or _FLAGS_AGAINST_SHARING & flags:
        return ()
    return *_ASSESSING, *_WRITING, *(() if "--no-figures" in flags else _DRAWING)


def main() -> None:
    """Run the command."""
    # The matrices are small. OpenBLAS's threads would only spin, on the cores that we share out.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    collect_garbage_seldom()
    modules = modules_to_share(sys.argv[1:])
    try:
        with standing_by(modules) if modules else nullcontext():
            from yearclass.cli import main as commands

            commands.main()
    except KeyboardInterrupt:  # before Typer is there to answer it, in the same way
        sys.exit(130)
