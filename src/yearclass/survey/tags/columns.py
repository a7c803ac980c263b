"""The columns of a tag file, and what their cells mean.

A tag file often holds anglers' names and phone numbers, sometimes in the wrong column or in place
of a header. So no message here quotes a cell or lists the headers.
"""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from yearclass.arrays import Floats
from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.options.headers import Kind
from yearclass.options.tags import TagReading
from yearclass.survey.cells import Cells, label_key, name_key
from yearclass.survey.columns.roles import kind_of
from yearclass.survey.files.sources import Source
from yearclass.survey.parsing.dates import Dates, possible_orders, read_dates
from yearclass.survey.side_table import longest_table
from yearclass.survey.table import Table
from yearclass.survey.values.species import code_table, standard_name
from yearclass.survey.vocabulary import meaning_of

_TAG = ("tag", "tag number", "tag no", "tag num", "tag id", "tag code", "floy tag", "floy")
_HEADERS = {
    "tag": (*_TAG, *(f"{name} 1" for name in _TAG), "first tag", "left tag", "fish id", "id"),
    "second_tag": (
        *(f"{name} 2" for name in _TAG),
        *(f"{start} {name}" for name in _TAG for start in ("second", "2nd", "right", "other")),
        *("tag 2 number", "tag 2 no", "tag 2 id", "tag b"),
    ),
    "length": ("length at tagging", "tag length", "tagging length"),
    "tag_date": ("tag date", "date tagged", "tagging date", "tagged", "tagged on", "release date"),
    "return_date": (
        *("recapture date", "recap date", "date recaptured", "date caught", "catch date"),
        *("harvest date", "date harvested", "caught on"),
        *("return date", "date returned", "returned on", "date reported", "returned"),
    ),
    "sector": ("sector", "return sector", "angler type", "fishery"),
    "fate": (
        *("fate", "fish fate", "return fate", "disposition", "kept or released", "kept released"),
        *("harvested or released", "harvested released", "kept", "fish kept", "harvested"),
        *("harvest", "released", "fish released", "outcome"),
    ),
    "reward": (
        *("reward", "high reward", "reward tag", "reward value", "reward amount", "reward usd"),
        *("reward type", "reward level", "tag value", "tag type"),
    ),
    "tags_left": (
        *("tags left", "tags present", "tags remaining", "tags returned", "tags at recapture"),
        *("tags at return", "tags on fish", "tags reported", "number of tags", "n tags"),
    ),
    "species": (),
}
FEWEST_ALIKE = 5  # a label on fewer rows may be an angler's name in the wrong column
_PHONE_DIGITS = 7
GROUPING_ROLES = ("water", "year", "sex")  # matched by meaning, as Waterbody is with Lake
_YES = {"yes", "y", "true", "t", "1", "x"}
NO = {"no", "n", "false", "f", "0"}
NO_RETURN = NO | {"", "none", "not returned", "not caught", "at large"}
_KEPT = re.compile("k|h|(kept|keep|harvest|creel|retain|kill).*")
_RELEASED = re.compile("r|cr|rel|(releas|catchandreleas|caughtandreleas|letgo|notkept).*")
_HIGH_REWARD = re.compile("h|hr|high.*|reward(tag)?")
_AMOUNT = re.compile(r"[$€£]? ?([0-9]{1,4}(?:\.[0-9]+)?)(?: ?(?:[$€£]|usd|dollars?|reward))?")


@dataclass(frozen=True)
class TagTable:
    """A file of tagged fish or of returns, whose columns are asked for by role."""

    table: Table
    options: TagReading
    date_role: str = ""
    """The role of a column headed just "date"."""

    @classmethod
    def open(cls, source: Source, options: TagReading, *, of_returns: bool) -> "TagTable":
        """Read a file or DataFrame."""
        table = longest_table(source, None, options.encoding, may_be_empty=of_returns)
        table = replace(table, decimal_mark=options.decimal_mark)
        if isinstance(source, pd.DataFrame):
            table = replace(table, name=f"the table of {'returns' if of_returns else 'tags'}")
        return cls(table, options, "return_date" if of_returns else "tag_date")

    def header(self, role: str) -> str | None:
        """Return the header that has a role. One that the user named may be in the other file."""
        named = [self.options.tag_columns[role]] if role in self.options.tag_columns else []
        more = self._meaning(role) if role in ("length", "species") else []
        if role == self.date_role:
            more = ["date", *self._meaning("date")]
        return self.table.find(*named, *_HEADERS[role], *more)

    def need(self, role: str) -> str:
        """Return the header of a role that the file cannot do without."""
        header = self.header(role)
        if header is not None:
            return header
        template = "{file} has no column for the {what}. Head it '{usual}', or name it with "
        template += "{--tag-column:{role}=NAME}"
        if role == "return_date" and self.date_role != role:
            template += ", or give the returns in a file of their own with {--returns}"
        what = role.replace("_", " ")
        raise InputError(
            Note.problem(
                "tag_column_missing",
                template + ".",
                file=self.table.name,
                what=what,
                usual=what,
                role=role,
            )
        )

    def cells(self, role: str) -> Cells:
        """Return a role's cells, all blank if there is no such column."""
        header = self.header(role)
        return self.table.columns[header] if header else Cells.constant("", len(self.table))

    def group_names(self) -> list[str]:
        """Return the columns by which the survey is grouped; one may be typed as "lake,year"."""
        names = []
        for name in self.options.by:
            pieces = [name] if self.table.find(name) else re.split("[,+]", name)
            names += [piece.strip() for piece in pieces if piece.strip()]
        # Species are always kept apart, so that column is no part of a group.
        return [name for name in names if _survey_role(name) != "species"]

    def group_header(self, name: str) -> str | None:
        """Return the column that matches one by which the survey is grouped."""
        role = _survey_role(name)
        return self.table.find(name, *(self._meaning(role) if role in GROUPING_ROLES else []))

    def water_header(self) -> str | None:
        """Return the column that plainly names each fish's water, unless it is a grouping one."""
        grouping = set(map(self.group_header, self.group_names()))
        plain = [header for header in self._meaning("water") if kind_of(header) is not Kind.WEAK]
        return plain[0] if plain and not grouping & set(plain) else None

    def _meaning(self, role: str) -> list[str]:
        """Return the headers that would have this role in a survey, the likeliest first."""
        meanings = {header: meaning_of(header) for header in self.table.columns}
        ranked = [(m.rank, header) for header, m in meanings.items() if m and m.role == role]
        return [header for _, header in sorted(ranked)]


