"""The controls that name rules, and the two questions that come before any advice."""

from dataclasses import dataclass

from htmltools import Tag, TagChild, tags

from yearclass.app import widgets
from yearclass.app.controls import Controls
from yearclass.app.edits import RULE_LENGTHS, same_rule
from yearclass.app.wording import label_of
from yearclass.assessment.regulations.compare import Comparison
from yearclass.errors import InputError
from yearclass.options.base import split_commas
from yearclass.report.regulations.wording import capital

_RULE_KINDS = {
    "min": "Minimum length",
    "protect": "Protected slot",
    "harvest": "Harvest slot",
    "max": "Maximum length",
    "none": "No limit",
    "release": "Catch and release",
}
_GOALS = {
    "large-fish": ("Large fish", "More large fish in the water"),
    "harvest": ("Fish harvested", "More fish for anglers to keep"),
    "yield": ("Yield", "The greatest weight of fish kept"),
}


@dataclass(frozen=True)
class RuleControls:
    """Draws them for the work on the screen. `species` is what a new rule must suit."""

    controls: Controls
    comparison: Comparison | None
    species: list[str]

    def questions(self) -> Tag:
        """Return a request for the rule in force and the goal, showing any answer so far."""
        current, goal = self.controls.value("current"), self.controls.value("goal")
        rule: TagChild = self._form({"do": "state_rule"}, "Set", "in force")
        if current:
            change = widgets.button("Change", {"do": "set", "name": "current", "value": ""}, "link")
            rule = tags.p(tags.strong(self._described(current)), " ", change)
        goals = [
            widgets.button(
                [tags.strong(title), tags.small(text)],
                {"do": "set", "name": "goal", "value": value},
                aria_label=f"Goal: {title}",
                aria_current="true" if value == goal else None,
            )
            for value, (title, text) in _GOALS.items()
        ]
        return tags.div(
            tags.h2("Two questions before any advice"),
            tags.p("1. Which rule is in force here today?", class_="label"),
            rule,
            tags.p("2. What is this fishery managed for?", class_="label"),
            tags.div(goals, class_="goals"),
            class_="asking",
        )

    def compared(self) -> Tag:
        """Return the rules that are compared, and a form that adds one."""
        rules = self._listed()
        removals = [
            (self._described(rule), {"do": "remove_rule", "shown": rules, "value": rule})
            for rule in rules
        ]
        field = tags.div(
            tags.span(label_of("regulations"), class_="label"),
            widgets.chips(removals),
            self._form({"do": "add_rule", "shown": rules}, "Add"),
            class_="field",
            data_option="regulations",
        )
        return self.controls.with_reach(field, "regulations")

    def offer_to_compare(self) -> Tag | None:
        """Return a button that adds the advised rule to those shown, if the search found it."""
        if self.comparison is None:
            return None
        rule = self.comparison.recommendation.leading.regulation
        if rule is None or rule in self.comparison.regulations:
            return None
        action = {"do": "compare_rule", "shown": self._listed(), "rule": str(rule)}
        text = f"Add the {self.controls.display.regulation(rule)} to the figures and tables"
        return tags.p(widgets.button(text, action, "goto"))

    def current(self) -> Tag:
        """Return the menu of the rule in force."""
        rules, current = self._listed(), self.controls.value("current") or ""
        chosen = next((rule for rule in rules if current and same_rule(rule, current)), "")
        choices = {"": "Not stated"} | {rule: self._described(rule) for rule in rules}
        menu = widgets.menu(choices, chosen, {"do": "pick_rule"})
        field = widgets.labelled(label_of("current"), menu, name="current")
        return self.controls.with_reach(field, "current")

    def _listed(self) -> list[str]:
        """The user's rules, or those chosen for them; and the rule in force."""
        rules = split_commas(self.controls.value("regulations"))
        if not rules and self.comparison:
            rules = [str(rule) for rule in self.comparison.setting.chosen_rules if not rule.bag]
        current = self.controls.value("current")
        is_listed = not current or any(same_rule(current, rule) for rule in rules)
        return rules if is_listed else [current, *rules]

    def _described(self, rule: str) -> str:
        try:
            return capital(self.controls.display.regulation(rule))
        except InputError:
            return rule

    def _form(self, action: widgets.Action, verb: str, which: str = "") -> Tag:
        """`which` tells its boxes from those of the other form, for a screen reader."""

        def named(name: str, label: str) -> dict[str, str]:
            return {"name": name, "aria_label": f"{label} {which}".strip()}

        kinds = widgets.menu(_RULE_KINDS, "min", None, **named("kind", "Kind of rule"))
        for option in kinds.children:
            option.attrs["data-lengths"] = RULE_LENGTHS[str(option.attrs["value"])]  # type: ignore[union-attr]
        unit = self.controls.display.unit("length")
        return tags.form(
            widgets.act({**action, "species": self.species}),
            kinds,
            widgets.box("", None, "length", **named("first", "Length")),
            widgets.box("", None, "to", **named("second", "Upper length")),
            widgets.menu({"mm": "mm", "in": "in"}, unit, None, **named("unit", "Unit")),
            tags.button(verb, type="submit", aria_label=f"{verb} the rule {which}".strip()),
            class_="new-rule",
            data_key=f"{unit} {self.controls.workspace.population}",
        )
