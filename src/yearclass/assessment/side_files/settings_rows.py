"""The rows of a settings file, or the [[population]] tables of a study, as values of options."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from yearclass.assessment.side_files.matching import open_side_file, suggestion
from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.options.reading import unit_named
from yearclass.options.settings import SettingsOptions
from yearclass.survey.cells import name_key
from yearclass.survey.side_table import SideTable

_SHEET = "settings"
_REMARKS = ("note", "notes", "comment", "comments", "remarks", "source")
_OTHER_HEADERS = {
    "current": ("current rule", "current regulation", "current limit", "rule in force"),
    "previous": ("previous rule", "previous regulation", "former rule"),
    "since": ("since year", "year changed"),
    "regulations": ("rules", "rules to compare", "regulations to compare", "compare"),
    "max_age": ("maximum age", "longevity", "tmax"),
    "growth": ("growth curve", "growth model"),
    "variant": ("standards variant",),
    "exploitation": ("u",),
    "exploitation_se": ("u se",),
    "temperature": ("temp", "water temperature"),
    "linf": ("l infinity",),
}
# A header's last word may be a unit, as in "Linf (in)" or "max_age_years".
_HEADER_AND_UNIT = re.compile(r"(.+?)[\s_(\[]+([^\s_()\[\]]+)[)\]]?")
_PLAIN_UNITS = ("years", "year", "yr", "yrs", "y", "c", "°c")
_BARE_LENGTH = re.compile(r"(?<!bag:)(?<![\d.])(\d+(?:\.\d+)?)(?![\d.]|\s*[a-z\"-])", re.IGNORECASE)
_NUMBER_WITH_COMMA = re.compile(r"[-+−]?\d+,\d+")


@dataclass(frozen=True)
class SettingsRow:
    """One row.

    Attributes
    ----------
    place : what messages call it.
    picks : the filled cells that say which populations it is for.
    values : the other filled cells, by the name of their option.
    """

    place: str
    picks: dict[str, str]
    values: dict[str, Any]


@dataclass(frozen=True)
class _Meaning:
    name: str
    is_option: bool
    length_unit: str = ""


def settings_rows(
    options: SettingsOptions, picking: Mapping[str, Sequence[str]]
) -> list[SettingsRow]:
    """Return the rows of the settings file, then those given as tables.

    `picking` has the names of the columns that pick populations, each with its other headers.
    """
    kind, rows = type(options), []
    if options.settings:
        table = _open(options.settings, options)
        meanings = _meanings(table.headers, table.name, kind, picking)
        columns = {
            header: _cells(table, header, options) if meaning.is_option else table.text(header)
            for header, meaning in meanings.items()
        }
        for position, number in enumerate(table.rows):
            cells = {header: column[position] for header, column in columns.items()}
            rows.append(_row(f"{table.name}, row {number}", cells, meanings))
    for number, cells in enumerate(options.population, start=1):
        place = f"[[population]] table {number}"
        rows.append(_row(place, cells, _meanings(list(cells), place, kind, picking)))
    return [row for row in rows if row.picks or row.values]


def _open(path: Path, options: SettingsOptions) -> SideTable:
    """In a workbook, which may hold the survey too, a sheet named Settings comes first."""
    if path.suffix.lower() not in (".csv", ".txt", ".tsv"):
        with suppress(InputError):
            return open_side_file(path, options, _SHEET)
    return open_side_file(path, options)


def _row(place: str, cells: Mapping[str, Any], meanings: Mapping[str, _Meaning]) -> SettingsRow:
    picks, values = {}, {}
    for header, meaning in meanings.items():
        cell = cells[header]
        if cell == "":
            continue
        if not meaning.is_option:
            picks[meaning.name] = str(cell).strip()
        elif meaning.length_unit:
            values[meaning.name] = _with_unit(cell, meaning.length_unit)
        else:
            values[meaning.name] = cell
    return SettingsRow(place, picks, values)


def _with_unit(cell: Any, unit: str) -> Any:
    if isinstance(cell, list):
        return [_with_unit(item, unit) for item in cell]
    return _BARE_LENGTH.sub(rf"\1{unit}", str(cell))


def _cells(table: SideTable, header: str, options: SettingsOptions) -> list[str]:
    """Return a column of options as they would be typed after a flag."""
    texts = list(table.text(header))
    commas_are_decimal = getattr(options, "decimal_mark", None) == "comma"
    takes_list = _takes_list(type(options), header)
    if not takes_list and any(map(_NUMBER_WITH_COMMA.fullmatch, texts)):
        with suppress(InputError):  # a column of mixed cells, such as 19in, is left to its option
            numbers = table.numbers(header)
            return [
                f"{number:.15g}" if text else ""
                for text, number in zip(texts, numbers, strict=True)
            ]
    return [_as_typed(text, commas_are_decimal) for text in texts]


def _takes_list(kind: type[SettingsOptions], header: str) -> bool:
    meaning = _option_meant(header, kind)
    return meaning is not None and "tuple" in str(kind.model_fields[meaning.name].annotation)


def _as_typed(text: str, commas_are_decimal: bool) -> str:
    if commas_are_decimal and "." not in text:
        text = re.sub(r"(?<=\d),(?=\d)", ".", text)
    elif "." not in text:  # no list of rates or lengths starts 0,3
        text = re.sub(r"(?<!\d)0,(?=\d)", "0.", text)
    # A spreadsheet turns 2-6 into a date, so "2 to 6" is taken too.
    return re.sub(r"(?<=\d) to (?=\d)", "-", text).replace(";", ",")


def _meanings(
    headers: Sequence[str],
    place: str,
    kind: type[SettingsOptions],
    picking: Mapping[str, Sequence[str]],
) -> dict[str, _Meaning]:
    """Return what each header means, leaving out a column of remarks."""
    picks = {name_key(other): name for name, others in picking.items() for other in others}
    picks |= {name_key(name): name for name in picking}
    meanings: dict[str, _Meaning] = {}
    for header in headers:
        key = name_key(header)
        meaning = _Meaning(picks[key], False) if key in picks else _option_meant(header, kind)
        if meaning is None and key in _REMARKS:
            continue
        if meaning is None:
            raise InputError(_unknown_header(header, place, kind, list(picking)))
        if meaning.is_option and meaning.name not in kind.population_options():
            raise InputError(
                Note.problem(
                    "settings_whole_run",
                    "{place} has a column '{header}', but that is the same for the whole run: "
                    "give it as {" + kind.flag_of(meaning.name) + "}. In study.toml, put its line "
                    "above the first [[population]].",
                    place=place,
                    header=header,
                )
            )
        for other, taken in meanings.items():
            if (taken.name, taken.is_option) == (meaning.name, meaning.is_option):
                raise InputError(f"{place}: '{other}' and '{header}' mean the same. Keep one.")
        meanings[header] = meaning
    return meanings


def _spellings(kind: type[SettingsOptions]) -> Iterator[tuple[str, str]]:
    for name in kind.model_fields:
        for header in (*_OTHER_HEADERS.get(name, ()), kind.flag_of(name), name):
            yield name_key(header), name


def _option_meant(header: str, kind: type[SettingsOptions]) -> _Meaning | None:
    names = dict(_spellings(kind))
    if name_key(header) in names:
        return _Meaning(names[name_key(header)], True)
    split = _HEADER_AND_UNIT.fullmatch(header.strip())
    if not split or name_key(split[1]) not in names:
        return None
    name, unit = names[name_key(split[1])], unit_named(split[2], "length")
    holds_lengths = kind.hint(name, "metavar") in ("LENGTH", "MM", "RULE")
    if unit and holds_lengths:
        return _Meaning(name, True, unit)
    return _Meaning(name, True) if split[2].lower() in _PLAIN_UNITS and not holds_lengths else None


def _unknown_header(
    header: str, place: str, kind: type[SettingsOptions], picking: list[str]
) -> Note:
    names = [*picking, *kind.population_options()]
    template = "{place} has a column '{header}' that names no option. {hint}"
    if "by" in kind.model_fields:
        template += " If it tells waters apart, give {--by:{header}}."
    hint = suggestion(header.replace(" ", "_"), names)
    return Note.problem("settings_unknown_column", template, place=place, header=header, hint=hint)
