"""The data page: the files, how they were read, and the menus that correct it."""

from dataclasses import replace

from htmltools import Tag, TagChild, tags

from yearclass.app import widgets
from yearclass.app.files import FISH, use_of
from yearclass.app.pages.page import Page, attempt
from yearclass.app.pages.reading import ReadingControls
from yearclass.app.uploads import MAX_UPLOAD_MB
from yearclass.app.wording import label_of
from yearclass.example.lakes import EXAMPLE_FILE, EXAMPLE_NOTE
from yearclass.options.reading import ReadOptions
from yearclass.report.output.blocks import Points
from yearclass.report.reading import populations_table, reading_blocks
from yearclass.survey.survey import Survey

_IN_VIEW = (
    *("columns", "by", "species", "species_codes", "sheet", "ages", "effort"),
    *("length_unit", "weight_unit", "effort_unit"),
)
_USES = {
    FISH: "Fish caught",
    "ages": "Aged fish (not extra catch)",
    "effort": "Effort of each sample",
}
_MOST_POPULATIONS_UNFOLDED = 8


def welcome() -> Tag:
    """Return the first screen, with each way to begin."""
    typed = {"do": "go", "page": "regulations", "typed": True}
    return tags.div(
        tags.h1("From a fish survey to the outcome of each harvest regulation"),
        tags.div(
            tags.h2("Drop your survey here"),
            tags.p(
                "A CSV file or workbook with a row for each fish. Add any separate files of ages "
                "or effort, or a file that you saved here to go on from it."
            ),
            widgets.file_button("Choose files…", style="primary"),
            widgets.hint(
                f"Up to {MAX_UPLOAD_MB} MB a file. Files stay on this computer, private to this "
                "tab, and the app's copies are deleted a minute after you close it."
            ),
            class_="drop",
        ),
        tags.p("No file at hand?"),
        widgets.button("Try the example", {"do": "example"}),
        widgets.button("Type parameters, as in FAMS", typed),
        class_="welcome",
    )


class DataPage(Page):
    """Files in, and a checked survey out."""

    title = "Data"
    explains_terms = False

    def content(self) -> list[TagChild]:
        if not self.workspace.setup.files:
            return [welcome()]
        survey, populations = self.analysis.survey(), list(self.analysis.populations().values())
        blocks = reading_blocks(survey.log)
        cautions = [block for block in blocks if isinstance(block, Points) and block.caution]
        listing = populations_table(populations)
        if len(populations) > _MOST_POPULATIONS_UNFOLDED:
            listing = replace(listing, title=f"The {len(populations):,} populations", folded=True)
        onward = widgets.button(
            "See the results ›", {"do": "go", "page": "regulations", "typed": False}, "primary"
        )
        return [
            tags.div(tags.h1(_summary(survey, len(populations))), onward, class_="headline"),
            widgets.hint(EXAMPLE_NOTE) if self.workspace.uses_example else None,
            *self.results.show([*cautions, listing]),
            tags.h2("How it was read"),
            tags.div(
                self.results.show(b for b in blocks if not any(b is c for c in cautions)),
                class_="reading-log",
            ),
        ]

    def sidebar(self) -> list[TagChild]:
        names = [*self.workspace.uploads, *self.workspace.missing_files("assess")]
        if not names:
            return []
        files = tags.div(
            tags.div([self._file(name) for name in names]),
            widgets.file_button("Add files…"),
            tags.small(f"or drop them here; {MAX_UPLOAD_MB} MB each"),
            class_="files",
        )
        if not self.workspace.setup.files:
            return [files]
        reading = ReadingControls(self.controls, attempt(self.analysis.survey))
        return [
            files,
            reading.sheets(),
            reading.grouping(),
            reading.names_needed(),
            reading.units(),
            reading.effort_unit(),
            reading.columns(),
            reading.other_species(),
            self.controls.more(ReadOptions.model_fields, _IN_VIEW),
        ]

    def file_request(self) -> Tag | None:
        request = super().file_request()
        if request and EXAMPLE_FILE.name in self.workspace.missing_files("assess"):
            request.append(widgets.button("Use the example", {"do": "example"}))
        return request

    def _uses(self) -> dict[str, str]:
        return _USES | {n: label_of(n) for n in self.controls.kind.file_options() if n not in _USES}

    def _file(self, name: str) -> Tag:
        removal = {"do": "remove_file", "name": name}
        use = widgets.menu(
            self._uses() | {"": "Not used here"},
            use_of(self.workspace, name),
            {"do": "use_file", "name": name},
            aria_label=f"What {name} holds",
        )
        label = name if name in self.workspace.uploads else f"{name} (missing)"
        remove = widgets.button("×", removal, aria_label=f"Remove {name}")
        return tags.div(tags.strong(label, title=name), remove, use, class_="file")

    def toolbar(self) -> TagChild:
        return [self._question(name) for name in self.workspace.unused_files()]

    def _question(self, name: str) -> Tag:
        """Ask what a file with no use holds."""
        uses = _USES
        if self.workspace.setup.files:
            uses = {"replace": "A new survey, in place of this one"} | uses
            uses[FISH] = "More fish of this survey"
        stand_ins = [
            widgets.button(f"It is {missing}", {"do": "stand_in", "name": name, "missing": missing})
            for missing in self.workspace.missing_files("assess")
        ]
        answers = stand_ins or [
            widgets.button(text, {"do": "use_file", "name": name, "value": use})
            for use, text in uses.items()
        ]
        asking = tags.p(f"{name} is not used yet. What does it hold?")
        return tags.div(asking, answers, class_="wide question")


def _summary(survey: Survey, populations: int) -> str:
    log = survey.log

    def some(count: int, noun: str) -> str:
        return f"{f'{count:,}' if count else 'no'} {noun}{'' if count == 1 else 's'}"

    return (
        f"{log.species['fish'].sum():,} fish in {some(populations, 'population')}; "
        f"{some(log.rows_left_out, 'row')} left out, {some(len(log.suspects), 'suspect value')}"
    )
