"""What each control does to the workspace.

A control sends ``{"do": NAME, ...}``, and the function of that name in `EDITS` gets the rest as
keywords. One that raises InputError leaves the workspace as it was.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from yearclass.app import files
from yearclass.app.fields import field_of
from yearclass.app.lengths import with_inches
from yearclass.app.own_settings import used_for_all
from yearclass.app.workspace import KINDS, Workspace, panel_mates
from yearclass.assessment.regulations.checks import check_regulations
from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.options.base import as_list, split_commas
from yearclass.options.regulations import RegulationOptions
from yearclass.simulate.regulation import Regulation

RULE_LENGTHS = {"min": 1, "protect": 2, "harvest": 2, "max": 1, "none": 0, "release": 0}
SWITCHES = ("goal", "years")
"""Options that switch on a slow analysis; the others in their panels mean nothing without them."""
SLOW = ("years",)
"""Left out until their view is opened. The goal's search is not, since the verdict draws on it."""


def _set(workspace: Workspace, name: str, value: Any) -> Workspace:
    kind = KINDS[workspace.command]
    value = value.strip() if isinstance(value, str) else value
    if name in SWITCHES and value in ("", "0"):
        return workspace.edited(**dict.fromkeys(panel_mates(kind, name)))
    if field_of(kind, name).form == "pairs":
        value = _pairs(kind.mention(name), value)
    if workspace.units == "us":
        value = with_inches(kind, name, value)
    if name == "by" and isinstance(value, str):
        value = [column for column in split_commas(value) if column]
    if name == "cm":
        return _set_cm(workspace, value)
    return workspace.edited(**{name: value})


def _pairs(option: Note, text: str) -> dict[str, str]:
    pairs = [part.partition("=") for part in re.split(",(?=[^,]*=)", text.strip(", ")) if part]
    if not all(all(pair) for pair in pairs):
        template = "{option}: '{text}' needs the form A=B, with commas between pairs."
        raise InputError(Note.problem("bad_pairs", template, option=option, text=text))
    return {key.strip(): value.strip() for key, _, value in pairs}


def _set_pair(workspace: Workspace, name: str, key: str, value: str) -> Workspace:
    pairs = {**workspace.values.get(name, {}), key: value.strip()}
    return workspace.edited(**{name: {k: v for k, v in pairs.items() if v}})


def _set_first(workspace: Workspace, name: str, value: str) -> Workspace:
    rest = split_commas(workspace.values.get(name))[1:]
    values = [] if value == "mean" and not rest else [value, *rest]
    return _set(workspace, name, values)


def _set_cm(workspace: Workspace, value: Any) -> Workspace:
    """A cm that is tried keeps its doubt, or exploring would look like certainty."""
    if not _has_number(value):
        return workspace.edited(cm=value, cm_doubt=None)
    if _has_number(workspace.values.get("cm")) or "cm_se" in workspace.values:
        return workspace.edited(cm=value)
    return workspace.edited(cm=value, cm_doubt=True)


def _has_number(cm: Any) -> bool:
    return any(re.match(r"[\d.]", str(item)) for item in split_commas(cm))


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
    stored = workspace.values.get(name)
    if key:
        stored = [part for part in (stored or {}).get(key, "").split("+") if part]
    items = [item for item in as_list(stored) or shown if item != value]
    items += [value] if wanted and value else []
    if key:
        return _set_pair(workspace, name, key, "+".join(items))
    return workspace.edited(**{name: items})


def _add_rule(workspace: Workspace, shown: Sequence[str], **form: Any) -> Workspace:
    return _compare_rule(workspace, shown, _rule_of(**form))


def _compare_rule(workspace: Workspace, shown: Sequence[str], rule: str) -> Workspace:
    rules = split_commas(workspace.values.get("regulations")) or shown
    if any(same_rule(rule, other) for other in rules):
        return workspace
    return workspace.edited(regulations=[*rules, rule])


def _rule_of(species: Sequence[str], kind: str, first: str, second: str, unit: str) -> str:
    lengths = [text.strip() for text in (first, second)[: RULE_LENGTHS[kind]]]
    if not all(lengths):
        raise InputError(f"Type the rule's {'two lengths' if lengths[1:] else 'length'} first.")
    has_unit = any(letter.isalpha() or letter == '"' for letter in "".join(lengths))
    suffix = "" if has_unit or unit == "mm" else unit
    rule = f"{kind}:{'-'.join(lengths)}{suffix}" if lengths else kind
    check_regulations(RegulationOptions.parse({"regulations": [rule]}), species)
    return rule


def _remove_rule(workspace: Workspace, shown: Sequence[str], value: str) -> Workspace:
    values = workspace.values
    rules = [r for r in split_commas(values.get("regulations")) or shown if not same_rule(r, value)]
    current = values.get("current")
    current = None if current and same_rule(current, value) else current
    return workspace.edited(regulations=rules, current=current)


def same_rule(one: str, other: str) -> bool:
    """Return whether two spellings mean one rule, as min:14in and min:355.6 do."""
    try:
        return Regulation.parse(one) == Regulation.parse(other)
    except InputError:
        return one == other


def _drop_table(workspace: Workspace, position: int) -> Workspace:
    tables = list(workspace.setup.values["population"])
    del tables[position]
    return workspace.changed(workspace.command, population=tables)


def _drop_own(workspace: Workspace, name: str) -> Workspace:
    return replace(workspace, own={n: values for n, values in workspace.own.items() if n != name})


def _set_units(workspace: Workspace, value: str) -> Workspace:
    for command in KINDS:
        workspace = workspace.changed(command, units="us" if value == "us" else "metric")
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
    "state_rule": lambda workspace, **form: workspace.edited(current=_rule_of(**form)),
    # A rule from a menu is spelt in mm whatever the reader's units, so it is not read as typed.
    "pick_rule": lambda workspace, value: workspace.edited(current=value),
    "compare_rule": _compare_rule,
    "cm_known": lambda workspace, value: workspace.edited(cm_doubt=None if value else True),
    "use_for_all": used_for_all,
    "keep_apart": lambda workspace, column: _include(workspace, "by", column),
    "drop_table": _drop_table,
    "remove_rule": _remove_rule,
}
"""These change the work on the screen, so one that comes from a page since left is dropped."""

EDITS: dict[str, Callable[..., Workspace]] = OPTION_EDITS | {
    "show": lambda workspace: workspace,
    "go": _go,
    "fill": lambda workspace, values: workspace.changed("simulate", **values),
    "stand_in": files.with_stand_in,
    "units": _set_units,
    "drop_own": _drop_own,
    "population": lambda workspace, value: replace(workspace, population=value),
    "example": files.with_example,
    "use_file": lambda workspace, name, value: files.with_use(workspace, name, value),
    "remove_file": files.without_upload,
    "abundance_file": lambda workspace, value: files.with_abundance_file(workspace, value),
    "release_survey": lambda workspace, value: files.with_release_survey(workspace, value),
}
