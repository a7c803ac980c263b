"""A table whose header has been found."""

from dataclasses import dataclass, field, replace
from typing import Any

from yearclass.arrays import Ints
from yearclass.notes import Note
from yearclass.survey.cells import Cells, name_key


@dataclass(frozen=True, eq=False)
class Table:
    """The data rows of one file or sheet.

    Attributes
    ----------
    name : what messages call it: the file, and the sheet where there are several.
    rows : each row's number as a spreadsheet shows it.
    skipped : rows below the header that are not data, counted by reason.
    titles : the lines above the header.
    merged : for a header, the first and last row number of each cell merged over several rows.
    """

    name: str
    file: str
    sheet: str
    columns: dict[str, Cells]
    rows: Ints
    delimiter: str = ""
    decimal_mark: str | None = None
    skipped: dict[str, int] = field(default_factory=dict)
    titles: list[list[str]] = field(default_factory=list)
    merged: dict[str, list[tuple[int, int]]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.rows)

    def find(self, *names: str) -> str | None:
        """Return the header that the first matching name means, whatever its case and spacing."""
        for name in names:
            if name in self.columns:
                return name
            for header in self.columns:
                if name_key(header) == name_key(name) != "":
                    return header
        return None

    def take(self, rows: Any) -> "Table":
        """Return some of the rows."""
        columns = {header: cells.take(rows) for header, cells in self.columns.items()}
        return replace(self, columns=columns, rows=self.rows[rows])

    def place(self, position: int, header: str) -> str:
        """Name a cell for a message."""
        return f"{self.name}, row {self.rows[position]}, column '{header}'"


def option(flag: str, setting: str = "") -> Note:
    """Return an option that is chosen as the program runs, to put in another note."""
    return Note.remark("option", "{" + flag + ":{setting}}", setting=setting)
