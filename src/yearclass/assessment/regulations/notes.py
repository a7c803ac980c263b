"""The cautions and the methods paragraph that go with a comparison."""

from collections.abc import Callable, Iterator, Mapping

import numpy as np
import pandas as pd

from yearclass.assessment.regulations.ensemble import Ensemble
from yearclass.assessment.regulations.search import search_limits
from yearclass.assessment.regulations.setting import (
    VULNERABLE_AT_SHARE_OF_LONGEST,
    uses_fitted_maturity,
)
from yearclass.assessment.side_files.trips import Trips
from yearclass.assessment.stock import Stock
from yearclass.options.regulations import RegulationOptions
from yearclass.simulate.spawning import MATURE_AT_SHARE_OF_LINF, assumed_maturity_length
from yearclass.units import MM_PER

_ZONES = ("below", "inside", "above")


def _length_writer(ensemble: Ensemble) -> Callable[[float], str]:
    if ensemble.setting.us_units:
        return lambda mm: f"{round(mm / MM_PER['in'], 1):g} in"
    return lambda mm: f"{mm:,.0f} mm"


def cautions(
    stock: Stock, ensemble: Ensemble, tables: Mapping[str, pd.DataFrame], trips: Trips | None
) -> Iterator[str]:
    """Yield what a reader should know before acting on the comparison."""
    yield from _rate_cautions(stock, ensemble)
    yield from _length_cautions(stock, ensemble)
    options, setting, length = ensemble.options, ensemble.setting, _length_writer(ensemble)
    if np.isnan(tables["decision"]["spr"].iloc[0]):
        yield (
            "With this maturity and fecundity no fish spawns before the maximum age, so there is "
            "no SPR. Check --maturity-age, --maturity-length and the fecundity options."
        )
    elif options.maturity_age is None and setting.spawning.l50 is None:
        yield (
            f"SPR assumes that fish mature at {length(assumed_maturity_length(ensemble.life)[0])}, "
            "a guess from growth. Give --maturity-age or --maturity-length if you know better."
        )
    if fixed := _slot_rates(ensemble):
        yield (
            f"In every slot rule, fish are harvested at a fixed {fixed}, even where the slot "
            "protects them, so slots and other rules are not compared at the same fishing rate."
        )
    if setting.left_out:
        yield (
            f"The creel file has no harvest of {stock.species}, so these rules were left out: "
            f"{', '.join(rule.describe(length) for rule in setting.left_out)}."
        )
    if trips and trips.left_out:
        yield f"Rows of {trips.name} left out for a blank harvest or species: {trips.left_out:,}."
    if trips and not setting.left_out and "bag_limits" not in tables:
        yield f"{trips.name} was not used, since no rule has a bag limit. Add one with --bag."
    most_kept = len(setting.fishery.trips) - 1
    if any(rule.bag and rule.bag > most_kept for rule in setting.rules):
        yield (
            f"No trip in the creel file kept more than {most_kept} fish, so it cannot show what a "
            "larger bag would add."
        )
    if lost := int((~ensemble.usable).sum()):
        yield f"Draws left out of the comparison for an impossible value: {lost:,}."
    if "years" in tables and options.reproductive_rate and not tables["years"]["yield_kg"].iloc[0]:
        yield (
            "In most replicates the projection starts with no yield: nothing is harvested, or "
            "the stock cannot replace itself at this fishing rate and --reproductive-rate."
        )


def _rate_cautions(stock: Stock, ensemble: Ensemble) -> Iterator[str]:
    if ensemble.basis == "implausible":
        yield (
            "So few caught fish are said to die that today's fishing mortality would need over "
            "99% of fish to be caught each year. Check --current, --voluntary-release and "
            "--release-mortality, or natural mortality."
        )
    from_catch_curve = ensemble.basis == "today" and stock.cases[0].z is not None
    if from_catch_curve and ensemble.options.current and ensemble.setting.baseline.limits:
        yield (
            "Today's fishing mortality is applied to legal fish. If the catch curve's ages "
            "include fish that the current rule protects, it is too low: see --catch-curve-ages."
        )


def _length_cautions(stock: Stock, ensemble: Ensemble) -> Iterator[str]:
    setting, length = ensemble.setting, _length_writer(ensemble)
    vulnerable, longest = setting.fishery.vulnerable_from, ensemble.life.longest[0]
    reach = f"the average fish reaches only {length(longest)} by the maximum age"
    if vulnerable >= longest:
        yield (
            f"Fish are taken to be caught from {length(vulnerable)}, but {reach}, so no rule "
            "gives any yield. Set a shorter length with --vulnerable-from."
        )
    elif ensemble.options.vulnerable_from and vulnerable < 0.1 * longest:
        yield f"Fish are caught from only {vulnerable:g} mm. For inches, write {vulnerable:g}in."
    elif not (ensemble.options.vulnerable_from or "stock" in stock.categories):
        yield (
            f"With no stock length to go by, fish are taken to be caught from {length(vulnerable)}"
            ", and there is no PSD. Name the species, or set --vulnerable-from."
        )
    for rule in setting.rules:
        name = rule.describe(length)
        if rule.limits and rule.limits[0] >= longest:
            effect = "gives no yield" if rule.kind in ("min", "harvest") else "protects no fish"
            yield f"The {name} {effect}, because {reach}."
        elif rule.limits and rule.limits[0] < vulnerable - 5:
            yield (
                f"The {name} starts below {length(vulnerable)}, the length from which fish are "
                "taken to be caught. If anglers catch shorter fish, set --vulnerable-from."
            )
    for counted in setting.count_at:
        if counted > longest:
            yield f"No fish is counted at {length(counted)}, because {reach}."


