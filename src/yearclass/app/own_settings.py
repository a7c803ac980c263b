"""Settings that belong to one population: taking them in, and sharing them with the rest."""

from dataclasses import replace
from typing import Any

from yearclass.app.analysis import Analysis
from yearclass.app.files import without_upload
from yearclass.app.workspace import Workspace
from yearclass.assessment.side_files.settings import population_options
from yearclass.errors import YearclassError
from yearclass.options.commands import AssessOptions


def settled(analysis: Analysis) -> Workspace:
    """Return the workspace once it knows its survey's populations, and which one is chosen.

    A settings file and a study's [[population]] tables become each population's own settings.
    Those that cannot are left as they are, for the page to say why.
    """
    workspace = analysis.workspace
    if workspace.command != "assess" or not workspace.setup.files:
        return workspace
    try:
        populations = analysis.populations()
    except YearclassError:
        return replace(workspace, present={})
    present = {name: (p.species, p.group_label) for name, p in populations.items()}
    workspace = replace(workspace, present=present, population=analysis.population().name)
    if not {"settings", "population"} & set(workspace.setup.values):
        return workspace
    as_typed = _own_tables(workspace)
    if as_typed:
        own = {**workspace.own, **as_typed}
        return replace(workspace, own=own).changed("assess", population=None)
    try:
        given = replace(workspace, own={}).options(AssessOptions)
        found = population_options(given, analysis.surveyed())
    except YearclassError:
        return workspace
    own = dict(workspace.own)
    for name, population in populations.items():
        rows = found.get((population.species, population.group))
        if rows:
            values = rows.options.model_dump(mode="json", include=set(rows.names))
            own[name] = {**own.get(name, {}), **{n: v for n, v in values.items() if v is not None}}
    file = workspace.setup.values.get("settings")
    workspace = replace(workspace, own=own).changed("assess", settings=None, population=None)
    return without_upload(workspace, file) if file in workspace.unused_files() else workspace


def _own_tables(workspace: Workspace) -> dict[str, dict[str, Any]]:
    """Return the tables by population if all are as the app writes them, even with wrong values."""
    names = {picks: name for name, picks in workspace.present.items()}
    found: dict[str, dict[str, Any]] = {}
    for table in workspace.setup.values.get("population", ()):
        values = dict(table)
        name = names.get((str(values.pop("species", "")), str(values.pop("group", ""))))
        if name is None or name in found or set(values) - set(AssessOptions.population_options()):
            return {}
        found[name] = values
    return {} if "settings" in workspace.setup.values else found


def used_for_all(workspace: Workspace, name: str) -> Workspace:
    """Give every population the chosen one's value of an option, and of any that it needs."""
    names = {name, "cm_doubt"} if name == "cm" else {name}
    while True:
        values = {other: workspace.values.get(other) for other in names}
        own = {
            population: {other: value for other, value in theirs.items() if other not in names}
            for population, theirs in workspace.own.items()
        }
        shared = replace(workspace, own=own).changed("assess", **values)
        needed = _needed(shared) & set(workspace.own_values) - names
        if not needed:
            return shared
        names |= needed


def _needed(workspace: Workspace) -> set[str]:
    """Return the options that stand in the way of those which all populations share."""
    flags: tuple[str, ...] = ()
    try:
        workspace.options(AssessOptions)
    except YearclassError as error:
        flags = error.note.options
    return {name for name in AssessOptions.model_fields if AssessOptions.flag_of(name) in flags}
