"""Putting data files and studies into a workspace, and taking them out."""

from collections.abc import Sequence
from dataclasses import replace

from yearclass.app.uploads import Upload
from yearclass.app.workspace import KINDS, Setup, Workspace
from yearclass.errors import InputError
from yearclass.example.lakes import EXAMPLE_FILE, EXAMPLE_RULES, example_rules
from yearclass.options.reading import ReadOptions
from yearclass.options.study import check_settings, parse_study
from yearclass.options.tags import TAG_FILES
from yearclass.paths import bare_name

FISH = "fish"
"""The use of a main data file. Every other use is the name of an option."""


def use_of(workspace: Workspace, name: str) -> str:
    """Return what the assessment uses a file for; empty if nothing."""
    setup = workspace.setups["assess"]
    uses = (use for use in KINDS["assess"].file_options() if setup.values.get(use) == name)
    return FISH if name in setup.files else next(uses, "")


def with_use(workspace: Workspace, name: str, use: str) -> Workspace:
    """Give a file one use in the assessment, or none; "replace" makes it the whole survey."""
    if use == "replace":
        return with_use(_without_survey(workspace), name, FISH)
    setup = _without_file("assess", workspace.setups["assess"], name)
    if use == FISH:
        setup = replace(setup, files=(*setup.files, name))
    elif use in KINDS["assess"].file_options():
        setup = setup.changed(**{use: name})
    return workspace.with_setup("assess", setup)


def with_stand_in(workspace: Workspace, name: str, missing: str) -> Workspace:
    """Use a file wherever the assessment names another that the tab lacks."""
    setup = workspace.setups["assess"]
    uses = [use for use in KINDS["assess"].file_options() if setup.values.get(use) == missing]
    files = tuple(name if other == missing else other for other in setup.files)
    setup = replace(setup.changed(**dict.fromkeys(uses, name)), files=files)
    return workspace.with_setup("assess", setup)


def without_upload(workspace: Workspace, name: str) -> Workspace:
    """Take a file out of every setup, and with the last file of fish, how it was read.

    What was tried on the example goes with it, so that none of it reaches a real survey.
    """
    if workspace.uses_example and workspace.setups["assess"].files == (name,):
        units = workspace.setups["assess"].values.get("units")
        workspace = workspace.with_setup("assess", Setup((name,)).changed(units=units))
        workspace = replace(workspace, own={})
    had_fish = bool(workspace.setups["assess"].files)
    workspace = replace(
        workspace,
        uploads={other: upload for other, upload in workspace.uploads.items() if other != name},
        setups={c: _without_file(c, setup, name) for c, setup in workspace.setups.items()},
    )
    if had_fish and not workspace.setups["assess"].files:
        reading = set(ReadOptions.model_fields) - set(ReadOptions.file_options())
        workspace = workspace.changed("assess", **dict.fromkeys([*reading, "what_if_cf"]))
        workspace = replace(workspace, present={})
    return workspace


def with_example(workspace: Workspace) -> Workspace:
    """Make the bundled example the survey, unless a loaded study already asks for it."""
    name = EXAMPLE_FILE.name
    if name not in workspace.setups["assess"].files:
        workspace = with_use(workspace, name, "replace")
        workspace = workspace.changed("assess", by=["Lake"], population=example_rules())
    uploads = {**workspace.uploads, name: Upload(EXAMPLE_FILE)}
    if EXAMPLE_RULES.name in workspace.missing_files("assess"):  # as in the demo's study
        uploads[EXAMPLE_RULES.name] = Upload(EXAMPLE_RULES)
    return replace(workspace, uploads=uploads)


def with_release_survey(workspace: Workspace, name: str) -> Workspace:
    """Fit the catch-and-release model's growth to a file, read as on the data page; or to none."""
    assessed = workspace.setups["assess"]
    read_alike = assessed.values if name in assessed.files else {}
    reading = {n: read_alike.get(n) for n in ReadOptions.model_fields if n != "by"}
    setup = workspace.setups["release"].changed(**reading)
    return workspace.with_setup("release", replace(setup, files=(name,) if name else ()))


