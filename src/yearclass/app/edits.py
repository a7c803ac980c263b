"""What each control does to the workspace.

A control sends ``{"do": NAME, ...}``, and the function of that name in `EDITS` gets the rest as
keywords. One that raises InputError leaves the workspace as it was.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from yearclass.app import files
from yearclass.app.fields import field_of
from yearclass.app.workspace import KINDS, Workspace, panel_mates
from yearclass.assessment.regulations.checks import check_regulations
from yearclass.errors import InputError
from yearclass.options.base import as_list, split_commas
from yearclass.options.regulations import RegulationOptions
from yearclass.simulate.regulation import Regulation

RULE_LENGTHS = {"min": 1, "protect": 2, "harvest": 2, "max": 1, "none": 0, "release": 0}
SWITCHES = ("goal", "years")
"""Options that switch on a slow analysis; the others in their panels mean nothing without them."""


def _set(workspace: Workspace, name: str, value: Any) -> Workspace:
    kind = KINDS[workspace.command]
    value = value.strip() if isinstance(value, str) else value
    if name in SWITCHES and value in ("", "0"):
        return workspace.changed(workspace.command, **dict.fromkeys(panel_mates(kind, name)))
    if field_of(kind, name).form == "pairs":
        value = _pairs(kind.flag_of(name), value)
    return workspace.changed(workspace.command, **{name: value})


def _pairs(flag: str, text: str) -> dict[str, str]:
    pairs = [part.partition("=") for part in split_commas(text) if part]
    if not all(all(pair) for pair in pairs):
        raise InputError(f"{flag}: '{text}' needs the form A=B, with commas between pairs.")
    return {key.strip(): value.strip() for key, _, value in pairs}


def _set_pair(workspace: Workspace, name: str, key: str, value: str) -> Workspace:
    pairs = {**workspace.setup.values.get(name, {}), key: value.strip()}
    return workspace.changed(workspace.command, **{name: {k: v for k, v in pairs.items() if v}})


def _set_first(workspace: Workspace, name: str, value: str) -> Workspace:
    rest = split_commas(workspace.setup.values.get(name))[1:]
    values = [] if value == "mean" and not rest else [value, *rest]
    return workspace.changed(workspace.command, **{name: values})


def _include(
    workspace: Workspace,
    name: str,
    value: str,
    wanted: bool = True,
    shown: Sequence[str] = (),
    key: str = "",
) -> Workspace:
    """Add an item to a list, or take it out. `shown` is what stood there by default.

    With `key`, the list is that entry of a mapping, joined with plus signs.
    """
    stored = workspace.setup.values.get(name)
    if key:
        stored = [part for part in (stored or {}).get(key, "").split("+") if part]
    items = [item for item in as_list(stored) or shown if item != value]
    items += [value] if wanted and value else []
    if key:
        return _set_pair(workspace, name, key, "+".join(items))
    return workspace.changed(workspace.command, **{name: items})


def _add_rule(
    workspace: Workspace,
    shown: Sequence[str],
    species: Sequence[str],
    kind: str,
    first: str,
    second: str,
    unit: str,
) -> Workspace:
    lengths = [text.strip() for text in (first, second)[: RULE_LENGTHS[kind]]]
    if not all(lengths):
        raise InputError(f"Type the rule's {'two lengths' if lengths[1:] else 'length'} first.")
    has_unit = any(letter.isalpha() or letter == '"' for letter in "".join(lengths))
    suffix = "" if has_unit or unit == "mm" else unit
    rule = f"{kind}:{'-'.join(lengths)}{suffix}" if lengths else kind
    check_regulations(RegulationOptions.parse({"regulations": [rule]}), species)
    rules = as_list(workspace.setup.values.get("regulations")) or shown
    if any(same_rule(rule, other) for other in rules):
        return workspace
    return _include(workspace, "regulations", rule, shown=shown)


def _remove_rule(workspace: Workspace, shown: Sequence[str], value: str) -> Workspace:
    values = workspace.setup.values
    rules = [r for r in as_list(values.get("regulations")) or shown if not same_rule(r, value)]
    current = values.get("current")
    current = None if current and same_rule(current, value) else current
    return workspace.changed(workspace.command, regulations=rules, current=current)


def same_rule(one: str, other: str) -> bool:
    """Return whether two spellings mean one rule, as min:14in and min:355.6 do."""
    try:
        return Regulation.parse(one) == Regulation.parse(other)
    except InputError:
        return one == other


def _set_units(workspace: Workspace, value: str) -> Workspace:
    for command in KINDS:
        workspace = workspace.changed(command, units="us" if value == "us" else None)
    return workspace


def _go(workspace: Workspace, page: str, view: str = "", **choices: Any) -> Workspace:
    views = {**workspace.views, page: view} if view else workspace.views
    chosen = {name: choices[name] for name in ("typed", "population") if name in choices}
    return replace(workspace, page=page, views=views, **chosen)


OPTION_EDITS: dict[str, Callable[..., Workspace]] = {
    "set": _set,
    "set_pair": _set_pair,
    "set_first": _set_first,
    "include": _include,
    "add_rule": _add_rule,
    "remove_rule": _remove_rule,
}
"""These change the work on the screen, so one that comes from a page since left is dropped."""

EDITS: dict[str, Callable[..., Workspace]] = OPTION_EDITS | {
    "show": lambda workspace: workspace,
    "go": _go,
    "fill": lambda workspace, values: workspace.changed("simulate", **values),
    "stand_in": files.with_stand_in,
    "units": _set_units,
    "population": lambda workspace, value: replace(workspace, population=value),
    "example": files.with_example,
    "use_file": lambda workspace, name, value: files.with_use(workspace, name, value),
    "remove_file": files.without_upload,
    "release_survey": lambda workspace, value: files.with_release_survey(workspace, value),
}
