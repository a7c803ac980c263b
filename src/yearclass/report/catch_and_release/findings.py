"""What a catch-and-release study found, and what to beware of, in plain sentences."""

import numpy as np
import pandas as pd

from yearclass.assessment.catch_and_release.analysis import ReleaseAnalysis, change_column
from yearclass.assessment.catch_and_release.evidence import GrowthEvidence, TagEvidence
from yearclass.assessment.catch_and_release.levers import Lever
from yearclass.assessment.catch_and_release.tables import CHOSEN, PULLEN, input_table
from yearclass.notes import listed
from yearclass.report.output.display import Display, percent
from yearclass.simulate.growth_types.equilibrium import abundance_column
from yearclass.simulate.growth_types.fishery import CAUSES

CURVE_LABELS = {"beverton-holt": "Beverton-Holt", "ricker": "Ricker"}
CAUSE_LABELS = {
    "harvest": "harvest",
    "tournament": "tournament weigh-ins",
    "release": "release of legal fish",
    "sublegal": "release of sublegal fish",
}
SIGNIFICANCE = 0.05
_CHIEF_INPUTS = {
    "captures": "how often fish are caught",
    "tournament_share": "the tournament share",
    "weigh_in_mortality": "weigh-in mortality",
    "m": "natural mortality",
    "linf": "growth",
    "linf_sd": "the spread of growth",
}
_FEWEST_ANNULI_TO_COMPARE = 20


def convergence_warning(analysis: ReleaseAnalysis) -> str:
    """Return the sentence that must come first where the growth fit has not converged."""
    if analysis.growth is None or analysis.growth.fit.convergence.converged:
        return ""
    convergence = analysis.growth.fit.convergence
    remedy = f"Run it again with --iterations {max(4 * analysis.options.iterations, 1000)}"
    if convergence.divergences:
        remedy += "; if draws still diverge, check the radii, add older fish or type the growth"
    return (
        f"NOT CONVERGED: do not rely on these results. In the growth fit, "
        f"{listed(convergence.problems)}. {remedy}."
    )


def lever_label(lever: Lever, analysis: ReleaseAnalysis, display: Display) -> str:
    """Return a lever in words, with its setting."""
    limit = display.regulation(lever.fishery.tournament_limit)
    fewer = f"{percent(analysis.options.tournament_cut)} fewer tournaments"
    return {
        "today": "Today",
        "fewer-tournaments": f"{fewer}, trips not made",
        "fewer-tournaments-same-effort": f"{fewer}, anglers fish on",
        "weigh-in-mortality": f"Weigh-in mortality of {percent(lever.fishery.weigh_in_mortality)}",
        "catch-photo-release": "Catch-photo-release",
        "tournament-limit": f"Tournament limit: {limit}",
    }[lever.name]


def findings(analysis: ReleaseAnalysis, display: Display) -> list[str]:
    """Return the answers that open the report."""
    today = analysis.today
    sentences = [_abundance(today, length, display) for length in analysis.count_at]
    captures = today["captures_per_fish"].iloc[0]
    if (today["relative_recruits"] == 0).all():
        sentences = [
            f"The stock collapses: fishing leaves {percent(today['spr'].iloc[0])} of unfished "
            "spawning per recruit, and it needs over "
            f"{percent(1 / analysis.options.reproductive_rate)} to replace itself."
        ]
    sentences[0] = f"At {captures:.2f} captures per fish per year, {_lower_first(sentences[0])}"
    sentences += [_deaths(today), _size_shift(analysis, display), _best_lever(analysis, display)]
    if analysis.tags:
        sentences.append(sector_difference(analysis.tags))
    return [sentence for sentence in sentences if sentence]


def _lower_first(text: str) -> str:
    return text[0].lower() + text[1:]


def _against_unfished(row: pd.Series, name: str) -> str:
    word, sign = ("more", 1) if row[name] > 1.005 else ("fewer", -1)
    text = f"{percent(sign * (row[name] - 1))} {word}"
    if f"{name}_lower" in row:
        low, high = sorted(sign * (row[f"{name}_{end}"] - 1) for end in ("lower", "upper"))
        text += f" ({percent(low)} to {percent(high)})"
    return text


def _abundance(today: pd.DataFrame, length: float, display: Display) -> str:
    holt, ricker = (_against_unfished(today.loc[c], abundance_column(length)) for c in CURVE_LABELS)
    return (
        f"Fish of {display.length(length)} and longer are {holt} than in an unfished stock if "
        f"recruitment is Beverton-Holt, and {ricker} if it is Ricker."
    )


