"""Tagged fish and the tags that anglers returned, from one table or two."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from yearclass.errors import InputError
from yearclass.survey.cells import counted, label_key, listed
from yearclass.survey.side_table import SideTable
from yearclass.survey.vocabulary import meaning_of, unit_in
from yearclass.units import MM_PER

_HEADERS = {
    "tag": ("tag", "tag number", "tag no", "tag num", "tag id", "tag code", "fish id", "id"),
    "tag_date": ("tag date", "date tagged", "tagging date", "tagged", "tagged on", "release date"),
    "return_date": (
        *("return date", "date returned", "returned on", "returned"),
        *("recapture date", "recap date", "date recaptured", "date caught", "catch date"),
    ),
    "sector": ("sector", "return sector", "angler type", "fishery"),
}
_MEDIAN_IN_MM = (120, 2500)
_LENGTH_SPAN = 4  # a length this many times over or under the median is a slip of the keyboard


@dataclass(frozen=True)
class Tags:
    """Tagged fish, each counted once.

    Attributes
    ----------
    fish : ``tag``, ``length_mm``, ``returned`` and ``sector`` (empty if unknown).
    sector_at_tagging : whether every fish has a sector from the start, and not just on return.
    notes : how the tables were read, with every row that was left out.
    """

    fish: pd.DataFrame
    sector_at_tagging: bool
    notes: tuple[str, ...]


def read_tags(
    tagged: SideTable,
    returns: SideTable | None = None,
    *,
    columns: Mapping[str, str] | None = None,
    length_unit: str | None = None,
    date_order: str | None = None,
    until: datetime.date | None = None,
) -> Tags:
    """Join tagged fish with their first returns.

    Parameters
    ----------
    tagged : tag, length and tag date; without `returns`, also return date and sector.
    returns : tag, return date and sector.
    columns : the header of any of tag, length, tag_date, return_date and sector.
    until : the last day on which a return counts.
    """
    named = dict(columns or {})
    tables = [table for table in (tagged, returns) if table is not None]
    for role, header in named.items():
        if not any(table.find(header) for table in tables):
            raise InputError(
                f"--tag-column {role}={header}: there is no such column in "
                f"{' or '.join(table.name for table in tables)}."
            )
    notes: list[str] = []
    fish = _read_fish(tagged, named, length_unit, date_order, notes)
    source = tagged if returns is None else returns
    back = _read_returns(source, named, date_order, is_own_file=returns is not None)
    at_tagging = bool((fish["sector"] != "").all()) and (
        returns is not None or len(back) < len(fish)
    )
    if returns is None and not at_tagging:
        _refuse_undated_returns(fish, back, tagged)
    fish = _each_fish_once(fish, tagged, repeats_allowed=returns is None)
    _check_returns(back, fish, source, tagged)
    notes.insert(0, f"Read {len(fish):,} tagged fish and {counted(len(back), 'return')}.")

    cut_off = pd.Timestamp(until or datetime.date.max)
    fish = _keep(fish, fish["length_mm"].notna(), "Tagged fish with no length", tagged, notes)
    fish = _keep(fish, fish["date"] <= cut_off, f"Fish tagged after {until}", tagged, notes)
    back = _keep(back, back["date"] <= cut_off, f"Returns after {until}", source, notes)
    back = _keep(back, back["key"].isin(fish["key"]), "Returns of fish left out", source, notes)
    back = back.sort_values("date", kind="stable")
    back = _keep(back, ~back["key"].duplicated(), "Later returns of the same fish", source, notes)

    returned = fish["key"].isin(back["key"])
    of_return = back.set_index("key")["sector"]
    at_tagging = at_tagging and not (returns is not None and (of_return != "").any())
    sector = fish["sector"] if at_tagging else fish["key"].map(of_return).fillna("")
    if (sector != "").any() and (unknown := int((returned & (sector == "")).sum())):
        notes.append(
            f"Returns with no sector: {unknown:,}. They count towards vulnerability, but not in "
            "the comparison of sectors."
        )
    table = fish[["tag", "length_mm"]].assign(returned=returned, sector=sector)
    return Tags(table.reset_index(drop=True), at_tagging, tuple(notes))


def _find(table: SideTable, named: Mapping[str, str], role: str, *more: str) -> str | None:
    # A header named for the tag or sector may be in only one of two files.
    own = [named[role]] if role in named else []
    if role != "length":
        return table.find(*own, *_HEADERS[role], *more)
    ranked = [(m.rank, h) for h in table.headers if (m := meaning_of(h)) and m.role == "length"]
    usual = ("length at tagging", "tag length", "tagging length")
    return table.find(*own, *usual, *(header for _, header in sorted(ranked)))


def _need(table: SideTable, named: Mapping[str, str], role: str, *more: str) -> str:
    if (header := _find(table, named, role, *more)) is None:
        own_file = role == "return_date" and not more
        raise InputError(
            f"{table.name} has no column for the {role.replace('_', ' ')}. Its columns: "
            f"{listed(table.headers, 30)}. Name it with --tag-column {role}=NAME"
            + (", or give the returns in a file of their own with --returns." if own_file else ".")
        )
    return header


def _records(
    table: SideTable, named: Mapping[str, str], date_header: str, order: str | None
) -> pd.DataFrame:
    """Return each row's tag, date and sector; sectors spelt alike but for case are one."""
    tag_header, sector_header = _need(table, named, "tag"), _find(table, named, "sector")
    tags = table.text(tag_header)
    sectors = pd.Series(table.text(sector_header) if sector_header else [""] * len(tags), dtype=str)
    records = pd.DataFrame(
        {
            "row": table.rows,
            "tag": pd.Series(tags, dtype=str),
            "key": pd.Series([label_key(tag) for tag in tags], dtype=str),
            "date": table.dates(date_header, order),
            "sector": sectors.groupby(sectors.map(label_key)).transform("first"),
        }
    )
    records.attrs = {"tag": tag_header, "date": date_header}
    return records


