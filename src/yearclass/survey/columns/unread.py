"""Name each column that was not read, but looks like something that would change a result."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from yearclass.notes import Note, Severity
from yearclass.options.reading import ReadOptions
from yearclass.survey.cells import Cells, name_key
from yearclass.survey.columns.contents import first_texts, holds_ages, holds_dates, mostly
from yearclass.survey.columns.readers import NOT_AN_AGE
from yearclass.survey.columns.roles import is_ignored
from yearclass.survey.log import Journal
from yearclass.survey.parsing.numbers import first_numbers, read_numbers
from yearclass.survey.survey_table import SurveyTable
from yearclass.survey.vocabulary import NUMBERED, meaning_of, parts_of_an_inch, words_of

_ROWS_TO_JUDGE = 5000
_FEWEST_PAIRS = 10  # Fewer fish could agree by chance.
_RISES_WITH_LENGTH = 0.7  # rank correlation; real ages give about 0.8 to 0.95


def _words(pattern: str) -> Callable[[str], bool]:
    """Return a test of whether any word of a header fits a pattern."""
    compiled = re.compile(pattern)
    return lambda header: any(map(compiled.fullmatch, words_of(header)))


_says_date = _words(".*date.*|dt|day|when")
_says_other_date = _words(
    "birth|born|hatch.*|stock.*|aged?|ageing|aging|read|enter.*|entry|modif.*|updat.*|creat.*"
    "|edit.*|process.*|load.*|export.*|qa|qc|lab"
)
_says_effort = _words(
    ".*effort.*|eff|eff(hr|min|sec).*|dur|duration|elapsed|minutes|seconds|secs|mins|hours|hrs"
    "|miles|nights|netnights|lifts|hauls|soak.*|pedal.*|.*shock(time|sec.*)|fished|shocked"
)
_says_stop = _words("(stop|end|finish|lift|pull)(ed|ped)?(time)?|[ef]time|timeout|out|off")
_CLOCK = re.compile("[0-9]:[0-5][0-9]")
_says_count = _words(
    ".*count|counted|cnt|tally|qty|quantity|freq.*|catch|caught|nfish|numfish|fishnum|individuals|total"
)
_says_unmeasured = re.compile(
    r"(?i)(un|not|non)[\W_]?meas|(plus|extra|bulk|batch)[\W_]?(count|fish|n)"
).search
_says_number_of = re.compile(
    r"(?i)number of|(?<![a-z])(num|number|nbr|no|n)[\W_]*(fi?sh|ind|kept|rel)"
).search
_says_other_count = _words(
    "prey|diet|items?|rings?|annul.*|eggs?|scales?|rays?|rakers?|parasites?|lamprey|nets?|traps?|nights?|hours?|runs?|hauls?|pass|passes|crew|netters?|dippers?|anglers?|id|rate|wt|weight|length|time"
)
_says_expansion = _words("expansion|expand|raising|multiplier")
_says_subsampled = re.compile(
    r"(?i)(%|percent|pct|fraction|prop(ortion)?)[\W_]*(sub)?(sampled|measured)"
    r"|sub[\W_]?sampl\w*[\W_]*(%|percent|pct|frac|prop|ratio|rate|factor)"
).search
_says_age = _words("ages?|annuli|rings|yrs|years|winters")
_says_no_age = _words(NOT_AN_AGE.pattern)
_says_size = _words(
    "length|len|tl|fl|inch.*|in|cm|mm|size|class|group|bin|psd|cat.*|mesh|panel|stage|mat.*|gonad.*|weight|wt|lbs?|oz|girth|depth"
)
_says_recapture = _words("re?caps?|recapt.*|marks?|marked|clips?|clipped|finclip")
_says_other_species = _words("target|prey|diet|sought")
_says_other_weight = _words("gonad|liver|relative|rel|stomach|otolith|standard|ovary")
_GEAR = re.compile("(?i)electrof|shock|gill ?net|fyke|trap ?net|hoop ?net|seine|trawl")
_RECAPTURE = re.compile("(?i)re-?cap")
_CLASS_OF_FISH = re.compile(
    "(?:n|no|num|number)?(?:of)?(?:(?:fe)?males?|adults?|juveniles?|juv|yoy|fry|unsexed)"
    "(?:count|cnt|n|no|number|caught)?"
)
_CAPTURE_LETTERS = {"m", "c", "n", "u", "r"}  # marked, captured, new, unmarked, recaptured


def mention_unread(parts: list[SurveyTable], options: ReadOptions, journal: Journal) -> None:
    """Say which unread columns look like a role that the survey lacks, and how to name them."""
    for part in parts:
        if part.is_known_layout:
            continue
        used = {header for headers in part.roles.values() for header in headers}
        named = (*options.by, *options.where, *options.exclude)
        used |= {part.table.find(name) or name for name in named}
        unread = [
            h for h, cells in part.table.columns.items() if h not in used and cells.filled.any()
        ]
        for likeness in _LIKENESSES:
            role = likeness.role
            others = parts if likeness.serves_all_tables else [part]
            is_lacking = not any(role in other.roles for other in others)
            is_wanted = part.purpose == "catch" or likeness.role in ("age", "readers")
            if is_wanted and not any(
                is_ignored(options.columns.get(name, "")) for name in likeness.declined_by
            ):
                like = [h for h in unread if is_lacking and likeness.fits(part, h)]
                unread = [h for h in unread if h not in like]
                if like:
                    journal.add(_note(part, likeness, like))
        if "effort" not in options.columns and not any("effort" in p.roles for p in parts):
            _mention_stop_time(part, unread, journal)
        for header in unread:
            is_more = _says_unmeasured(header) or _CLASS_OF_FISH.fullmatch(name_key(header))
            if is_more and _has_counts(part.table.columns[header]):
                journal.add(
                    Note.caution(
                        "unread_extra_count",
                        "{file}: '{header}' was not used, but looks like a count of more fish. If "
                        "so, give each such count a row of its own in the count column.",
                        file=part.name,
                        header=header,
                    )
                )
            elif _says_subsampled(header) and _varies(part.table.columns[header]):
                journal.add(
                    Note.caution(
                        "unread_subsample",
                        "{file}: '{header}' was not used. If only part of a catch is listed, catch "
                        "rates are too low: add a Count column, of the fish that each row stands "
                        "for.",
                        file=part.name,
                        header=header,
                    )
                )


def _mention_stop_time(part: SurveyTable, unread: list[str], journal: Journal) -> None:
    """The time between start and stop may hold pauses, or a night, so it is not taken as effort."""
    for header in filter(_says_stop, unread):
        is_time = "time" in words_of(header) and _is_number(part.table.columns[header])
        if is_time or mostly(part.table.columns[header], _CLOCK.search):
            journal.add(
                Note.caution(
                    "unread_stop_time",
                    "{file}: '{header}' went unread, as start and stop times are not taken for "
                    "effort. For catch rates, add a column of the time fished, such as "
                    "'Effort (min)'.",
                    file=part.name,
                    header=header,
                )
            )
            return


@dataclass(frozen=True)
class _Likeness:
    """How to tell that a column may play a role."""

    role: str
    what: str
    fits: Callable[[SurveyTable, str], bool]
    serves_all_tables: bool = False
    severity: Severity = Severity.CAUTION

    @property
    def declined_by(self) -> tuple[str, ...]:
        """The roles that, set to none, say that the user knows better."""
        return ("age", "readers") if self.role == "age" else (self.role,)


def _note(part: SurveyTable, likeness: _Likeness, headers: list[str]) -> Note:
    role, what, named = likeness.role, likeness.what, headers[:1]
    if role == "age" and len(headers) > 1 and not any(map(_says_age, headers)):
        role, what = "readers", "ages by several readers"
    if role == "readers":
        named = [*headers, *part.roles.get("age", [])][: max(len(headers), 2)]
    values = {"file": part.name, "what": what, "role": role, "named": "+".join(named)}
    return Note(
        "unread_column",
        likeness.severity,
        "{file}: {headers} went unread, but may hold {what}. If so, give "
        "{--column:{role}={named}}; if not, {--column:{role}=none}.",
        values | {"headers": [f"'{header}'" for header in headers[:6]]},
    )


def _has_counts(cells: Cells) -> bool:
    numbers, others = first_numbers(cells)
    return len(numbers) > others and not (numbers % 1).any() and numbers.max() > 1


def _is_number(cells: Cells, quantity: str = "") -> bool:
    numbers, others = first_numbers(cells, quantity)
    return len(numbers) > others


def _varies(cells: Cells) -> bool:
    return bool(cells.codes.min() < cells.codes.max())


def _like_date(part: SurveyTable, header: str) -> bool:
    cells = part.table.columns[header]
    if _says_other_date(header) or {"year", "month", "day"} <= set(part.roles):
        return False
    return _varies(cells) and holds_dates(cells, as_numbers=_says_date(header))


def _like_effort(part: SurveyTable, header: str) -> bool:
    is_needed = "is_rate" not in part.values
    return is_needed and _says_effort(header) and _is_number(part.table.columns[header], "effort")


def _like_count(part: SurveyTable, header: str) -> bool:
    cells = part.table.columns[header]
    if meaning_of(header) or _says_other_count(header) or not _is_number(cells):
        return False
    if set(part.roles) <= {"age", "species", "water", "year"} and "age" in part.roles:
        ages = part.value("age")
        return len(np.unique(ages)) == len(ages)  # A row for each age is not a row for each fish.
    if _says_expansion(header):
        return bool(first_numbers(cells)[0].max() > 1)
    if not _has_counts(cells) or ("radii" in part.roles and "edge" not in part.roles):
        return False
    if _says_count(header) or _says_unmeasured(header) or _says_number_of(header):
        return True
    # A count is 1 beside each measured fish, and more only beside those that were not.
    numbers, is_measured = _first_rows(part, header), part.is_measured()[:_ROWS_TO_JUDGE]
    is_one = ~(numbers[is_measured] > 1)
    is_many = numbers[~is_measured & part.is_open()[:_ROWS_TO_JUDGE]] > 1
    return bool(len(is_one) and len(is_many) and is_one.mean() > 0.95 and is_many.mean() > 0.5)


def _first_rows(part: SurveyTable, header: str) -> np.ndarray:
    return read_numbers(part.table.take(slice(_ROWS_TO_JUDGE)), header, "age").values


def _may_hold_ages(part: SurveyTable, header: str) -> bool:
    meaning = meaning_of(header)
    if meaning and meaning.role not in ("age", "readers", NUMBERED):
        return False
    is_other = parts_of_an_inch(header) or (_says_no_age(header) and not _says_age(header))
    return not is_other and holds_ages(part.table.columns[header])


def _like_age(part: SurveyTable, header: str) -> bool:
    if "readers" in part.roles or not _may_hold_ages(part, header):
        return False
    if _says_age(header) and not _says_no_age(header):
        return True
    both = pd.DataFrame(
        {"age": _first_rows(part, header), "length": part.value("length")[:_ROWS_TO_JUDGE]}
    ).dropna()
    if _says_size(header) or len(both) < _FEWEST_PAIRS or both.nunique().min() < 3:
        return False
    is_serial = both["age"].nunique() > len(both) / 2
    return not is_serial and bool(both.rank().corr().to_numpy()[0, 1] > _RISES_WITH_LENGTH)


def _like_reader(part: SurveyTable, header: str) -> bool:
    """Another reader's ages follow the final ones closely, but are not a copy of them."""
    if "age" not in part.roles or not _may_hold_ages(part, header) or _says_size(header):
        return False
    ages = part.value("age")[:_ROWS_TO_JUDGE]
    gaps = np.abs(_first_rows(part, header) - ages)
    ages, gaps = ages[~np.isnan(gaps)], gaps[~np.isnan(gaps)]
    if len(gaps) < _FEWEST_PAIRS or len(np.unique(ages)) < 3 or not gaps.any():
        return False
    return bool(np.mean(gaps == 0) > 0.4 and gaps.mean() < np.abs(ages - ages.mean()).mean() / 2)


