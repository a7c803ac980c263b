"""The catch-and-release page: the growth-type model and a manager's levers."""

from collections.abc import Mapping
from typing import ClassVar

from htmltools import TagChild, tags

from yearclass.app import widgets
from yearclass.app.fields import as_typed
from yearclass.app.files import FISH
from yearclass.app.pages.page import Page
from yearclass.options.catch_and_release import DEFAULT_CAPTURES, ReleaseOptions, ReleaseStudy
from yearclass.options.reading import ReadOptions
from yearclass.report.output.blocks import Block, Section

_SHARES = ("tournament_share", "weigh_in_mortality", "release_mortality", "voluntary_release")
_LEVERS = ("tournament_cut", "new_weigh_in_mortality", "new_tournament_limits")
_MODEL_SECTIONS = 4


class CatchAndReleasePage(Page):
    """What catch-and-release and tournaments cost a stock, and what each lever would gain."""

    title = "Catch-and-release"
    views: ClassVar[Mapping[str, str]] = {
        "findings": "Findings and levers",
        "model": "Deaths, effort and growth",
        "inputs": "Evidence and assumptions",
    }

    def content(self) -> list[TagChild]:
        document = self.analysis.release().document(self.display.name_option)
        levers, *others = document.sections
        views: dict[str, list[Block | Section]] = {
            "findings": [*document.lead, levers],
            "model": [*others[: _MODEL_SECTIONS - 1]],
            "inputs": [*others[_MODEL_SECTIONS - 1 :]],
        }
        title = tags.div(tags.h1(document.title), widgets.hint(document.subtitle), class_="title")
        return [title, *self.results.show(views[self.view])]

    def sidebar(self) -> list[TagChild]:
        controls, files = self.controls, self.workspace.setup.files
        survey = controls.file(
            "Survey with radii",
            as_typed(files),
            {"do": "release_survey"},
            FISH,
            "Each fish's growth is fitted to its annuli, which can take minutes.",
        )
        captures = controls.slider(
            "captures", "Times a year that a legal fish is caught.", (0, 3, 0.05), DEFAULT_CAPTURES
        )
        has_rate = controls.value("encounter_rate") is not None and not controls.value("captures")
        shown = {"captures", "regulation", "tags", *_SHARES, *_LEVERS}
        if not files:
            shown |= set(ReadOptions.model_fields) - set(self.workspace.setup.values)
        return [
            widgets.hint("Captures follow from the encounter rate that is set.")
            if has_rate
            else captures,
            *(controls.slider(name) for name in _SHARES),
            controls.option("regulation"),
            controls.more(_LEVERS, title="Levers"),
            widgets.fold(
                "Your own data",
                survey,
                controls.option("tags", "Tag returns give vulnerability by length."),
            ),
            controls.more([*ReleaseOptions.model_fields, *ReleaseStudy.model_fields], shown),
        ]
