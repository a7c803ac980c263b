"""``yearclass abundance``. Anything heavy is imported only when it runs."""

from pathlib import Path
from typing import Annotated, Any

import typer

from yearclass.cli.flags import with_flags
from yearclass.cli.terminal import DEFAULT_FOLDER, Out, finish
from yearclass.options.abundance import AbundanceOptions

_File = Annotated[
    Path,
    typer.Argument(metavar="FILE", help="Passes, catch and effort, recaptures, or a study.toml."),
]


@with_flags(AbundanceOptions)
def abundance(file: _File, out: Out = DEFAULT_FOLDER, **values: Any) -> None:
    """Estimate how many fish there are, by mark-recapture, removal or depletion.

    yearclass abundance passes.csv --by Site --stream-length 100m
    """
    from yearclass.api import abundance as api
    from yearclass.report.output.folder import check_folder

    check_folder(out)
    finish(api.abundance(file, **values), out)
