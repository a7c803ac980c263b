"""One browser tab: it takes the user's edits, and gives back the screen and any downloads."""

from collections import deque
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from yearclass.app import files
from yearclass.app.analysis import Analysis, Cache
from yearclass.app.downloads import DOWNLOADS, Download
from yearclass.app.edits import EDITS, OPTION_EDITS, SLOW
from yearclass.app.own_settings import settled
from yearclass.app.pages.page import explain
from yearclass.app.pages.screen import PAGES, draw, page_of
from yearclass.app.results import FIGURE_FORMATS, with_pictures
from yearclass.app.saving import reopened, saved_content, saved_name
from yearclass.app.uploads import MAX_UPLOAD_BYTES, TOO_LARGE, UploadFolder
from yearclass.app.workspace import Workspace
from yearclass.assessment.estimates import sentences
from yearclass.errors import InputError
from yearclass.options.reading import ReadOptions
from yearclass.options.study import MAX_STUDY_BYTES, is_study
from yearclass.parallel import Progress
from yearclass.paths import bare_name
from yearclass.report.output.blocks import Plot
from yearclass.report.output.document import file_stem
from yearclass.report.output.style import render
from yearclass.saved_file import is_saved

_UNDO_STEPS = 50


class Tab:
    """The state of one tab. Its methods are called by one thread at a time."""

    def __init__(self, earlier: "Tab | None" = None) -> None:
        """Begin with nothing, or where an `earlier` tab is: one that was reloaded or duplicated."""
        self.workspace: Workspace = earlier.workspace if earlier else Workspace()
        self._last_drawn: Workspace = earlier._last_drawn if earlier else self.workspace
        self._saved: Workspace = earlier._saved if earlier else self.workspace
        self._folder: UploadFolder = earlier._folder if earlier else UploadFolder()
        self._cache: Cache = earlier._cache.copy() if earlier else Cache()
        self._earlier: deque[Workspace] = deque(earlier._earlier if earlier else (), _UNDO_STEPS)
        self._plots: list[Plot] = []
        self._notice = ""
        self._folder.tabs.add(self)

    def handle(self, action: Mapping[str, Any], progress: Progress) -> Download | None:
        """Do what a control asks. If that is refused, nothing changes and the screen says why."""
        details = dict(action)
        self._notice = ""
        is_late = details.pop("command", self.workspace.command) != self.workspace.command
        try:
            match details.pop("do"):
                case "download":
                    return DOWNLOADS[details["what"]](self._analysis(progress))
                case "save":
                    workspace = self._analysis(progress).workspace
                    saved = Download(saved_name(workspace), saved_content(workspace))
                    self._saved = workspace
                    return saved
                case "figure":
                    return self._figure(**details)
                case "undo":
                    self.workspace = self._earlier.pop() if self._earlier else self.workspace
                case "step_back":
                    self.workspace = self._last_drawn
                case "find":
                    page = page_of(self.workspace, details["option"])
                    self.workspace = replace(self.workspace, page=page)
                case "open_population":
                    compared = self._analysis(progress).assessment(SLOW)._populations
                    name = compared[details["position"]].name
                    self._move_to(
                        EDITS["go"](self.workspace, "population", "summary", population=name)
                    )
                case "too_large":
                    raise InputError(f"{bare_name(details['name'])} {TOO_LARGE}")
                case edit if not (is_late and edit in OPTION_EDITS):
                    if edit in OPTION_EDITS and details.get("name") not in ReadOptions.model_fields:
                        self._analysis(progress)  # settles which population it is for
                    self._move_to(EDITS[edit](self.workspace, **details))
        except Exception as error:
            self._notice = explain(error)
        return None

    def receive(self, received: Sequence[tuple[str, Path]], option: str = "") -> None:
        """Take uploads, as (name, where it was received): studies first, then data files."""
        workspace, uploads, refusals = self.workspace, [], []
        for given, path in sorted(received, key=lambda file: not is_study(bare_name(file[0]))):
            name = bare_name(given)
            try:
                if path.stat().st_size > MAX_UPLOAD_BYTES:
                    raise InputError(f"{name} {TOO_LARGE}")
                if is_saved(name):
                    workspace = self._saved = reopened(path, name, self._folder.new_place())
                    if workspace.page not in PAGES:
                        workspace = replace(workspace, page="data")
                    continue
                if is_study(name):
                    with path.open("rb") as file:
                        workspace = files.with_study(
                            workspace, file.read(MAX_STUDY_BYTES + 1), name
                        )
                    continue
                upload = self._folder.take(name, path)
                # A first file is kept even so, since a setting such as its encoding may open it.
                if upload.problem and _has_open_survey(workspace):
                    raise InputError(upload.problem)
                uploads.append(upload)
            except Exception as error:
                refusals.append(explain(error))
        self._move_to(files.with_uploads(workspace, uploads, option) if uploads else workspace)
        self._notice = sentences(*refusals)

    def screen(self, progress: Progress, early: Callable[[str], None] | None = None) -> str:
        """Return the whole screen as HTML. `early` gets it before any figures are drawn."""
        analysis = self._analysis(progress)
        can_undo, is_unsaved = bool(self._earlier), _work(self.workspace) != _work(self._saved)
        screen = draw(analysis, self._notice, can_undo, is_unsaved, self._folder.without_paths)
        self._plots = screen.plots
        if early and screen.pictures:
            early(screen.html)
        html = with_pictures(screen.html, screen.pictures, progress)
        self._last_drawn = self.workspace
        return html

    def recover(self, error: Exception) -> None:
        """Step back from a workspace that cannot be drawn at all."""
        self.workspace = self._last_drawn
        self._notice = explain(error)

    def close(self) -> None:
        """Delete the tab's files."""
        self._folder.release(self)

    def _analysis(self, progress: Progress) -> Analysis:
        is_as_saved = self.workspace is self._saved
        with suppress(Exception):  # drawing the page meets the same fault, and explains it
            self.workspace = settled(Analysis(self.workspace, self._cache, progress))
        if is_as_saved:
            self._saved = self.workspace
        return Analysis(self.workspace, self._cache, progress)

    def _move_to(self, workspace: Workspace) -> None:
        if workspace.page not in PAGES:
            raise InputError(f"There is no page '{workspace.page}'.")
        before = self.workspace
        if replace(workspace, page=before.page, views=before.views) != before:
            self._earlier.append(before)
        self.workspace = workspace

    def _figure(self, number: int, name: str, ending: str) -> Download:
        plot = next(iter(self._plots[number:]), None)
        if plot is None or plot.name != name or ending not in FIGURE_FORMATS:
            raise InputError("That figure is no longer on the screen.")
        return Download(f"{file_stem(name) or 'figure'}.{ending}", render(plot, ending))


def _work(workspace: Workspace) -> object:
    """Return what would be lost if the tab closed."""
    return workspace.uploads, workspace.setups, workspace.own


def _has_open_survey(workspace: Workspace) -> bool:
    uploads = (workspace.uploads.get(name) for name in workspace.setups["assess"].files)
    return any(upload and not upload.problem for upload in uploads)