def _slot_rates(ensemble: Ensemble) -> str:
    rates = zip(ensemble.setting.fishery.slot_cf, _ZONES, strict=True)
    return " and ".join(f"cf {cf:g} {zone} the slot" for cf, zone in rates if cf is not None)


def methods(
    stock: Stock, ensemble: Ensemble, trips: Trips | None, survey_fish: int
) -> Iterator[str]:
    """Yield the sentences of the methods paragraph."""
    options, setting, length = ensemble.options, ensemble.setting, _length_writer(ensemble)
    life, vulnerable = stock.cases[0].life, setting.fishery.vulnerable_from
    if options.vulnerable_from:
        source = "as given"
    elif vulnerable == stock.categories.get("stock"):
        source = "stock length"
    elif any(vulnerable in rule.limits for rule in setting.rules):
        source = "the lowest limit compared"
    else:
        source = f"{VULNERABLE_AT_SHARE_OF_LONGEST:.0%} of the length at the maximum age"
    yield (
        f"Regulations were compared by a yield-per-recruit model: {options.recruits:,.10g} fish of "
        f"age 0, with {life.growth.label} growth, died at cm {ensemble.cm:.2f} up to age "
        f"{float(life.max_age):.3g}, and were fished from {length(vulnerable)} ({source})."
    )
    if options.fams:
        yield (
            "As in FAMS, the number harvested runs past the maximum age while yield stops there, "
            "and mean length is derived from mean weight."
        )
    yield from _angler_methods(stock, ensemble, trips)
    yield _spawning_method(stock, ensemble)
    yield (
        "Growth overfishing is fishing harder than the rate that maximises yield, and recruitment "
        f"overfishing is an SPR below {options.spr_threshold:g}."
    )
    if ensemble.draws:
        yield (
            f"Every rule was run on the same {ensemble.draws:,} draws; intervals hold the middle "
            "95% of them, and probabilities are shares of them."
        )
    if (ensemble.f == 0).any():
        yield (
            "In draws with no fishing mortality no rule counts as better than another, and ratios "
            "take their limit under very light fishing."
        )
    if options.goal and len(limits := search_limits(ensemble)):
        yield (
            f"The search tried every minimum, protected slot and harvest slot on {len(limits)} "
            f"evenly spaced lengths from {length(limits[0])} to {length(limits[-1])}."
        )
    if options.years:
        yield (
            f"The {options.years} years after a change were projected {options.replicates:,} times "
            f"from the equilibrium of the baseline rule, with {_recruitment_words(options)}. "
            f"A change counts as detected when a yearly survey of {survey_fish:,} independent fish "
            "differs from the one before the change by more than in 95% of runs with no change."
        )
        for name in ("cf_by_age", "cm_by_age", "cf_by_year", "cm_by_year"):
            if rates := getattr(options, name):
                yield f"In the projection, {name.replace('_', ' ')} was {_numbers(rates)}."


def _angler_methods(stock: Stock, ensemble: Ensemble, trips: Trips | None) -> Iterator[str]:
    options, fishery = ensemble.options, ensemble.setting.fishery
    if options.release_mortality or options.illegal_harvest:
        yield (
            f"Protected fish were caught as often as legal ones; {_share(options.illegal_harvest)} "
            "were kept illegally (not counted in yield), and "
            f"{_share(options.release_mortality)} of those released died."
        )
    else:
        yield "Protected fish were all released, and all survived."
    if options.voluntary_release:
        dies = options.voluntary_release_mortality
        yield (
            f"Anglers released {_share(options.voluntary_release)} of legal fish, of which "
            f"{_share(options.release_mortality if dies is None else dies)} died. So cf is the "
            "conditional rate of being caught, and today's is the one that gives today's fishing "
            "mortality; u is still the share harvested."
        )
    if trips and any(rule.bag for rule in ensemble.setting.rules):
        label = trips.label_for(stock.species)
        yield (
            "A bag limit lowered F by the share of harvest above it in "
            f"{sum(fishery.trips):,.0f} angler trips{f' for {label}' if label else ''} in "
            f"{trips.name}; fish over the bag were released."
        )


def _spawning_method(stock: Stock, ensemble: Ensemble) -> str:
    options, length = ensemble.options, _length_writer(ensemble)
    spawning = ensemble.setting.spawning
    if spawning.maturity_age is not None:
        maturity = f"from age {spawning.maturity_age:g}"
    elif spawning.l50 is None:
        assumed = assumed_maturity_length(ensemble.life)[0]
        uncapped = np.isclose(assumed, MATURE_AT_SHARE_OF_LINF * stock.cases[0].life.growth.linf)
        basis = "Linf" if uncapped else "× 1.25 × the length at the maximum age, as Linf is remote"
        maturity = f"assumed from {length(assumed)} ({MATURE_AT_SHARE_OF_LINF} {basis})"
    elif spawning.slope is None:
        maturity = f"from {length(float(spawning.l50))}"
    else:
        fitted = ", fitted to the survey" if uses_fitted_maturity(stock, options) else ""
        maturity = (
            f"logistic in length (L50 {length(float(spawning.l50))}, "
            f"slope {spawning.slope:.3g} per mm{fitted})"
        )
    fecundity = {
        "weight": "proportional to weight",
        "linear": f"{spawning.fecundity_intercept:g} + {spawning.fecundity_slope:g} × length in mm",
        "power": f"proportional to length to the power {spawning.fecundity_slope:g}",
    }[spawning.fecundity]
    by_age = {"female": spawning.share_female, "spawning": spawning.share_spawning}
    shares = "".join(f"; share {k} from age 1: {_numbers(v)}" for k, v in by_age.items() if v)
    return (
        "The spawning potential ratio (SPR) is lifetime eggs per recruit, fished over unfished, "
        f"with maturity {maturity} and fecundity {fecundity}{shares}."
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
