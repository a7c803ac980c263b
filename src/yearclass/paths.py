"""Paths as people type them, and as a study that was saved on another computer holds them."""

import glob
import re
from collections.abc import Collection, Iterable
from pathlib import Path, PureWindowsPath

from yearclass.errors import InputError

# Office and LibreOffice keep these beside an open file, and macOS on a shared drive.
_LOCK_PREFIXES = ("~$", ".~lock.", "._")
_LONGEST_NAME_BYTES = 200  # file systems allow 255
_QUOTED = r'"[^"\n]*"|' + r"'[^'\n]*'"
_MEANT_ESCAPE = re.compile(r"\\\\|\\u[0-9a-fA-F]{4}|\\U[0-9a-fA-F]{8}")


def data_files(paths: Iterable[Path]) -> list[Path]:
    """Return the files meant: wildcards expanded, since Windows does not, and no lock files."""
    files = [file for path in paths for file in _matches(path)]
    return [file for file in files if not _is_lock_file(file)] or files


def _matches(path: Path) -> list[Path]:
    if not set("*?") & set(str(path)) or path.exists():
        return [path]
    pattern = str(path).replace("[", "[[]")  # brackets are common in names, and no wildcard there
    found = [Path(name) for name in sorted(glob.glob(pattern))]  # noqa: PTH207 - may be absolute
    files = [file for file in found if file.is_file() and not _is_lock_file(file)]
    if not files:
        raise InputError(f"No file matches {path}. Check its name and folder.")
    return files


def _is_lock_file(path: Path) -> bool:
    return path.name.startswith(_LOCK_PREFIXES)


def with_backslashes_escaped(toml: str, keys: Collection[str]) -> str:
    r"""Return a study's text in which the paths under these keys mean what was typed.

    TOML would refuse "C:\data", and read the \n of "..\new.csv" as a line break.
    """
    names = "|".join(map(re.escape, keys))
    in_list = rf"{_QUOTED}|#[^\n]*\n|[^\]\"'#]"
    setting = rf"(?m)^[ \t]*(?:{names})[ \t]*=[ \t]*(?:{_QUOTED}|\[(?:{in_list})*\])"

    def escaped(quoted: re.Match[str]) -> str:
        is_as_typed = quoted[0].startswith('"') and "\\" in _MEANT_ESCAPE.sub("", quoted[0])
        return quoted[0].replace("\\", "\\\\") if is_as_typed else quoted[0]

    return re.sub(setting, lambda line: re.sub(rf"#[^\n]*|{_QUOTED}", escaped, line[0]), toml)


def path_from(folder: Path, written: str) -> Path:
    """Return the file that a study in `folder` names, whichever system it was written on."""
    if (folder / written).exists():
        return folder / written
    windows = PureWindowsPath(written)
    is_on_absent_drive = windows.drive and not Path(windows.anchor).exists()
    if is_on_absent_drive and (folder / windows.name).exists():
        return folder / windows.name
    path = folder
    for part in Path(written.replace("\\", "/")).parts:
        path = _whatever_its_case(path, part)
    return path


def _whatever_its_case(folder: Path, name: str) -> Path:
    """Windows ignores the case of a name, so a study that worked there may have it wrong."""
    if (folder / name).exists() or not folder.is_dir():
        return folder / name
    alike = [path for path in folder.iterdir() if path.name.casefold() == name.casefold()]
    return alike[0] if len(alike) == 1 else folder / name


def bare_name(path: object) -> str:
    """Return the last part of a path from any system, fit to be a file's name on any system."""
    name = re.split(r"[\\/]", str(path))[-1]
    name = re.sub(r'[\x00-\x1f<>:"|?*]', "_", name).rstrip(". ")
    name = name.encode(errors="replace")[-_LONGEST_NAME_BYTES:].decode(errors="ignore")
    return f"_{name}" if is_device_name(name) or not name else name


def is_device_name(name: str) -> bool:
    """Return whether Windows keeps a name, such as AUX or con.csv, for a device."""
    return bool(re.match(r"(?i)(con|prn|aux|nul|com\d|lpt\d) *(\.|$)", name))
