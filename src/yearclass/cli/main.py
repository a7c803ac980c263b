"""The commands. Anything heavy is imported only when one runs."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from yearclass import __version__
from yearclass.cli.catch_and_release import release
from yearclass.cli.flags import with_flags
from yearclass.cli.terminal import DEFAULT_FOLDER, Out, progress_bar, say
from yearclass.errors import YearclassError
from yearclass.options.commands import AssessOptions, SimulateOptions
from yearclass.options.output import OutputOptions
from yearclass.options.reading import ReadOptions

if TYPE_CHECKING:
    from yearclass.api.results import Result

app = typer.Typer(
    help="From a fish survey to the predicted outcome of each harvest regulation.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
Files = Annotated[
    list[Path],
    typer.Argument(metavar="FILE...", help="Survey files (CSV or workbook), or one study.toml."),
]


def _show_version(wanted: bool) -> None:
    if wanted:
        say(f"yearclass {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", help="Show the version.", callback=_show_version, is_eager=True),
    ] = False,
) -> None:
    pass


@app.command()
@with_flags(OutputOptions)
def demo(out: Out = Path("yearclass-demo"), **values: Any) -> None:
    """Assess the bundled example, a simulated survey of three lakes."""
    from yearclass.api import assess as api
    from yearclass.example.lakes import EXAMPLE_FILE
    from yearclass.report.output.document import save_document
    from yearclass.report.output.text import summary_text

    # The data go beside the report, for the study to name and for the user to look at.
    document = api.assess(EXAMPLE_FILE, by="Lake", **values).document()
    report = save_document(replace(document, copies_data=True), out)
    say(f"{summary_text(document)}\n\nReport: {report}")


@app.command()
@with_flags(ReadOptions)
def check(files: Files, **values: Any) -> None:
    """Show how a file is read, and what looks wrong in it."""
    from yearclass.api.inputs import read_as_set
    from yearclass.options.study import load_study
    from yearclass.report.output.display import Display
    from yearclass.report.output.text import blocks_text
    from yearclass.report.reading import populations_table, reading_blocks

    study, options = load_study("assess", AssessOptions, files, values)
    survey = read_as_set(study.files, options)
    blocks = [*reading_blocks(survey.log), populations_table(survey.populations())]
    say(blocks_text(blocks, Display()))


@app.command()
@with_flags(AssessOptions)
def assess(files: Files, out: Out = DEFAULT_FOLDER, **values: Any) -> None:
    """Estimate each population's state, compare regulations, and write the report."""
    from yearclass.api import assess as api
    from yearclass.report.output.folder import check_folder

    check_folder(out)
    with progress_bar() as progress:
        result = api.assess(files, progress=progress, **values)
    _finish(result, out)


@app.command()
@with_flags(SimulateOptions)
def simulate(
    study: Annotated[Path | None, typer.Argument(metavar="[STUDY]", help="A study.toml.")] = None,
    out: Out = DEFAULT_FOLDER,
    **values: Any,
) -> None:
    """Compare regulations from parameters alone, as FAMS does."""
    from yearclass.api import assess as api

    _finish(api.simulate_regulations(study, **values), out)


app.command()(release)


@app.command("app")
def browser_app(
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, help="Port; 0 takes a free one.")
    ] = 0,
    browser: Annotated[bool, typer.Option(help="Open the app in your browser.")] = True,
) -> None:
    """Do all of this in a browser, with menus and sliders."""
    from yearclass.app.launch import launch

    launch(port, browser)


def _finish(result: "Result", out: Path) -> None:
    with progress_bar() as progress:
        report = result.save(out, progress=progress)
    say(f"{result}\n\nReport: {report}")


def main() -> None:
    """Run the command. Input that the user must mend gets one message and exit status 2."""
    try:
        app(prog_name="yearclass")
    except YearclassError as error:
        say(f"yearclass: {error}", error=True)
        sys.exit(2)
