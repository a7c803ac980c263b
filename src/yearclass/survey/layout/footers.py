"""Rows under a header that are not data: blanks, totals, notes and further tables."""

import re
from dataclasses import replace

import numpy as np

from yearclass.arrays import Bools, Ints
from yearclass.biology.species import canonical_name
from yearclass.notes import Note
from yearclass.survey.cells import Cells, listed, name_key
from yearclass.survey.table import Table
from yearclass.survey.vocabulary import role_of

_NUMERIC = re.compile(r"[-+~<>]?[.,]?[0-9][0-9 .,:/T+?*%-]*")
_TOTAL = re.compile(
    r"(?:(?:grand|sub|overall)[ -]?)?(?:totals?|means?|averages?|avg)"
    r"(?: (?:of |for |all )?(?:fish|catch|length|weight|age|tl|wt|count|effort|cpue|number).*)?"
    r"\W*(?:[:=].*)?|.+ (?:total|subtotal|average|avg\.?|mean)|.+[0-9] count"
    r"|all (?:species|fish|sites|lakes|ages)|n ?=.*",
    re.IGNORECASE,
)
# These are also names of sites and states, so they count only in a footer.
_STATISTIC = re.compile(
    r"(?:n|count|number|sd|se|s\.d\.|s\.e\.|st ?dev|std(?:\.? ?dev)?|standard \w+|var|variance|cv"
    r"|sum|median|summary|min|max|minimum|maximum|range|mode|all|cpue|psd"
    r"|smallest|largest|shortest|longest|lowest|highest)\W*",
    re.IGNORECASE,
)
SUMMARY_ROW, NOTE_ROW = "total or summary row", "note or heading"
OTHER_TABLE = "another table below the data"
_MANY_TEXTS = 100_000  # A column with more distinct cells is of ids, and too slow to search.
_ROWS_TO_JUDGE = 30  # about a screen, which is what a person would judge a block by
_CELLS_TO_JUDGE = 200  # enough to tell a column of numbers from one of words
_MOST_HEADER_CANDIDATES = 2000  # More rows of words are data, and too slow to try one by one.
_LONGEST_LABEL = 80  # characters; a longer cell is a remark that happens to say "total"
_LONGEST_CODE = 8  # characters; a lone cell no longer than this may be a species or site code
_FEWEST_HEADERS = 3  # Two words alone could be a species and a site.
_FEWEST_OF_A_KIND = 3  # cells that must agree to show that a column is of numbers, or of words
_MOST_STATISTIC_ROWS = 2  # "N" or "SD" on more rows than this is a site or a state.
_USUALLY_FILLED = 0.6  # A label in this share of the rows is missed where it is blank.
_MOST_BARE_FOOTER_ROWS = 6  # N, mean, SD, SE, least and most; more unlabelled rows are fish.
_MOST_CLOSING_ROWS = 10  # those six, with a median, a sum and two quartiles
_SUMMARY_HEADER = re.compile(r"(?i)(mean|avg|average|total|year ?class|cohort|cpue|psd|sd|se)\b")
_SUMMARY_LABEL = re.compile(
    r"(?i)age\W*[0-9]|(sub-?)?stock\b|quality|preferred|memorable|trophy|[pr]sd"
)
_MEASURES = {"length", "weight", "age", "count", "readers", "radii", "increments", "numbered"}


def looks_numeric(text: str) -> bool:
    """Tell a number, date or time from a word."""
    return bool(_NUMERIC.fullmatch(text))


