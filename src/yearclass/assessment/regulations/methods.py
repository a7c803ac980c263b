"""The methods paragraph that goes with a comparison."""

from collections.abc import Iterator

import numpy as np

from yearclass.assessment.regulations import choice
from yearclass.assessment.regulations.ensemble import SAMPLED_DRAWS, Ensemble
from yearclass.assessment.regulations.search import search_limits
from yearclass.assessment.regulations.setting import (
    VULNERABLE_AT_SHARE_OF_LONGEST,
    uses_fitted_maturity,
)
from yearclass.assessment.side_files.trips import Trips
from yearclass.assessment.stock import Stock
from yearclass.notes import Millimetres, Note
from yearclass.options.regulations import RegulationOptions
from yearclass.simulate.spawning import MATURE_AT_SHARE_OF_LINF


def methods(
    stock: Stock, ensemble: Ensemble, trips: Trips | None, survey_fish: int
) -> Iterator[Note]:
    """Yield the sentences of the methods paragraph."""
    yield from _cohort(stock, ensemble)
    yield from _anglers(stock, ensemble, trips)
    yield _spawning(stock, ensemble)
    yield Note.method(
        "overfishing",
        "Growth overfishing is fishing harder than the rate that maximises yield, and recruitment "
        "overfishing is an SPR below {threshold:g}.",
        threshold=ensemble.options.spr_threshold,
    )
    yield from _draws(ensemble)
    limits = search_limits(ensemble)
    if ensemble.options.goal and len(limits):
        yield Note.method(
            "search",
            "The search tried every minimum, protected slot and harvest slot on {count} evenly "
            "spaced lengths from {shortest} to {longest}.",
            count=len(limits),
            shortest=Millimetres(limits[0]),
            longest=Millimetres(limits[-1]),
        )
    if ensemble.options.years:
        yield from _projection(ensemble.options, survey_fish)


def _cohort(stock: Stock, ensemble: Ensemble) -> Iterator[Note]:
    options, setting, life = ensemble.options, ensemble.setting, stock.cases[0].life
    vulnerable = setting.fishery.vulnerable_from
    if options.vulnerable_from:
        source = "as given"
    elif vulnerable == stock.categories.get("stock"):
        source = "stock length"
    elif stock.vulnerable_from is not None:
        source = "as in the fit"
    elif any(vulnerable in rule.limits for rule in setting.rules):
        source = "the lowest limit compared"
    else:
        source = f"{VULNERABLE_AT_SHARE_OF_LONGEST:.0%} of the length at the maximum age"
    yield Note.method(
        "per_recruit",
        "Regulations were compared by a yield-per-recruit model: {recruits:,.10g} fish of age 0, "
        "with {curve} growth, died at cm {cm:.2f}"
        + (" (at {m_length}; it varies with length)" if life.m_by_size else "")
        + " up to age {max_age:.3g}, and were fished from {vulnerable} ({source}).",
        recruits=options.recruits,
        curve=life.growth.label,
        cm=ensemble.cm,
        m_length=Millimetres(float(life.m_length)),
        max_age=float(life.max_age),
        vulnerable=Millimetres(vulnerable),
        source=source,
    )
    if life.linf_cv:
        yield Note.method(
            "growth_types",
            "Each fish kept its own Linf (CV {cv:.2f}), so a limit takes fast growers first.",
            cv=float(life.linf_cv),
        )
    if options.density_effect:
        yield Note.method(
            "density_effect",
            "Linf fell in a line with standing biomass, by {fall} at twice today's (Lorenzen and "
            "Enberg 2002); fish matured at today's length, and SPR is at the resulting growth.",
            fall=Millimetres(options.density_effect),
        )
    if options.fams:
        yield Note.method(
            "fams",
            "As in FAMS, the number harvested runs past the maximum age while yield stops there, "
            "and mean length is derived from mean weight.",
        )


def _draws(ensemble: Ensemble) -> Iterator[Note]:
    if not ensemble.draws:
        return
    yield Note.method(
        "same_draws",
        "Every rule was run on the same {draws:,} draws; intervals hold the middle 95% of them, "
        "and probabilities are shares of them."
        + (" Bands over cf and the thresholds rest on {sampled}." if ensemble.is_sampled else ""),
        draws=ensemble.draws,
        sampled=SAMPLED_DRAWS,
    )
    if (ensemble.f == 0).any():
        yield Note.method(
            "unfished_draws",
            "In draws with no fishing mortality no rule counts as better than another, and ratios "
            "take their limit under very light fishing.",
        )
    yield Note.method(
        "verdict",
        "A change was advised where a rule safe for spawning was expected to add {gain:.0%} and "
        "gained in {likely:.0%} of the draws, or where today's rule was unsafe in {unsafe:.0%} "
        "({surely:.0%}, if the change would cost the goal).",
        surely=choice.SURELY_UNSAFE_RISK,
        gain=choice.GAIN_THAT_MATTERS - 1,
        likely=choice.LIKELY,
        unsafe=choice.UNSAFE_RISK,
    )


