"""The regulations page: rules compared for a surveyed population, or for typed parameters."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any, ClassVar

from htmltools import Tag, TagChild, tags

from yearclass.app import widgets
from yearclass.app.analysis import RULE_OPTIONS
from yearclass.app.edits import SLOW, SWITCHES
from yearclass.app.fields import as_typed
from yearclass.app.pages.page import Page
from yearclass.app.pages.population import (
    cm_slider,
    estimated_cm,
    file_cautions,
    heading,
    population_menu,
)
from yearclass.app.pages.reading import NAMES_LIST
from yearclass.app.pages.rules import RuleControls
from yearclass.app.results import plots_named, results_of
from yearclass.app.wording import label_of
from yearclass.app.workspace import panel_mates
from yearclass.assessment.estimates import sentences
from yearclass.assessment.one_population import PopulationResult
from yearclass.assessment.regulations.compare import Comparison
from yearclass.example.simulator import BASS
from yearclass.notes import Note, listed
from yearclass.options.base import as_list
from yearclass.options.life_history import LifeHistoryOptions
from yearclass.options.regulations import RegulationOptions
from yearclass.report.output.blocks import Block, Plot, Points, Section, Table
from yearclass.report.population.chapter import population_cautions, rule_findings
from yearclass.report.regulations.figures import regulation_plots
from yearclass.report.regulations.findings import regulation_findings
from yearclass.report.regulations.sections import regulation_sections
from yearclass.report.regulations.tables import decision_table, probability_table
from yearclass.report.regulations.verdict import verdict_points
from yearclass.report.regulations.wording import baseline_row, rule_label

_PARAMETERS = {
    "linf": "",
    "k": "per year",
    "t0": "years",
    "max_age": "years",
    "lw_intercept": "log10 g on log10 mm",
    "lw_slope": "near 3",
}
_EXAMPLE = {"species": BASS.species, **vars(BASS.growth), "max_age": 13} | {
    "lw_intercept": BASS.lw_intercept,
    "lw_slope": BASS.lw_slope,
}
_MAIN_PLOTS = ("yield", "large-fish", "spr")
_HISTORY = ("previous", "since")
_YEARS_IN_VIEW = ("years", "recruitment", "recruitment_cv")
_LETTERS_ACROSS_A_SMALL_LEGEND = 39
_USUAL_YEARS = 15


def _beside_the_search(comparison: Comparison) -> Points:
    """Repeat the verdict, lest the search's first rule be taken for it."""
    ranking = (
        "The search below ranks rules by the goal at the estimates. The recommendation also weighs "
        "the doubt, the harvest given up and how simple a rule is, so the two can differ."
    )
    return Points("Recommendation", [comparison.recommendation.leading.headline, ranking])