def split_body(table: Table) -> tuple[Table, int | None]:
    """Keep the data rows. Also return the grid row at which a like table starts, if one does."""
    if not table.columns or not len(table):
        return table.take(slice(0)), None
    columns = list(table.columns.values())
    filled, words = np.zeros((2, len(table)), np.intp)
    for cells in columns:
        filled += cells.filled
        if len(cells.texts) < _MANY_TEXTS and _is_mostly_numeric(cells):
            words += cells.filled & ~cells.each(looks_numeric)
    written = filled > 0
    written[~written] = np.any([cells.take(~written).each(bool) for cells in columns], axis=0)
    size = len(table) - int(np.argmax(written[::-1])) if written.any() else 0
    repeated = _repeats_header(table)
    reasons = {"blank row": filled == 0, "header repeated": repeated}

    rest, is_like = _next_header(table, (words > 0) & (filled > 1) & ~repeated, filled)
    position = np.arange(len(table))
    if rest is not None and is_like:
        size = rest
    elif rest is not None:
        reasons[OTHER_TABLE] = position >= rest
        _warn_of_table(table, rest)
    end = size if rest is None else rest
    is_open = (filled > 0) & ~repeated & (position < end)
    foreign = _foreign_blocks(table, is_open, filled)
    reasons[OTHER_TABLE] = reasons.get(OTHER_TABLE, False) | foreign
    is_open &= ~foreign
    notes = _note_rows(table, is_open & (filled == 1), filled)
    reasons[SUMMARY_ROW] = _summary_rows(table, is_open, notes, words)
    reasons[NOTE_ROW] = notes

    keep, skipped = position < size, {}
    for reason, rows in reasons.items():
        rows = rows & keep
        if rows.any():
            skipped[reason] = int(rows.sum())
            keep &= ~rows
            if reason in (SUMMARY_ROW, NOTE_ROW):
                table.notes.append(
                    Note.remark(
                        "rows_not_data",
                        "{file}: left out as a {reason}: row {rows}.",
                        file=table.name,
                        reason=reason,
                        rows=listed(table.rows[rows][:999]),
                    )
                )
    _warn_of_headings(table, notes & ~reasons[SUMMARY_ROW], keep)
    kept = table if keep.all() else table.take(keep)
    following = int(table.rows[rest]) - 1 if rest is not None and is_like else None
    return replace(kept, skipped=skipped), following


def labels_totals(cells: Cells) -> bool:
    """Tell whether a column holds nothing but labels such as Mean and N."""
    texts = cells.take(cells.filled).head(_CELLS_TO_JUDGE)
    return any(map(_is_total, texts)) and all(_is_total(t) or _is_statistic(t) for t in texts)


def _is_total(text: str) -> bool:
    may_be = not text[-1:].isdigit() or "=" in text or ":" in text
    return may_be and len(text) < _LONGEST_LABEL and bool(_TOTAL.fullmatch(text))


def _is_statistic(text: str) -> bool:
    return not text[-1:].isdigit() and bool(_STATISTIC.fullmatch(text))


def _is_mostly_numeric(cells: Cells) -> bool:
    texts = cells.take(np.flatnonzero(cells.filled)[:_CELLS_TO_JUDGE]).head()
    return 2 * sum(map(looks_numeric, texts)) >= max(len(texts), 1)


def _repeats_header(table: Table) -> Bools:
    headers = [h for h in table.columns if not looks_numeric(h) and "column " not in h]
    same = np.full(len(table), bool(headers))
    for header in sorted(headers, key=lambda header: len(table.columns[header].texts)):
        if same.any():
            cells = table.columns[header].take(same)
            same[same] = cells.renamed(str.lower).each(header.lower().__eq__)
    return same


def _next_header(table: Table, candidates: Bools, filled: Ints) -> tuple[int | None, bool]:
    """Find a row of other headers, and tell whether it heads the same kind of data."""
    measures = {role_of(header) for header in table.columns} & _MEASURES
    for row in np.flatnonzero(candidates)[:_MOST_HEADER_CANDIDATES].tolist():
        texts = [cells[row] for cells in table.columns.values() if cells.filled[row]]
        if not row or any(map(looks_numeric, texts)):
            continue
        roles = [role for role in map(role_of, texts) if role]
        if len(roles) >= 2 and measures and measures <= set(roles):
            return row, True
        follows_gap = filled[row - 1] == 0 or (row > 1 and filled[row - 2 : row].sum() <= 1)
        is_summary = any(_is_total(text) or _is_statistic(text) for text in texts)
        is_all_headers = len(texts) >= _FEWEST_HEADERS and all(map(_is_header, texts))
        if is_all_headers or (follows_gap and len(roles) + is_summary >= 2):
            return row, False
    return None, False


