"""study.toml: a command, its data files and its options, stored so that a run can be repeated."""

import atexit
import difflib
import os
import shutil
import tempfile
import tomllib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from yearclass.errors import InputError
from yearclass.notes import Note, listed
from yearclass.options.base import Options, as_list
from yearclass.options.keywords import option_groups
from yearclass.options.roles import ROLES
from yearclass.paths import bare_name, data_files, path_from, with_backslashes_escaped
from yearclass.saved_file import is_saved, unpack

FORMAT_VERSION = 2
FORMAT_1_DEFAULTS: dict[str, dict[str, Any]] = {
    "assess": {"method": "classic", "revised_standards": False},
    "simulate": {"revised_standards": False},
    "release": {"plateau": False},
}
"""What a study of format 1 meant by leaving a setting out, where today's default differs."""
MAX_STUDY_BYTES = 1_000_000
_LONGEST_CODE = 2  # cm, by or m may be a species or sex code, so the value must suit the option too
_NEARLY_THE_SAME = 0.85  # takes in maxage and regulation, and no name of a fish
AnyOptions = TypeVar("AnyOptions", bound=Options)

_HEADING = """\
# Run this again with: yearclass {command} study.toml
# Each setting is a flag of `yearclass {command} --help-all`; those left out take their defaults.
# Add one above the first [heading], since a line below that belongs to the heading.
# Lengths are in mm unless they carry a unit ("14in"). Paths start from this file's folder.
"""


@dataclass(frozen=True)
class Study:
    """One run of a command.

    Attributes
    ----------
    files : the data files.
    source : the study.toml that these settings came from, if any.
    is_unpacked : its files are temporary copies of those in a saved file.
    """

    command: str
    options: Options
    files: tuple[Path, ...] = ()
    source: Path | None = None
    is_unpacked: bool = False

    def input_files(self) -> list[Path]:
        """Return every file that the run reads."""
        named = (getattr(self.options, name) for name in self.options.file_options())
        paths = [*self.files, self.source, *(path for value in named for path in as_list(value))]
        return [path for path in paths if isinstance(path, Path)]

    def to_toml(self, folder: Path | None, inside: str = "") -> str:
        """Return a study.toml for a folder; for None, one whose files are in `inside`."""
        if folder and self.source and self.source.resolve() == (folder / "study.toml").resolve():
            original = self.source.read_bytes().decode("utf-8", "replace")
            if self._as_stored(folder) == self._reread(self.source)._as_stored(folder):
                return original  # keeps the user's comments, and their file unchanged
        return study_text(self.command, self._as_stored(folder, inside))

    def _reread(self, path: Path) -> "Study":
        kind = type(self.options)
        files, values = read_study(path, self.command, kind)
        return Study(self.command, kind.parse(values), files)

    def _as_stored(self, folder: Path | None, inside: str = "") -> dict[str, Any]:
        def store(path: str | Path) -> str:
            if folder is None:
                return Path(inside, Path(path).name).as_posix()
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
        return ({"files": [store(path) for path in self.files]} if self.files else {}) | values


def study_text(command: str, settings: Mapping[str, Any]) -> str:
    """Return the text of a study.toml with these settings, of which ``files`` is one."""
    import tomli_w

    shared: dict[str, Any] = {"format_version": FORMAT_VERSION, "command": command, **settings}
    # Written one by one, since tomli_w would put short ones on a line each, without a heading.
    tables = [
        "[[population]]\n" + tomli_w.dumps({"population": table}).removeprefix("[population]\n")
        for table in shared.pop("population", ())
    ]
    return _HEADING.format(command=command) + "\n".join([tomli_w.dumps(shared), *tables])


def is_study(path: str | Path) -> bool:
    """Tell a study or the app's saved file from a data file, by its ending."""
    return Path(path).suffix.lower() == ".toml" or is_saved(path)