def _deaths(today: pd.DataFrame) -> str:
    deaths = {cause: today[f"deaths_{cause}"].iloc[0] for cause in CAUSES}
    total = sum(deaths.values())
    if total == 0:
        return "Fishing kills no fish." if today["relative_recruits"].iloc[0] else ""
    ranked = sorted(
        (cause for cause in CAUSES if deaths[cause] > 0.005 * total), key=lambda c: -deaths[c]
    )
    shares = [f"{percent(deaths[cause] / total)} from {CAUSE_LABELS[cause]}" for cause in ranked]
    return f"Of the deaths that fishing causes, {listed(shares)}.".replace(
        " from ", " come from ", 1
    )


def _size_shift(analysis: ReleaseAnalysis, display: Display) -> str:
    if not analysis.today["relative_recruits"].any():
        return ""
    ages = analysis.length_at_age
    most = ages.loc[ages["shift_mm"].abs().idxmax()]
    if abs(most["shift_mm"]) < 1.5:
        return "Fishing hardly changes mean length at age."
    who, change = ("Fast", "lowers") if most["shift_mm"] < 0 else ("Slow", "raises")
    return (
        f"{who} growers die sooner, which {change} mean length at age by up to "
        f"{display.length(abs(most['shift_mm']))} (at age {most['age']:.0f})."
    )


def _best_lever(analysis: ReleaseAnalysis, display: Display) -> str:
    length = analysis.count_at[-1]
    by_lever = analysis.outcomes[abundance_column(length)].to_numpy().reshape(-1, len(CURVE_LABELS))
    gains = analysis.outcomes[change_column(length)].to_numpy().reshape(by_lever.shape)
    best = int(gains.mean(axis=1).argmax())
    fish = f"fish of {display.length(length)} and longer"
    if gains[best].mean() < 0.005:
        return f"None of the tournament levers adds noticeably to {fish}."
    moves = [
        f"from {percent(before)} to {percent(after)}"
        for before, after in zip(by_lever[0], by_lever[best], strict=True)
    ]
    label = _lower_first(lever_label(analysis.levers[best], analysis, display))
    return (
        f"The lever that does most for {fish} is {label}: they go {moves[0]} of their unfished "
        f"number (Beverton-Holt), or {moves[1]} (Ricker)."
    )


def sector_difference(evidence: TagEvidence) -> str:
    """Return the test of whether sectors catch different sizes; empty without two sectors."""
    if evidence.regression is None or len(evidence.regression.sectors) < 2:
        return ""
    p = evidence.regression.tests.set_index("test").loc["interaction", "p"]
    p_text = "p < 0.001" if p < 0.001 else f"p = {p:.3f}"
    if p >= SIGNIFICANCE:
        return (
            f"The tag returns do not show that sectors differ in the sizes they catch ({p_text})."
        )
    sectors = evidence.regression.sectors
    steepest = sectors["sector"][sectors["log_odds_per_100_mm"].idxmax()]
    return (
        f"Sectors differ in the sizes they catch ({p_text}): returns from '{steepest}' lean most "
        "to large fish. The model uses one curve for all anglers."
    )


def cautions(analysis: ReleaseAnalysis, display: Display) -> list[str]:
    """Return what a reader must know before acting on the findings."""
    sentences = [_assumed(analysis)]
    if analysis.growth:
        sentences += _growth_cautions(analysis.growth, analysis, display)
    if analysis.tags:
        sentences += _tag_cautions(analysis.tags, display)
    if analysis.out_of_reach:
        lengths = listed([display.length(x) for x in analysis.out_of_reach], "or")
        sentences.append(f"Even unfished, almost no fish reaches {lengths}, so it is left out.")
    if analysis.growth or analysis.tags:
        sources = ["fitted growth"] * bool(analysis.growth) + ["tag returns"] * bool(analysis.tags)
        sentences.append(
            f"The 95% intervals cover only the uncertainty in the {listed(sources)}. Everything "
            "else is taken as exact; the sweep shows how much M and the reproductive rate matter."
        )
    return [sentence for sentence in sentences if sentence]