def _like_recapture(part: SurveyTable, header: str) -> bool:
    """A column whose cells say "recapture" is used as it is, with the rows; a clip may not be."""
    cells = part.table.columns[header]
    letters = {text.casefold() for text in first_texts(cells)}
    if {"r"} < letters <= _CAPTURE_LETTERS and not meaning_of(header):
        return True
    if not (_says_recapture(header) and _varies(cells)):
        return False
    if "length" not in part.roles and _has_counts(cells):
        return False  # Counts of recaptures mark no row.
    return not any(map(_RECAPTURE.match, first_texts(cells)))


def _like_gear(part: SurveyTable, header: str) -> bool:
    cells = part.table.columns[header]
    return (
        len(set(first_texts(cells))) > 1
        and cells.filled.mean() > 0.9
        and mostly(cells, _GEAR.search)
    )


def _like_species(part: SurveyTable, header: str) -> bool:
    return bool(re.search("(?i)species|spp|taxon", header)) and not _says_other_species(header)


def _like_weight(part: SurveyTable, header: str) -> bool:
    is_weight = re.search("(?i)weight|wt|mass", header) and not _says_other_weight(header)
    return bool(is_weight) and _is_number(part.table.columns[header], "weight")


_LIKENESSES = (
    _Likeness("species", "the species", _like_species),
    _Likeness("date", "the samples' dates", _like_date, serves_all_tables=True),
    _Likeness("effort", "the effort", _like_effort, serves_all_tables=True),
    _Likeness("count", "the number of fish in each row", _like_count),
    _Likeness("age", "ages", _like_age),
    _Likeness("readers", "another reader's ages", _like_reader),
    _Likeness("recapture", "marks of fish that were caught twice", _like_recapture),
    _Likeness("gear", "the gear", _like_gear, serves_all_tables=True),
    # Weights add results, and change none.
    _Likeness("weight", "weights", _like_weight, severity=Severity.REMARK),
)
