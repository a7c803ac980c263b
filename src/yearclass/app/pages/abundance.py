"""The abundance page: how many fish there are, by mark-recapture, removal or depletion."""

from htmltools import TagChild, tags

from yearclass.app import widgets
from yearclass.app.fields import as_typed
from yearclass.app.files import FISH
from yearclass.app.pages.page import Page
from yearclass.app.results import results_of
from yearclass.options.abundance import AbundanceOptions
from yearclass.report.output.blocks import Section

_IN_VIEW = ("design", "by", "area", "stream_length", "size_classes", "columns")
_MOST_CHAPTERS = 6  # each has figures to draw; the report has them all


class AbundancePage(Page):
    """One file of passes or of marks and recaptures, and each population's estimate."""

    title = "Abundance"
    explains_terms = False

    def content(self) -> list[TagChild]:
        if not self.workspace.setup.files:
            return [
                tags.div(
                    tags.h1("How many fish are there?"),
                    tags.p("Drop a file of removal passes, marks and recaptures, or depletion."),
                    widgets.file_button("Choose a file…", FISH, "primary"),
                    class_="welcome",
                )
            ]
        document = self.analysis.abundance().document(self.display.name_option)
        items = results_of(document)
        if len(document.chapters) <= _MOST_CHAPTERS:
            chapters = [build() for build in document.chapters]
            items[len(document.lead) : len(document.lead)] = [
                Section(one.title, [*one.lead, *(b for part in one.sections for b in part.blocks)])
                for one in chapters
            ]
        title = tags.div(tags.h1(document.title), widgets.hint(document.subtitle), class_="title")
        return [title, *self.results.show(items)]

    def sidebar(self) -> list[TagChild]:
        files = as_typed(self.workspace.setup.files)
        if not files:
            return []
        return [
            self.controls.file("File", files, {"do": "abundance_file"}, FISH, ""),
            *map(self.controls.option, _IN_VIEW),
            self.controls.more(AbundanceOptions.names_in_order(), _IN_VIEW),
        ]
