"""Recognise the design of a study from its table, and ask where the table leaves it open."""

import math
import re
from dataclasses import dataclass, field, replace
from enum import Enum

import numpy as np

from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.options.abundance import CAPTURE_ROLES, SURVEY_ROLES, AbundanceOptions
from yearclass.survey.captures import words
from yearclass.survey.captures.series import are_passes, are_ticks, are_years, find_series
from yearclass.survey.captures.words import headers_like, numbered, share_of_rows
from yearclass.survey.cells import listed, name_key
from yearclass.survey.columns.roles import assign_roles, is_ignored, named_headers, no_such_column
from yearclass.survey.parsing.numbers import first_numbers
from yearclass.survey.survey_table import Roles
from yearclass.survey.table import Table, option
from yearclass.survey.vocabulary import meaning_of

FEWEST_HISTORIES = 10
"""Fewer rows of ones and zeros could as well be the passes of a few poor sites."""
MOSTLY_TICKS = 0.95
"""With this share of ones and zeros, the rest are slips in capture histories."""


class Shape(Enum):
    """What a row of the table is."""

    HISTORIES = "a capture history in each row"
    PASSES = "the passes of one place in each row"
    FISH = "a row for each fish caught"
    COUNTS = "a row of counts for each pass or sample"


@dataclass
class Layout:
    """A table's shape, and the headers that play each role of a survey or of `CAPTURE_ROLES`."""

    table: Table
    shape: Shape = Shape.COUNTS
    roles: Roles = field(default_factory=dict)

    def header(self, role: str) -> str:
        """Return the main header of a role, or nothing."""
        return self.roles.get(role, [""])[0]

    def has(self, *roles: str) -> bool:
        """Tell whether a column plays any of the roles."""
        return any(role in self.roles for role in roles)

    def free(self) -> list[str]:
        """Return the headers that play no role."""
        taken = {header for headers in self.roles.values() for header in headers}
        return [header for header in self.table.columns if header not in taken]

    @property
    def has_passes(self) -> bool:
        """Whether the occasions are called passes, by their header or their cells."""
        header = self.header("occasion")
        return bool(header) and bool(
            headers_like(words.PASS_HEADER, [header])
            or share_of_rows(self.table, header, words.names_a_pass)
        )


def find_layout(table: Table, options: AbundanceOptions) -> Layout:
    """Return what each column is.

    Raises
    ------
    InputError : where the table is no study of abundance, or could be two kinds.
    """
    layout = Layout(table, roles=_named(table, options))
    settled = set(options.columns)
    kept_apart = {table.find(name) for name in options.by}
    _read_letters(layout, settled)
    is_long = layout.has("occasion", "catch") or _has_pass_column(layout)
    if not (is_long or layout.has("occasions", "history") or "occasions" in settled):
        catches, efforts = find_series(table, [h for h in layout.free() if h not in kept_apart])
        layout.roles |= {"occasions": catches} if catches else {}
        layout.roles |= {"effort": efforts} if efforts and "effort" not in settled else {}
    _match_headers(layout, settled, kept_apart)
    is_wide = layout.has("occasions", "history")
    if not is_wide and "occasion" not in settled:
        _find_occasion(layout, kept_apart)
    if not is_wide and not layout.has("recaptures") and "recaptures" not in settled:
        statuses = [h for h in layout.free() if words.says_recaptured(table.columns[h].tally())]
        layout.roles |= {"recaptures": statuses[:1]} if statuses else {}
    _add_survey_roles(layout, options)
    layout.shape = _wide_shape(layout, options) if is_wide else _long_shape(layout, options)
    return layout


def _named(table: Table, options: AbundanceOptions) -> Roles:
    roles = {}
    for role, name in options.columns.items():
        if is_ignored(name):
            continue
        for piece in [name] if table.find(name) else name.split("+"):
            if not named_headers(table, piece.strip()):
                flag = option("--column", f"{role}={name}")
                raise no_such_column(flag, piece.strip(), table, list(table.columns))
        roles[role] = named_headers(table, name)
    return roles


def _has_pass_column(layout: Layout) -> bool:
    """Beside passes in rows, numbered columns are sites or nets."""
    headers = headers_like(words.PASS_HEADER, layout.free())
    return any(_counts_up(layout.table, header) for header in headers)