def parse_study(content: bytes, name: str) -> tuple[str, list[str], dict[str, Any]]:
    """Return a study's command, data files and option values, without touching any path."""
    if len(content) > MAX_STUDY_BYTES:
        raise InputError(f"{name} is over 1 MB, too large to be a study.")
    try:
        encoding = "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        path_keys = {"files"}.union(*(group.file_options() for group in option_groups()))
        values = tomllib.loads(with_backslashes_escaped(content.decode(encoding), path_keys))
    except (UnicodeDecodeError, tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(
            f"{name} is not valid TOML: {error}. Save it as UTF-8, and put text in quotes."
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


def check_settings(kind: type[AnyOptions], values: Mapping[str, Any], name: str) -> AnyOptions:
    """Return a study's checked options. An error says that it is about the study, `name`."""
    try:
        for heading, table in values.items():
            if isinstance(table, dict) and heading in kind.model_fields:
                _refuse_misplaced(kind, heading, table)
        return kind.parse(values)
    except InputError as error:
        raise InputError(
            Note.problem("bad_study", "{file}: {reason}", file=name, reason=error.note)
        ) from None


def _refuse_misplaced(kind: type[Options], heading: str, table: Mapping[str, Any]) -> None:
    """A line typed at the end of a study falls under its last [heading], and would do nothing."""
    settings = [*kind.model_fields, "files", "command", "format_version"]
    for key, value in table.items():
        if len(key) <= _LONGEST_CODE:
            is_setting = key in kind.model_fields and kind.allows(key, value)
        else:
            is_setting = bool(difflib.get_close_matches(key, settings, cutoff=_NEARLY_THE_SAME))
        is_role = heading.endswith("columns") and (key in ROLES or heading != "columns")
        if is_setting and not is_role:
            raise InputError(
                f"the setting {key} stands under [{heading}], where it would do nothing. "
                "Move its line above the first [heading]."
            )


def read_study(
    path: Path, command: str, kind: type[Options]
) -> tuple[tuple[Path, ...], dict[str, Any]]:
    """Return a study's data files and checked option values, with paths made usable."""
    if is_saved(path):
        content, locate = _open_saved(path, command)
    else:
        content, locate = _study_bytes(path), partial(path_from, path.parent)
    stored_command, names, values = parse_study(content, str(path))
    if stored_command != command:
        raise InputError(f"{path} is a study for another command: use yearclass {stored_command}.")
    values = kind.with_paths(values, locate)
    check_settings(kind, values, str(path))
    files = data_files(map(locate, names))
    missing = [file for file in files if not file.exists()]
    if missing:
        raise InputError(
            f"{path} names the data file {missing[0]}, which is not there. Paths start from the "
            "study's own folder: mend its line files = [...], or put the file in that place."
        )
    return tuple(files), values


def _study_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(MAX_STUDY_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check its name.") from None


def _open_saved(path: Path, command: str) -> tuple[bytes, Callable[[str], Path]]:
    """Return a command's study from a saved file, and what finds each file that it names."""
    folder = tempfile.mkdtemp(prefix="yearclass-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)  # a result copies them when saved
    saved = unpack(path, Path(folder), str(path))
    if command not in saved.studies:
        others = listed([f"yearclass {other}" for other in saved.studies] or ["the app"], "or")
        raise InputError(f"{path} holds no work for {command}: use {others}.")

    def locate(written: str) -> Path:
        if bare_name(written) not in saved.files:
            raise InputError(f"{path} lacks {bare_name(written)}. Add it in the app, and save.")
        return saved.files[bare_name(written)]

    return saved.studies[command], locate


def load_study(
    command: str, kind: type[AnyOptions], files: list[Path], values: Mapping[str, Any]
) -> tuple[Study, AnyOptions]:
    """Return the study for data files, or for a study.toml whose options `values` override."""
    files = data_files(files)
    source, data, stored = None, tuple(files), dict[str, Any]()
    if any(map(is_study, files)):
        if len(files) > 1:
            raise InputError("Give either one study.toml or data files, not both.")
        source = files[0]
        data, stored = read_study(source, command, kind)
    options = kind.parse(stored | kind.without_unset(values))
    if source and is_saved(source):
        return Study(command, options, data, is_unpacked=True), options
    return Study(command, options, data, source), options


def stored_units(path: Path) -> str | None:
    """Return the units that a study asks for, even one that cannot be run."""
    try:
        if not is_saved(path):
            return parse_study(_study_bytes(path), path.name)[2].get("units")
        with tempfile.TemporaryDirectory(prefix="yearclass-") as folder:
            studies = unpack(path, Path(folder), path.name).studies.values()
            return next((parse_study(text, path.name)[2].get("units") for text in studies), None)
    except InputError:
        return None