def _refuse(rows: pd.DataFrame, table: SideTable, header: str, problem: str, remedy: str) -> None:
    """Raise for the first of the rows, if any. `problem` is a template over its columns."""
    if len(rows):
        first = rows.iloc[0]
        others = f" The same goes for rows {listed(rows['row'].iloc[1:])}." * (len(rows) > 1)
        raise InputError(
            f"{table.name}, row {first['row']}, column '{header}': "
            f"{problem.format_map(first)}.{others} {remedy}"
        )


def _read_fish(
    table: SideTable,
    named: Mapping[str, str],
    unit: str | None,
    order: str | None,
    notes: list[str],
) -> pd.DataFrame:
    fish = _records(table, named, _need(table, named, "tag_date", "date"), order)
    untagged = fish[fish["tag"] == ""]
    _refuse(untagged, table, fish.attrs["tag"], "no tag", "Fill it in, or remove the row.")
    header = _need(table, named, "length")
    fish["length"] = table.numbers(header)
    if not (fish["length"] > 0).any():
        raise InputError(f"{table.name}, column '{header}': no fish has a length.")
    median = fish["length"][fish["length"] > 0].median()
    odd = (fish["length"] < median / _LENGTH_SPAN) | (fish["length"] > median * _LENGTH_SPAN)
    problem = f"a length of {{length:g}} is not credible, where the median is {median:g}"
    _refuse(fish[odd], table, header, problem, "Mend it or leave it blank.")
    unit = _settle_unit(unit, unit_in(header, "length"), median, f"{table.name}, column '{header}'")
    notes.append(f"Lengths at tagging are from the column '{header}', in {unit}.")
    fish["length_mm"] = (fish["length"] * MM_PER[unit]).round(6)
    return fish


def _settle_unit(given: str | None, in_header: str, median: float, place: str) -> str:
    if given and in_header and given != in_header:
        raise InputError(f"{place} is in {in_header}, but --tag-length-unit says {given}.")
    unit = given or in_header or "mm"
    lowest = _MEDIAN_IN_MM[0] / 2 if given or in_header else _MEDIAN_IN_MM[0]
    if not lowest <= median * MM_PER[unit] <= _MEDIAN_IN_MM[1]:
        raise InputError(
            f"{place}: a median length of {median:g} {unit} is unlikely for tagged fish. "
            "Give the unit with --tag-length-unit mm, cm or in."
        )
    return unit


def _read_returns(
    table: SideTable, named: Mapping[str, str], order: str | None, *, is_own_file: bool
) -> pd.DataFrame:
    header = _need(table, named, "return_date", *(["date"] if is_own_file else []))
    back = _records(table, named, header, order)
    if is_own_file:
        undated = back[back["date"].isna()]
        _refuse(undated, table, header, "the return of tag '{tag}' has no date", "Fill it in.")
    return back[back["date"].notna()]


def _refuse_undated_returns(fish: pd.DataFrame, back: pd.DataFrame, table: SideTable) -> None:
    undated = fish[(fish["sector"] != "") & ~fish["row"].isin(back["row"])]
    problem = "tag '{tag}' has the sector '{sector}' but no return date"
    remedy = "Fill in the date, or clear the sector if the tag was not returned."
    _refuse(undated, table, back.attrs["date"], problem, remedy)


def _each_fish_once(fish: pd.DataFrame, table: SideTable, *, repeats_allowed: bool) -> pd.DataFrame:
    """In one table, a fish has a row for each return, with its tagging repeated or left blank."""
    if repeats_allowed:
        fish = fish.drop_duplicates(["key", "date", "length_mm"])
        is_bare = fish["date"].isna() & fish["length_mm"].isna()
        fish = fish[~is_bare]
    twice, remedy = fish[fish["key"].duplicated()], "Give each fish its own tag."
    _refuse(twice, table, fish.attrs["tag"], "tag '{tag}' is already on another fish", remedy)
    undated = fish[fish["date"].isna()]
    _refuse(undated, table, fish.attrs["date"], "tag '{tag}' has no tagging date", "Fill it in.")
    return fish


def _check_returns(
    back: pd.DataFrame, fish: pd.DataFrame, source: SideTable, tagged: SideTable
) -> None:
    _refuse(
        back[~back["key"].isin(fish["key"])],
        source,
        back.attrs["tag"],
        "tag '{tag}' was returned, but no fish was tagged with it",
        f"Mend the tag, add its length and tagging date to {tagged.name}, or remove the row.",
    )
    both = back.assign(tagged=fish.set_index("key")["date"].reindex(back["key"]).to_numpy())
    _refuse(
        both[both["date"] < both["tagged"]],
        source,
        back.attrs["date"],
        "tag '{tag}' was returned on {date:%Y-%m-%d}, before it was tagged on {tagged:%Y-%m-%d}",
        "Mend one of the dates.",
    )


def _keep(
    rows: pd.DataFrame, wanted: pd.Series, what: str, table: SideTable, notes: list[str]
) -> pd.DataFrame:
    if len(left_out := np.sort(rows["row"][~wanted])):
        word = "row" if len(left_out) == 1 else "rows"
        notes.append(
            f"{what}: {len(left_out):,} left out ({table.name}, {word} {listed(left_out)})."
        )
    return rows[wanted]
