"""Which tagged fish measure exploitation, and for how much of a year each was at risk."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from yearclass.arrays import Floats
from yearclass.errors import NotEstimableError
from yearclass.estimate.exploitation import Batch, share_of_year
from yearclass.estimate.growth.fit import fit_growth
from yearclass.notes import Note
from yearclass.options.commands import AssessOptions
from yearclass.simulate.regulation import Regulation
from yearclass.survey.population import Population
from yearclass.survey.tags.records import TagRecords, rows_note

DAYS_A_YEAR = 365
# Where fewer returns than this were still due, having none is as likely as 1 in 20.
_UNREMARKABLE_SILENCE = 3


@dataclass(frozen=True)
class FollowUp:
    """Tagged fish, and how long each was followed.

    Attributes
    ----------
    years : from each fish's tagging to the end of the returns.
    years_legal : until it grows out of the lengths that may be kept; infinite if it does not.
    """

    records: TagRecords
    years: Floats
    years_legal: Floats | float = np.inf

    @cached_property
    def at_risk(self) -> Floats:
        """The share of a whole year's returns that each fish could have given."""
        return share_of_year(np.minimum(self.years, self.years_legal))

    @cached_property
    def first_year(self) -> pd.DataFrame:
        """The returns within a year of each fish's tagging, but for those after it grew out."""
        returns = self.records.returns
        legal_for = pd.Series(self.years_legal, self.records.fish.index)[returns["fish"]]
        is_legal = returns["days"] <= DAYS_A_YEAR * legal_for.to_numpy()
        # A fish that was kept must have grown more slowly than the curve.
        return returns[(returns["days"] <= DAYS_A_YEAR) & (is_legal | (returns["kept"] != 0))]

    def repeat_ratio(self) -> float:
        """Return the captures reported per fish seen with a high-reward tag, over those of all.

        A fish with an ordinary tag may be reported when released and then kept in silence, so
        fewer of those seem to have been kept than were.
        """
        fish = self.first_year["fish"]
        rewarded = fish[self.records.fish["high_reward"][fish].to_numpy()]
        if rewarded.empty:
            return 1.0
        return float((len(rewarded) / rewarded.nunique()) / (len(fish) / fish.nunique()))

    def batches(self) -> tuple[Batch, Batch]:
        """Return the fish with ordinary tags, and those with high-reward tags."""
        fish = self.records.fish
        caught = fish.index.isin(self.first_year["fish"])

        def batch(chosen: np.ndarray) -> Batch:
            doubles = fish["double_tagged"].to_numpy()[chosen]
            double_share = float(doubles.mean()) if chosen.any() else 0.0
            return Batch(self.at_risk[chosen].sum(), int(caught[chosen].sum()), double_share)

        is_high = fish["high_reward"].to_numpy()
        return batch(~is_high), batch(is_high)


def years_followed(records: TagRecords, options: AssessOptions) -> Floats:
    """Return the years from each fish's tagging to the end of the returns.

    Unless it is given, the end is the last date in the files. But the first year is taken as
    complete where so few more returns were due in it that their absence means nothing.
    """
    end = pd.Timestamp(options.returns_until) if options.returns_until else records.last_date
    years = (end - records.fish["date"]).dt.days.to_numpy() / DAYS_A_YEAR
    if options.returns_until or not len(years):
        return years
    seen = share_of_year(years).mean()
    returned = (records.returns["days"] <= DAYS_A_YEAR).sum()
    is_complete = returned * (1 - seen) <= _UNREMARKABLE_SILENCE * seen
    return np.maximum(years, 1) if is_complete else years


def follow_legal_fish(
    records: TagRecords, population: Population, options: AssessOptions, notes: list[Note]
) -> FollowUp:
    """Return the fish that could be kept under the rule in force, adding to `notes` the rest."""
    rule = Regulation.parse(options.current or "none")

    def without(unwanted: pd.Series, what: str) -> TagRecords:
        if unwanted.any():
            notes.append(rows_note(what, records.fish_file, list(records.fish.index[unwanted])))
        return records.of(~unwanted)

    if options.since:
        is_early = records.fish["date"].dt.year < options.since
        records = without(is_early, f"Fish tagged before the rule of {options.since}")
    if rule.limits and len(records.fish) and records.fish["length_mm"].isna().all():
        notes.append(
            Note.caution(
                "tags_without_lengths",
                "The tagged fish have no lengths, so all are taken as legal. If some were not, "
                "exploitation is higher. Name the column with {--tag-column:length=NAME}.",
            )
        )
    else:
        if rule.limits:
            records = without(records.fish["length_mm"].isna(), "Tagged fish with no length")
        lengths = records.fish["length_mm"]
        is_protected = pd.Series(~rule.is_legal(lengths), lengths.index)
        records = without(is_protected, "Fish that could not be kept when they were tagged")
        if options.vulnerable_from:
            is_small = records.fish["length_mm"] < options.vulnerable_from
            records = without(is_small, "Fish shorter than anglers are said to catch")
    legal_for = _years_legal(records, rule, population, notes)
    return FollowUp(records, years_followed(records, options), legal_for)


def _years_legal(
    records: TagRecords, rule: Regulation, population: Population, notes: list[Note]
) -> Floats | float:
    """Under a slot or a maximum, a legal fish may grow into protection within the year."""
    lengths = records.fish["length_mm"].to_numpy()
    ceiling = next((limit for limit in rule.limits if not rule.is_legal(limit)), -np.inf)
    is_below = lengths < ceiling
    if not is_below.any():
        return np.inf
    fish = population.fish
    try:
        curve = fit_growth(fish["age"], fish["length"], count=fish["count"]).curve
    except NotEstimableError:
        notes.append(
            Note.caution(
                "tagged_fish_outgrow_rule",
                "Some tagged fish may have grown into the protected lengths within the year, and "
                "there is no growth curve to allow for it. Exploitation may be higher.",
            )
        )
        return np.inf
    if ceiling >= curve.linf:
        return np.inf
    years = curve.age_at(ceiling) - curve.age_at(np.minimum(lengths, ceiling))
    return np.where(is_below, years, np.inf)
