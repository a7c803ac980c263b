"""What a catch-and-release study found, in plain sentences."""

import pandas as pd

from yearclass.assessment.catch_and_release.analysis import CatchAndReleaseAnalysis, change_column
from yearclass.assessment.catch_and_release.evidence import TagEvidence
from yearclass.assessment.catch_and_release.levers import Lever
from yearclass.notes import Millimetres, Note
from yearclass.report.output.display import percent
from yearclass.simulate.growth_types.equilibrium import abundance_column
from yearclass.simulate.growth_types.fishery import CAUSES

CURVE_LABELS = {"beverton-holt": "Beverton-Holt", "ricker": "Ricker"}
CAUSE_LABELS = {
    "harvest": "harvest",
    "tournament": "tournament weigh-ins",
    "release": "release of legal fish",
    "sublegal": "release of sublegal fish",
}
_LEVER_LABELS = {
    "today": "today",
    "fewer-tournaments": "{cut} fewer tournaments, trips not made",
    "fewer-tournaments-same-effort": "{cut} fewer tournaments, anglers fish on",
    "weigh-in-mortality": "weigh-in mortality of {mortality}",
    "catch-photo-release": "catch-photo-release",
    "tournament-limit": "tournament limit: {limit}",
}
_SIGNIFICANCE = 0.05
_PRINTS_AS_ZERO = 0.005  # a smaller share would be written 0%
_SMALLEST_SHIFT_MM = 1.5  # less is lost in the error of measuring a fish


def lever_label(lever: Lever, analysis: CatchAndReleaseAnalysis) -> Note:
    """Return a lever in words, with its setting, as it stands within a sentence."""
    return Note.remark(
        "lever",
        _LEVER_LABELS[lever.name],
        cut=percent(analysis.options.tournament_cut),
        mortality=percent(lever.fishery.weigh_in_mortality),
        limit=lever.fishery.tournament_limit,
    )


def findings(analysis: CatchAndReleaseAnalysis) -> list[Note]:
    """Return the answers that open the report."""
    return [
        *_abundance(analysis),
        *_deaths(analysis.today),
        *_size_shift(analysis),
        _best_lever(analysis),
        *(sector_difference(analysis.tags) if analysis.tags else []),
    ]


def _abundance(analysis: CatchAndReleaseAnalysis) -> list[Note]:
    today = analysis.today
    captures = today["captures_per_fish"].iloc[0]
    opening = "At {captures:.2f} captures per fish per year,"
    if not today["relative_recruits"].any():
        collapse = Note.finding(
            "stock_collapses",
            opening + " the stock collapses: fishing leaves {spr} of unfished spawning per "
            "recruit, and it needs over {needed} to replace itself.",
            captures=captures,
            spr=percent(today["spr"].iloc[0]),
            needed=percent(1 / analysis.options.reproductive_rate),
        )
        return [collapse]
    return [
        Note.finding(
            "abundance_against_unfished",
            (opening + " fish" if position == 0 else "Fish")
            + " of {length} and longer are {beverton_holt} than in an unfished stock if "
            "recruitment is Beverton-Holt, and {ricker} if it is Ricker.",
            captures=captures,
            length=Millimetres(length),
            beverton_holt=_against_unfished(today.loc["beverton-holt"], abundance_column(length)),
            ricker=_against_unfished(today.loc["ricker"], abundance_column(length)),
        )
        for position, length in enumerate(analysis.count_at)
    ]


def _against_unfished(row: pd.Series, name: str) -> str:
    word, sign = ("more", 1) if row[name] > 1 + _PRINTS_AS_ZERO else ("fewer", -1)
    text = f"{percent(sign * (row[name] - 1))} {word}"
    if f"{name}_lower" in row:
        low, high = sorted(sign * (row[f"{name}_{end}"] - 1) for end in ("lower", "upper"))
        text += f" ({percent(low)} to {percent(high)})"
    return text


def _deaths(today: pd.DataFrame) -> list[Note]:
    if not today["relative_recruits"].iloc[0]:
        return []
    deaths = {cause: today[f"deaths_{cause}"].iloc[0] for cause in CAUSES}
    total = sum(deaths.values())
    if total == 0:
        return [Note.finding("no_fishing_deaths", "Fishing kills no fish.")]
    shares: list[str] = []
    for cause in sorted(CAUSES, key=lambda cause: -deaths[cause]):
        if deaths[cause] > _PRINTS_AS_ZERO * total:
            verb = "from" if shares else "come from"
            shares.append(f"{percent(deaths[cause] / total)} {verb} {CAUSE_LABELS[cause]}")
    return [
        Note.finding(
            "deaths_by_cause", "Of the deaths that fishing causes, {shares}.", shares=shares
        )
    ]


def _size_shift(analysis: CatchAndReleaseAnalysis) -> list[Note]:
    if not analysis.today["relative_recruits"].any():
        return []
    ages = analysis.length_at_age
    most = ages.loc[ages["shift_mm"].abs().idxmax()]
    if abs(most["shift_mm"]) < _SMALLEST_SHIFT_MM:
        return [Note.finding("no_size_shift", "Fishing hardly changes mean length at age.")]
    who, change = ("Fast", "lowers") if most["shift_mm"] < 0 else ("Slow", "raises")
    return [
        Note.finding(
            "size_shift",
            "{who} growers die sooner, which {change} mean length at age by up to {shift} "
            "(at age {age:.0f}).",
            who=who,
            change=change,
            shift=Millimetres(abs(most["shift_mm"])),
            age=most["age"],
        )
    ]


def _best_lever(analysis: CatchAndReleaseAnalysis) -> Note:
    length = analysis.count_at[-1]
    by_lever = analysis.outcomes[abundance_column(length)].to_numpy().reshape(-1, len(CURVE_LABELS))
    gains = analysis.outcomes[change_column(length)].to_numpy().reshape(by_lever.shape)
    best = int(gains.mean(axis=1).argmax())
    if gains[best].mean() < _PRINTS_AS_ZERO:
        return Note.finding(
            "no_lever_helps",
            "None of the tournament levers adds noticeably to fish of {length} and longer.",
            length=Millimetres(length),
        )
    beverton_holt, ricker = (
        f"from {percent(before)} to {percent(after)}"
        for before, after in zip(by_lever[0], by_lever[best], strict=True)
    )
    return Note.finding(
        "best_lever",
        "The lever that does most for fish of {length} and longer is {lever}: they go "
        "{beverton_holt} of their unfished number (Beverton-Holt), or {ricker} (Ricker).",
        length=Millimetres(length),
        lever=lever_label(analysis.levers[best], analysis),
        beverton_holt=beverton_holt,
        ricker=ricker,
    )


def sector_difference(evidence: TagEvidence) -> list[Note]:
    """Return the test of whether sectors catch different sizes; nothing without two sectors."""
    if evidence.regression is None or len(evidence.regression.sectors) < 2:
        return []
    p = evidence.regression.tests.set_index("test").loc["interaction", "p"]
    p_text = "p < 0.001" if p < 0.001 else f"p = {p:.3f}"
    if p >= _SIGNIFICANCE:
        return [
            Note.finding(
                "sectors_alike",
                "The tag returns do not show that sectors differ in the sizes they catch ({p}).",
                p=p_text,
            )
        ]
    sectors = evidence.regression.sectors
    return [
        Note.finding(
            "sectors_differ",
            "Sectors differ in the sizes they catch ({p}): returns from '{sector}' lean most to "
            "large fish. The model uses one curve for all anglers.",
            p=p_text,
            sector=sectors["sector"][sectors["log_odds_per_100_mm"].idxmax()],
        )
    ]