def _foreign_blocks(table: Table, is_open: Bools, filled: Ints) -> Bools:
    """Find blocks of rows, after a gap, that do not hold what the columns above them hold."""
    foreign = np.zeros(len(table), bool)
    is_row = is_open & (filled > 1)
    edges = np.flatnonzero(np.diff(is_row, prepend=False, append=False))
    blocks = edges.reshape(-1, 2)
    if len(blocks) < 2:
        return foreign
    first = np.flatnonzero(is_row[: blocks[0, 1]])[:_ROWS_TO_JUDGE]
    is_numeric = {}
    for header, cells in table.columns.items():
        kinds = [looks_numeric(text) for text in cells.take(first[cells.filled[first]]).head()]
        if len(kinds) >= _FEWEST_OF_A_KIND and len(set(kinds)) == 1 and role_of(header):
            is_numeric[header] = kinds[0]
    # Summaries stand at the foot, and a file has few of them.
    for start, stop in blocks[1:][-_ROWS_TO_JUDGE:].tolist():
        follows_gap = not filled[max(start - 2, 0) : start].all()
        if follows_gap and _is_foreign(
            table, range(start, min(stop, start + _ROWS_TO_JUDGE)), is_numeric
        ):
            foreign[start:stop] = True
    if foreign.any():
        _warn_of_table(table, int(np.argmax(foreign)))
    return foreign


def _is_header(text: str) -> bool:
    return bool(role_of(text) or _SUMMARY_HEADER.match(text))


def _is_foreign(table: Table, rows: range, is_numeric: dict[str, bool]) -> bool:
    """A block is another table if it has its own headers, or words and numbers change places."""

    def misfits(row: int) -> list[str]:
        written = [h for h in is_numeric if table.columns[h].filled[row]]
        return [h for h in written if looks_numeric(table.columns[h][row]) != is_numeric[h]]

    top = [cells[rows[0]] for cells in table.columns.values() if cells.filled[rows[0]]]
    if len(rows) < 2 or _is_total(top[0]) or _is_statistic(top[0]):
        return False  # Rows of totals are found one by one.
    header, first = next(iter(table.columns.items()))
    is_labelled = all(_SUMMARY_LABEL.match(first[row]) for row in rows)
    if is_labelled and role_of(header) != "age" and not _SUMMARY_LABEL.match(first[0]):
        return True
    headers = sum(_is_header(text) for text in top if len(text) > 1)
    odd = [misfits(row) for row in rows]
    if sum(len(found) >= 2 for found in odd) > len(rows) / 2:
        return headers >= 1 or "species" in map(role_of, odd[-1])
    has_odd_body = sum(map(bool, odd[1:])) > (len(rows) - 1) / 2
    return (headers >= 1 and has_odd_body) or (headers >= 2 and bool(odd[0]))


def _warn_of_table(table: Table, position: int) -> None:
    table.warnings.append(
        Note.caution(
            "table_below",
            "{file}: another table starts at row {row} and was not read. If it holds fish, give "
            "it the same headers or its own sheet.",
            file=table.name,
            row=table.rows[position],
        )
    )


def _note_rows(table: Table, is_alone: Bools, filled: Ints) -> Bools:
    """Find rows with one cell, of words that the column does not otherwise hold."""
    notes = np.zeros(len(table), bool)
    for header, cells in table.columns.items():
        rows = is_alone & cells.filled
        if not rows.any():
            continue
        in_data = np.bincount(cells.codes[filled > 1], minlength=len(cells.texts)) > 0
        for code in np.unique(cells.codes[rows]).tolist():
            text = cells.texts[code]
            is_value = in_data[code] or looks_numeric(text) or re.fullmatch(r"[0-9].{0,8}", text)
            is_short = name_key(text) and len(text) <= _LONGEST_CODE
            is_fish = role_of(header) == "species" and (canonical_name(text) or is_short)
            is_sample = role_of(header) == "sample" and is_short
            in_data[code] = bool(is_value or is_fish or is_sample)
        notes |= rows & ~in_data[cells.codes]
    for cells in list(table.columns.values())[:1]:
        if len(cells.texts) < _MANY_TEXTS:
            notes |= cells.each(lambda text: text.startswith("# ") and not text[2:].isdigit())
    return notes