def _assumed(analysis: ReleaseAnalysis) -> str:
    inputs = input_table(analysis)
    assumed = inputs[inputs["source"].isin([PULLEN, CHOSEN])]
    if assumed.empty:
        return ""
    if len(assumed) == len(inputs):
        return (
            "This is not your fishery: every input is a default, taken from or chosen to match "
            "Pullen's (2024) study of Largemouth Bass. Replace them with your own."
        )
    chief = [words for name, words in _CHIEF_INPUTS.items() if name in set(assumed["option"])]
    including = f", including {listed(chief)}" if chief else ""
    species = [analysis.growth.species] if analysis.growth else list(analysis.options.species)
    others = [name for name in species if name and name.casefold() != "largemouth bass"]
    return (
        f"{len(assumed)} of the {len(inputs)} inputs are not from your fishery, but assumed from "
        f"Pullen's (2024) Largemouth Bass{f' (yours are {listed(others)})' if others else ''}"
        f"{including}. The report lists them all under Inputs and assumptions."
    )


def _growth_cautions(
    growth: GrowthEvidence, analysis: ReleaseAnalysis, display: Display
) -> list[str]:
    fit, sentences = growth.fit, []
    longest, oldest = fit.annuli["length_mm"].max(), fit.annuli["age"].max()
    if (linf := float(fit.median_curve.linf)) > 1.5 * longest:
        sentences.append(
            f"The fish show no asymptote: Linf is {display.length(linf)}, and the longest at any "
            f"annulus {display.length(longest)}. The curves describe the ages seen, but do not "
            "quote Linf or K alone."
        )
    beyond = [display.length(x) for x in analysis.count_at if x > longest]
    if beyond:
        sentences.append(
            f"No fish in the survey had reached {listed(beyond, 'or')} at an annulus, so those "
            "results are an extrapolation. Choose other lengths with --count-at."
        )
    if analysis.options.max_age > oldest:
        sentences.append(
            f"The oldest annulus is age {oldest}, so growth from there to age "
            f"{analysis.options.max_age} (--max-age) is an extrapolation."
        )
    if analysis.options.max_age < oldest:
        sentences.append(
            f"The survey has fish of age {oldest}, but the model ends at age "
            f"{analysis.options.max_age}. Raise --max-age."
        )
    sentences.append(_departure_from_survey(growth, analysis, display))
    if fit.convergence.converged and fit.convergence.divergences:
        sentences.append(
            f"{fit.convergence.divergences} of {fit.convergence.draws:,} draws diverged: few, but "
            "the tails of the growth intervals may be a little off."
        )
    if growth.notes:
        sentences.append("Some fish were left out or look wrong: see Individual growth.")
    return sentences


def _departure_from_survey(
    growth: GrowthEvidence, analysis: ReleaseAnalysis, display: Display
) -> str:
    """Warn where the modelled stock is over a tenth longer or shorter than the fish sampled."""
    fit = growth.fit
    is_reference = (fit.fish["gear"] == fit.gears[0]).to_numpy()[fit.annuli["fish"]]
    seen = fit.annuli[is_reference].groupby("age")["length_mm"].agg(["mean", "size"])
    modelled = analysis.length_at_age.set_index("age")["fished_mm"]
    gap = (modelled / seen["mean"][seen["size"] >= _FEWEST_ANNULI_TO_COMPARE] - 1).abs().dropna()
    if not (gap > 0.1).any():
        return ""
    age = gap.idxmax()
    return (
        f"At age {age} the model's fish average {display.length(modelled[age])}, but those sampled "
        f"averaged {display.length(seen['mean'][age])}. The survey's old fish did not grow like "
        "its young ones (through selective mortality or gear, or a change in growth), so treat "
        "the results for large fish with care."
    )


def _tag_cautions(evidence: TagEvidence, display: Display) -> list[str]:
    bins = evidence.vulnerability.bins
    in_use, levelled = (
        np.average(curve.bins["vulnerability"], weights=bins["n_tagged"])
        for curve in (evidence.vulnerability, evidence.with_plateau)
    )
    if levelled - in_use < 0.05:
        return []
    top = bins.loc[bins["return_rate"].idxmax()]
    return [
        f"Vulnerability is scaled to one bin ({top['n_returned']:.0f} returns of "
        f"{top['n_tagged']:.0f} tags, from {display.length(top['from_mm'])}) that may be high by "
        "chance, which would understate the effect of fishing. Compare with --plateau, under which "
        f"the tagged fish average {levelled:.2f} and not {in_use:.2f}."
    ]
