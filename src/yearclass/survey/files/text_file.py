"""Delimited text, in whatever encoding and dialect it was saved."""

import codecs
import csv
import io
import re
import warnings
from collections import Counter
from itertools import islice, zip_longest

import numpy as np
import pandas as pd

from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.survey.cells import Cells, Grid
from yearclass.survey.limits import check_shape

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "mac_roman", "cp850", "cp932", "gb18030"]
_WESTERN = set("àáâäåæçèéêëíîïñóôöøúùûüßœãõÀÁÂÄÅÆÇÈÉÊÍÎÑÓÔÖØÚÜ°µ±²³½¼¾–—‘’“”…×·€©®™º\xa0")
# The dialect is judged from the start of a file, so that a large one costs no more than a small.
_HEAD_BYTES = 1 << 18
_HEAD_LINES = 1100
_VARIED_CELLS = 700  # of those lines; a column with more distinct cells is slow as categories
_UNIQUE_ROWS = 100_000
_NEARLY_UNIQUE = 0.99  # of those rows; such a column is of ids, and not worth searching for repeats
_UTF16_BYTES = 4096
_UTF16_ZEROS = 0.25  # In UTF-16 half the bytes of plain text are zero, and in other text none.
_ACCENTED_LINES, _LINE_BYTES = 500, 2000  # more than enough text to guess a code page from
_HEADER_LINES = 100  # A line of words must come this early for a mark to be the delimiter.
_FEWEST_EVEN_LINES, _EVEN_SHARE = 3, 0.8  # Prose has spaces too, but not as many on every line.
_SPLIT_SHARE = 0.15  # A mark that splits fewer of the lines is only in some remarks.
_COMMA_HANDICAP = 0.3  # Commas also turn up in decimals and notes, so rarer marks win a tie.
_MOST_WIDENINGS = 12  # Each adds half, so this reaches over a hundred times the first width.


def read_text(name: str, data: bytes, encoding: str | None, rows: int | None = None) -> Grid:
    """Split a text file into cells; all of it, or only the first `rows`."""
    data, notes = _as_utf8(name, data, encoding)
    if b"\r" in data:
        data = re.sub(rb"\r\r?\n?", b"\n", data) if b"\r\r\n" in data[:_HEAD_BYTES] else data
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    head = data[:_HEAD_BYTES].decode("utf-8", "ignore")
    if re.match(r"\s*(<\?xml|<!doctype|<html|<table|%PDF|\{\\rtf)", head, re.IGNORECASE):
        raise InputError(f"{name} is a document, not a table. Save the table as .xlsx or CSV.")
    declared = re.match(r'"?sep=([\t;,|])"?\n', head, re.IGNORECASE)
    if declared:
        # A spreadsheet hides this line, so it has no row number.
        delimiter, head, data = declared[1], head[declared.end() :], data[declared.end() :]
    else:
        delimiter = _delimiter(head)
    if delimiter != ",":
        notes.append(
            Note.remark(
                "delimiter",
                "{file}: cells are separated by {delimiter}.",
                file=name,
                delimiter=_DELIMITERS[delimiter],
            )
        )
    lines = _split(head, delimiter)
    fields = [len(line) for line in lines]
    if not data or data.isspace():
        return Grid(name, [])
    varied = {i for i, cells in enumerate(zip_longest(*lines)) if len(set(cells)) > _VARIED_CELLS}
    columns = _parse(name, data, delimiter, max([*fields, 1]), varied, rows)
    if b'"' in data:
        _check_quotes(name, columns, delimiter)
    return Grid(name, columns, delimiter=delimiter, notes=notes, fields=fields)


def is_utf8(data: bytes) -> bool:
    """Tell whether bytes are UTF-8 text, which those of another encoding hardly ever are."""
    try:
        return "\0" not in data.decode()
    except UnicodeError:
        return False


def _as_utf8(name: str, data: bytes, given: str | None) -> tuple[bytes, list[str]]:
    encoding = next((e for mark, e in _MARKS if data.startswith(mark)), None) or given
    start = data[:_UTF16_BYTES]
    if encoding is None and start.count(0) > _UTF16_ZEROS * len(start):
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    notes: list[str] = []
    if encoding or not data.isascii():
        try:
            text = data.decode(encoding or "utf-8")
            if encoding and not encoding.startswith("utf-8"):
                notes.append(
                    Note.remark(
                        "encoding",
                        "{file}: the text is encoded as {encoding}.",
                        file=name,
                        encoding=encoding,
                    )
                )
        except UnicodeError:
            if encoding:
                raise InputError(
                    Note.problem(
                        "wrong_encoding",
                        "{file} is not valid {encoding} text. Give the right {--encoding}, or "
                        "save it again as CSV UTF-8.",
                        file=name,
                        encoding=encoding,
                    )
                ) from None
            encoding, text = _guess(data)
            notes.append(
                Note.remark(
                    "encoding_guessed",
                    "{file}: the text is not UTF-8 and was read as {encoding}. If accented "
                    "letters look wrong, give {--encoding}.",
                    file=name,
                    encoding=encoding,
                )
            )
        data = text.encode("utf-8", "replace")
    if b"\0" in data and not re.search(rb"[\x01-\x08\x0e-\x19]", data[:_HEAD_BYTES]):
        data = data.replace(b"\0", b"")  # Padding from a fixed-width export.
    if b"\0" in data:
        raise InputError(f"{name} is not a table that can be read. Save it as .xlsx or CSV.")
    return data, notes


