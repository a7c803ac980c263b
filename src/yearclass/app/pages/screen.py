"""The whole screen: the header, and the present page under it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from htmltools import Tag, TagChild, TagList, tags

from yearclass.app import widgets
from yearclass.app.analysis import RULE_OPTIONS, Analysis
from yearclass.app.pages.abundance import AbundancePage
from yearclass.app.pages.catch_and_release import CatchAndReleasePage
from yearclass.app.pages.data import DataPage
from yearclass.app.pages.page import Page, explain
from yearclass.app.pages.population import PopulationPage
from yearclass.app.pages.regulations import RegulationsPage
from yearclass.app.workspace import Workspace
from yearclass.options.reading import ReadOptions
from yearclass.report.output.blocks import Plot

PAGES: dict[str, type[Page]] = {
    "data": DataPage,
    "population": PopulationPage,
    "regulations": RegulationsPage,
    "release": CatchAndReleasePage,
    "abundance": AbundancePage,
}
_BRIEFS = {
    "brief": ("Brief", "Two pages for those who decide, to edit in Word"),
    "brief_page": ("Brief as a web page", "The same, to read or print"),
}
_DOWNLOADS = {
    "report": ("Report", "Findings, figures and tables, to read or print"),
    "workbook": ("Workbook", "Every table, for Excel"),
    "study": ("study.toml", "Your settings alone, as text"),
    "everything": ("Everything", "A zip of those, any briefs, each figure and the data files"),
    "example": ("Example data", "The file that study.toml needs beside it"),
}
_SUBJECTS = {
    "assess": "For every population in the survey",
    "simulate": "For the typed parameters",
    "release": "For the catch-and-release study",
    "abundance": "For the estimate of abundance",
}


@dataclass(frozen=True)
class Screen:
    """The screen as HTML, and its figures in order: as they are saved, and as shown."""

    html: str
    plots: list[Plot]
    pictures: list[Plot]


def page_of(workspace: Workspace, option: str) -> str:
    """Return the page that has the control of an option of the work on the screen."""
    name = option.partition(".")[0]
    if workspace.command != "assess":
        return workspace.page
    if name in ReadOptions.model_fields:
        return "data"
    return "regulations" if name in RULE_OPTIONS else "population"


def draw(
    analysis: Analysis, notice: str, can_undo: bool, is_unsaved: bool, tidy: Callable[[str], str]
) -> Screen:
    """Draw the screen. `notice` says why the last edit was refused; `tidy` cleans a message."""
    workspace = analysis.workspace
    page = PAGES[workspace.page](analysis)
    content: TagChild
    try:
        content = page.file_request() or [*page.content(), page.results.glossary()]
    except Exception as error:
        content = page.problem(explain(error), can_undo, tidy)
    sidebar = [tags.div(control) for control in page.sidebar()]
    dismiss = widgets.button("×", {"do": "show"}, aria_label="Dismiss the message")
    screen = TagList(
        _header(workspace),
        tags.aside(sidebar, aria_label="Settings", data_key=workspace.page + workspace.command),
        tags.main(
            tags.div(page.view_tabs(), class_="top"),
            tags.div(
                tags.div(tags.p(tidy(workspace.display.say(notice)), role="alert"), dismiss)
                if notice
                else None,
                class_="notice",
            ),
            tags.div(_units_offer(analysis)),
            tags.div(page.toolbar(), class_="toolbar", data_key=page.view),
            tags.div(content, id="results", data_key=page.view),
            id="main",
            tabindex="-1",
            data_command=workspace.command,
            data_unsaved=str(is_unsaved).lower(),
            data_key=workspace.page,
        ),
    )
    return Screen(str(screen.get_html_string()), page.results.plots, page.results.pictures)


def _units_offer(analysis: Analysis) -> Tag | None:
    """Suggest inches for a file in inches, until the user has chosen their units."""
    workspace = analysis.workspace
    if workspace.command != "assess" or "units" in workspace.values or not workspace.present:
        return None
    if analysis.population().length_unit != "in":
        return None
    return tags.div(
        "This file is in inches. ",
        widgets.button("Show inches and pounds", {"do": "units", "value": "us"}, "primary"),
        widgets.button("Keep mm and kg", {"do": "units", "value": "metric"}),
        class_="offer",
    )


def _header(workspace: Workspace) -> Tag:
    pages = [
        (page.title, {"do": "go", "page": name}, name == workspace.page)
        for name, page in PAGES.items()
    ]
    choices = {"metric": "mm and kg", "us": "inches and pounds"}
    units = widgets.menu(choices, workspace.units, {"do": "units"}, aria_label="Show results in")
    return tags.header(
        tags.span("yearclass", class_="brand"),
        widgets.tabs("Pages", pages, "pages"),
        units,
        widgets.file_button("Open…"),
        widgets.button("Save", {"do": "save"}, title="One file, with your data and settings"),
        _download_menu(workspace),
    )


def _download_menu(workspace: Workspace) -> Tag:
    is_survey = workspace.command == "assess"

    def group(subject: str, downloads: Mapping[str, tuple[str, str]]) -> list[TagChild]:
        buttons = [
            widgets.button([tags.strong(title), tags.small(text)], {"do": "download", "what": what})
            for what, (title, text) in downloads.items()
            if what != "example" or (is_survey and workspace.uses_example)
        ]
        return [widgets.hint(f"{subject}."), *buttons]

    body = tags.div(group(_SUBJECTS[workspace.command], _DOWNLOADS))
    if is_survey and not workspace.setup.files:
        body = tags.div(widgets.hint("Nothing yet: add a survey, or type parameters."))
    elif is_survey and workspace.present:
        body.insert(0, group(f"For {workspace.population}", _BRIEFS))
    return tags.details(tags.summary("Download"), body, class_="downloads")
