"""What a reader should know before acting on a comparison."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from yearclass.assessment.regulations.ensemble import Ensemble
from yearclass.assessment.side_files.trips import Trips
from yearclass.assessment.stock import Stock
from yearclass.notes import Millimetres, Note
from yearclass.outputs.regulations import BAG_LIMITS, DECISION, YEARS
from yearclass.simulate.spawning import assumed_maturity_length

_ZONES = ("below", "inside", "above")
_LEAST_VULNERABLE_SHARE = 0.1  # of an old fish's length; any less was surely meant in inches
_ROUNDING_MM = 5.0  # between a limit in inches and a stock length in mm


def cautions(
    stock: Stock, ensemble: Ensemble, tables: Mapping[str, pd.DataFrame], trips: Trips | None
) -> Iterator[Note]:
    """Yield the cautions, those on the fishing rate first."""
    yield from _on_the_rate(stock, ensemble)
    yield from _on_vulnerable_length(stock, ensemble)
    yield from _on_limits(ensemble)
    yield from _on_spawning(ensemble, tables)
    yield from _on_bags(stock, ensemble, tables, trips)
    if not ensemble.usable.all():
        yield Note.caution(
            "draws_left_out",
            "Draws left out of the comparison for an impossible value: {count:,}.",
            count=int((~ensemble.usable).sum()),
        )
    years = tables.get(YEARS.name)
    if years is not None and ensemble.options.reproductive_rate and not years["yield_kg"].iloc[0]:
        yield Note.caution(
            "projection_collapses",
            "In most replicates the projection starts with no yield: nothing is harvested, or "
            "the stock cannot replace itself at this fishing rate and {--reproductive-rate}.",
        )


def _on_the_rate(stock: Stock, ensemble: Ensemble) -> Iterator[Note]:
    if ensemble.basis == "implausible":
        yield Note.caution(
            "catch_rate_implausible",
            "So few caught fish are said to die that today's fishing mortality would need over "
            "99% of fish to be caught each year. Check {--current}, {--voluntary-release} and "
            "{--release-mortality}, or natural mortality.",
        )
    from_catch_curve = stock.method == "classic" and stock.cases[0].z is not None
    has_limit = ensemble.options.current and ensemble.setting.baseline.limits
    if ensemble.basis == "today" and from_catch_curve and has_limit:
        yield Note.caution(
            "catch_curve_over_protected_ages",
            "Today's fishing mortality is applied to legal fish. If the catch curve's ages "
            "include fish that the current rule protects, it is too low: see "
            "{--catch-curve-ages}, or use {--method:model}.",
        )
    rates = zip(ensemble.setting.fishery.slot_cf, _ZONES, strict=True)
    fixed = [f"cf {cf:g} {zone} the slot" for cf, zone in rates if cf is not None]
    if fixed:
        yield Note.caution(
            "slot_rates_fixed",
            "In every slot rule, fish are harvested at a fixed {fixed}, even where the slot "
            "protects them, so slots and other rules are not compared at the same fishing rate.",
            fixed=fixed,
        )


def _reach(ensemble: Ensemble) -> Note:
    template = "the average fish reaches only {length} by the maximum age"
    if np.any(ensemble.life.linf_cv):
        template = "even a fast grower reaches only {length}"
    return Note.remark("reach", template, length=Millimetres(ensemble.setting.reach))


def _next_to(ensemble: Ensemble) -> str:
    """Where fish differ in growth, a very few pass any length."""
    return "next to " if np.any(ensemble.life.linf_cv) else ""


def _on_vulnerable_length(stock: Stock, ensemble: Ensemble) -> Iterator[Note]:
    setting, given = ensemble.setting, ensemble.options.vulnerable_from
    vulnerable = setting.fishery.vulnerable_from
    if vulnerable >= setting.reach:
        yield Note.caution(
            "never_vulnerable",
            "Fish are taken to be caught from {length}, but {reach}, so no rule gives any yield. "
            "Set a shorter length with {--vulnerable-from}.",
            length=Millimetres(vulnerable),
            reach=_reach(ensemble),
        )
    elif given and vulnerable < _LEAST_VULNERABLE_SHARE * setting.old_length:
        yield Note.caution(
            "vulnerable_too_short",
            "Fish are caught from only {mm:g} mm. For inches, write {mm:g}in.",
            mm=vulnerable,
        )
    elif not (given or "stock" in stock.categories):
        yield Note.caution(
            "no_stock_length",
            "With no stock length to go by, fish are taken to be caught from {length}, and there "
            "is no PSD. Name the species, or set {--vulnerable-from}.",
            length=Millimetres(vulnerable),
        )


def _on_limits(ensemble: Ensemble) -> Iterator[Note]:
    setting = ensemble.setting
    vulnerable, next_to = setting.fishery.vulnerable_from, _next_to(ensemble)
    for rule in setting.rules:
        if rule.limits and rule.limits[0] >= setting.reach:
            is_lower = rule.kind in ("min", "harvest")
            yield Note.caution(
                "limit_out_of_reach",
                "The {rule} {effect}, because {reach}.",
                rule=rule,
                effect=f"gives {next_to}no yield" if is_lower else f"protects {next_to}no fish",
                reach=_reach(ensemble),
            )
        elif rule.limits and rule.limits[0] < vulnerable - _ROUNDING_MM:
            yield Note.caution(
                "limit_below_vulnerable",
                "The {rule} starts below {length}, the length from which fish are taken to be "
                "caught. If anglers catch shorter fish, set {--vulnerable-from}.",
                rule=rule,
                length=Millimetres(vulnerable),
            )
    for counted in setting.count_at:
        if counted > setting.reach:
            yield Note.caution(
                "count_out_of_reach",
                "{none} fish is counted at {length}, because {reach}.",
                none=f"{next_to}no".capitalize(),
                length=Millimetres(counted),
                reach=_reach(ensemble),
            )


def _on_spawning(ensemble: Ensemble, tables: Mapping[str, pd.DataFrame]) -> Iterator[Note]:
    if np.isnan(tables[DECISION.name]["spr"].iloc[0]):
        yield Note.caution(
            "no_spawners",
            "With this maturity and fecundity no fish spawns before the maximum age, so there is "
            "no SPR. Check {--maturity-age}, {--maturity-length} and the fecundity options.",
        )
    elif ensemble.options.maturity_age is None and ensemble.setting.spawning.l50 is None:
        yield Note.caution(
            "maturity_assumed",
            "SPR assumes that fish mature at {length}, a guess from growth. "
            "Give {--maturity-age} or {--maturity-length} if you know better.",
            length=Millimetres(float(assumed_maturity_length(ensemble.estimate.life)[0])),
        )


def _on_bags(
    stock: Stock, ensemble: Ensemble, tables: Mapping[str, pd.DataFrame], trips: Trips | None
) -> Iterator[Note]:
    setting = ensemble.setting
    if setting.left_out:
        yield Note.caution(
            "bag_rules_left_out",
            "The creel file has no harvest of {species}, so these rules were left out: {rules}.",
            species=stock.species,
            rules=setting.left_out,
        )
    if trips and trips.left_out:
        yield Note.caution(
            "trips_left_out",
            "Rows of {file} left out for a blank harvest or species: {count:,}.",
            file=trips.name,
            count=trips.left_out,
        )
    if trips and not setting.left_out and BAG_LIMITS.name not in tables:
        yield Note.caution(
            "trips_not_used",
            "{file} was not used, since no rule has a bag limit. Add one with {--bag}.",
            file=trips.name,
        )
    most_kept = len(setting.fishery.trips) - 1
    if any(rule.bag and rule.bag > most_kept for rule in setting.rules):
        yield Note.caution(
            "bag_beyond_trips",
            "No trip in the creel file kept more than {most} fish, so it cannot show what a "
            "larger bag would add.",
            most=most_kept,
        )