class RegulationsPage(Page):
    """Rules to add and remove, sliders, and each rule's outcome."""

    title = "Regulations"
    views: ClassVar[Mapping[str, str]] = {
        "outcomes": "Outcomes",
        "detail": "More figures and tables",
        "goal": "Search for the best rule",
        "years": "Years after a change",
    }
    _comparison: Comparison | None = None
    _result: PopulationResult | None = None

    @property
    def _is_typed(self) -> bool:
        return self.workspace.command == "simulate"

    @property
    def _untyped(self) -> list[str]:
        is_needed = self._is_typed and not self._has_table
        return [name for name in _PARAMETERS if is_needed and self.controls.value(name) is None]

    @property
    def _has_table(self) -> bool:
        """Whether typed parameters come from a table, with a row for each water."""
        return self._is_typed and bool({"settings", "population"} & set(self.workspace.values))

    @property
    def _must_ask(self) -> bool:
        return not self._is_typed and not self.workspace.is_advisable(self.workspace.population)

    def content(self) -> list[TagChild]:
        if self._untyped:
            return [self._invitation()]
        without, contour = [name for name in SLOW if name != self.view], self.view == "detail"
        if self._has_table:
            document = self.analysis.simulation().document(self.display.name_option)
            return [heading(self, document.title), *self.results.show(results_of(document))]
        if self._is_typed:
            simulation = self.analysis.simulation(without, contour)
            self._comparison = comparison = simulation._comparison
            title, cautions = simulation._species or "Typed parameters", [*comparison.cautions]
            findings: list[str] = [*regulation_findings(comparison, self.display)]
        else:
            result = self.analysis.population_result(without, contour, self.view == "goal")
            self._result = result
            title, findings = result.name, rule_findings(result, self.display)
            cautions = [*file_cautions(self), *population_cautions(result)]
            if result.comparison is None:
                asking = self._rule_controls().questions() if self._must_ask else None
                verdict = verdict_points(result.recommendation)
                return [self._heading(title), *self.results.show([verdict]), asking]
            self._comparison = comparison = result.comparison
        labels = (rule_label(rule, comparison, self.display) for rule in comparison.regulations)
        widest_two = sorted(map(len, labels))[-2:]
        self.results.has_long_legends = sum(widest_two) > _LETTERS_ACROSS_A_SMALL_LEGEND
        if self._must_ask:
            plots = regulation_plots(comparison, self.display)
            figures = self.results.show(plots.get(name) for name in _MAIN_PLOTS)
            return [heading(self, title), self._rule_controls().questions(), *figures]
        items = self._items(comparison, findings)
        if self.view != "detail":
            before_tables = sum(not isinstance(item, Table | None) for item in items)
            items.insert(before_tables, Points("What to distrust", cautions, caution=True))
        shown = self.results.show(items)
        if self.view == "outcomes":  # under the verdict, which may name a rule that was searched
            shown.insert(1, self._way_back() or self._rule_controls().offer_to_compare())
        elif self.view == "years" and comparison.options.years:
            shown.insert(0, self._rule_controls().offer_to_compare())
        return [self._heading(title), *shown]

    def _way_back(self) -> Tag | None:
        """Say that it is the user's own what-if rate, and not the data, that withholds advice."""
        if self._is_typed or self.controls.value("what_if_cf") is None:
            return None
        back = {"do": "set", "name": "what_if_cf", "value": ""}
        return tags.p(
            "You have set a what-if fishing rate. Advice, and the brief's, is only for today's. ",
            widgets.button("Use today's rate", back, "goto"),
        )

    def _heading(self, title: str) -> Tag:
        """Return the title, with the brief one click away once there is advice."""
        block = heading(self, title)
        if not self._is_typed and not self._must_ask:
            brief = {"do": "download", "what": "brief"}
            block.append(widgets.button("Download the brief", brief, "primary"))
        return block

    def _items(self, comparison: Comparison, findings: list[str]) -> list[Block | Section | None]:
        if self.view == "outcomes":
            plots = regulation_plots(comparison, self.display)
            advice = self._result.recommendation if self._result else comparison.recommendation
            return [
                verdict_points(advice),
                *(plots.get(name) for name in _MAIN_PLOTS),
                Points("In detail", findings),
                decision_table(comparison, self.display),
                probability_table(comparison, self.display) if comparison.draws else None,
            ]
        compared, *extra = regulation_sections(comparison, self.display)
        if self.view == "detail":
            plots = regulation_plots(comparison, self.display)
            seen = [decision_table(comparison, self.display).title]
            return [
                *(plot for name, plot in plots.items() if name not in _MAIN_PLOTS),
                *(b for b in compared.blocks if isinstance(b, Table) and b.title not in seen),
                Section("Methods", [sentences(*comparison.methods)]),
            ]
        if self.view == "years":  # its section follows that of the search
            extra = extra[-1:] if comparison.options.years else []
        blocks = [block for section in extra for block in section.blocks]
        blocks.sort(key=lambda block: isinstance(block, Table))
        if self.view == "goal" and blocks:
            return [_beside_the_search(comparison), *blocks]
        if self.view == "goal":
            return [*plots_named([compared], "trade-off")]
        has_plots = any(isinstance(block, Plot) for block in blocks)
        after = [
            text for text in findings if isinstance(text, Note) and text.code == "after_change"
        ]
        return [Points("", after), *blocks] if has_plots else []

    def view_tabs(self) -> Tag | None:
        return None if self._has_table else super().view_tabs()

    def toolbar(self) -> TagChild:
        if self._untyped or self.view not in SWITCHES or self._must_ask or self._has_table:
            return None
        option, is_on = self.controls.option, bool(self.controls.value(self.view))
        if self.view == "goal":
            return [
                None if is_on else tags.p("Choose a goal, to try every minimum and slot limit."),
                option("min_spr", "From 0 to 1.", self._spr_threshold()) if is_on else None,
                option("min_harvest", "Of today's number, as 0.8 for 80%.") if is_on else None,
            ]
        if not is_on:
            start = {"do": "set", "name": "years", "value": str(_USUAL_YEARS)}
            return tags.div(
                tags.p(
                    "A new rule takes years to pay. See how deep harvest dips, when it recovers, "
                    "and whether your surveys would notice the change."
                ),
                widgets.button(f"Project {_USUAL_YEARS} years", start, "primary"),
                class_="wide",
            )
        return [
            option("years", "Clear it to switch the projection off."),
            option("recruitment"),
            option("recruitment_cv", "How much it varies: SD over mean."),
        ]

    def _spr_threshold(self) -> str:
        default = RegulationOptions.model_fields["spr_threshold"].default
        return as_typed(self.controls.value("spr_threshold") or default)

    def _invitation(self) -> Tag:
        return tags.div(
            tags.h1("Compare regulations from parameters alone"),
            tags.p(f"Still to type, at the left: {listed([label_of(n) for n in self._untyped])}."),
            widgets.button("Fill in an example bass", {"do": "fill", "values": _EXAMPLE}),
            class_="welcome",
        )

    def sidebar(self) -> list[TagChild]:
        shown = {"regulations", "current", "release_mortality", "present_cf", *_YEARS_IN_VIEW}
        shown |= set() if self._is_typed else {"what_if_cf", *_HISTORY}
        shown |= {*panel_mates(RegulationOptions, "goal"), *_PARAMETERS, "species"}
        names = [*RULE_OPTIONS]
        if self._is_typed:
            names = [*LifeHistoryOptions.model_fields, *RegulationOptions.model_fields]
            names += self.controls.kind.model_fields
        rules = self._rule_controls()
        cm_help = "The share that would die in a year with no fishing. "
        return [
            self._source(),
            self._parameters() if self._is_typed else population_menu(self),
            rules.current(),
            None
            if self._is_typed
            else self.controls.more(_HISTORY, title="If it changed recently"),
            self.controls.option("goal", "", "Not stated"),
            self._cf_slider(),
            cm_slider(self, self._cm(), cm_help),
            self.controls.slider("release_mortality", "The share of released fish that die of it."),
            rules.compared(),
            self.controls.more(names, shown),
        ]

    def _rule_controls(self) -> RuleControls:
        species = as_list(self.controls.value("species"))
        if not self._is_typed:
            chosen = self.workspace.present.get(self.workspace.population)
            species = [chosen[0]] if chosen else []
        return RuleControls(self.controls, self._comparison, species)

    def _source(self) -> Tag | None:
        if not self.workspace.setups["assess"].files:
            return None
        go = {"do": "go", "page": "regulations"}
        sources = (("From the survey", False), ("Typed parameters", True))
        items = [(text, go | {"typed": typed}, typed == self._is_typed) for text, typed in sources]
        return widgets.tabs("Source of the population", items, "switch")

    def _parameters(self) -> Tag:
        action = {"do": "set", "name": "species"}
        species = as_typed(self.controls.value("species"))
        box = widgets.box(species, action, "Optional, for PSD", list=NAMES_LIST)
        boxes = [self.controls.option(name, text) for name, text in _PARAMETERS.items()]
        fold = widgets.fold(
            "Life history",
            widgets.labelled("Species", box, name="species"),
            widgets.row(*boxes[:2]),
            widgets.row(*boxes[2:4]),
            widgets.row(*boxes[4:]),
        )
        fold.attrs["open"] = True
        return fold

    def _cm(self) -> float | None:
        if self._comparison:
            return float(baseline_row(self._comparison)["cm"])
        return estimated_cm(self._result)

    def _cf_slider(self) -> Tag:
        name, scale, reset = "what_if_cf", (0.05, 0.95, 0.05), "Back to today's"
        if self._is_typed:
            name, scale, reset = "present_cf", (0.01, 0.95, 0.01), "Clear"
        action: dict[str, Any] = {"do": "set", "name": name}
        chosen = None
        with suppress(ValueError):
            chosen = float(as_typed(self.controls.value(name)))
        value, is_what_if = chosen, chosen is not None and not self._is_typed
        if chosen is None and self._comparison:
            row = baseline_row(self._comparison)
            value, is_what_if = float(row["cf"]), row["cf_is_what_if"]
        slider = widgets.slider(
            "Fishing mortality, cf",
            value,
            scale,
            action,
            "The share that anglers would take in a year if none died naturally. ",
            None if chosen is None else widgets.button(reset, action | {"value": ""}, "link"),
            name=name,
            state="what if" if is_what_if else "today",
        )
        return self.controls.with_reach(slider, name)
