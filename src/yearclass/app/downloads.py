"""The files that the user can take away."""

import io
import tempfile
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from yearclass.api.results import Result
from yearclass.app.analysis import Analysis
from yearclass.app.saving import files_to_share
from yearclass.app.workspace import KINDS
from yearclass.errors import InputError
from yearclass.example.lakes import EXAMPLE_FILE
from yearclass.notes import Note
from yearclass.options.study import Study
from yearclass.report.output.brief import BRIEF_PAGE, BRIEF_WORD, population_files
from yearclass.report.output.document import Document, save_document
from yearclass.report.output.workbook import write_workbook


@dataclass(frozen=True)
class Download:
    """A file's name and contents."""

    name: str
    content: bytes


def _document(analysis: Analysis) -> Document:
    workspace = analysis.workspace
    results: dict[str, Callable[[], Result]] = {
        "assess": analysis.assessment,
        "simulate": analysis.simulation,
        "release": analysis.release,
        "abundance": analysis.abundance,
    }
    return results[workspace.command]().document(workspace.display.name_option)


def _brief(name: str, analysis: Analysis) -> Download:
    """Return the chosen population's brief, for which no other is assessed."""
    workspace = analysis.workspace
    if not workspace.is_advisable(workspace.population):
        template = "A brief needs {--current} and {--goal}. Say them on the Regulations page."
        raise InputError(Note.problem("brief_needs_answers", template))
    assessment = analysis.assessment(chosen_only=True)
    position = [result.name for result in assessment._populations].index(workspace.population)
    document = assessment.document(workspace.display.name_option)
    analysis.progress("Writing the brief", 0, 0)
    assert document.brief is not None
    files = population_files(document.brief(), position, figures=document.output.figures)
    return Download(name, files[name])


def _study(analysis: Analysis) -> Download:
    workspace = analysis.workspace
    options = workspace.options(KINDS[workspace.command])
    study = Study(workspace.command, options, tuple(workspace.paths()))
    return Download("study.toml", study.to_toml(None).encode())


def _workbook(analysis: Analysis) -> Download:
    document = _document(analysis)
    analysis.progress("Writing the workbook", 0, 0)
    with tempfile.TemporaryDirectory(prefix="yearclass-") as folder:
        path = Path(folder, "results.xlsx")
        write_workbook(document.tables, path, front=document.front())
        return Download(path.name, path.read_bytes())


def _output_folder(analysis: Analysis) -> dict[str, bytes]:
    # The folder's own study.toml would point at the temporary copies of the data.
    document = replace(_document(analysis), study=None)
    analysis.progress("Writing the report", 0, 0)
    with tempfile.TemporaryDirectory(prefix="yearclass-") as folder:
        save_document(document, folder, progress=analysis.progress)
        paths = sorted(path for path in Path(folder).rglob("[!.]*") if path.is_file())
        return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def _report(analysis: Analysis) -> Download:
    files = _output_folder(analysis)
    pages = {name: files[name] for name in files if name.startswith(("report", "populations/"))}
    if len(pages) == 1:
        return Download(*pages.popitem())
    return _zipped("report.zip", pages)


def _everything(analysis: Analysis) -> Download:
    workspace = analysis.workspace
    members = {f"results/{name}": data for name, data in _output_folder(analysis).items()}
    members |= files_to_share(workspace, workspace.named_files(workspace.command))
    return _zipped("yearclass-study.zip", members | {"study.toml": _study(analysis).content})


def _zipped(name: str, members: dict[str, bytes]) -> Download:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for member, content in members.items():
            archive.writestr(member, content)
    return Download(name, buffer.getvalue())


DOWNLOADS: dict[str, Callable[[Analysis], Download]] = {
    "brief": partial(_brief, BRIEF_WORD),
    "brief_page": partial(_brief, BRIEF_PAGE),
    "report": _report,
    "workbook": _workbook,
    "study": _study,
    "everything": _everything,
    "example": lambda _: Download(EXAMPLE_FILE.name, EXAMPLE_FILE.read_bytes()),
}