def with_abundance_file(workspace: Workspace, name: str) -> Workspace:
    """Estimate abundance from a file, or from none."""
    setup = replace(workspace.setups["abundance"], files=(name,) if name else ())
    return workspace.with_setup("abundance", setup)


def with_uploads(workspace: Workspace, uploads: Sequence[Upload], option: str = "") -> Workspace:
    """Add data files: as the value of `option` on the present page, or where they plainly belong.

    A file whose use is in doubt gets none, and the data page asks. Guessing could count aged
    fish twice, or pool two surveys.
    """
    wanted = {name for command in KINDS for name in workspace.named_files(command)}
    new = [upload for upload in uploads if upload.path.name not in wanted]
    if new and not option and workspace.command == "abundance":
        option = FISH
    if new and not option:
        for name in workspace.setups["assess"].files:
            earlier = workspace.uploads.get(name)
            if earlier and (earlier.problem or workspace.uses_example):
                workspace = without_upload(workspace, name)
    workspace = replace(
        workspace, uploads={**workspace.uploads, **{u.path.name: u for u in uploads}}
    )
    if option == FISH and workspace.command == "abundance":
        return with_abundance_file(workspace, uploads[0].path.name)
    if option == FISH:
        return with_release_survey(workspace, uploads[0].path.name)
    if option in KINDS[workspace.command].file_options():
        return workspace.changed(workspace.command, **{option: uploads[0].path.name})

    first, order = None, ("", "ages", "effort", *TAG_FILES)
    for upload in sorted(new, key=lambda upload: order.index(upload.likely_use)):
        setup, use = workspace.setups["assess"], upload.likely_use
        if not setup.files and use in ("", "ages"):
            first, use = upload, FISH
        elif first and (upload.headers, use) == (first.headers, first.likely_use):
            use = FISH
        elif use in setup.values:
            use = ""
        workspace = with_use(workspace, upload.path.name, use)
    return replace(workspace, page="data", typed=False) if new else workspace


def setup_of_study(content: bytes, name: str, *, as_typed: bool = False) -> tuple[str, Setup]:
    """Return a study's command and setup. Its paths become bare names, of the tab's uploads.

    With `as_typed`, a wrong value is kept for the user to mend; an unknown name never is.
    """
    command, files, values = parse_study(content, name)
    if command not in KINDS:
        raise InputError(f"{name} is a study for '{command}'. The commands: {', '.join(KINDS)}.")
    kind, paths = KINDS[command], dict[str, object]()

    def bare(path: object) -> str:
        if paths.setdefault(bare_name(path), path) != path:
            raise InputError(
                f"{name} names two files called {bare_name(path)}, which the app cannot tell "
                f"apart. Rename one, or run it with yearclass {command}."
            )
        return bare_name(path)

    values = kind.with_paths(values, bare)
    if not as_typed or set(values) - set(kind.model_fields):
        values = check_settings(kind, values, name).model_dump(mode="json", exclude_unset=True)
    return command, Setup(tuple(map(bare, files))).changed(**values)


def with_study(workspace: Workspace, content: bytes, name: str) -> Workspace:
    """Load a study.toml, in place of all that was set for its command."""
    command, setup = setup_of_study(content, name)
    if command == "assess":
        workspace = replace(workspace, own={})
    units = setup.values.get("units")
    for other in KINDS:
        workspace = workspace.changed(other, units=units)
    if workspace.uses_example and command == "assess" and EXAMPLE_FILE.name not in setup.files:
        workspace = without_upload(workspace, EXAMPLE_FILE.name)
    return replace(
        workspace.with_setup(command, setup),
        page={"assess": "data", "simulate": "regulations"}.get(command, command),
        typed=command == "simulate",
    )


def _without_survey(workspace: Workspace) -> Workspace:
    setup = workspace.setups["assess"]
    for name in filter(None, [*setup.files, setup.values.get("ages"), setup.values.get("effort")]):
        workspace = without_upload(workspace, name)
    return workspace


def _without_file(command: str, setup: Setup, name: str) -> Setup:
    uses = [use for use in KINDS[command].file_options() if setup.values.get(use) == name]
    files = tuple(other for other in setup.files if other != name)
    return replace(setup.changed(**dict.fromkeys(uses)), files=files)
