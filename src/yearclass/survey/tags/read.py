"""Read tagged fish and their returns from one table or two, leaving out what cannot be used."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from yearclass.arrays import Floats
from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.options.tags import TagReading
from yearclass.outputs.tags import TAG_ROWS_LEFT_OUT
from yearclass.survey.cells import counted, label_key
from yearclass.survey.files.sources import Source
from yearclass.survey.parsing.dates import Dates
from yearclass.survey.parsing.numbers import read_numbers
from yearclass.survey.tags import columns
from yearclass.survey.tags.columns import TagTable, species_codes, species_named, tag_key
from yearclass.survey.tags.records import WATER, TagRecords, rows_note
from yearclass.survey.vocabulary import meaning_of, unit_in
from yearclass.units import MM_PER

_MEDIAN_IN_MM = (120, 2500)  # smaller fish cannot carry an external tag
_LENGTH_SPAN = 4  # a length this many times over or under the median is a slip of the keyboard
# More bad rows than both of these are a fault of the file, and what is left would mislead.
_FEW_ROWS, _SMALL_SHARE = 5, 0.25
_LONGEST_AT_LARGE = 30 * 365  # days
FULL_REWARD = 100  # a tag worth this much is taken as always reported
_LOWEST_HIGH_REWARD = 50  # a smaller reward leaves too many tags unreported to be a yardstick


@dataclass
class _Sieve:
    """Takes rows out of one file, and keeps the account of them."""

    file: str
    total: int
    rows: list[tuple[str, int, str, str]] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    faults: list[Note] = field(default_factory=list)

    def drop(
        self, frame: pd.DataFrame, unwanted: pd.Series, what: str, *, is_fault: bool = True
    ) -> pd.DataFrame:
        gone = frame[unwanted]
        if len(gone):
            self.rows += [(self.file, r.row, r.tag, what) for r in gone.itertuples()]
            self.notes.append(rows_note(what, self.file, list(gone["row"])))
            self.faults += self.notes[-1:] if is_fault else []
        return frame[~unwanted]

    @property
    def bad(self) -> int:
        return sum(note.values["count"] for note in self.faults)

    def caution(self) -> list[Note]:
        template = (
            "{bad:,} of the {total:,} returns in {file} could not be used, and the table "
            "{table} lists them. If they were real, fishing is understated."
        )
        values = {"bad": self.bad, "total": self.total, "file": self.file}
        note = Note.caution("bad_returns", template, table=TAG_ROWS_LEFT_OUT.name, **values)
        return [note] if self.bad else []

    def refuse_if_many(self, remedy: str) -> None:
        bad = self.bad
        if bad > max(_FEW_ROWS, _SMALL_SHARE * self.total) or 0 < bad == self.total:
            raise InputError(
                Note.problem(
                    "too_many_bad_tag_rows",
                    "{bad:,} of {total:,} rows cannot be used, too many to go on without. "
                    + " ".join(f"{{fault{i}}}" for i in range(len(self.faults)))
                    + " {remedy}",
                    bad=bad,
                    total=self.total,
                    remedy=remedy,
                    **{f"fault{i}": note for i, note in enumerate(self.faults)},
                )
            )


def read_tags(tags: Source, returns: Source | None, options: TagReading) -> TagRecords:
    """Join each tagged fish with its returns.

    Without `returns`, the row of a fish also holds its return, and is repeated for another.
    """
    tagged = TagTable.open(tags, options, of_returns=False)
    returned = tagged if returns is None else TagTable.open(returns, options, of_returns=True)
    _check_columns(tagged, returned)
    tag_dates, return_dates = columns.date_columns(
        [tagged.cells("tag_date"), returned.cells("return_date")],
        options.date_order,
        " and ".join(dict.fromkeys([tagged.table.name, returned.table.name])),
    )
    notes: list[Note] = []
    rows = _fish_rows(tagged, tag_dates, notes)
    back = _return_rows(returned, return_dates, is_own_file=returns is not None)
    known = np.concatenate([rows["key"], rows["second_key"]])
    for shown in (rows, back):
        shown["tag"] = shown["tag"].where(columns.usual_tags(shown["key"].to_numpy(), known), "")
    if returns is None:  # a further return of a fish need not repeat its tagging
        is_further = rows["date"].isna() & rows["length_mm"].isna() & rows["row"].isin(back["row"])
        rows = rows[~is_further]
    fish_sieve = _Sieve(tagged.table.name, len(rows))
    fish = _usable_fish(rows, fish_sieve, options, repeats_expected=returns is None)
    return_sieve = _Sieve(returned.table.name, len(back))
    back = _usable_returns(back, rows, fish, return_sieve, options)

    read = Note.remark(
        "tags_read",
        "Read {fish:,} tagged fish and {returns}.",
        fish=len(fish),
        returns=counted(len(back), "return"),
    )
    for table in {tagged.table.name: tagged.table, returned.table.name: returned.table}.values():
        if sum(table.skipped.values()):
            notes.append(
                Note.remark(
                    "tag_rows_not_data",
                    "{file}: {rows} passed over as blank, totals or remarks.",
                    file=table.name,
                    rows=counted(sum(table.skipped.values()), "row"),
                )
            )
    kept_columns = ["date", "length_mm", "species", "sector", "high_reward", "double_tagged"]
    return TagRecords(
        fish=fish.set_index("row")[kept_columns],
        groups=_groups(tagged, tag_dates).loc[fish["row"]],
        returns=back[["row", "fish", "date", "days", "sector", "kept", "tags_left"]],
        left_out=pd.DataFrame(
            [*fish_sieve.rows, *return_sieve.rows], columns=list(TAG_ROWS_LEFT_OUT.columns)
        ),
        last_date=max([fish["date"].max(), *back["date"][-1:]]),
        fish_file=tagged.table.name,
        returns_file=returned.table.name,
        by=tuple(tagged.group_names()),
        is_one_table=returns is None,
        notes=(read, *notes, *return_sieve.caution(), *fish_sieve.notes, *return_sieve.notes),
    )


def _check_columns(tagged: TagTable, returned: TagTable) -> None:
    for role, header in tagged.options.tag_columns.items():
        if not (tagged.table.find(header) or returned.table.find(header)):
            raise InputError(
                Note.problem(
                    "no_such_tag_column",
                    "{--tag-column:{role}={header}}: there is no such column in {files:or}.",
                    role=role,
                    header=header,
                    files=list(dict.fromkeys([tagged.table.name, returned.table.name])),
                )
            )
    tagged.need("tag")
    tagged.need("tag_date")
    returned.need("tag")
    returned.need("return_date")


def _rows(table: TagTable, dates: Dates) -> pd.DataFrame:
    """Return what rows of fish and of returns have in common."""
    first, second = (table.cells(role).each(tag_key, object) for role in ("tag", "second_tag"))
    sectors = table.cells("sector").unified()
    return pd.DataFrame(
        {
            "row": table.table.rows,
            "tag": np.where(
                first != "", table.cells("tag").array(), table.cells("second_tag").array()
            ),
            "key": np.where(first != "", first, second),
            "second_key": np.where((first != "") & (second != first), second, ""),
            "date": dates,
            "sector": np.where(sectors.filled, sectors.array(), ""),
        }
    )


def _fish_rows(table: TagTable, dates: Dates, notes: list[Note]) -> pd.DataFrame:
    rows = _rows(table, dates)
    codes = species_codes(table.options)
    return rows.assign(
        length_mm=_lengths(table, notes),
        species=table.cells("species").each(lambda text: species_named(text, codes), object),
        high_reward=_high_rewards(table, notes),
        double_tagged=rows["second_key"] != "",
    )


def _lengths(table: TagTable, notes: list[Note]) -> Floats:
    """Return lengths in mm; NaN where there is none, or none that is credible."""
    header = table.header("length")
    if header is None:
        return np.full(len(table.table), np.nan)
    lengths = read_numbers(table.table, header).values
    if not (lengths > 0).any():
        return np.full(len(lengths), np.nan)
    median = float(np.median(lengths[lengths > 0]))
    place = f"{table.table.name}, column '{header}'"
    unit = _settle_unit(table.options.tag_length_unit, unit_in(header, "length"), median, place)
    notes.append(
        Note.remark(
            "tag_lengths",
            "Lengths at tagging are from the column '{header}', in {unit}.",
            header=header,
            unit=unit,
        )
    )
    # Each species by its own median, since a file may hold both perch and muskellunge.
    species = table.cells("species").unified().codes
    medians = pd.Series(lengths).where(lengths > 0).groupby(species).transform("median").to_numpy()
    is_slip = (lengths < medians / _LENGTH_SPAN) | (lengths > medians * _LENGTH_SPAN)
    if is_slip.any():
        rows = table.table.rows[is_slip].tolist()
        notes.append(rows_note("Lengths that are not credible", place, rows))
    return np.where(is_slip | (lengths <= 0), np.nan, (lengths * MM_PER[unit]).round(6))


def _settle_unit(given: str | None, in_header: str, median: float, place: str) -> str:
    if given and in_header and given != in_header:
        raise InputError(
            Note.problem(
                "tag_unit_conflict",
                "{place} is in {in_header}, but {--tag-length-unit} says {given}.",
                place=place,
                in_header=in_header,
                given=given,
            )
        )
    unit = given or in_header or "mm"
    lowest = _MEDIAN_IN_MM[0] / 2 if given or in_header else _MEDIAN_IN_MM[0]
    if not lowest <= median * MM_PER[unit] <= _MEDIAN_IN_MM[1]:
        raise InputError(
            Note.problem(
                "tag_unit_unlikely",
                "{place}: these lengths are unlikely for tagged fish if they are in {unit}. "
                "Give the unit, mm, cm or in, with {--tag-length-unit}.",
                place=place,
                unit=unit,
            )
        )
    return unit


def _high_rewards(table: TagTable, notes: list[Note]) -> np.ndarray:
    cells = table.cells("reward")
    rewards = cells.each(columns.reward_of, float)
    if (np.isfinite(rewards) & (rewards > 0)).any():  # among amounts, 1 is a dollar and not a yes
        rewards[cells.each(lambda text: label_key(text) == "1")] = 1
    highest = rewards.max()
    if 0 < highest < FULL_REWARD:
        verdict = (
            "Those tags are taken as always reported; if they are not, exploitation is higher."
            if highest >= _LOWEST_HIGH_REWARD
            else "That is too little for every tag to be reported, so all count as ordinary tags."
        )
        notes.append(
            Note.caution(
                "low_reward",
                "The highest reward is {amount:g}. {verdict}",
                amount=highest,
                verdict=verdict,
            )
        )
    return rewards >= np.clip(highest, _LOWEST_HIGH_REWARD, FULL_REWARD)


def _groups(table: TagTable, dates: Dates) -> pd.DataFrame:
    groups = {}
    for name in table.group_names():
        header, meaning = table.group_header(name), meaning_of(name)
        if header:
            groups[name] = table.table.columns[header].array()
        elif meaning and meaning.role == "year":
            groups[name] = dates.astype("datetime64[Y]").astype(str).astype(object)
    water = table.water_header()
    if water and WATER not in groups:
        groups[WATER] = table.table.columns[water].unified().array()
    return pd.DataFrame(groups, index=table.table.rows)


def _return_rows(table: TagTable, dates: Dates, *, is_own_file: bool) -> pd.DataFrame:
    rows = _rows(table, dates).assign(
        kept=columns.was_kept(table),
        found_dead=table.cells("fate").each(columns.was_found_dead),
        tags_left=table.cells("tags_left").each(columns.tags_left, float),
    )
    if is_own_file:
        return rows
    # In one table, the second tag is the one put on, whether or not it came back.
    rows["second_key"] = ""
    undated = rows["date"].isna()
    has_date = table.cells("return_date").each(lambda t: label_key(t) not in columns.NO_RETURN)
    is_return = has_date | (rows["kept"] == 1)
    for is_filled in (rows["sector"] != "", rows["kept"] == 0):
        # Filled in for most fish that never came back, the column describes the tagging.
        if is_filled[undated].mean() <= 0.5:
            is_return |= is_filled
    return rows[is_return]


def _usable_fish(
    rows: pd.DataFrame, sieve: _Sieve, options: TagReading, *, repeats_expected: bool
) -> pd.DataFrame:
    fish = sieve.drop(rows, rows["key"] == "", "Tagged fish with no tag number")
    fish = sieve.drop(fish, fish["date"].isna(), "Tagged fish with no date of tagging")
    fish = sieve.drop(fish, fish["date"] > pd.Timestamp.now(), "Fish tagged in the future")
    is_repeat = fish.duplicated(["key", "date", "length_mm", "species"])
    if repeats_expected:
        fish = fish[~is_repeat]
    else:
        fish = sieve.drop(fish, is_repeat, "Tagged fish entered twice", is_fault=False)
    keys = pd.concat([fish["key"], fish["second_key"]])
    shared = keys[keys.duplicated() & (keys != "")]
    is_shared = fish["key"].isin(shared) | fish["second_key"].isin(shared)
    fish = sieve.drop(fish, is_shared, "Fish that share a tag number")
    sieve.refuse_if_many("Give each fish its own tag number and a date like 2024-05-31.")
    if options.returns_until:
        is_late = fish["date"] > pd.Timestamp(options.returns_until)
        what = f"Fish tagged after {options.returns_until}"
        fish = sieve.drop(fish, is_late, what, is_fault=False)
    if fish.empty:
        raise InputError(
            Note.problem(
                "no_fish_tagged_in_time",
                "{file} has no fish that was tagged in time. Check {--returns-until}.",
                file=sieve.file,
            )
        )
    return fish


def _owners(back: pd.DataFrame, fish: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """Return the row of the fish that wore each return's first tag, and its second."""
    owner = {
        key: row
        for name in ("key", "second_key")
        for key, row in zip(fish[name], fish["row"], strict=True)
        if key
    }
    return back["key"].map(owner), back["second_key"].map(owner)


