"""The files that one browser tab was given."""

import itertools
import re
import shutil
import tempfile
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from yearclass.errors import InputError
from yearclass.options.tags import TAG_FILES
from yearclass.paths import bare_name
from yearclass.survey.preview import headers_of, sheets_of
from yearclass.survey.tags.columns import likely_tag_option
from yearclass.survey.vocabulary import meaning_of

MAX_UPLOAD_MB = 200
MAX_UPLOAD_BYTES = MAX_UPLOAD_MB * 1_000_000
TOO_LARGE = (
    f"is over {MAX_UPLOAD_MB} MB, the most that the app takes. Split it, or use the command "
    "yearclass assess, which reads larger files."
)
_CONTACT = re.compile(r"(?i)phone|e-?mail|address|angler|\btel\b")


@dataclass(frozen=True)
class Upload:
    """A data file, and what a first look at it shows."""

    path: Path

    @cached_property
    def _contents(self) -> tuple[list[str], list[str], str]:
        try:
            return headers_of(self.path), sheets_of(self.path), ""
        except InputError as error:
            return [], [], error.note

    @property
    def headers(self) -> list[str]:
        """Its column headers; none if it cannot be opened."""
        return self._contents[0]

    @property
    def sheets(self) -> list[str]:
        """A workbook's sheets."""
        return self._contents[1]

    @property
    def problem(self) -> str:
        """Why it cannot be opened, if it cannot."""
        return self._contents[2]

    @property
    def roles(self) -> set[str]:
        """What its recognised headers mean."""
        return {meaning.role for header in self.headers if (meaning := meaning_of(header))}

    @property
    def may_name_anglers(self) -> bool:
        """Whether it could be a tag file: it has a tag's columns, or some that are not known."""
        return self.likely_use in TAG_FILES or not all(map(meaning_of, self.headers or [""]))

    @property
    def has_contact_details(self) -> bool:
        """Whether it has a column for reaching someone, and no ages that would make it a survey."""
        return "age" not in self.roles and any(map(_CONTACT.search, self.headers))

    @property
    def likely_use(self) -> str:
        """The option that it plainly suits beside a file of fish, if any."""
        if likely_tag_option(self.headers):
            return likely_tag_option(self.headers)
        if "effort" in self.roles and not self.roles & {"length", "age", "count", "species"}:
            return "effort"
        named_for_ages = re.search(r"(?<![a-zA-Z])age|Age|(?<![A-Z])AGE", self.path.stem)
        return "ages" if named_for_ages and "age" in self.roles else ""


class UploadFolder:
    """A temporary folder that only this user can read, removed with the last tab that uses it."""

    def __init__(self) -> None:
        self._folder = tempfile.TemporaryDirectory(prefix="yearclass-", ignore_cleanup_errors=True)
        self._numbers = itertools.count()
        self.tabs: set[object] = set()  # a reloaded or duplicated tab goes on with the same files

    def take(self, name: str, received: Path) -> Upload:
        """Move a file in. Each gets a path of its own, so no cached result outlives its file."""
        path = self.new_place() / bare_name(name)
        shutil.move(received, path)
        return Upload(path)

    def new_place(self) -> Path:
        """Return an empty folder inside this one."""
        place = Path(self._folder.name, str(next(self._numbers)))
        place.mkdir()
        return place

    def without_paths(self, message: str) -> str:
        """Return a message with each uploaded file called by its name alone."""
        return re.sub(re.escape(self._folder.name) + r"[\\/]\d+[\\/]", "", message)

    def release(self, tab: object) -> None:
        """Delete every file, unless another tab still has them."""
        self.tabs.discard(tab)
        if not self.tabs:
            self._folder.cleanup()
