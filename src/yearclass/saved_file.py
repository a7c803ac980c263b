"""The app's saved file: a zip of the data and of a study for each command.

    yearclass.json      {"format_version": 1, "screen": {...}}, where the app was left
    assess.toml         a study.toml; likewise for each other command
    data/NAME           the files that the studies name

The file may have come from anyone, so nothing else is unpacked, nothing lands outside the folder
given, and its studies can name no file but its own.
"""

import io
import json
import shutil
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from yearclass.errors import InputError
from yearclass.paths import bare_name

SAVED_ENDING = ".yearclass"
SAVED_VERSION = 1
MAX_UNPACKED_BYTES = 1_000_000_000  # five of the app's largest uploads
MAX_MEMBERS = 500
MAX_SETTINGS_BYTES = 1_000_000
_MANIFEST, _DATA = "yearclass.json", "data/"


@dataclass(frozen=True)
class Saved:
    """What a saved file holds.

    Attributes
    ----------
    studies : the text of each command's study.
    files : where each data file is, by its name.
    screen : the app's page and choices, which no result depends on.
    """

    studies: Mapping[str, bytes]
    files: Mapping[str, Path]
    screen: Mapping[str, Any]


def is_saved(path: str | Path) -> bool:
    """Return whether a file was saved by the app, going by its ending."""
    return Path(path).suffix.lower() == SAVED_ENDING


def pack(
    studies: Mapping[str, str], files: Mapping[str, bytes], screen: Mapping[str, Any]
) -> bytes:
    """Return a saved file of these studies, by command, and data files, by name."""
    size = sum(map(len, files.values()))
    if size > MAX_UNPACKED_BYTES or len(files) + len(studies) >= MAX_MEMBERS:
        raise InputError("These files are too many or too large for one. Download study.toml.")
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        manifest = {"format_version": SAVED_VERSION, "screen": screen}
        archive.writestr(_MANIFEST, json.dumps(manifest, indent=1))
        for command, study in studies.items():
            archive.writestr(f"{command}.toml", study)
        for name, content in files.items():
            archive.writestr(_DATA + name, content)
    return buffer.getvalue()


def unpack(path: Path, folder: Path, name: str) -> Saved:
    """Return a saved file's contents, with its data put in `folder`. Messages call it `name`."""
    try:
        with zipfile.ZipFile(path) as archive:
            _check_size(archive, name)
            screen = _read_manifest(archive, name)
            studies, files = {}, dict[str, Path]()
            for member in archive.namelist():
                if member.startswith(_DATA):
                    file = _unpack_data(archive, member, folder, name)
                    files[file.name] = file
                elif member.endswith(".toml"):
                    studies[member.removesuffix(".toml")] = archive.read(member)
            return Saved(studies, files, screen)
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"Cannot read {name}: {error.strerror or error}.") from None
    except (
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        KeyError,
        RuntimeError,  # a password, or JSON nested without end
        TypeError,
        ValueError,
    ):
        raise InputError(f"{name} is damaged, or was not saved by the yearclass app.") from None


def _check_size(archive: zipfile.ZipFile, name: str) -> None:
    """zipfile never gives more of a deflated member than its stated size, so trust that."""
    members = archive.infolist()
    settings = sum(member.file_size for member in members if not member.filename.startswith(_DATA))
    if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
        raise zipfile.BadZipFile
    if (
        len(members) > MAX_MEMBERS
        or settings > MAX_SETTINGS_BYTES
        or sum(member.file_size for member in members) > MAX_UNPACKED_BYTES
    ):
        raise InputError(
            f"{name} holds more than a saved file may: {MAX_MEMBERS} files, 1 GB of data and "
            "1 MB of settings. Nothing was unpacked."
        )


def _read_manifest(archive: zipfile.ZipFile, name: str) -> dict[str, Any]:
    manifest = json.loads(archive.read(_MANIFEST))
    if manifest["format_version"] > SAVED_VERSION:
        raise InputError(f"{name} was saved by a later yearclass. Update yearclass to open it.")
    return dict(manifest.get("screen", {}))


def _unpack_data(archive: zipfile.ZipFile, member: str, folder: Path, name: str) -> Path:
    file_name = member.removeprefix(_DATA)
    if file_name != bare_name(file_name):
        raise InputError(f"{name} holds '{member}', which is no plain name of a data file.")
    with archive.open(member) as source, (folder / file_name).open("xb") as target:
        shutil.copyfileobj(source, target)
    return folder / file_name
