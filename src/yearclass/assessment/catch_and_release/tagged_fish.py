"""The tagged fish that show vulnerability: of one stock, each with its first return in time."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from yearclass.assessment.side_files.matching import plain_species_key, species_suggestion
from yearclass.assessment.tags.matching import quotable
from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.options.catch_and_release import ReleaseStudy
from yearclass.survey.cells import label_key
from yearclass.survey.tags.columns import species_codes, species_named
from yearclass.survey.tags.records import TagRecords, rows_note
from yearclass.survey.values.species import UNNAMED


@dataclass(frozen=True)
class TaggedFish:
    """Tagged fish, each counted once.

    Attributes
    ----------
    fish : ``length_mm``, ``returned`` and ``sector`` (empty if unknown).
    sector_at_tagging : whether every fish has a sector from the start, and not just on return.
    notes : how the tables were read, with every row that was left out.
    left_out : the rows that could not be read.
    """

    fish: pd.DataFrame
    sector_at_tagging: bool
    notes: tuple[Note, ...]
    left_out: pd.DataFrame


def tagged_fish(records: TagRecords, species: Sequence[str], options: ReleaseStudy) -> TaggedFish:
    """Return the fish of these species (all, if none is named) and of the group asked for."""
    notes = list(records.notes)

    def fish_without(unwanted: pd.Series, what: str) -> TagRecords:
        if unwanted.any():
            notes.append(rows_note(what, records.fish_file, list(records.fish.index[unwanted])))
        return records.of(~unwanted)

    def returns_without(unwanted: pd.Series, what: str) -> pd.DataFrame:
        if unwanted.any():
            notes.append(rows_note(what, records.returns_file, list(returns["row"][unwanted])))
        return returns[~unwanted]

    records = fish_without(~_is_of(records, species, options, notes), "Fish of other species")
    if options.only and len(records.groups.columns):
        records = fish_without(~_is_in(records, options.only), "Fish of other groups")
    if records.fish["length_mm"].isna().all():
        raise InputError(
            Note.problem(
                "tags_without_lengths",
                "{file} has no lengths for these fish. Name their column with "
                "{--tag-column:length=NAME}.",
                file=records.fish_file,
            )
        )
    records = fish_without(records.fish["length_mm"].isna(), "Tagged fish with no length")
    days = options.returns_within
    if days and options.returns_until:
        is_recent = (pd.Timestamp(options.returns_until) - records.fish["date"]).dt.days < days
        records = fish_without(is_recent, f"Fish followed for under {days} days")
    fish, returns = records.fish, records.returns
    if days:
        returns = returns_without(returns["days"] > days, f"Returns over {days} days after tagging")
    returns = returns_without(returns["fish"].duplicated(), "Later returns of the same fish")

    returned = fish.index.isin(returns["fish"])
    has_own_sectors = not records.is_one_table and (returns["sector"] != "").any()
    at_tagging = bool((fish["sector"] != "").all()) and not has_own_sectors
    of_return = returns.set_index("fish")["sector"].reindex(fish.index, fill_value="")
    sector = fish["sector"] if at_tagging else of_return
    unknown = int((returned & (sector == "")).sum())
    if unknown and (sector != "").any():
        notes.append(
            Note.remark(
                "returns_without_sector",
                "Returns with no sector: {count:,}. They count towards vulnerability, but not in "
                "the comparison of sectors.",
                count=unknown,
            )
        )
    table = fish[["length_mm"]].assign(returned=returned, sector=sector)
    return TaggedFish(table.reset_index(drop=True), at_tagging, tuple(notes), records.left_out)


def _is_of(
    records: TagRecords, species: Sequence[str], options: ReleaseStudy, notes: list[Note]
) -> pd.Series:
    labels, codes = records.fish["species"], species_codes(options)
    wanted = [species_named(name, codes) for name in species if name != UNNAMED]
    if not wanted or (labels == "").all():
        if len(quotable(labels)) > 1:
            notes.append(
                Note.alarm(
                    "tags_of_several_species",
                    "One curve is fitted to the tags of {names}. Choose one with {--species}.",
                    names=quotable(labels),
                )
            )
        return pd.Series(True, labels.index)
    is_wanted = labels.map(plain_species_key).isin(map(plain_species_key, wanted))
    if not is_wanted.any():
        raise InputError(
            Note.problem(
                "no_tags_of_species",
                "{file} has no {names:or}. {hint} If one is its code, give "
                "{--species-code:CODE=NAME}.",
                file=records.fish_file,
                names=wanted,
                hint=species_suggestion(wanted[0], quotable(labels)),
            )
        )
    return is_wanted


def _is_in(records: TagRecords, group: str) -> pd.Series:
    """A group is named by the value of one column, or by those of all as "Lake / 2024"."""
    parts = {label_key(part) for part in (group, *group.split(" / "))}
    matches = records.groups.map(label_key).isin(parts)
    naming = matches.loc[:, matches.any()]
    if naming.columns.empty:
        raise InputError(
            Note.problem(
                "no_tags_of_group",
                "{file} has no fish of '{group}'. Check {--only}.",
                file=records.fish_file,
                group=group,
            )
        )
    return naming.all(axis=1)