def _read_letters(layout: Layout, settled: set[str]) -> None:
    """Texts write n, m, R and M; or C, R and M. So R is the recaptures only where m is absent."""
    letters = {re.sub(r"(?<=.)[_ (]?[ti]\)?$", "", header): header for header in layout.free()}
    has_recaptures = layout.has("recaptures") or any(
        headers_like(pattern, layout.free()) for pattern in words.HEADERS["recaptures"]
    )
    meanings = {"m": "marks", "M": "marks", "R": "released", "r": "released"}
    if {"n1", "n2"} <= set(letters) and (has_recaptures or {"m", "m2"} & set(letters)):
        meanings |= {"n1": "marks", "n2": "catch", "m2": "recaptures"}
    if not has_recaptures and "m2" not in letters:
        is_ricker = {"c", "r"} <= {letter.lower() for letter in letters}
        order = ("R", "r") if is_ricker else ("m", "R", "r", "M")
        meanings |= {next((letter for letter in order if letter in letters), ""): "recaptures"}
    for letter, role in meanings.items():
        if letter in letters and role not in settled:
            layout.roles.setdefault(role, [letters[letter]])


def _match_headers(layout: Layout, settled: set[str], kept_apart: set[str | None]) -> None:
    table = layout.table
    for role, patterns in words.HEADERS.items():
        if role in settled or layout.has(role) or (role == "catch" and layout.has("occasions")):
            continue
        free = [h for h in layout.free() if table.columns[h].filled.any() or role == "recaptures"]
        for pattern in patterns:
            found = [h for h in headers_like(pattern, free) if h not in kept_apart]
            found = [header for header in found if _suits(table, header, role)]
            if role == "catch":  # A column that runs 1, 2, 3 numbers the passes, whatever its name.
                counters = [header for header in found if _counts_up(table, header)]
                found = [header for header in found if header not in counters]
                if counters and not layout.has("occasion") and found:
                    layout.roles["occasion"] = counters[:1]
            if len(found) > 1 and role in ("catch", "recaptures"):
                raise InputError(
                    Note.problem(
                        "rival_columns",
                        "{file}: {headers} could each be the {role}. Choose with "
                        "{--column:{role}=NAME}.",
                        file=table.name,
                        headers=found,
                        role=role,
                    )
                )
            if found:
                layout.roles[role] = found[:1]
                break
    if layout.has("marks") and not layout.has("recaptures", "at_large", "new_marks"):
        layout.roles["recaptures"] = layout.roles.pop("marks")  # the marked fish of the catch


def _suits(table: Table, header: str, role: str) -> bool:
    if role == "history":
        return share_of_rows(table, header, lambda text: not text.strip("01'; ")) > 0.5
    if role in ("recaptures", "marks", "deaths", "tag"):
        return True
    numbers, others = first_numbers(table.columns[header], "effort" if role == "effort" else "")
    return len(numbers) > others


def _counts_up(table: Table, header: str) -> bool:
    numbers = table.columns[header].each(lambda text: numbered(text)[1], float)
    numbers = numbers[~np.isnan(numbers)]
    is_next = np.diff(numbers, prepend=0) == 1
    return bool(len(numbers) > 1 and np.all(is_next | (numbers == 1)) and is_next.mean() > 0.5)


def _find_occasion(layout: Layout, kept_apart: set[str | None]) -> None:
    if layout.has("occasion"):
        return
    table = layout.table
    free = [header for header in layout.free() if header not in kept_apart]

    def is_run(text: str) -> bool:
        return not math.isnan(words.run_of(text))

    def is_ordered(text: str) -> bool:
        return is_run(text) or not math.isnan(numbered(text)[1])

    passes, occasions, vague = (headers_like(p, free) for p in words.OCCASION_HEADERS)
    if table.find("month", "mon", "mo"):
        vague = [header for header in vague if name_key(header) != "day"]
    ordered = [
        h for h in (*passes, *occasions, *vague) if share_of_rows(table, h, is_ordered) > 0.5
    ]
    texts = [header for header in free if not re.search("(?i)note|comment|remark|sex", header)]
    by_cells = [h for h in texts if share_of_rows(table, h, words.names_a_pass) > 0.25]
    by_cells += [
        header
        for header in texts
        if share_of_rows(table, header, is_run) > MOSTLY_TICKS
        and len({words.run_of(text) for text in table.columns[header].tally() if is_run(text)}) > 1
    ]
    found = [header for header in ordered if header in passes] + by_cells + ordered
    if not found and layout.has("recaptures") and _names_runs(table, layout.header("recaptures")):
        layout.roles["occasion"] = layout.roles.pop("recaptures")
    if found:
        layout.roles["occasion"] = found[:1]


def _names_runs(table: Table, header: str) -> bool:
    """A column "Mark" that holds "Mark" and "Recapture" names the run."""
    runs = {words.run_of(text) for text in table.columns[header].tally() if len(text) > 1}
    return runs == {words.MARKING_RUN, words.RECAPTURE_RUN}


