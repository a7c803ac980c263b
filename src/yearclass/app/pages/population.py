"""The population page: the state of one population, or all of them side by side."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import ClassVar

from htmltools import Tag, TagChild, tags

from yearclass.api.results import Assessment
from yearclass.app import widgets
from yearclass.app.analysis import RULE_OPTIONS
from yearclass.app.edits import SLOW
from yearclass.app.fields import as_typed
from yearclass.app.pages.data import welcome
from yearclass.app.pages.page import Page, attempt
from yearclass.app.results import plots_named, results_of
from yearclass.assessment.comparisons.district_rule import district_rule_tables
from yearclass.assessment.one_population import PopulationResult
from yearclass.assessment.pipeline import waters_of
from yearclass.example.lakes import EXAMPLE_NOTE
from yearclass.notes import Note
from yearclass.options.base import split_commas
from yearclass.options.commands import AssessOptions
from yearclass.options.reading import ReadOptions
from yearclass.outputs.district import DISTRICT_RULE
from yearclass.report.comparisons.benchmarks import benchmark_findings, benchmark_sections
from yearclass.report.comparisons.years import year_findings, year_sections
from yearclass.report.model.sections import model_sections
from yearclass.report.output.blocks import Block, Points, Section
from yearclass.report.population.chapter import population_chapter, state_sections
from yearclass.report.population.findings import state_findings
from yearclass.report.population.tags import tag_findings, tag_sections
from yearclass.report.regulations.sections import regulation_sections

_CM_IS_A_GUESS = "It is taken as a best guess, and the intervals keep its doubt."
_IN_VIEW = ("catch_curve_ages", "growth", "tags", "returns")


def population_menu(page: Page) -> Tag | None:
    """Return the choice of population, once the survey can be read."""
    if not (populations := attempt(page.analysis.populations)):
        return None
    one_species = len({population.species for population in populations.values()}) == 1
    choices = {name: (one_species and p.group_label) or name for name, p in populations.items()}
    menu = widgets.menu(choices, page.analysis.population().name, {"do": "population"})
    help_text = "Each keeps its own settings." if len(choices) > 1 else ""
    return widgets.labelled("Population", menu, help_text)


def cm_slider(page: Page, in_use: float | None, help_text: str) -> Tag:
    """Return the slider of the leading cm. `in_use` is the one in the results, if any."""
    choice = as_typed(next(iter(split_commas(page.controls.value("cm"))), "mean"))
    action = {"do": "set_first", "name": "cm"}
    value, state = in_use, "lowest" if choice == "lowest" else "estimate"
    with suppress(ValueError):
        value, state = float(choice), ""
    resets = [
        widgets.button(text, action | {"value": word}, "link")
        for word, text in (("mean", "Use the estimate"), ("lowest", "Use the lowest"))
        if word != choice and (word == "mean" or page.workspace.page == "population")
    ]
    label, scale = "Natural mortality, cm", (0.01, 0.95, 0.01)
    slider = widgets.slider(label, value, scale, action, help_text, resets, name="cm", state=state)
    if not state and not page.controls.value("cm_se"):
        is_known = not page.controls.value("cm_doubt")
        box = tags.input(widgets.act({"do": "cm_known"}), type="checkbox", checked=is_known)
        doubt = "The intervals take it as exact." if is_known else _CM_IS_A_GUESS
        if not is_known and in_use is not None and f"{in_use:.2f}" != f"{value:.2f}":
            doubt += (
                f" Weighed with the survey's data, cm is {in_use:.2f}, and the results use that."
            )
            doubt += f" Tick the box to hold it at {value:.2f}."
        slider.append(widgets.labelled("This value is known", box, doubt))
    return page.controls.with_reach(slider, "cm")


def estimated_cm(result: PopulationResult | None) -> float | None:
    """Return the leading cm of a population, where it has one."""
    return result.state["cm"].estimate if result and result.state["cm"].known else None


def file_cautions(page: Page) -> list[str]:
    """Return what a reader of any result must know about the file."""
    return list(page.analysis.survey().log.warnings)


def heading(page: Page, title: str) -> Tag:
    """Return the title of the results, which says when the data are simulated."""
    is_example = page.workspace.uses_example and page.workspace.command == "assess"
    note = f"Brackets hold 95% intervals. {EXAMPLE_NOTE if is_example else ''}"
    return tags.div(tags.h1(title), widgets.hint(note), class_="title")


class PopulationPage(Page):
    """The findings, estimates and figures of the chosen population."""

    title = "Population"
    views: ClassVar[Mapping[str, str]] = {
        "summary": "Summary",
        "size": "Size and condition",
        "age": "Age and mortality",
        "model": "Model",
        "others": "Years and waters",
        "further": "More analyses",
        "compare": "Compare populations",
    }
    _result: PopulationResult | None = None

    def view_tabs(self) -> Tag | None:
        return super().view_tabs() if self.workspace.setup.files else None

    def content(self) -> list[TagChild]:
        if not self.workspace.setup.files:
            return [welcome()]
        self._result = result = self.analysis.population_result(SLOW, self.view == "model")
        if self.view == "compare":
            return self._comparison()
        estimates, size, age, *_ = sections = state_sections(result, self.display)
        ledger = result.state.ledger
        items: list[Block | Section]
        if self.view == "summary":
            of_tags = result.tags.cautions if result.tags else ()
            cautions = [*file_cautions(self), *of_tags, *ledger.cautions, *result.analyses.cautions]
            items = [
                Points(
                    "", [*state_findings(result.state, self.display), *tag_findings(result.tags)]
                ),
                *plots_named(sections, "length-frequency", "growth", "catch-curve"),
                Points("What to distrust", list(dict.fromkeys(cautions)), caution=True),
                *estimates.blocks,
                *tag_sections(result.tags),
            ]
        elif self.view == "model":
            nothing = result.why_no_comparison or "The classic method fits no population model."
            items = [*model_sections(result, self.display)] or [nothing]
        elif self.view == "others":
            findings = [
                *benchmark_findings(result.benchmarks),
                *year_findings(result.years, self.display),
            ]
            nothing = "There is one year, and no published percentiles for this species and gear."
            among_others = self._among_others(result)
            items = [Points("", findings), *among_others] if among_others else [nothing]
        elif self.view == "further":
            items = [*self._other_sections(result, [estimates, size, age])]
        else:
            nothing = "The survey has too little for this. The summary's estimates say why."
            items = [*(size if self.view == "size" else age).blocks] or [nothing]
        return [heading(self, result.name), *self.results.show(items)]

    def _among_others(self, result: PopulationResult) -> list[Section]:
        return [*year_sections(result.years, self.display), *benchmark_sections(result.benchmarks)]

    def _other_sections(self, result: PopulationResult, shown: list[Section]) -> list[Section]:
        """Return every section of the population's report that no other view has."""
        shown += [*model_sections(result, self.display), *tag_sections(result.tags)]
        shown += self._among_others(result)
        if result.comparison:
            shown += regulation_sections(result.comparison, self.display)
        titles = {section.title for section in shown}
        sections = population_chapter(result, self.display).sections
        return [section for section in sections if section.title not in titles]

    def _comparison(self) -> list[TagChild]:
        if len(self.analysis.populations()) == 1:
            text = Note.remark(
                "one_population", "There is one population. To compare lakes or years, use {--by}."
            )
            return self.results.show([Points("", [text])])
        assessment = self._advised_where_asked(self.analysis.assessment(SLOW))
        document = assessment.document(self.display.name_option)
        return [heading(self, document.title), *self.results.show(results_of(document))]

    def _advised_where_asked(self, assessment: Assessment) -> Assessment:
        """Take out the rules of each population whose rule in force or goal is not yet said."""
        reason = Note.problem(
            "rule_or_goal_unstated",
            "First say their {--current} and {--goal}; “Use for all” gives one answer to all.",
        )
        unasked = [
            result.name
            for result in assessment._populations
            if result.comparison and not self.workspace.is_advisable(result.name)
        ]
        if not unasked:
            return assessment
        results = [
            replace(result, comparison=None, why_no_comparison=reason)
            if result.name in unasked
            else result
            for result in assessment._populations
        ]
        tables = {name: t for name, t in assessment.tables.items() if name != DISTRICT_RULE.name}
        tables |= district_rule_tables(waters_of(results))
        return replace(assessment, _populations=results, tables=tables)

    def sidebar(self) -> list[TagChild]:
        if not self.workspace.setup.files:
            return []
        elsewhere = {*ReadOptions.model_fields, *RULE_OPTIONS, *_IN_VIEW}
        first = ("variant", "bin_width", "catch_curve", "back_calculation", "draws")
        ages_help = "The fully recruited ages, like 2-6, or 2- for age 2 and older."
        if self.controls.value("method") != "classic":
            ages_help += " Advice comes from the population model, which does not use them."
        cm_help = "The share that would die in a year with no fishing. "
        return [
            population_menu(self),
            self.controls.option("catch_curve_ages", ages_help, "From the most abundant age"),
            self.controls.option("growth", "The curve that is reported and simulated with."),
            cm_slider(self, estimated_cm(self._result), cm_help),
            widgets.fold("Files of tags", *map(self.controls.option, ("tags", "returns"))),
            self.controls.more([*first, *AssessOptions.model_fields], elsewhere),
        ]