def _survey_role(header: str) -> str:
    meaning = meaning_of(header)
    return meaning.role if meaning else ""


def likely_tag_option(headers: list[str]) -> str:
    """Return "tags" or "returns" for a file whose headers plainly suit that option, else ""."""
    keys = set(map(name_key, headers))
    roles = {role for role, names in _HEADERS.items() if keys & set(map(name_key, names))}
    if not any("tag" in key or "floy" in key for key in keys) or "tag" not in roles:
        return ""
    if "tag_date" in roles:
        return "tags"
    # A survey may note a tag and a fate too, but then it has lengths and only a plain date.
    has_lengths = "length" in map(_survey_role, headers)
    return "returns" if "return_date" in roles or ("date" in keys and not has_lengths) else ""


def tag_key(text: str) -> str:
    """Return what spellings of one tag share: A-0012, a 12 and A12 are the same."""
    pieces = re.findall(r"[^\W\d_]+|\d+", label_key(text))
    key = "-".join(piece.lstrip("0") or "0" for piece in pieces)
    return "" if key in ("none", "no", "lost", "shed", "unknown", "unk") else key


def usual_tags(keys: np.ndarray, known: np.ndarray) -> np.ndarray:
    """Tell which tags are shaped like the study's `known` ones. Others may be names or numbers."""
    shapes = Counter(_shape(key) for key in known if key)
    fewest = min(FEWEST_ALIKE, shapes.total() / 2)
    usual = {shape for shape, count in shapes.items() if count >= fewest and "#" in shape}
    on_fish = set(known)

    def is_usual(key: str) -> bool:
        is_short = sum(map(str.isdigit, key)) < _PHONE_DIGITS
        return _shape(key) in usual and (is_short or key in on_fish)

    return np.array([is_usual(key) for key in keys], bool)


def _shape(key: str) -> str:
    return re.sub(r"\d+", lambda run: "#" if len(run[0]) < _PHONE_DIGITS else "##", key)


def date_columns(columns: list[Cells], order: str | None, files: str) -> list[Dates]:
    """Read several columns of dates in one order, which any of them may settle."""
    orders = [order] if order else possible_orders(Cells.joined(columns).tally())
    if len(orders) > 1:
        raise InputError(
            Note.problem(
                "tag_date_order_open",
                "The dates in {files} could have the day or the month first. Write them like "
                "2024-05-31, or give {--date-order}.",
                files=files,
            )
        )
    return [read_dates(cells, orders[0]) for cells in columns]


def species_codes(options: TagReading) -> dict[str, str]:
    """Return the user's species codes, as `species_named` takes them."""
    codes: dict[str, str] = {}
    if options.species_table is not None and options.species_table.is_file():
        codes = code_table(longest_table(options.species_table, None, options.encoding))
    return codes | {label_key(code): name for code, name in options.species_codes.items()}


def species_named(text: str, codes: Mapping[str, str]) -> str:
    """Return the usual name for a name or code; empty for a blank."""
    name = codes.get(label_key(text), text)
    return standard_name(name) or (name if label_key(name) else "")


def was_kept(table: TagTable) -> Floats:
    """Return 1 where the angler kept the fish, 0 where it was released, and otherwise NaN."""
    header = name_key(table.header("fate") or "")
    asks_kept = bool(re.search("kept|keep|harvest", header))
    asks_released = "releas" in header
    yes = float(asks_kept) if asks_kept != asks_released else np.nan

    def read(text: str) -> float:
        word = name_key(label_key(text))
        if word in _YES | NO:
            return yes if word in _YES else 1 - yes
        if _RELEASED.fullmatch(word):
            return 0.0
        return 1.0 if _KEPT.fullmatch(word) else np.nan

    return table.cells("fate").each(read, float)


def was_found_dead(text: str) -> bool:
    """Tell whether a fate is that of a fish that no angler caught."""
    return name_key(text).startswith(("found", "dead", "tagfound"))


def reward_of(text: str) -> float:
    """Return a tag's reward: its amount, infinity if it is only called high, and otherwise 0."""
    word = name_key(label_key(text))
    if word in _YES or _HIGH_REWARD.fullmatch(word):
        return np.inf
    amount = _AMOUNT.fullmatch(text.casefold())
    return float(amount[1]) if amount else 0.0


def tags_left(text: str) -> float:
    """Return how many tags a fish still had, 1 or 2; NaN if the cell does not say."""
    return {"1": 1, "one": 1, "2": 2, "two": 2, "both": 2}.get(label_key(text), np.nan)
