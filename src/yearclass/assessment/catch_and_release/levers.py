"""What a manager can change about tournaments. Each lever is pulled alone."""

from dataclasses import dataclass, replace

from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.options.catch_and_release import ReleaseOptions, refuse_inches
from yearclass.simulate.growth_types.fishery import Fishery
from yearclass.simulate.regulation import Regulation
from yearclass.units import MM_PER

TODAY = "today"


@dataclass(frozen=True)
class Lever:
    """A fishery after one change, with its encounter rate F0 per year."""

    name: str
    fishery: Fishery
    encounter_rate: float


def todays_fishery(options: ReleaseOptions) -> Lever:
    """Return the fishery as the options describe it."""
    regulation = _rule(options.regulation, "regulation")
    fishery = Fishery(
        regulation,
        _rule(options.tournament_limit or options.regulation, "tournament_limit"),
        options.tournament_share,
        options.weigh_in_mortality,
        options.release_mortality,
        options.voluntary_release,
    )
    rate = options.encounter_rate
    if rate is None:
        rate = fishery.encounter_rate_for(options.captures_or_default, options.m)
    return Lever(TODAY, fishery, rate)


def list_levers(options: ReleaseOptions) -> list[Lever]:
    """Return today's fishery, then each lever. Anglers fish as hard as today unless it says not."""
    today = todays_fishery(options)
    fishery, rate = today.fishery, today.encounter_rate
    dropped = fishery.tournament_share * options.tournament_cut
    kept = fishery.tournament_share - dropped
    better_care = options.new_weigh_in_mortality
    if better_care is None:
        halfway = (fishery.weigh_in_mortality + fishery.release_mortality) / 2
        better_care = min(halfway, fishery.weigh_in_mortality)
    limits = [_rule(text, "new_tournament_limits") for text in options.new_tournament_limits]
    share_of_the_rest = min(kept / (1 - dropped), 1.0) if kept else 0.0
    return [
        today,
        Lever(
            "fewer-tournaments",
            replace(fishery, tournament_share=share_of_the_rest),
            rate * (1 - dropped),
        ),
        Lever("fewer-tournaments-same-effort", replace(fishery, tournament_share=kept), rate),
        Lever("weigh-in-mortality", replace(fishery, weigh_in_mortality=better_care), rate),
        Lever(
            "catch-photo-release",
            replace(fishery, weigh_in_mortality=fishery.release_mortality),
            rate,
        ),
        *(
            Lever("tournament-limit", replace(fishery, tournament_limit=limit), rate)
            for limit in dict.fromkeys(limits or _higher_limits(fishery.tournament_limit))
        ),
    ]


def _rule(text: str, option: str) -> Regulation:
    named = ReleaseOptions.mention(option)
    try:
        rule = Regulation.parse(text)
    except InputError as error:
        raise InputError(
            Note.problem("bad_rule", "{option}: {reason}", option=named, reason=error.note)
        ) from None
    for limit in rule.limits:
        refuse_inches(named, limit)
    return rule


def _higher_limits(limit: Regulation) -> list[Regulation]:
    """Return minimums 2 and 4 inches above a minimum, or 12 and 14 inches for any other rule."""
    if limit.kind == "release":
        return []
    inches = round(limit.limits[0] / MM_PER["in"]) if limit.kind == "min" else 10
    return [Regulation("min", (round((inches + more) * MM_PER["in"]),)) for more in (2, 4)]
