"""The control of any option, generated from its declaration and showing the workspace's value."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from htmltools import Tag, TagChild, tags

from yearclass.app import widgets
from yearclass.app.fields import Field, as_typed, field_of
from yearclass.app.lengths import HELP_IN_INCHES, holds_lengths, in_units
from yearclass.app.wording import label_of
from yearclass.app.workspace import KINDS, Workspace
from yearclass.options.base import Options, as_list
from yearclass.report.output.display import Display

_IN_THE_HEADER = ("units",)


@dataclass(frozen=True)
class Controls:
    """Draws the controls of the work on the screen."""

    workspace: Workspace

    @property
    def kind(self) -> type[Options]:
        """The options of that work."""
        return KINDS[self.workspace.command]

    def value(self, name: str) -> Any:
        """Return what the user set; None for the default."""
        return self._values.get(name)

    @cached_property
    def _values(self) -> dict[str, Any]:
        return self.workspace.values

    @property
    def display(self) -> Display:
        """The reader's units and terms."""
        return self.workspace.display

    def with_reach(self, field: Tag, name: str) -> Tag:
        """Add to a control whom its value is for, and a way to give it to every population."""
        if len(self.workspace.present) < 2 or not self.workspace.is_per_population(name):
            return field
        if name in self.workspace.own_values:
            share = widgets.button(
                "Use for all",
                {"do": "use_for_all", "name": name},
                "link",
                aria_label=f"Use for all: {label_of(name)}",
            )
            field.append(tags.p("This population only. ", share, class_="hint reach"))
        elif name in self.workspace.setup.values:
            field.append(tags.p("Shared by all populations.", class_="hint reach"))
        return field

    def option(self, name: str, help_text: str | None = None, placeholder: str = "") -> Tag:
        """Return an option's control, with its own description unless given another."""
        if name == "population":
            return self._own_settings()
        field, value = field_of(self.kind, name), self.value(name)
        action, label = {"do": "set", "name": name}, field.label
        help_text = self._help(field) if help_text is None else help_text
        if field.form == "file":
            return self.file(label, as_typed(value), action, name, help_text)
        if field.form == "choice":
            control = _menu(field, as_typed(value), action, placeholder)
        elif field.form == "switch":
            is_on = self.kind.model_fields[name].default if value is None else value
            control = tags.input(widgets.act(action), type="checkbox", checked=bool(is_on))
        else:
            placeholder = placeholder or self._in_units(name, field.default or None)
            control = widgets.box(self._in_units(name, value), action, placeholder)
        unit = self.display.unit("length") if holds_lengths(self.kind, name) else ""
        return self.with_reach(
            widgets.labelled(label, control, help_text, name=name, unit=unit), name
        )

    def _help(self, field: Field) -> str:
        in_inches = HELP_IN_INCHES.get(field.name) if self.display.us else None
        return in_inches or self.display.say(field.help)

    def _in_units(self, name: str, value: Any) -> str:
        return as_typed(in_units(self.kind, name, value, self.display.us))

    def _own_settings(self) -> Tag:
        """Return who has settings of their own, and any table of a study that fits nobody."""
        workspace = self.workspace
        items: list[tuple[str, widgets.Action]] = [
            (as_typed(table), {"do": "drop_table", "position": position})
            for position, table in enumerate(workspace.setup.values.get("population", ()))
        ]
        for name, values in workspace.own.items() if workspace.command == "assess" else ():
            state = "" if name in workspace.present else " (not in the survey now)"
            if values:
                items.append(
                    (f"{name}{state}: {len(values)} set", {"do": "drop_own", "name": name})
                )
        return tags.div(
            tags.span(label_of("population"), class_="label"),
            widgets.chips(items) if items else widgets.hint("None has any of its own."),
            class_="field",
            data_option="population",
        )

    def file(self, label: str, value: str, action: widgets.Action, use: str, text: str) -> Tag:
        """Return a menu of the tab's files, with a button that adds one for this use."""
        choices = {"": "None"} | {name: name for name in self.workspace.uploads}
        field = widgets.labelled(label, widgets.menu(choices, value, action), name=use)
        field.append(widgets.hint(text, " ", widgets.file_button("Add a file…", use, "link")))
        return field

    def several(
        self,
        label: str,
        name: str,
        choices: Iterable[str],
        prompt: str,
        help_text: str = "",
        *,
        key: str = "",
        shown: Sequence[str] = (),
    ) -> Tag:
        """Return a list built from a menu: an option's items, or those of one of its keys."""
        stored = self.value(name)
        if key:
            stored = [part for part in (stored or {}).get(key, "").split("+") if part]
        items = as_list(stored) or list(shown)
        action = {"do": "include", "name": name, "key": key, "shown": items}
        left = {"": prompt} | {choice: choice for choice in choices if choice not in items}
        field = widgets.labelled(
            label,
            widgets.menu(left, "", action, class_="adder"),
            help_text,
            name=f"{name}.{key}" if key else name,
        )
        field.insert(1, widgets.chips((i, action | {"value": i, "wanted": False}) for i in items))
        return field

    def slider(
        self,
        name: str,
        help_text: str | None = None,
        scale: tuple[float, float, float] = (0, 1, 0.01),
        default: float = 0.0,
    ) -> Tag:
        """Return a slider for an option that is one number."""
        field, value = field_of(self.kind, name), default
        with suppress(ValueError):
            value = float(as_typed(self.value(name)) or field.default)
        action = {"do": "set", "name": name}
        text = self.display.say(field.help) if help_text is None else help_text
        slider = widgets.slider(field.label, value, scale, action, text, name=name)
        return self.with_reach(slider, name)

    def more(self, names: Iterable[str], shown: Collection[str] = (), title: str = "") -> Tag:
        """Return a fold with the options that are not `shown`, under their headings."""
        rest = [n for n in dict.fromkeys(names) if n not in shown and n not in _IN_THE_HEADER]
        panels: dict[str, list[str]] = defaultdict(list)
        for name in rest:
            panels[self.kind.hint(name, "panel") or ""].append(name)
        if len(panels) == 1:
            return self._fold(title or "More settings", rest, map(self.option, rest))
        folds = (self._fold(t, mates, map(self.option, mates)) for t, mates in panels.items())
        return self._fold(title or "More settings", rest, folds)

    def _fold(self, title: str, names: Iterable[str], children: Iterable[TagChild]) -> Tag:
        fold = widgets.fold(title, *children)
        changed = [n for n in names if as_typed(self.value(n)) not in ("", self._default(n))]
        fold.children[0].append(tags.small(f"{len(changed)} set" if changed else ""))  # type: ignore[union-attr]
        return fold

    def _default(self, name: str) -> str:
        return field_of(self.kind, name).default


def _menu(field: Field, value: str, action: widgets.Action, placeholder: str) -> Tag:
    if field.default:
        return widgets.menu(field.choices, value or field.default, action)
    return widgets.menu({"": placeholder or "Automatic"} | field.choices, value, action)