def _usable_returns(
    back: pd.DataFrame, rows: pd.DataFrame, fish: pd.DataFrame, sieve: _Sieve, options: TagReading
) -> pd.DataFrame:
    first, second = _owners(back, rows)
    back = sieve.drop(back, first.isna() & second.isna(), "Returns of unknown tags")
    first, second = _owners(back, fish)
    back = back.assign(fish=first.fillna(second))
    of_two = first.notna() & second.notna() & (first != second)
    back = sieve.drop(back, of_two, "Returns with the tags of two fish")
    back = sieve.drop(back, back["fish"].isna(), "Returns of fish left out", is_fault=False)
    back = sieve.drop(back, back["found_dead"], "Fish found dead", is_fault=False)
    back = sieve.drop(back, back["date"].isna(), "Returns with no date")
    back = back.astype({"fish": int})
    tagged_on = fish.set_index("row")["date"].reindex(back["fish"]).to_numpy()
    back = back.assign(days=(back["date"] - tagged_on).dt.days)
    back = sieve.drop(back, back["days"] < 0, "Returns dated before the tagging")
    # One mistyped year would otherwise make every fish seem followed for that long.
    back = sieve.drop(back, back["days"] > _LONGEST_AT_LARGE, "Returns dated over 30 years on")
    back = sieve.drop(back, back["date"] > pd.Timestamp.now(), "Returns dated in the future")
    back = _count_tags_left(back.sort_values("date", kind="stable"))
    is_repeat = back.duplicated(["fish", "date"])
    back = sieve.drop(back, is_repeat, "Further rows of one capture", is_fault=False)
    is_harvest = back["kept"] == 1
    already_kept = is_harvest.groupby(back["fish"]).cumsum() > is_harvest
    back = sieve.drop(back, already_kept, "Returns of fish that had already been kept")
    sieve.refuse_if_many(
        "Check that both files write their tags alike, and that each return has a date like "
        "2024-05-31. Remove the returns of other studies."
    )
    if options.returns_until:
        is_late = back["date"] > pd.Timestamp(options.returns_until)
        back = sieve.drop(back, is_late, f"Returns after {options.returns_until}", is_fault=False)
    return back.reset_index(drop=True)


def _count_tags_left(back: pd.DataFrame) -> pd.DataFrame:
    """Count the tags reported for each capture, whether in two columns or in two rows."""
    if back["tags_left"].notna().any():
        return back
    numbers = back.groupby(["fish", "date"])["key"].transform("nunique")
    has_both = (back["second_key"] != "") | (numbers > 1)
    # Where no return names both tags, the file records only one, however many were left.
    return back.assign(tags_left=1.0 + has_both) if has_both.any() else back
