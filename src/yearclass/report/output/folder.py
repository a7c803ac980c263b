"""Putting a run's files in the output folder, without harm to anything else in it.

A manifest records the checksum of each file that yearclass wrote. Only a file that still has
its checksum is ever replaced or removed.
"""

import hashlib
import json
import ntpath
import os
import secrets
import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.paths import is_device_name

MANIFEST = ".yearclass-files.json"
_ALWAYS_WRITTEN = ("report.html", "results.xlsx")
# Windows stops at 259 characters, and a figure's path in the folder can take 160 while staged.
_LONGEST_PLAIN_FOLDER = 99


@contextmanager
def staged(folder: Path, inputs: Iterable[Path] = ()) -> Iterator[Path]:
    """Give an empty folder to write in; its files move to `folder` only if all goes well."""
    _check_writable(folder)
    target = Path(long_form(str(folder))) if sys.platform == "win32" else folder
    # Not tempfile's folder: on Windows, files keep its owner-only permissions when they move.
    scratch = target / f".yearclass-{secrets.token_hex(4)}"
    new, old, existed = scratch / "new", scratch / "old", target.exists()
    try:
        new.mkdir(parents=True)
        yield new
        _publish(new, target, old, [path for path in inputs if path.exists()])
        shutil.rmtree(old, ignore_errors=True)
    except OSError as error:
        raise _cannot_write(folder, error) from error
    finally:
        # Should the earlier files ever fail to move back, they are kept there.
        if not any(path.is_file() for path in old.rglob("*")):
            shutil.rmtree(scratch, ignore_errors=True)
        if not existed:
            with suppress(OSError):
                target.rmdir()


def long_form(folder: str) -> str:
    """Return a Windows folder in the form that has no limit on length, where it needs one."""
    whole = ntpath.abspath(folder)
    if len(whole) <= _LONGEST_PLAIN_FOLDER or whole.startswith("\\\\?\\"):
        return folder
    is_shared = whole.startswith("\\\\")
    return "\\\\?\\" + ("UNC" + whole[1:] if is_shared else whole)


def check_folder(folder: Path, also: Iterable[str] = ()) -> None:
    """Refuse, before a long run, a folder whose report, or `also` files, could not be replaced."""
    _check_writable(folder)
    written = _listed_files(folder)
    for name in (*_ALWAYS_WRITTEN, *also):
        if (folder / name).exists() and _checksum(folder / name) != written.get(name):
            raise _not_ours(folder / name)


def _check_writable(folder: Path) -> None:
    if sys.platform == "win32":
        _check_windows_name(folder)
    try:
        if folder.exists() and not folder.is_dir():
            template = "{folder} is a file. Give {--out} the name of a folder."
            raise InputError(Note.problem("out_is_file", template, folder=str(folder)))
        for name in dict.fromkeys([*_ALWAYS_WRITTEN, *_listed_files(folder)]):
            _check_closed(folder / name)
    except OSError as error:
        raise _cannot_write(folder, error) from error


def _check_windows_name(folder: Path) -> None:
    for part in folder.parts[1:] if folder.anchor else folder.parts:
        if is_device_name(part) or set(part) & set('<>:"|?*'):
            template = "Windows allows no folder called {name}. Choose another with {--out}."
            if part.endswith('"'):
                template += " Leave out the \\ before the closing quote."
            raise InputError(Note.problem("out_not_allowed", template, name=part))


def _check_closed(path: Path) -> None:
    """Refuse a file that Excel or Word has open."""
    if not path.is_file() or not os.access(path, os.W_OK):
        return
    remedy = "Close it, or choose another folder with {--out}."
    owner_file = path.with_name(f"~${path.name}")
    try:
        path.open("r+b").close()
    except PermissionError:
        pass
    else:
        # Windows would have refused, so there Office's owner file is only left from a crash.
        if sys.platform == "win32" or not owner_file.exists():
            return
        remedy += " If it is closed, delete {owner_file}."
    raise InputError(
        Note.problem(
            "output_is_open",
            "{file} is open in another program, such as Excel or Word. " + remedy,
            file=str(path),
            owner_file=owner_file.name,
        )
    )


def _publish(new: Path, folder: Path, old: Path, inputs: list[Path]) -> None:
    def is_input(path: Path) -> bool:
        return path.exists() and any(path.samefile(other) for other in inputs)

    ours = [
        name
        for name, checksum in _listed_files(folder).items()
        if _checksum(folder / name) == checksum and not is_input(folder / name)
    ]
    written = {p.relative_to(new).as_posix(): _checksum(p) for p in new.rglob("*") if p.is_file()}
    for name, checksum in list(written.items()):
        target = folder / name
        if name in ours or not (target.exists() or target.is_symlink()):
            continue
        if _checksum(target) != checksum:
            raise _not_ours(target, is_input=is_input(target))
        del written[name]  # the user's file already says the same, and stays theirs
    manifest = json.dumps({"yearclass_files": written}, indent=1, sort_keys=True)
    (new / MANIFEST).write_text(manifest, "utf-8")

    leaving = [*ours, MANIFEST] if (folder / MANIFEST).exists() else []
    moves = [(folder / name, old / name) for name in leaving]
    moves += [(new / name, folder / name) for name in [*written, MANIFEST]]
    begun = []
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            begun.append((source, target))  # first, as Ctrl+C may come the moment it has moved
            shutil.move(source, target)
    except BaseException:
        for source, target in reversed(begun):
            if not source.exists():
                shutil.move(target, source)
        raise
    for parent in sorted({(folder / name).parent for name in ours} - {folder}, reverse=True):
        with suppress(OSError):
            parent.rmdir()


def _listed_files(folder: Path) -> dict[str, str]:
    """Return the files that an earlier run wrote, with the checksums that they had then."""
    if not (folder / MANIFEST).exists():
        return {}
    try:
        listed = dict(json.loads((folder / MANIFEST).read_text("utf-8"))["yearclass_files"])
    except (ValueError, KeyError, TypeError):
        raise _not_ours(folder / MANIFEST) from None
    root = folder.resolve()
    return {
        name: checksum
        for name, checksum in listed.items()
        if (folder / name).resolve().is_relative_to(root)
    }


def _checksum(path: Path) -> str:
    if path.is_symlink() or not path.is_file():
        return "not a plain file"
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _not_ours(path: Path, *, is_input: bool = False) -> InputError:
    why = "is an input of this run" if is_input else "was not written by yearclass, or was edited"
    return InputError(
        Note.problem(
            "not_our_file",
            "{file} {why}, so it will not be replaced. Choose another folder with {--out}, "
            "or move that file.",
            file=str(path),
            why=why,
        )
    )


def _cannot_write(folder: Path, error: OSError) -> InputError:
    return InputError(
        Note.problem(
            "cannot_write",
            "Cannot write to {folder}: {reason}. Close any of its files that are open in another "
            "program, or choose another folder with {--out}.",
            folder=str(folder),
            reason=str(error.strerror or error),
        )
    )
