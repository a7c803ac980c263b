"""Reporting, tag loss and tagging mortality: from the file, else as given, else as published."""

from dataclasses import dataclass
from enum import Enum

import numpy as np

from yearclass.assessment.side_files.matching import plain_species_key
from yearclass.assessment.tags.follow_up import DAYS_A_YEAR, FollowUp, years_followed
from yearclass.estimate.exploitation import (
    Drawn,
    common_reporting,
    loss_from_double_tags,
    stated_share,
)
from yearclass.notes import Note
from yearclass.options.commands import AssessOptions
from yearclass.survey.tags.records import TagRecords

# Meyer and Schill (2014), from Idaho. Their own errors would not do for another state's anglers
# and taggers, so the SEs are our judgement: reporting may well be anywhere from 25% to 82%.
PUBLISHED_REPORTING = 0.545, 0.15
PUBLISHED_MORTALITY = 0.01, 0.02
_PUBLISHED_LOSS = {
    "largemouth bass": 0.148,
    "smallmouth bass": 0.105,
    "walleye": 0.114,
    "black crappie": 0.029,
    "white crappie": 0.029,
    "crappie": 0.029,
    "yellow perch": 0.011,
}
_OTHER_LOSS = 0.08, 0.06  # the mean and spread of those five kinds of fish
_LEAST_LOSS_SE = 0.02

FEWEST_HIGH_REWARD = 20  # tags; fewer say less of reporting than the published rate does
_FEWEST_DOUBLE_RETURNS = 10  # likewise for tag loss


class Source(Enum):
    """Where a correction came from. The value is its wording in the table."""

    HIGH_REWARD = "high-reward tags"
    POOLED_HIGH_REWARD = "high-reward tags of the species in every group"
    DOUBLE_TAGS = "double tags"
    GIVEN = "given"
    ASSUMED = "assumed: Meyer and Schill 2014, Idaho"


@dataclass(frozen=True)
class Correction:
    """A share, where it came from, and how many fish it rests on."""

    share: Drawn
    source: Source
    n: float = np.nan


def published_loss(species: str) -> tuple[float, float]:
    """Return the share of tags shed in the first year, and its standard error."""
    loss = _PUBLISHED_LOSS.get(plain_species_key(species))
    return _OTHER_LOSS if loss is None else (loss, max(loss / 2, _LEAST_LOSS_SE))


def tag_loss(
    of_species: TagRecords,
    species: str,
    options: AssessOptions,
    rng: np.random.Generator,
    notes: list[Note],
) -> Correction:
    """Return tag loss. Double tags of the species count wherever they were put out."""
    doubles = of_species.of(of_species.fish["double_tagged"])
    returns = doubles.returns[doubles.returns["days"] <= DAYS_A_YEAR].drop_duplicates("fish")
    one, both = (int((returns["tags_left"] == left).sum()) for left in (1, 2))
    if one + both >= _FEWEST_DOUBLE_RETURNS:
        return Correction(loss_from_double_tags(one, both, rng), Source.DOUBLE_TAGS, one + both)
    if len(doubles.fish):
        notes.append(
            Note.remark(
                "double_tags_unused",
                "Tag loss needs {fewest} returns of double-tagged fish that show how many tags "
                "were left, and there are {count}. Write each tag that came back, or name a "
                "column of 1 and 2 with {--tag-column:tags_left=NAME}.",
                fewest=_FEWEST_DOUBLE_RETURNS,
                count=one + both,
            )
        )
    return given_or_published("tag_loss", published_loss(species), options, rng)


def outside_reporting(
    of_species: TagRecords, options: AssessOptions, rng: np.random.Generator
) -> Correction:
    """Return the reporting rate for a population whose own high-reward tags do not show it."""
    rewarded = int(of_species.fish["high_reward"].sum())
    if rewarded >= FEWEST_HIGH_REWARD and len(of_species.groups.columns):
        group = of_species.groups.groupby(list(of_species.groups)).ngroup()
        waters = [of_species.of(group == number) for number in group.unique()]
        pairs = [FollowUp(water, years_followed(water, options)).batches() for water in waters]
        rate, se = common_reporting([(a, b) for a, b in pairs if a.fish and b.fish])
        if np.isfinite(rate):
            return Correction(stated_share(rate, se, rng), Source.POOLED_HIGH_REWARD, rewarded)
    return given_or_published("reporting_rate", PUBLISHED_REPORTING, options, rng)


def given_or_published(
    name: str, published: tuple[float, float], options: AssessOptions, rng: np.random.Generator
) -> Correction:
    """Return the correction that an option names, or else the published one."""
    given = getattr(options, name)
    if given is None:
        return Correction(stated_share(*published, rng), Source.ASSUMED)
    return Correction(stated_share(given, getattr(options, f"{name}_se") or 0, rng), Source.GIVEN)


def correction_notes(corrections: dict[str, Correction], options: AssessOptions) -> list[Note]:
    """Name the corrections that are assumed or taken as exact, and the options passed over."""
    notes, assumed, exact = [], [], []
    for name, correction in corrections.items():
        words = name.replace("_", " ")
        if correction.source is Source.ASSUMED:
            assumed.append(name)
        elif correction.source is Source.GIVEN:
            exact += [f"{name}_se"] if getattr(options, f"{name}_se") is None else []
        elif getattr(options, name) is not None:
            notes.append(
                Note.caution(
                    "correction_from_file",
                    "The tags themselves give the {what}, so {option} was not used.",
                    what=words,
                    option=options.mention(name),
                )
            )
    if assumed:
        # Tagging mortality alone is too small to deserve the first screen.
        note = Note.remark if assumed == ["tagging_mortality"] else Note.caution
        notes.append(
            note(
                "tag_corrections_assumed",
                "Exploitation from tags assumes {values}, from Idaho (Meyer and Schill 2014), and "
                "its interval allows for other waters to differ. Give {options} if known.",
                values=[f"{n.replace('_', ' ')} {corrections[n].share.value:.1%}" for n in assumed],
                options=[options.mention(name) for name in assumed],
            )
        )
    if exact:
        notes.append(
            Note.caution(
                "tag_corrections_exact",
                "A correction given without its SE is taken as exact, which narrows the interval "
                "of exploitation. Give {options}.",
                options=[options.mention(name) for name in exact],
            )
        )
    return notes