def _guess(data: bytes) -> tuple[str, str]:
    """Return an encoding and the text. A UTF-8 file may have had a line added in Windows."""
    text = data.decode("utf-8", "surrogateescape")
    stray = re.compile("[\udc80-\udcff]")
    if len(re.findall("[\x80-\ud7ff]", text)) < 2 * len(stray.findall(text)):
        encoding = _code_page(data)
        return encoding, data.decode(encoding, "replace")
    return "UTF-8 mixed with cp1252", stray.sub(
        lambda found: bytes([ord(found[0]) - 0xDC00]).decode("cp1252", "replace"), text
    )


def _code_page(data: bytes) -> str:
    """Guess from the lines with accents; statistics on so few would overrule plain cp1252."""
    lines = (line for line in io.BytesIO(data) if not line.isascii())
    sample = b"".join(line[:_LINE_BYTES] for line in islice(lines, _ACCENTED_LINES))
    western = sample.decode("cp1252", "replace")
    if {letter for letter in western if not letter.isascii()} <= _WESTERN:
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"


def _split(head: str, delimiter: str) -> list[list[str]]:
    lines: list[list[str]] = []
    reader = csv.reader(io.StringIO(head), delimiter=delimiter, skipinitialspace=True)
    try:
        lines.extend(islice(reader, _HEAD_LINES))
    except csv.Error:
        return lines or [head.partition("\n")[0].split(delimiter)]
    return lines


def _delimiter(head: str) -> str:
    """Choose the mark that splits most lines, a header among them, into as many cells."""
    scores: dict[str, float] = {}
    for mark in _DELIMITERS:
        lines = [line for line in _split(head, mark) if line]
        widths = Counter(len(line) for line in lines)
        width = max(widths, key=lambda w: (widths[w], w), default=1)
        if mark != " " and width == 1 and len(widths) > 1:
            width = max((w for w in widths if w > 1), key=lambda w: (widths[w], w))
        has_words = any(
            len(line) >= width - (mark == " ")
            and sum(bool(re.search(r"[^\W\d]", c)) for c in line) > (mark == " ")
            for line in lines[:_HEADER_LINES]
        )
        split_share = sum(n for w, n in widths.items() if w > 1) / max(len(lines), 1)
        is_even = len(lines) >= _FEWEST_EVEN_LINES and widths[width] >= _EVEN_SHARE * (
            len(lines) - 1
        )
        if mark == " " and (scores or not is_even):
            continue
        if width > 1 and has_words and split_share > _SPLIT_SHARE:
            handicap = _COMMA_HANDICAP / width if mark == "," else 0
            scores[mark] = split_share + widths[width] / len(lines) - handicap
    if scores:
        return max(scores, key=lambda mark: scores[mark])
    # One column: a comma in it can only be part of a number.
    return ";" if re.search(r"^\d+,\d+$", head, re.MULTILINE) else ","


def _parse(
    name: str, data: bytes, delimiter: str, width: int, varied: set[int], rows: int | None
) -> list[Cells]:
    """Read repetitive columns as categories, which is quickest, and `varied` ones as text."""
    lines = data.count(b"\n")
    for _ in range(_MOST_WIDENINGS):
        check_shape(name, lines, width)
        # A first line of full width stops pandas from guessing the width or an index.
        first = delimiter.join("x" * width).encode() + b"\n"
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                frame = pd.read_csv(
                    io.BytesIO(first + data),
                    sep=delimiter,
                    dtype={i: object if i in varied else "category" for i in range(width)},
                    na_filter=False,
                    skip_blank_lines=False,
                    skipinitialspace=True,
                    header=None,
                    nrows=rows,
                )
            return [_cells(frame.pop(c)) for c in list(frame.columns)]
        except pd.errors.ParserError as error:
            wider = re.search(r"saw (\d+)", str(error))
            if wider:
                width = max(int(wider[1]), width + width // 2)
            elif row := re.search(r"starting at row (\d+)", str(error)):
                raise _open_quote(name, int(row[1])) from None
            else:
                break
    raise InputError(f"{name} is not a table that can be read. Save it as .xlsx or CSV.")


def _cells(column: pd.Series) -> Cells:
    if column.dtype != object:
        distinct = Cells.distinct(column.cat.categories.tolist())
        return Cells(column.cat.codes.to_numpy(np.int32)[1:], distinct.texts)
    values = column.to_numpy()[1:]
    if len(set(values[:_UNIQUE_ROWS])) > _NEARLY_UNIQUE * _UNIQUE_ROWS:
        return Cells.distinct(values.tolist())
    return Cells.of(values)


def _check_quotes(name: str, columns: list[Cells], delimiter: str) -> None:
    """A stray quotation mark makes one cell of all the rows up to the next one."""
    least = max(len(columns) - 2, 1)
    for cells in columns:
        for code, text in enumerate(cells.texts):
            if "\n" in text and text.count(delimiter) >= least and delimiter != " ":
                is_prose = text.count(delimiter + " ") == text.count(delimiter)
                if not is_prose:
                    raise _open_quote(name, int(np.argmax(cells.codes == code)) + 1)


def _open_quote(name: str, row: int) -> InputError:
    return InputError(
        f'{name}, row {row}: a cell begins with a quotation mark (") that is not closed, so the '
        "rows after it cannot be told apart. Remove the mark."
    )
