"""The fish export of the Upper Mississippi's Long Term Resource Monitoring (LTRM).

References
----------
US Geological Survey, the format description of the LTRM fish data.
"""

import re
import tomllib
from collections.abc import Callable
from dataclasses import replace
from importlib.resources import files

import numpy as np

from yearclass.notes import Note
from yearclass.options.reading import ReadOptions
from yearclass.survey.cells import Cells, combine, first_rows, label_key
from yearclass.survey.columns.roles import is_ignored, named_headers
from yearclass.survey.parsing.numbers import read_numbers
from yearclass.survey.survey_table import Roles, SurveyTable
from yearclass.survey.table import Table

_SIGNATURE = ("barcode", "sdate", "fishcode")
_KEY_BEFORE_1993 = ("sdate", "stime", "lcode", "gear", "rep")
_NOT_SAMPLED = ("1", "2")  # of `summary`
_SITE_TYPES = {"0": "random", "1": "random", "2": "fixed"}
_GEARS = {
    "D": "day electrofishing",
    "N": "night electrofishing",
    **dict.fromkeys(("F", "M", "X", "Y"), "fyke net"),
    **dict.fromkeys(("HS", "HL"), "hoop net"),
    **dict.fromkeys(("GR", "GL"), "gill net"),
    "S": "seine",
    "T": "trawl",
}
_ROLES = {
    "species": "fishcode",
    "length": "length (mm)",
    "weight": "weight (g)",
    "count": "catch",
    "sample": "barcode",
    "effort": "effhr and effmin",
    "water": "pool",
    "date": "sdate",
    "gear": "gear name",
    "stratum": "stratum",
    "site_type": "site selection",
}


def is_ltrm(table: Table) -> bool:
    """Tell whether a table has the export's own headers."""
    return all(table.find(name) for name in _SIGNATURE)


def ltrm_species() -> dict[str, str]:
    """Return the name that each code stands for."""
    return tomllib.loads(files(__package__).joinpath("ltrm_species.toml").read_text("utf-8"))


def ltrm_part(table: Table, options: ReadOptions, recognised: Roles) -> SurveyTable:
    """Return the export in plain columns. `recognised` gives the roles of any added to it."""
    table = _without_unsampled(table)
    columns = dict(table.columns)
    for name in ("length", "weight"):
        if table.find(name):
            columns[_ROLES[name]] = columns.pop(table.find(name) or name)
    barcodes = ltrm_column(table, "barcode")
    columns[table.find("barcode") or ""] = barcodes.where(~barcodes.filled, _old_keys(table))
    columns[table.find("sdate") or ""] = ltrm_column(table, "sdate").renamed(_year_first)
    if table.find("effhr", "effmin"):
        columns[_ROLES["effort"]] = _times(table)
    _translate(table, columns, "gear", _ROLES["gear"], _gear_name)
    _translate(
        table,
        columns,
        "sitetype",
        _ROLES["site_type"],
        lambda code: _SITE_TYPES.get(label_key(code), code),
    )
    table = replace(table, columns=columns)

    roles: Roles = {
        role: recognised[role]
        for role in ("age", "readers", "sex", "maturity")
        if role in recognised
    }
    roles |= {role: [table.find(name) or name] for role, name in _ROLES.items() if table.find(name)}
    for role, name in options.columns.items():
        headers = named_headers(table, name)
        if is_ignored(name):
            roles.pop(role, None)
        elif headers and {header.casefold() for header in headers} != {"effhr", "effmin"}:
            roles[role] = headers
    table.notes.append(
        Note.remark(
            "ltrm_export",
            "{file} was read as an export of Long Term Resource Monitoring: a sample is a barcode, "
            "and its effort is effhr plus effmin.",
            file=table.name,
        )
    )
    return SurveyTable(table, roles, rows_read=len(table), is_known_layout=True)


def ltrm_column(table: Table, name: str) -> Cells:
    """Return a column of the export; blank where it was left out of the download."""
    header = table.find(name)
    return table.columns[header] if header else Cells.constant("", len(table))


def _without_unsampled(table: Table) -> Table:
    """A site that was visited and not fished is not a catch of zero."""
    is_unsampled = ltrm_column(table, "summary").each(lambda code: label_key(code) in _NOT_SAMPLED)
    if not is_unsampled.any():
        return table
    skipped = table.skipped | {"no sample was taken": int(is_unsampled.sum())}
    return replace(table.take(~is_unsampled), skipped=skipped)


def _old_keys(table: Table) -> Cells:
    pieces = [ltrm_column(table, name) for name in _KEY_BEFORE_1993]
    keys = combine((cells.codes for cells in pieces), len(table))
    texts = [" ".join(c[row] for c in pieces if c.filled[row]) for row in first_rows(keys)]
    return Cells(keys.astype(np.int32), texts)


def _year_first(date: str) -> str:
    """The export has the month first, even in a download whose days are all 12 or less."""
    found = re.fullmatch("([0-9]{1,2})/([0-9]{1,2})/([0-9]{2}|[0-9]{4})", date)
    if not found:
        return date
    month, day, year = found.groups()
    if len(year) == 2:  # as a spreadsheet saves it
        year = f"{'19' if year >= '69' else '20'}{year}"
    return f"{year}-{month:0>2}-{day:0>2}"


def _times(table: Table) -> Cells:
    """Return whole minutes with their unit, which no setting for other columns can change."""
    minutes = np.zeros(len(table))
    for name, length in (("effhr", 60), ("effmin", 1)):
        header = table.find(name)
        if header:
            minutes += length * np.nan_to_num(read_numbers(table, header).values)
    return Cells.of(np.where(minutes > 0, minutes, np.nan)).renamed(lambda t: t and f"{t} min")


def _gear_name(code: str) -> str:
    return f"{code} ({_GEARS[code.upper()]})" if code.upper() in _GEARS else code


def _translate(
    table: Table, columns: dict[str, Cells], name: str, header: str, meaning: Callable[[str], str]
) -> None:
    """Add a column that says what the codes mean. The codes stay, to group and choose rows by."""
    if table.find(name):
        columns[header] = ltrm_column(table, name).renamed(meaning)
