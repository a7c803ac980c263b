"""What the user has set up in one tab. Every page is drawn from this alone."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeVar

from yearclass.app.uploads import Upload
from yearclass.errors import InputError
from yearclass.example.lakes import EXAMPLE_FILE, is_example
from yearclass.options.base import Options, as_list
from yearclass.options.catch_and_release import ReleaseStudy
from yearclass.options.commands import AssessOptions, SimulateOptions

KINDS: dict[str, type[Options]] = {
    "assess": AssessOptions,
    "simulate": SimulateOptions,
    "release": ReleaseStudy,
}
AnyOptions = TypeVar("AnyOptions", bound=Options)


def panel_mates(kind: type[Options], name: str) -> list[str]:
    """Return an option and the others under its heading in ``--help``."""
    panel = kind.hint(name, "panel")
    return [other for other in kind.model_fields if kind.hint(other, "panel") == panel]


@dataclass(frozen=True)
class Setup:
    """One command's data files and options.

    Values are kept as typed, even wrong ones, so that the user can mend them. Files are bare
    names, which only `Workspace.path_of` turns into paths.
    """

    files: tuple[str, ...] = ()
    values: Mapping[str, Any] = field(default_factory=dict)

    def changed(self, **changes: Any) -> "Setup":
        """Return it with some options changed; an empty value restores the default."""
        values = {**self.values, **changes}
        kept = {name: value for name, value in values.items() if value not in (None, "", [], {})}
        return replace(self, values=kept)


@dataclass(frozen=True)
class Workspace:
    """The files, the settings of each command, and what is on the screen.

    Attributes
    ----------
    views : the part of each page that is shown.
    typed : whether the regulations page works from typed parameters, not the survey.
    """

    uploads: Mapping[str, Upload] = field(default_factory=dict)
    setups: Mapping[str, Setup] = field(default_factory=lambda: dict.fromkeys(KINDS, Setup()))
    page: str = "data"
    views: Mapping[str, str] = field(default_factory=dict)
    population: str = ""
    typed: bool = False

    @property
    def command(self) -> str:
        """The command whose work is on the screen."""
        if self.page == "release":
            return "release"
        from_parameters = self.typed or not self.setups["assess"].files
        return "simulate" if self.page == "regulations" and from_parameters else "assess"

    @property
    def setup(self) -> Setup:
        """The setup of the work on the screen."""
        return self.setups[self.command]

    @property
    def units(self) -> str:
        """The units in which results are shown."""
        return str(self.setup.values.get("units", "metric"))

    @property
    def uses_example(self) -> bool:
        """Whether the survey is the bundled example."""
        upload = self.uploads.get(EXAMPLE_FILE.name)
        is_chosen = EXAMPLE_FILE.name in self.setups["assess"].files
        return is_chosen and upload is not None and is_example(upload.path)

    def with_setup(self, command: str, setup: Setup) -> "Workspace":
        """Return it with one command's setup replaced."""
        return replace(self, setups={**self.setups, command: setup})

    def changed(self, command: str, /, **changes: Any) -> "Workspace":
        """Return it with some of one command's options changed."""
        return self.with_setup(command, self.setups[command].changed(**changes))

    def named_files(self, command: str) -> list[str]:
        """Return the name of every file that a command's setup reads."""
        setup = self.setups[command]
        named = (as_list(setup.values.get(name)) for name in KINDS[command].file_options())
        return list(dict.fromkeys([*setup.files, *(name for names in named for name in names)]))

    def missing_files(self, command: str) -> list[str]:
        """Return those of them that this tab has not been given."""
        return [name for name in self.named_files(command) if name not in self.uploads]

    def path_of(self, name: str) -> Path:
        """Return the path of one of this tab's uploads. No other file can be named."""
        if name not in self.uploads:
            raise InputError(f"The study needs {name}. Add that file; the settings are kept.")
        return self.uploads[name].path

    def paths(self) -> list[Path]:
        """Return the data files of the work on the screen."""
        return [self.path_of(name) for name in self.setup.files]

    def options(self, kind: type[AnyOptions], without: Collection[str] = ()) -> AnyOptions:
        """Return the checked options of the work on the screen, as far as `kind` has them.

        Each option in `without` is left out, with the others of its panel.
        """
        dropped = {mate for name in without for mate in panel_mates(kind, name)}
        given = self.setup.values
        values = {n: v for n, v in given.items() if n in kind.model_fields and n not in dropped}
        for name in set(kind.file_options()) & set(values):
            paths = [self.path_of(str(item)) for item in as_list(values[name])]
            values[name] = paths if isinstance(values[name], list) else paths[0]
        return kind.parse(values)
