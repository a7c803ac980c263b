"""``yearclass release``. Anything heavy is imported only when it runs."""

from pathlib import Path
from typing import Annotated, Any

import typer

from yearclass.cli.flags import with_flags
from yearclass.cli.terminal import DEFAULT_FOLDER, Out, finish, progress_bar
from yearclass.options.catch_and_release import ReleaseStudy

_File = Annotated[
    Path | None,
    typer.Argument(
        metavar="[FILE]", help="A survey with radii, or a study.toml. Without one, growth is typed."
    ),
]


@with_flags(ReleaseStudy)
def release(file: _File = None, out: Out = DEFAULT_FOLDER, **values: Any) -> None:
    """Model a catch-and-release or tournament fishery, and compare a manager's levers.

    yearclass release --captures 0.45 --regulation min:14in --tournament-share 0.2
    """
    from yearclass.api.catch_and_release import catch_and_release
    from yearclass.report.output.folder import check_folder

    check_folder(out)
    with progress_bar() as progress:
        result = catch_and_release(file, progress=progress, **values)
    finish(result, out)
