"""Plain HTML controls. Each carries, in ``data-act``, the edit that it sends (see edits.py)."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

from htmltools import Tag, TagChild, tags

Action = Mapping[str, Any]


def act(action: Action) -> dict[str, Any]:
    """Return the attribute that makes an element send an edit."""
    return {"data-act": json.dumps(action)}


def button(text: TagChild, action: Action, style: str = "", **attributes: Any) -> Tag:
    """Return a button; `style` is "primary", "link" or none."""
    return tags.button(text, act(action), type="button", class_=style, **attributes)


def file_button(text: str, option: str = "", style: str = "") -> Tag:
    """Return a button that asks for files: for one option, or for wherever they belong."""
    return tags.button(text, type="button", class_=style, data_upload=option)


def labelled(
    label: str, control: Tag, help_text: str = "", *, name: str = "", unit: str = ""
) -> Tag:
    """Return a control between its label and its help. `name` lets a message point to it."""
    control.attrs.update({"aria-label": label, "aria-description": help_text or None})
    body = tags.label(tags.span(f"{label} ({unit})" if unit else label, class_="label"), control)
    return tags.div(body, hint(help_text), class_="field", data_option=name or None)


def hint(*text: TagChild) -> Tag | None:
    """Return a line of small print."""
    return tags.p(*text, class_="hint") if any(text) else None


def menu(choices: Mapping[str, str], value: str, action: Action | None, **attributes: Any) -> Tag:
    """Return a menu of values and their labels. A value that it lacks is added, never lost."""
    choices = choices if value in choices else {**choices, value: value}
    options = [tags.option(text, value=key, selected=key == value) for key, text in choices.items()]
    return tags.select(options, act(action) if action else {}, **attributes)


def box(value: str, action: Action | None, placeholder: str = "", **attributes: Any) -> Tag:
    """Return a box to type in."""
    sends = act(action) if action else {}
    return tags.input(
        sends, type="text", value=value, placeholder=placeholder, autocomplete="off", **attributes
    )


def suggestions(identifier: str, values: Iterable[str]) -> Tag:
    """Return what a box with ``list=identifier`` offers as the user types."""
    return tags.datalist([tags.option(value=value) for value in values], id=identifier)


def slider(
    label: str,
    value: float | None,
    scale: tuple[float, float, float],
    action: Action,
    *help_text: TagChild,
    name: str = "",
    state: str = "",
) -> Tag:
    """Return a slider over (lowest, highest, step); `state` says where its value came from."""
    low, high, step = scale
    if value is None:
        value, shown = low, "–"
    else:
        shown = f"{value:.2f}" if state or round(value, 2) == value else f"{value:g}"
    control = tags.input(
        act(action),
        type="range",
        min=low,
        max=high,
        step=step,
        value=f"{value:g}",
        aria_label=label,
        aria_valuetext=f"{state} {shown}".strip(),
    )
    reading = tags.span(tags.small(state), tags.b(shown), class_="reading")
    body = tags.label(tags.span(tags.span(label), reading, class_="label"), control)
    return tags.div(body, hint(*help_text), class_="field slider", data_option=name or None)


def chips(items: Iterable[tuple[str, Action]]) -> Tag:
    """Return a list of things, each with a button that takes it out."""
    return tags.ul(
        [
            tags.li(tags.span(text), button("×", removal, aria_label=f"Remove {text}"))
            for text, removal in items
        ],
        class_="chips",
    )


def tabs(label: str, items: Iterable[tuple[str, Action, bool]], style: str) -> Tag:
    """Return buttons of which one is current: (text, action, whether it is the one)."""
    buttons = [button(text, go, aria_current="true" if on else None) for text, go, on in items]
    return tags.nav(buttons, aria_label=label, class_=style)


def fold(title: str, *children: TagChild) -> Tag:
    """Return controls that stay out of sight until they are wanted."""
    return tags.details(tags.summary(title), *children, class_="fold", data_key=title)


def row(*children: TagChild) -> Tag:
    """Return controls side by side."""
    return tags.div(*children, class_="row")
