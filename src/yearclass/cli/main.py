"""The commands. Anything heavy is imported only when one runs."""

import sys
from copy import copy
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from yearclass import __version__
from yearclass.cli.abundance import abundance
from yearclass.cli.catch_and_release import release
from yearclass.cli.flags import with_flags
from yearclass.cli.help import Command, Commands
from yearclass.cli.terminal import DEFAULT_FOLDER, Out, finish, progress_bar, say, say_summary
from yearclass.errors import YearclassError
from yearclass.options.commands import AssessOptions, SimulateOptions
from yearclass.options.output import OutputOptions
from yearclass.options.reading import ReadOptions
from yearclass.standby import load

app = typer.Typer(
    help="From a fish survey to the predicted outcome of each harvest regulation.",
    cls=Commands,
    no_args_is_help=True,
    rich_markup_mode=None,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
Files = Annotated[
    list[Path],
    typer.Argument(
        metavar="FILE...", help="Survey files (CSV or workbook), a study.toml, or the app's file."
    ),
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


@app.command(cls=Command)
@with_flags(OutputOptions)
def demo(out: Out = Path("yearclass-demo"), **values: Any) -> None:
    """Assess the bundled example, a simulated survey of three lakes."""
    load("yearclass.api.assess")
    from yearclass.api import assess as api
    from yearclass.example.lakes import EXAMPLE_FILE, EXAMPLE_RULES
    from yearclass.report.output.brief import BRIEF_FILES
    from yearclass.report.output.document import save_document
    from yearclass.report.output.folder import check_folder

    check_folder(out, BRIEF_FILES)
    # The data go beside the report, for the study to name and for the user to look at.
    document = api.assess(EXAMPLE_FILE, by="Lake", settings=EXAMPLE_RULES, **values).document()
    report = save_document(replace(document, copies_data=True), out)
    say_summary(document, report)


@app.command(cls=Command)
@with_flags(ReadOptions)
def check(
    files: Files,
    write_settings: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write a CSV file for --settings, a row a population."),
    ] = None,
    **values: Any,
) -> None:
    """Show how a file is read, and what looks wrong in it.

    yearclass check bass.xlsx --by Lake
    """
    from yearclass.api.inputs import read_as_set
    from yearclass.assessment.side_files.settings import write_settings_file
    from yearclass.options.study import load_study
    from yearclass.report.output.display import Display
    from yearclass.report.output.text import blocks_text
    from yearclass.report.reading import populations_table, reading_blocks

    study, options = load_study("assess", AssessOptions, files, values)
    survey = read_as_set(study.files, options)
    populations = survey.populations()
    blocks = [*reading_blocks(survey.log), populations_table(populations)]
    say(blocks_text(blocks, Display(options.units)))
    if write_settings:
        write_settings_file(write_settings, populations, options.by)
        say(f"\nFill in {write_settings}, then give it to assess as --settings.")


@app.command(cls=Command)
@with_flags(AssessOptions)
def assess(files: Files, out: Out = DEFAULT_FOLDER, **values: Any) -> None:
    """Estimate each population's state, compare regulations, and write the report.

    yearclass assess bass.xlsx --by Lake --current min:12in --units us
    """
    load("yearclass.api.assess")
    from yearclass.api import assess as api
    from yearclass.report.output.brief import BRIEF_FILES
    from yearclass.report.output.folder import check_folder

    check_folder(out, BRIEF_FILES)
    with progress_bar() as progress:
        result = api.assess(files, progress=progress, **values)
    finish(result, out)


@app.command(cls=Command)
@with_flags(SimulateOptions)
def simulate(
    study: Annotated[
        Path | None, typer.Argument(metavar="[STUDY]", help="A study.toml, or the app's file.")
    ] = None,
    out: Out = DEFAULT_FOLDER,
    **values: Any,
) -> None:
    """Compare regulations from parameters alone, as FAMS does.

    yearclass simulate --linf 19in --k 0.3 --t0 -0.4 --max-age 13
      --lw-intercept -5.3 --lw-slope 3.2 --regulation min:14in
    """
    from yearclass.api import assess as api
    from yearclass.report.output.folder import check_folder

    check_folder(out)
    finish(api.simulate_regulations(study, **values), out)


app.command(cls=Command)(release)
app.command(cls=Command)(abundance)


@app.command("app", cls=Command)
def browser_app(
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, help="Port; 0 takes a free one.")
    ] = 0,
    browser: Annotated[bool, typer.Option(help="Open the app in your browser.")] = True,
) -> None:
    """Do all of this in a browser, with menus and sliders."""
    from yearclass.app.launch import launch

    launch(port, browser)


def _app_for(first_word: list[str]) -> typer.Typer:
    """Return the app with only the command that is named, as all their flags take time to build."""
    named = copy(app)
    named.registered_commands = [
        command
        for command in app.registered_commands
        if command.callback and [command.name or command.callback.__name__] == first_word
    ]
    return named if named.registered_commands else app


def main() -> None:
    """Run the command. Input that the user must mend gets one message and exit status 2."""
    try:
        # Wildcards are expanded later and only in data files, the same on every system.
        _app_for(sys.argv[1:2])(prog_name="yearclass", windows_expand_args=False)
    except YearclassError as error:
        say(f"yearclass: {error}", error=True)
        sys.exit(2)
