"""Options for reading survey files."""

import codecs
import difflib
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal

from pydantic import field_validator

from yearclass.errors import InputError
from yearclass.options.base import Options, Pairs, Texts, as_list, option
from yearclass.options.headers import unit_named
from yearclass.options.roles import ROLES


def _input(default: Any, description: str, metavar: str | None = None, **more: Any) -> Any:
    return option(default, description, panel="Input", metavar=metavar, **more)


class ReadOptions(Options):
    """What a survey file cannot say for itself."""

    columns: Pairs = _input(
        {},
        "Name a column whose header is not recognised, such as length=Size. sample=A+B joins "
        f"columns, and ROLE=none ignores one. Roles: {', '.join(ROLES)}.",
        "ROLE=NAME",
        flag="--column",
        usual=True,
    )
    length_unit: Literal["mm", "cm", "in", "tenths"] | None = _input(
        None, "Unit of the file's lengths. In tenths, 125 is 12.5 inches.", usual=True
    )
    weight_unit: Literal["g", "kg", "lb", "oz"] | None = _input(None, "Unit of the file's weights.")
    effort_unit: str | None = _input(
        None,
        "Unit of the file's effort: s, min, h, or any label such as net-night. "
        'By gear: "boat=min, fyke=net-night".',
        "UNIT",
    )
    species: Texts = _input(
        (),
        "Keep only this species; names it where the file has no species column.",
        "NAME",
        usual=True,
    )
    species_codes: Pairs = _input(
        {},
        'What a species code means, such as "106=White Crappie". CODE=none marks an empty sample.',
        "CODE=NAME",
        flag="--species-code",
    )
    species_table: Path | None = _input(None, "A table of species codes and their names.", "FILE")
    by: Texts = _input(
        (),
        "Assess each value of this column (lake, year, gear, sex) separately.",
        "COLUMN",
        usual=True,
    )
    where: Pairs = _input(
        {}, "Keep only the rows with one of these values in a column.", "COLUMN=A,B"
    )
    exclude: Pairs = _input(
        {},
        "Leave out the rows with one of these values in a column. The effort spent on fish that "
        "are left out still counts, unless the column describes samples, as gear or year does.",
        "COLUMN=A,B",
    )
    ages: Path | None = _input(
        None, "A separate file of aged fish; not extra catch.", "FILE", usual=True
    )
    effort: Path | None = _input(None, "A separate table of samples and their effort.", "FILE")
    sheet: Texts = _input((), "Read this sheet of a workbook, not all that hold fish.", "NAME")
    ages_sheet: str | None = _input(None, "The sheet that holds the aged fish.", "NAME")
    effort_sheet: str | None = _input(None, "The sheet that holds the effort.", "NAME")
    keep_suspect: bool = _input(False, "Keep lengths and weights that look impossible.")
    sex_codes: Pairs = _input(
        {}, "What a sex code means: 1=M, 2=F, 3=unknown.", "CODE=SEX", flag="--sex-code"
    )
    maturity_codes: Pairs = _input(
        {},
        "What a maturity code means: 1=immature, 2=mature, 9=unknown.",
        "CODE=STATE",
        flag="--maturity-code",
    )
    tally_by: Literal["age", "length", "year", "species"] | None = _input(
        None, "What the headers are, in a table with a column of counts for each."
    )
    date_order: Literal["mdy", "dmy", "ymd"] | None = _input(
        None, "Order of month, day and year in dates such as 5/6/14."
    )
    decimal_mark: Literal["point", "comma"] | None = _input(
        None, "The decimal mark, where 1,250 or 1.250 could be read two ways."
    )
    encoding: str | None = _input(None, "Encoding of a text file, such as cp1250.", "NAME")
    header_row: int | None = _input(
        None, "The row that holds the fish file's headers.", "N", ge=1, le=1000
    )

    @field_validator("columns")
    @classmethod
    def _known_roles(cls, columns: dict[str, str]) -> dict[str, str]:
        named = {re.sub(r"[\s-]+", "_", role.casefold()): name for role, name in columns.items()}
        for role in named:
            if role not in ROLES:
                near = difflib.get_close_matches(role, ROLES, n=1)
                hint = f" Did you mean '{near[0]}'?" if near else ""
                raise InputError(f"'{role}' is not a role.{hint} The roles: {', '.join(ROLES)}.")
        return named

    @field_validator("where", "exclude", mode="before")
    @classmethod
    def _values_by_column(cls, given: Any) -> dict[str, str]:
        """Take a list of values for a column, and a column that is named more than once."""
        values: dict[str, list[Any]] = {}
        if isinstance(given, Mapping):
            values = {str(column): as_list(items) for column, items in given.items()}
        else:
            column = ""
            for item in map(str, as_list(given)):
                if "=" in item:  # Otherwise it goes on with the last column's values.
                    column, _, item = item.partition("=")
                if not column.strip():
                    raise InputError(f"'{item}' needs the form COLUMN=A,B.")
                values.setdefault(column.strip(), []).append(item.strip())
        typed = {column: ",".join(map(str, items)) for column, items in values.items()}
        for column, text in typed.items():
            if not all(piece.strip() for piece in text.split(",")):
                raise InputError(f"'{column}' lacks a value. For empty cells, write (blank).")
        return typed

    @field_validator("length_unit", "weight_unit", mode="before")
    @classmethod
    def _short_unit(cls, unit: Any) -> Any:
        return unit_named(str(unit), "length") or unit_named(str(unit), "weight") or unit

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            if name is not None:
                "".encode(codecs.lookup(name).name)
        except (LookupError, ValueError):
            raise InputError(f"'{name}' is not an encoding. Try utf-8 or cp1252.") from None
        return name
