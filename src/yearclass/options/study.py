"""study.toml: a command, its data files and its options, stored so that a run can be repeated."""

import os
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.options.base import Options, as_list

FORMAT_VERSION = 2
FORMAT_1_DEFAULTS: dict[str, dict[str, Any]] = {
    "assess": {"method": "classic"},
    "simulate": {},
    "release": {},
}
"""What a study of format 1 meant by leaving a setting out, where today's default differs."""
MAX_STUDY_BYTES = 1_000_000
AnyOptions = TypeVar("AnyOptions", bound=Options)

_HEADING = """\
# Run this again with: yearclass {command} study.toml
# Each setting is a flag of `yearclass {command} --help`; those left out take their defaults.
# Lengths are in mm unless they carry a unit ("14in"). Paths start from this file's folder.
"""


@dataclass(frozen=True)
class Study:
    """One run of a command.

    Attributes
    ----------
    files : the data files.
    source : the study.toml that these settings came from, if any.
    """

    command: str
    options: Options
    files: tuple[Path, ...] = ()
    source: Path | None = None

    def input_files(self) -> list[Path]:
        """Return every file that the run reads."""
        named = (getattr(self.options, name) for name in self.options.file_options())
        paths = [*self.files, self.source, *(path for value in named for path in as_list(value))]
        return [path for path in paths if isinstance(path, Path)]

    def to_toml(self, folder: Path | None) -> str:
        """Return the text of a study.toml for a folder; for None, with bare file names."""
        import tomli_w

        if folder and self.source and self.source.resolve() == (folder / "study.toml").resolve():
            original = self.source.read_bytes().decode("utf-8", "replace")
            if self._as_stored(folder) == self._reread(self.source)._as_stored(folder):
                return original  # keeps the user's comments, and their file unchanged
        return _HEADING.format(command=self.command) + tomli_w.dumps(self._as_stored(folder))

    def _reread(self, path: Path) -> "Study":
        kind = type(self.options)
        files, values = read_study(path, self.command, kind)
        return Study(self.command, kind.parse(values), files)

    def _as_stored(self, folder: Path | None) -> dict[str, Any]:
        def store(path: str | Path) -> str:
            if folder is None:
                return Path(path).name
            try:
                return Path(os.path.relpath(Path(path).resolve(), folder.resolve())).as_posix()
            except ValueError:  # another drive
                return Path(path).resolve().as_posix()

        values = self.options.model_dump(mode="json", exclude_defaults=True, exclude_none=True)
        # The two defaults that decide the random numbers are kept, should they ever change.
        values |= {
            n: getattr(self.options, n) for n in ("draws", "seed") if hasattr(self.options, n)
        }
        for name in set(self.options.file_options()) & set(values):
            many = isinstance(values[name], list)
            values[name] = [store(p) for p in values[name]] if many else store(values[name])
        heading: dict[str, Any] = {"format_version": FORMAT_VERSION, "command": self.command}
        return heading | ({"files": [store(p) for p in self.files]} if self.files else {}) | values


def is_study(path: str | Path) -> bool:
    """Tell a study from a data file, by its ending."""
    return Path(path).suffix.lower() == ".toml"


def parse_study(content: bytes, name: str) -> tuple[str, list[str], dict[str, Any]]:
    """Return a study's command, data files and option values, without touching any path."""
    if len(content) > MAX_STUDY_BYTES:
        raise InputError(f"{name} is over 1 MB, too large to be a study.")
    try:
        encoding = "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        values = tomllib.loads(content.decode(encoding))
    except (UnicodeDecodeError, tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(
            f"{name} is not valid TOML: {error}. Save it as UTF-8, put text in quotes, "
            "and write paths with / rather than \\."
        ) from None
    version = values.pop("format_version", None)
    if not isinstance(version, int) or version < 1:
        raise InputError(f"{name} needs the line: format_version = {FORMAT_VERSION}")
    if version > FORMAT_VERSION:
        raise InputError(f"{name} was written by a later yearclass. Update yearclass to open it.")
    files = [str(path) for path in as_list(values.pop("files", None))]
    command = str(values.pop("command", "assess"))
    if version == 1:
        values = FORMAT_1_DEFAULTS.get(command, {}) | values
    return command, files, values


def read_study(
    path: Path, command: str, kind: type[Options]
) -> tuple[tuple[Path, ...], dict[str, Any]]:
    """Return a study's data files and checked option values, with paths made usable."""
    try:
        with path.open("rb") as file:
            content = file.read(MAX_STUDY_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check its name.") from None
    stored_command, files, values = parse_study(content, str(path))
    if stored_command != command:
        raise InputError(f"{path} is a study for another command: use yearclass {stored_command}.")
    for name in set(kind.file_options()) & set(values):
        paths = [path.parent / str(item) for item in as_list(values[name])]
        values[name] = paths if isinstance(values[name], list) or not paths else paths[0]
    try:
        kind.parse(values)
    except InputError as error:
        raise InputError(
            Note.problem("bad_study", "{file}: {reason}", file=str(path), reason=error.note)
        ) from None
    if missing := [name for name in files if not (path.parent / name).exists()]:
        raise InputError(
            f"{path} names the data file {missing[0]}, which is not there. Paths start from the "
            "study's own folder: mend its line files = [...], or put the file in that place."
        )
    return tuple(path.parent / name for name in files), values


def load_study(
    command: str, kind: type[AnyOptions], files: list[Path], values: Mapping[str, Any]
) -> tuple[Study, AnyOptions]:
    """Return the study for data files, or for a study.toml whose options `values` override."""
    source, data, stored = None, tuple(files), dict[str, Any]()
    if any(map(is_study, files)):
        if len(files) > 1:
            raise InputError("Give either one study.toml or data files, not both.")
        source = files[0]
        data, stored = read_study(source, command, kind)
    options = kind.parse(stored | kind.without_unset(values))
    return Study(command, options, data, source), options