def _projection(options: RegulationOptions, survey_fish: int) -> Iterator[Note]:
    yield Note.method(
        "projection",
        "The {years} years after a change were projected {replicates:,} times from the "
        "equilibrium of the baseline rule, with {recruitment}. A change counts as detected when a "
        "yearly survey of {fish:,} independent fish differs from the one before the change by "
        "more than in 95% of runs with no change.",
        years=options.years,
        replicates=options.replicates,
        recruitment=_recruitment_words(options),
        fish=survey_fish,
    )
    for name in ("cf_by_age", "cm_by_age", "cf_by_year", "cm_by_year"):
        rates = getattr(options, name)
        if rates:
            yield Note.method(
                "projected_rates",
                "In the projection, {name} was {rates}.",
                name=name.replace("_", " "),
                rates=_numbers(rates),
            )


def _anglers(stock: Stock, ensemble: Ensemble, trips: Trips | None) -> Iterator[Note]:
    options, fishery = ensemble.options, ensemble.setting.fishery
    if options.release_mortality or options.illegal_harvest:
        yield Note.method(
            "protected_fish_die",
            "Protected fish were caught as often as legal ones; {kept} were kept illegally (not "
            "counted in yield), and {died} of those released died.",
            kept=_share(options.illegal_harvest),
            died=_share(options.release_mortality),
        )
    else:
        yield Note.method(
            "protected_fish_survive", "Protected fish were all released, and all survived."
        )
    if options.voluntary_release:
        dies = options.voluntary_release_mortality
        yield Note.method(
            "voluntary_release",
            "Anglers released {released} of legal fish, of which {died} died. So cf is the "
            "conditional rate of being caught, and today's is the one that gives today's fishing "
            "mortality; u is still the share harvested.",
            released=_share(options.voluntary_release),
            died=_share(options.release_mortality if dies is None else dies),
        )
    if trips and any(rule.bag for rule in ensemble.setting.rules):
        label = trips.label_for(stock.species)
        yield Note.method(
            "bag_limit",
            "A bag limit lowered F by the share of harvest above it in {trips:,.0f} angler "
            "trips{species} in {file}; fish over the bag were released.",
            trips=sum(fishery.trips),
            species=f" for {label}" if label else "",
            file=trips.name,
        )


def _spawning(stock: Stock, ensemble: Ensemble) -> Note:
    spawning = ensemble.setting.spawning
    fecundity = {
        "weight": "proportional to weight",
        "linear": f"{spawning.fecundity_intercept:g} + {spawning.fecundity_slope:g} × length in mm",
        "power": f"proportional to length to the power {spawning.fecundity_slope:g}",
    }[spawning.fecundity]
    by_age = {"female": spawning.share_female, "spawning": spawning.share_spawning}
    return Note.method(
        "spr",
        "The spawning potential ratio (SPR) is lifetime eggs per recruit, fished over unfished, "
        "with maturity {maturity} and fecundity {fecundity}{shares}.",
        maturity=_maturity(stock, ensemble),
        fecundity=fecundity,
        shares="".join(f"; share {k} from age 1: {_numbers(v)}" for k, v in by_age.items() if v),
    )


def _maturity(stock: Stock, ensemble: Ensemble) -> Note:
    spawning, life = ensemble.setting.spawning, stock.cases[0].life
    length = float(spawning.length_at_maturity(life))
    if spawning.maturity_age is not None:
        template = "from age {age:g}"
    elif spawning.l50 is None:
        template = "assumed from {length} ({share} Linf)"
        if not np.isclose(length, MATURE_AT_SHARE_OF_LINF * life.growth.linf):
            template = (
                "assumed from {length} ({share} × 1.25 × the length at the maximum age, as Linf "
                "is remote)"
            )
    elif spawning.slope is None:
        template = "from {length}"
    else:
        fitted = ", fitted to the survey" if uses_fitted_maturity(stock, ensemble.options) else ""
        template = "logistic in length (L50 {length}, slope {slope:.3g} per mm" + fitted + ")"
    return Note.method(
        "maturity",
        template,
        age=spawning.maturity_age,
        length=Millimetres(length),
        share=MATURE_AT_SHARE_OF_LINF,
        slope=spawning.slope,
    )


def _recruitment_words(options: RegulationOptions) -> str:
    kind, cv = options.recruitment, f"CV {options.recruitment_cv:g}"
    if kind.startswith("strong"):
        when = "every" if kind == "strong-every" else "at random, on average every"
        return (
            f"a year class {options.strong_size:g} times the usual {when} "
            f"{options.strong_every} years"
        )
    if options.reproductive_rate:
        return (
            f"{kind.title()} recruitment (maximum lifetime reproductive rate "
            f"{options.reproductive_rate:g}, {cv}, {options.recruits:,.10g} recruits if unfished)"
        )
    if kind == "series":
        return f"recruits of {_numbers(options.recruitment_series)}"
    return "fixed recruitment" if kind == "fixed" else f"{kind} recruitment ({cv})"


def _numbers(values: tuple[float, ...]) -> str:
    return ", ".join(f"{value:.10g}" for value in values)


def _share(value: float) -> str:
    return f"{100 * value:.4g}%"