def _summary_rows(table: Table, is_open: Bools, notes: Bools, words: Ints) -> Bools:
    total, statistic = np.zeros(len(table), bool), np.zeros(len(table), bool)
    gaps, seen = np.zeros(len(table), np.int16), np.zeros(len(table), bool)
    labels = 0
    for header, cells in table.columns.items():
        # A label is the row's first cell, or stands in for its species, site or age.
        can_label = ~seen | (role_of(header) in ("species", "sample", "water", "age", "length"))
        is_margin = header.startswith("column ") and labels_totals(cells)
        total |= cells.filled & is_open & is_margin
        if can_label.any():
            is_total = cells.each(_is_total) & is_open & can_label
            total |= is_total & (is_total.sum() <= max(is_open.sum() / 2, 1))
            is_named = cells.each(_is_statistic) & ~seen
            if is_named.any():
                statistic |= is_named & (
                    np.bincount(cells.codes)[cells.codes] <= _MOST_STATISTIC_ROWS
                )
        seen |= cells.filled
        if (
            role_of(header) not in _MEASURES
            and (cells.filled & is_open).sum() > _USUALLY_FILLED * is_open.sum()
        ):
            gaps += ~cells.filled
            labels += 1
    rows = np.flatnonzero(is_open)
    footer = np.zeros(len(table), bool)
    is_bare = (gaps == labels) & (labels > 1)
    plain = rows[~(total | statistic | notes | is_bare)[rows]]
    if len(plain):
        footer[plain[-1] + 1 :] = True
        footer &= is_open
        after_gap = np.cumsum(~is_open & (np.arange(len(table)) > plain[-1])) > 0
        is_sure = (total & footer).any() | after_gap | (gaps > 0) | (words > 0)
        is_few = (footer & is_bare).sum() <= _MOST_BARE_FOOTER_ROWS
        footer &= (statistic & is_sure) | (is_bare & after_gap & ~notes & is_few)
    beside_total = np.roll(total, 1) | np.roll(total, -1)
    footer |= _closing_block(table, is_open, total | statistic)
    return total | footer | (statistic & is_open & beside_total & (gaps + words > 0))


def _closing_block(table: Table, is_open: Bools, is_summary: Bools) -> Bools:
    """Under a list of fish, a short block that opens with "Mean" or the like is all summary."""
    block = np.zeros(len(table), bool)
    rows = np.flatnonzero(is_open)[-_MOST_CLOSING_ROWS - 1 :]
    after_gap = np.flatnonzero(np.diff(rows) > 1) + 1
    roles = {role_of(header) for header in table.columns}
    if not len(after_gap) or "length" not in roles or "count" in roles:
        return block
    rows = rows[after_gap[-1] :]
    labels = next(cells for cells in table.columns.values() if cells.filled[rows[0]])
    if is_summary[rows[0]]:
        is_unique = np.bincount(labels.codes)[labels.codes[rows]] == 1
        # A label with a digit may be a fish's id, or a site.
        is_word = [
            bool(text) and not re.search("[0-9](?![0-9]*(%|th))", text) and not canonical_name(text)
            for text in labels.take(rows).head()
        ]
        block[rows] = len(rows) > 1 and is_unique.all() and all(is_word)
    return block


def _warn_of_headings(table: Table, notes: Bools, keep: Bools) -> None:
    rows = np.flatnonzero(notes[:-1] & (keep[1:] | np.append(keep[2:], False)[: len(keep) - 1]))
    texts = [
        max((c[row] for c in table.columns.values()), key=len) for row in rows[:_CELLS_TO_JUDGE]
    ]
    headings = [text for text in texts if name_key(text) and not text.startswith("#")]
    if headings:
        table.warnings.append(
            Note.caution(
                "headings_among_rows",
                "{file} has headings among its rows ({headings}), and the rows under them are "
                "pooled. To keep them apart, put the heading in a column.",
                file=table.name,
                headings=listed(headings, 3),
            )
        )
