"""Putting a run's files in the output folder, without harm to anything else in it.

A manifest records the checksum of each file that yearclass wrote. Only a file that still has
its checksum is ever replaced or removed.
"""

import hashlib
import json
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from yearclass.errors import InputError

MANIFEST = ".yearclass-files.json"


@contextmanager
def staged(folder: Path, inputs: Iterable[Path] = ()) -> Iterator[Path]:
    """Give an empty folder to write in; its files move to `folder` only if all goes well."""
    existed = folder.exists()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".yearclass-", dir=folder) as scratch:
            new = Path(scratch, "new")
            new.mkdir()
            yield new
            _publish(new, folder, Path(scratch, "old"), {path.resolve() for path in inputs})
    except OSError as error:
        raise InputError(
            f"Cannot write to {folder}: {error.strerror or error}. Close any of its files that "
            "are open in another program, or choose another folder with --out."
        ) from error
    finally:
        if not existed:
            with suppress(OSError):
                folder.rmdir()


def check_folder(folder: Path) -> None:
    """Refuse, before a long run, a folder whose report could not be replaced."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Give --out the name of a folder.")
    ours = _our_files(folder)
    for name in ("report.html", "results.xlsx"):
        if (folder / name).exists() and name not in ours:
            raise _not_ours(folder / name)


def _publish(new: Path, folder: Path, old: Path, inputs: set[Path]) -> None:
    ours = {n: c for n, c in _our_files(folder).items() if (folder / n).resolve() not in inputs}
    written = {p.relative_to(new).as_posix(): _checksum(p) for p in new.rglob("*") if p.is_file()}
    for name, checksum in list(written.items()):
        target = folder / name
        if name in ours or not (target.exists() or target.is_symlink()):
            continue
        if _checksum(target) != checksum:
            raise _not_ours(target, is_input=target.resolve() in inputs)
        del written[name]  # the user's file already says the same, and stays theirs
    manifest = json.dumps({"yearclass_files": written}, indent=1, sort_keys=True)
    (new / MANIFEST).write_text(manifest, "utf-8")

    leaving = [*ours, MANIFEST] if (folder / MANIFEST).exists() else []
    moves = [(folder / name, old / name) for name in leaving]
    moves += [(new / name, folder / name) for name in [*written, MANIFEST]]
    done = []
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.move(source, target)
            done.append((source, target))
    except BaseException:
        for source, target in reversed(done):
            shutil.move(target, source)
        raise
    for parent in sorted({(folder / name).parent for name in ours} - {folder}, reverse=True):
        with suppress(OSError):
            parent.rmdir()


def _our_files(folder: Path) -> dict[str, str]:
    """Return the files that an earlier run wrote and nobody has changed since."""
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
        if (folder / name).resolve().is_relative_to(root) and _checksum(folder / name) == checksum
    }


def _checksum(path: Path) -> str:
    if path.is_symlink() or not path.is_file():
        return "not a plain file"
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _not_ours(path: Path, *, is_input: bool = False) -> InputError:
    why = "is an input of this run" if is_input else "was not written by yearclass, or was edited"
    return InputError(
        f"{path} {why}, so it will not be replaced. Choose another folder with --out, "
        "or move that file."
    )
