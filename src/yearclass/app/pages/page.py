"""What every page has: controls at the side, views of its results, and a place for a problem."""

import logging
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import ClassVar, TypeVar

from htmltools import Tag, TagChild, tags

from yearclass.app import widgets
from yearclass.app.analysis import Analysis
from yearclass.app.controls import Controls
from yearclass.app.pages.reading import ReadingControls
from yearclass.app.results import Results
from yearclass.app.wording import controls_named
from yearclass.errors import YearclassError
from yearclass.notes import listed

Value = TypeVar("Value")
_MOST_REMEDIES = 4


def explain(error: Exception) -> str:
    """Return an error's message. One that yearclass did not mean to raise is also logged."""
    if isinstance(error, YearclassError):
        return error.note
    logging.getLogger(__name__).error("The app met a fault", exc_info=error)
    return (
        f"yearclass met a fault of its own ({type(error).__name__}). Your files and settings are "
        "kept. The details are in the window in which you started the app."
    )


def attempt(compute: Callable[[], Value]) -> Value | None:
    """Return a result that a control would like to show, if there is one."""
    try:
        return compute()
    except YearclassError:
        return None


class Page(ABC):
    """One drawing of a page. Its controls are drawn even when its results cannot be."""

    title: ClassVar[str]
    views: ClassVar[Mapping[str, str]] = {}
    explains_terms: ClassVar[bool] = True

    def __init__(self, analysis: Analysis) -> None:
        self.analysis, self.workspace = analysis, analysis.workspace
        self.controls = Controls(self.workspace)
        self.display = self.workspace.display
        self.results = Results(self.display, self.controls.kind, self.explains_terms)
        chosen = self.workspace.views.get(self.workspace.page, "")
        self.view = chosen if chosen in self.views else next(iter(self.views), "")

    @abstractmethod
    def content(self) -> list[TagChild]:
        """Return the results, or raise the error that stops them."""

    @abstractmethod
    def sidebar(self) -> list[TagChild]:
        """Return the controls. Called after `content`, so that they can show its estimates."""

    def toolbar(self) -> TagChild:
        """Return the controls that belong to the present view alone."""
        return None

    def view_tabs(self) -> Tag | None:
        """Return the buttons that choose among the views."""
        go = {"do": "go", "page": self.workspace.page}
        items = [(text, go | {"view": v}, v == self.view) for v, text in self.views.items()]
        return widgets.tabs("Views", items, "views") if items else None

    def file_request(self) -> Tag | None:
        """Return a request for the files that a loaded study names and the tab lacks."""
        if not (missing := self.workspace.missing_files(self.workspace.command)):
            return None
        return tags.div(
            tags.h2("The study's settings are loaded"),
            tags.p(f"It needs {listed(missing)}. Drop {'them' if missing[1:] else 'it'} here."),
            widgets.file_button("Choose files…", style="primary"),
            class_="welcome",
        )

    def problem(self, message: str, can_undo: bool, tidy: Callable[[str], str]) -> Tag:
        """Return an error's message, with the controls that it names."""
        named = controls_named(self.controls.kind, message)
        names = list(dict.fromkeys(name for name, _ in named))[:_MOST_REMEDIES]
        names += [
            n for n in ("settings", "population") if self.controls.value(n) and n not in names
        ]
        return tags.div(
            tags.p(tidy(self.display.say(message)), role="alert"),
            tags.div([self._remedy(name) for name in names], class_="remedies"),
            widgets.button("Undo my last change", {"do": "undo"}) if can_undo else None,
            class_="problem",
        )

    def _remedy(self, name: str) -> TagChild:
        if self.workspace.command == "assess":
            survey = attempt(self.analysis.survey)
            if control := ReadingControls(self.controls, survey).named(name):
                return control
        return None if name == "regulations" else self.controls.option(name.partition(".")[0])
