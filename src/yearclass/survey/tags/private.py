"""Copies of tag files that can be passed on, with nothing about the anglers in them."""

import csv
import io
from pathlib import Path

import numpy as np

from yearclass.errors import InputError
from yearclass.options.base import Options
from yearclass.options.tags import TAG_FILES, TAG_ROLES, TagReading
from yearclass.survey.cells import Cells, label_key
from yearclass.survey.parsing.dates import parse_date
from yearclass.survey.tags import columns
from yearclass.survey.tags.columns import TagTable, tag_key, usual_tags

_STRUCK_OUT = "removed"
_LONGEST_NUMBER = 6  # digits before the point; a phone number has more


def bytes_to_share(path: Path, options: Options) -> bytes:
    """Return an input file's contents; of a tag file, only what yearclass reads in it.

    Rows keep their numbers, and the copy gives the same results. A tag file that cannot be read
    gives an empty copy, since nothing in it is known to be safe.
    """
    if not isinstance(options, TagReading):
        return path.read_bytes()
    uses = [name for name in TAG_FILES if getattr(options, name) == path]
    if not uses or options.tags is None:
        return path.read_bytes()
    try:
        table = TagTable.open(path, options, of_returns=uses == ["returns"])
        tagged = TagTable.open(options.tags, options, of_returns=False)
        return _written(_safe_columns(table, tagged), table, path)
    except InputError:
        return b""


def _safe_columns(table: TagTable, tagged: TagTable) -> dict[str, np.ndarray]:
    """Return the columns that are read, with every cell that might be personal struck out."""
    known = np.concatenate([tagged.cells(r).each(tag_key, object) for r in ("tag", "second_tag")])
    roles = {
        table.group_header(name): "group"
        for name in (*table.group_names(), *columns.GROUPING_ROLES)
    }
    roles |= {table.header(role): role for role in TAG_ROLES}
    safe = {}
    for header, cells in table.table.columns.items():
        role = roles.get(header)
        if role is None:
            continue
        if role in ("tag", "second_tag"):
            keys = cells.each(tag_key, object)
            is_safe = usual_tags(keys, known)
            # The rest are numbered, so that a fish and its return still find each other.
            number = {key: f"{_STRUCK_OUT} {i}" for i, key in enumerate(dict.fromkeys(known))}
            stand_in = np.array([number.get(key, _STRUCK_OUT) if key else "" for key in keys])
            safe[header] = np.where(is_safe & (keys != ""), cells.array(), stand_in)
        elif role == "fate":
            kept = columns.was_kept(table)
            cases = [cells.each(columns.was_found_dead), kept == 1, kept == 0]
            safe[header] = np.select(cases, ["found dead", "kept", "released"], "")
        else:
            safe[header] = np.where(_is_safe(cells, role), cells.array(), _STRUCK_OUT)
    return safe


def _is_safe(cells: Cells, role: str) -> np.ndarray:
    if role in ("tag_date", "return_date"):
        return cells.each(lambda text: _is_date(text) or label_key(text) in columns.NO_RETURN)
    if role == "reward":
        return cells.each(lambda text: columns.reward_of(text) > 0 or not label_key(text))
    if role == "tags_left":
        return cells.each(lambda text: columns.tags_left(text) > 0 or not label_key(text))
    if role == "length":
        return cells.each(_is_length)
    labels = cells.unified()
    is_common = np.bincount(labels.codes)[labels.codes] >= columns.FEWEST_ALIKE
    return is_common | ~cells.filled


def _is_date(text: str) -> bool:
    return any(parse_date(text, order) for order in ("mdy", "dmy", "ymd"))


def _is_length(text: str) -> bool:
    digits = sum(map(str.isdigit, text.replace(",", ".").partition(".")[0]))
    return not label_key(text) or (
        0 < digits <= _LONGEST_NUMBER and sum(map(str.isalpha, text)) <= 2
    )


def _written(safe: dict[str, np.ndarray], table: TagTable, path: Path) -> bytes:
    numbers = table.table.rows
    lines: list[list[str]] = [[] for _ in range(numbers.max(initial=1))]
    lines[max(numbers.min(initial=len(lines)) - 2, 0)] = list(safe)
    for number, cells in zip(numbers, zip(*safe.values(), strict=True), strict=False):
        lines[number - 1] = list(map(str, cells))
    if path.suffix.lower() in (".xlsx", ".xlsm", ".xls", ".xlsb", ".ods"):
        import xlsxwriter

        content = io.BytesIO()
        with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
            sheet = book.add_worksheet()
            for row, line in enumerate(lines):
                for column, cell in enumerate(line):
                    sheet.write_string(row, column, cell)
        return content.getvalue()
    text = io.StringIO()
    csv.writer(text, delimiter=table.table.delimiter or ",").writerows(lines)
    return text.getvalue().encode("utf-8-sig")
