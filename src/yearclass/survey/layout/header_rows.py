"""Find the header among the first rows, and join one that takes several."""

import re
from collections.abc import Collection

from yearclass.options.headers import UNIT_SPELLINGS, unit_named
from yearclass.options.roles import STRUCTURE
from yearclass.survey.cells import MISSING, name_key
from yearclass.survey.layout.footers import looks_numeric
from yearclass.survey.vocabulary import NUMBERED, meaning_of

_OTHER_UNITS = re.compile(r"y|yrs?|years?|mm?dd?y+|dd?mm?y+|y+mmdd|mf|code|text|n|no|count|c|m")
_OVER_READERS = re.compile(f"{STRUCTURE}(?:ages?)?|readers")
_QUALIFIERS = {"target", "gear", "net", "mesh", "mean", "average", "gonad", "stomach", "relative"}

# A row scores 1 for each word, as a title does too. These tell a header from a title.
_KNOWN_HEADER_SCORE = 2
_OVER_NUMBERS_SCORE = 1.5  # outweighs one more word, but not one more known header
_COMMENT_SHARE = 0.5  # A "# " line may list the headers, but the real ones below it should win.
_SURE_SCORE = 7  # two known headers over numbers reach it
_DATA_ROWS_IF_SURE = 3  # rows of numbers after which the search ends
_DATA_ROWS_IF_UNSURE = 25  # long enough to pass a block of station details above the fish
_ROWS_TO_JUDGE = 28  # about a screen under the header, to see what each column holds


def _is_word(text: str) -> bool:
    return text.lower() not in MISSING and not looks_numeric(text)


def find_header(top: list[list[str]], named: Collection[str]) -> int:
    """Return the row, among the first of a grid, that is most like a header."""
    keys = {name_key(part) for name in named for part in (name, *re.split(r"\+|\.\.", name))}
    rows = [i for i, row in enumerate(top) if any(row)]
    scores, data_rows = {}, 0
    for i, below in zip(rows, [*rows[1:], None], strict=True):
        words = {cell for cell in top[i] if _is_word(cell) and not cell.endswith(":")}
        known = sum(bool(meaning_of(cell)) or name_key(cell) in keys for cell in words)
        heads = below is not None and any(
            cell in words and looks_numeric(under)
            for cell, under in zip(top[i], top[below], strict=True)
        )
        is_comment = top[i][0].startswith("# ")
        score = len(words) + _KNOWN_HEADER_SCORE * known + _OVER_NUMBERS_SCORE * heads
        scores[i] = score * _COMMENT_SHARE if is_comment else score
        data_rows = data_rows + 1 if not known and any(map(looks_numeric, top[i])) else 0
        is_sure = max(scores.values()) >= _SURE_SCORE
        if data_rows >= (_DATA_ROWS_IF_SURE if is_sure else _DATA_ROWS_IF_UNSURE):
            break
    return max(scores, key=lambda i: scores[i])


def _is_unit(text: str) -> bool:
    is_bracketed = text[:1] in "([" and text[-1:] in ")]"
    return is_bracketed or any(unit_named(text, quantity) for quantity in UNIT_SPELLINGS)


def whole_header(top: list[list[str]], row: int) -> tuple[list[str], int, int]:
    """Join a header that takes two or three rows. Return it, with its first and last row."""
    headers, first, last = top[row], row, row
    if row and _is_upper_half(top[row - 1], headers):
        headers, first = _join(top[row - 1], headers), row - 1
    while last - row < 2 and last + 1 < len(top):
        if not _is_lower_half(headers, top[last + 1], top[last + 2 :][:_ROWS_TO_JUDGE]):
            break
        headers, last = _join(headers, top[last + 1]), last + 1
    return [" ".join(header.split()) for header in headers], first, last


def _is_upper_half(upper: list[str], lower: list[str]) -> bool:
    if any(looks_numeric(cell) or cell.endswith(":") for cell in upper) or not any(upper[1:]):
        return False
    written = [cell for cell in lower if cell]
    return len(set(written)) < len(written) or any(
        (meaning_of(joined) and meaning_of(joined) != meaning_of(below))
        or (name_key(above) in _QUALIFIERS and below)
        or (_OVER_READERS.fullmatch(name_key(above)) and _is_word(below))
        for above, below, joined in zip(upper, lower, _join(upper, lower), strict=True)
    )


def _is_lower_half(upper: list[str], lower: list[str], body: list[list[str]]) -> bool:
    numbers = [cell for cell in lower if looks_numeric(cell)]
    if numbers:
        # "Age" or "Annulus" spread over 1, 2, 3.
        spread = [i for i, cell in enumerate(lower) if looks_numeric(cell)]
        return len(spread) > 2 and bool(upper[spread[0]]) and not any(upper[i] for i in spread[1:])
    if list(map(name_key, upper)) == list(map(name_key, lower)):
        return False
    for i, (cell, joined) in enumerate(zip(lower, _join(upper, lower), strict=True)):
        below = [row[i] for row in body if row[i].lower() not in MISSING]
        if (
            _is_word(cell)
            and 2 * sum(map(looks_numeric, below)) >= len(below)
            and cell not in below
        ):
            is_unit = _is_unit(cell) or _OTHER_UNITS.fullmatch(name_key(cell))
            is_reader = _OVER_READERS.fullmatch(name_key(upper[i])) and not any(
                upper[i + 1 : i + 2]
            )
            if below and (
                is_unit or is_reader or meaning_of(joined) not in (None, meaning_of(upper[i]))
            ):
                return True
    return False


def _is_of_fish(header: str) -> bool:
    """Tell a header that ends a structure's span, such as Length, from one such as Reader 1."""
    meaning = meaning_of(header)
    return meaning is not None and meaning.role not in ("readers", "age", NUMBERED)


def _join(upper: list[str], lower: list[str]) -> list[str]:
    headers, spread = [], ""
    for above, below in zip(upper, lower, strict=True):
        below = below if below.lower() not in MISSING else ""
        spread = above or (spread if below else "")
        is_unit = bool(below) and (_is_unit(below) or _OTHER_UNITS.fullmatch(name_key(below)))
        joined = f"{spread} ({below.strip('()[]')})" if is_unit else f"{spread} {below}".strip()
        is_qualified = name_key(above) in _QUALIFIERS
        if not (spread and below):
            headers.append(above or below)
        elif _OVER_READERS.fullmatch(name_key(spread)) and not (is_unit or _is_of_fish(below)):
            headers.append(joined)
        elif is_unit and above and not _is_unit(below) and meaning_of(above):
            headers.append(above)
        elif meaning_of(joined) or is_qualified or looks_numeric(below) or (is_unit and above):
            headers.append(joined)
        elif meaning_of(below) or not above:
            headers.append(below)
        else:
            headers.append(f"{above} ({below})" if meaning_of(above) else joined)
    return headers
