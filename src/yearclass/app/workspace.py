"""What the user has set up in one tab. Every page is drawn from this alone."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from yearclass.app.uploads import Upload
from yearclass.app.wording import name_control
from yearclass.errors import InputError
from yearclass.example.lakes import EXAMPLE_FILE, is_example
from yearclass.options.abundance import AbundanceOptions
from yearclass.options.base import Options, as_list
from yearclass.options.catch_and_release import ReleaseStudy
from yearclass.options.commands import AssessOptions, SimulateOptions
from yearclass.report.output.display import Display

KINDS: dict[str, type[Options]] = {
    "assess": AssessOptions,
    "simulate": SimulateOptions,
    "release": ReleaseStudy,
    "abundance": AbundanceOptions,
}
_POPULATION_OPTIONS = frozenset(AssessOptions.population_options())
AnyOptions = TypeVar("AnyOptions", bound=Options)


def panel_mates(kind: type[Options], name: str) -> list[str]:
    """Return an option and the others under its heading in ``--help-all``."""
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
        return replace(self, values=_filled({**self.values, **changes}))


def _filled(values: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value not in (None, "", [], {})}


@dataclass(frozen=True)
class Workspace:
    """The files, the settings of each command, and what is on the screen.

    Attributes
    ----------
    views : the part of each page that is shown.
    typed : whether the regulations page works from typed parameters, not the survey.
    population : the name of the chosen one.
    own : each population's own settings, by its name. They lie over the survey's setup.
    present : the species and group of each population in the survey as it is now read.
    """

    uploads: Mapping[str, Upload] = field(default_factory=dict)
    setups: Mapping[str, Setup] = field(default_factory=lambda: dict.fromkeys(KINDS, Setup()))
    page: str = "data"
    views: Mapping[str, str] = field(default_factory=dict)
    population: str = ""
    typed: bool = False
    own: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    present: Mapping[str, tuple[str, str]] = field(default_factory=dict)

    @property
    def command(self) -> str:
        """The command whose work is on the screen."""
        if self.page in ("release", "abundance"):
            return self.page
        from_parameters = self.typed or not self.setups["assess"].files
        return "simulate" if self.page == "regulations" and from_parameters else "assess"

    @property
    def setup(self) -> Setup:
        """The setup of the work on the screen."""
        return self.setups[self.command]

    @property
    def own_values(self) -> Mapping[str, Any]:
        """The settings on the screen that are the chosen population's own."""
        is_chosen = self.command == "assess" and self.population in self.present
        return self.own.get(self.population, {}) if is_chosen else {}

    @property
    def values(self) -> dict[str, Any]:
        """The settings on the screen."""
        return {**self.setup.values, **self.own_values}

    @property
    def set_aside(self) -> list[str]:
        """The populations with settings that the survey, as it is now read, does not have."""
        return [name for name, values in self.own.items() if values and name not in self.present]

    def is_advisable(self, population: str) -> bool:
        """Return whether its rule in force and its goal are known, as advice needs."""
        return {"current", "goal"} <= {*self.setup.values, *self.own.get(population, ())}

    @property
    def display(self) -> Display:
        """The reader's units, with options named as their controls."""
        return Display(self.units, partial(name_control, KINDS[self.command]))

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

    def is_per_population(self, name: str) -> bool:
        """Return whether a change to this option is for the chosen population alone."""
        has_others = self.command == "assess" and len(self.present) > 1
        return name in self.own_values or (has_others and name in _POPULATION_OPTIONS)

    def edited(self, **changes: Any) -> "Workspace":
        """Return it with settings on the screen changed, for the chosen population where it can."""
        own, shared = {name: dict(values) for name, values in self.own.items()}, {}
        for name, value in changes.items():
            if not self.is_per_population(name):
                shared[name] = value
                continue
            if name in self.setup.values and not _filled({name: value}):
                # One population goes back to the default, so the others keep the value as theirs.
                shared[name] = None
                for population in self.present:
                    own.setdefault(population, {}).setdefault(name, self.setup.values[name])
            own.setdefault(self.population, {})[name] = value
        kept = _filled({population: _filled(values) for population, values in own.items()})
        return replace(self, own=kept).changed(self.command, **shared)

    def stored(self, command: str) -> dict[str, Any]:
        """Return a command's settings as a study holds them, with its [[population]] tables."""
        values = dict(self.setups[command].values)
        if command == "assess":
            tables = [
                _filled({"species": species, "group": group}) | dict(self.own[name])
                for name, (species, group) in self.present.items()
                if self.own.get(name)
            ]
            values["population"] = [*values.get("population", ()), *tables]
        return _filled(values)

    def unused_files(self) -> list[str]:
        """Return the uploads that no setup reads."""
        used = {name for command in self.setups for name in self.named_files(command)}
        return [name for name in self.uploads if name not in used]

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

    def options(
        self, kind: type[AnyOptions], without: Collection[str] = (), command: str = ""
    ) -> AnyOptions:
        """Return the checked options of the work on the screen, as far as `kind` has them.

        Each option in `without` is left out, with the others of its panel. `command` picks
        other work than that on the screen.
        """
        return self._parsed(kind, self.stored(command or self.command), without)

    def own_options(self, population: str, without: Collection[str] = ()) -> AssessOptions:
        """Return the checked options of one population, whatever the others' are."""
        values = {**self.setup.values, **self.own.get(population, {})}
        return self._parsed(AssessOptions, values, without)

    def _parsed(
        self, kind: type[AnyOptions], given: Mapping[str, Any], without: Collection[str]
    ) -> AnyOptions:
        dropped = {mate for name in without for mate in panel_mates(kind, name)}
        values = {n: v for n, v in given.items() if n in kind.model_fields and n not in dropped}
        if "population" in values:
            values["population"] = [
                {name: value for name, value in table.items() if name not in dropped}
                for table in values["population"]
            ]
        return kind.parse(kind.with_paths(values, self.path_of))
