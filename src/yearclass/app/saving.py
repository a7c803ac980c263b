"""A tab's whole work as one file, and back again."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from yearclass.app.files import setup_of_study
from yearclass.app.uploads import Upload
from yearclass.app.workspace import KINDS, Workspace
from yearclass.errors import InputError
from yearclass.options.study import study_text
from yearclass.options.tags import TAG_FILES, TagReading
from yearclass.saved_file import SAVED_ENDING, pack, unpack
from yearclass.survey.tags.private import bytes_to_share

# Kept even at their defaults, as in study.toml, since they decide the random numbers.
_ALWAYS_STORED = ("draws", "seed")


def saved_name(workspace: Workspace) -> str:
    """Return the saved file's name: that of its survey, if it has one."""
    files = [name for setup in workspace.setups.values() for name in setup.files]
    return (Path(files[0]).stem if files else "parameters") + SAVED_ENDING


def saved_content(workspace: Workspace) -> bytes:
    """Return the saved file. Values go in as typed, so a half-finished setup can be saved too."""
    studies = {}
    for command, setup in workspace.setups.items():
        if setup.files or set(setup.values) - {"units"} or command == workspace.command:
            fields = KINDS[command].model_fields
            settings: dict[str, Any] = {"files": list(setup.files)} if setup.files else {}
            settings |= {name: fields[name].default for name in _ALWAYS_STORED if name in fields}
            studies[command] = study_text(command, settings | workspace.stored(command))
    screen = {
        "page": workspace.page,
        "views": dict(workspace.views),
        "population": workspace.population,
        "typed": workspace.typed,
        "set_aside": {name: dict(workspace.own[name]) for name in workspace.set_aside},
    }
    return pack(studies, files_to_share(workspace, workspace.uploads), screen)


def files_to_share(workspace: Workspace, names: Iterable[str]) -> dict[str, bytes]:
    """Return the uploads of these names, with nothing about the anglers in any file of tags.

    An unused file that could be one is left out, as is one that cannot be read; the app asks again
    for any that it needs.
    """
    contents = {name: workspace.path_of(name).read_bytes() for name in names}
    in_use = {name for command in KINDS for name in workspace.named_files(command)}
    # The first file uploaded is taken for the survey, though it may be one of tag returns.
    as_survey = workspace.setups["assess"].files
    for name in list(contents):
        upload = workspace.uploads[name]
        is_unused_tags = name not in in_use and upload.may_name_anglers
        if is_unused_tags or (name in as_survey and upload.has_contact_details):
            del contents[name]
    for command, setup in workspace.setups.items():
        for name in {setup.values.get(option, "") for option in TAG_FILES} & set(contents):
            try:
                options = workspace.options(TagReading, command=command)
                contents[name] = (
                    bytes_to_share(workspace.path_of(name), options) if options.tags else b""
                )
            except InputError:
                contents[name] = b""
    return {name: content for name, content in contents.items() if content}


def reopened(path: Path, name: str, folder: Path) -> Workspace:
    """Return the work in a saved file, whose data go in `folder`."""
    saved = unpack(path, folder, name)
    workspace = Workspace({file: Upload(path) for file, path in saved.files.items()})
    units = None
    for content in saved.studies.values():
        command, setup = setup_of_study(content, name, as_typed=True)
        workspace, units = workspace.with_setup(command, setup), units or setup.values.get("units")
    for command in KINDS:
        workspace = workspace.changed(command, units=units)
    screen = saved.screen
    return replace(
        workspace,
        page=str(screen.get("page", "data")),
        views={page: str(view) for page, view in dict(screen.get("views", {})).items()},
        population=str(screen.get("population", "")),
        typed=bool(screen.get("typed")),
        own={lake: dict(values) for lake, values in dict(screen.get("set_aside", {})).items()},
    )