def _add_survey_roles(layout: Layout, options: AbundanceOptions) -> None:
    """Let the survey reader find the species, sizes, places and dates among the other columns."""
    own = {h for role, hs in layout.roles.items() if role not in SURVEY_ROLES for h in hs}
    columns = {h: cells for h, cells in layout.table.columns.items() if h not in own}
    named = {role: name for role, name in options.columns.items() if role not in CAPTURE_ROLES}
    reading = options.model_copy(update={"columns": named})
    found = assign_roles(replace(layout.table, columns=columns), reading) if columns else {}
    wanted = (*SURVEY_ROLES, "month", "day", "length_unit", "weight_unit")
    layout.roles |= {role: headers for role, headers in found.items() if role in wanted}


def _wide_shape(layout: Layout, options: AbundanceOptions) -> Shape:
    table, headers = layout.table, layout.roles.get("occasions", [])
    if layout.has("history") and layout.has("catch"):
        layout.roles.setdefault("count", layout.roles.pop("catch"))
    if not headers or options.design in ("closed", "open"):
        return Shape.HISTORIES
    if options.design:
        return Shape.PASSES
    if not are_ticks(table, headers, MOSTLY_TICKS):
        if layout.has("recaptures"):
            raise _unrecognised(table, "marks")
        if not are_years(headers):
            return Shape.PASSES
    elif not are_passes(headers) and (len(table) >= FEWEST_HISTORIES or layout.has("count")):
        return Shape.HISTORIES
    raise InputError(
        Note.problem(
            "passes_or_histories",
            "{file}: {headers} could be the catch of each pass, or say when each fish was caught. "
            "Give {--design:removal} for passes, or {--design:closed} for capture histories.",
            file=table.name,
            headers=listed(headers),
        )
    )


def _long_shape(layout: Layout, options: AbundanceOptions) -> Shape:
    table = layout.table
    if _has_counts_of_marks(layout):
        if not layout.has("catch", "unmarked"):
            raise _unrecognised(table, "catch")
        return Shape.COUNTS
    if layout.has("catch") and not layout.has("recaptures", "length"):
        return Shape.COUNTS
    is_tally = layout.has("effort") or _has_one_row_a_pass(layout)
    if is_tally and not layout.has("catch", "count", "length", "species", "recaptures", "tag"):
        catches = [header for header in layout.free() if _may_be_a_catch(table, header)]
        if catches:
            layout.roles["catch"] = catches
            return Shape.COUNTS
    if layout.has("catch"):
        layout.roles.setdefault("count", layout.roles.pop("catch"))
    if not layout.has("occasion", "date", "year"):
        raise _unrecognised(table, "occasion")
    if not layout.has("recaptures", "tag") and not (layout.has_passes or options.design):
        raise _unrecognised(table, "occasion" if "occasion" not in options.columns else "design")
    if not layout.has("length", "weight", "species", "recaptures", "tag", "count"):
        raise _unrecognised(table, "catch")
    return Shape.FISH


def _has_one_row_a_pass(layout: Layout) -> bool:
    return layout.has_passes and _counts_up(layout.table, layout.header("occasion"))


def _has_counts_of_marks(layout: Layout) -> bool:
    """Tell a count of recaptures from a one or a zero that says whether a fish is one."""
    if not layout.has("recaptures"):
        return False
    table, header = layout.table, layout.header("recaptures")
    numbers, others = first_numbers(table.columns[header])
    if others or not len(numbers):
        return False
    if not layout.has("catch", "unmarked"):
        return bool(numbers.max() > 1 and not layout.has("length", "tag"))
    when = layout.header("occasion") or layout.header("date")
    is_repeated = bool(when) and len(table.columns[when].tally()) < len(table)
    is_tally = name_key(layout.header("catch")) in ("count", "number", "qty", "quantity")
    return bool(numbers.max() > 1) or not (is_repeated and (is_tally or layout.has("length")))


def _may_be_a_catch(table: Table, header: str) -> bool:
    numbers, others = first_numbers(table.columns[header])
    is_other = meaning_of(header) or words.NOT_A_CATCH.search(name_key(header))
    is_whole = len(numbers) > others and not (numbers % 1).any()
    return is_whole and not is_other and not _counts_up(table, header)


def _unrecognised(table: Table, lacking: str) -> InputError:
    remedies = {
        "catch": "Name the column of catches with {--column:catch=NAME}",
        "occasion": "Name the column of passes or samples with {--column:occasion=NAME}, or those "
        "that stand side by side with {--column:occasions=FIRST..LAST}",
        "marks": "For two samples, name the fish marked with {--column:new_marks=NAME} and the "
        "second catch with {--column:catch=NAME}. For passes, give {--design:removal}",
        "design": "Name the column that marks a recapture with {--column:recaptures=NAME}, or "
        "give {--design:removal} if the fish were kept out",
    }
    return InputError(
        Note.problem(
            "design_not_recognised",
            "{file} was not recognised as passes, catch and effort, or mark-recapture. Its "
            "columns are {headers}. " + remedies[lacking] + ".",
            file=table.name,
            headers=listed(table.columns, 40),
        )
    )
