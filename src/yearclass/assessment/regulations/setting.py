"""The options, with every default settled for one stock."""

import math
from dataclasses import dataclass, replace

from yearclass.assessment.regulations.anglers import anglers_of
from yearclass.assessment.side_files.trips import Trips
from yearclass.assessment.stock import Stock
from yearclass.errors import NotEstimableError
from yearclass.notes import Note
from yearclass.options.regulations import DEFAULT_CF, RegulationOptions
from yearclass.simulate.fishery import Fishery
from yearclass.simulate.life_history import LifeHistory
from yearclass.simulate.regulation import Regulation
from yearclass.simulate.spawning import Spawning
from yearclass.units import MM_PER

NO_LIMIT = Regulation("none")
VULNERABLE_AT_SHARE_OF_LONGEST = 0.4  # about where stock length falls for species that have one
# The model's life span runs until almost no fish is left. Lengths are chosen instead from the age
# that 1% of unfished recruits reach (Quinn and Deriso 1999), which is like a survey's oldest age.
_OLD_AGE_TIMES_M = -math.log(0.01)
_FAST_GROWER_SCORE = 2.0  # standard deviations of Linf: 1 fish in 44 grows larger
_SAME_LIMIT_MM = 10.0  # a round limit this near the one in force is that limit
_INCHES_PAST_THE_LIMIT = 2


@dataclass(frozen=True)
class Setting:
    """What every regulation is run with. Lengths are in mm.

    Attributes
    ----------
    baseline : the rule that the others are set against: the current one, else no limit, else
        the first.
    left_out : rules with a bag limit that the creel file has no trips for.
    old_length : that of an old fish of average growth, from which default lengths are chosen.
    reach : that of a fast grower at the maximum age; next to no fish is longer.
    large : the counted length from which a fish is large.
    psd_lengths : stock and quality length, where the species has them.
    inch : 25.4 where round lengths are whole inches, and otherwise 25.
    found : the last of `rules`, where it was not named but searched out and advised.
    """

    rules: tuple[Regulation, ...]
    baseline: Regulation
    left_out: tuple[Regulation, ...]
    cf: tuple[float, ...]
    fishery: Fishery
    spawning: Spawning
    count_at: tuple[float, ...]
    old_length: float
    reach: float
    large: float
    psd_lengths: tuple[float, float] | None
    inch: float
    found: Regulation | None = None

    @property
    def chosen_rules(self) -> tuple[Regulation, ...]:
        """Those that were named, or are the defaults."""
        return tuple(rule for rule in self.rules if rule != self.found)

    @property
    def large_column(self) -> str:
        """The tables' column for the number of large fish."""
        return count_column(self.large)


def count_column(length: float) -> str:
    """Return the name of the column that counts the fish reaching a length in mm."""
    return f"n_at_{length:.12g}"


def settle(stock: Stock, options: RegulationOptions, trips: Trips | None) -> Setting:
    """Choose the rules, lengths and assumptions that the options leave open."""
    life, categories = _until_old_age(stock), stock.categories
    reach = float(stock.cases[0].life.longest * (1 + _FAST_GROWER_SCORE * life.linf_cv))
    inch = MM_PER["in"] if options.round_limits == "in" else 25.0
    current = None if options.current is None else Regulation.parse(options.current)
    rules = [Regulation.parse(text) for text in options.regulations]
    vulnerable = options.vulnerable_from or _vulnerable_length(stock, options, [*rules, current])
    if not rules:
        limits = _round_limits(float(life.longest), vulnerable, categories.get("quality"), inch)
        in_force = current.limits[0] if current and current.kind == "min" else -math.inf
        limits = [limit for limit in limits if abs(limit - in_force) > _SAME_LIMIT_MM]
        rules = [NO_LIMIT, *(Regulation("min", (limit,)) for limit in limits)]
    if current is not None and current not in rules:
        rules.insert(0, current)
    baseline = current or (NO_LIMIT if NO_LIMIT in rules else rules[0])
    rules = list(dict.fromkeys([*rules, *(replace(baseline, bag=bag) for bag in options.bags)]))

    label = trips.label_for(stock.species) if trips else None
    harvests = trips.by_species[label] if trips and label is not None else ()
    left_out = () if any(harvests[1:]) else tuple(rule for rule in rules if rule.bag)
    if baseline in left_out:
        raise NotEstimableError(
            Note.problem(
                "bag_without_harvest",
                "{rule} has a bag limit, but the {--trips} file has no harvest of {species}.",
                rule=str(baseline),
                species=stock.species,
            )
        )
    count_at = tuple(dict.fromkeys(options.count_at)) or _counted_lengths(
        stock, baseline, reach, inch
    )
    reached = [length for length in count_at if length < reach]
    has_psd = {"stock", "quality"} <= categories.keys()
    return Setting(
        rules=tuple(rule for rule in rules if rule not in left_out),
        baseline=baseline,
        left_out=left_out,
        cf=tuple(sorted(set(options.cf))) or DEFAULT_CF,
        fishery=replace(anglers_of(options), vulnerable_from=vulnerable, trips=harvests),
        spawning=_spawning(stock, options),
        count_at=count_at,
        old_length=float(life.longest),
        reach=reach,
        large=max(reached, default=min(count_at)),
        psd_lengths=(categories["stock"], categories["quality"]) if has_psd else None,
        inch=inch,
    )


def _until_old_age(stock: Stock) -> LifeHistory:
    life = stock.cases[0].life
    if stock.method == "classic" or not life.m > 0:
        return life
    return replace(life, max_age=min(float(life.max_age), _OLD_AGE_TIMES_M / float(life.m)))


def _vulnerable_length(
    stock: Stock, options: RegulationOptions, rules: list[Regulation | None]
) -> float:
    if stock.vulnerable_from is not None:
        return stock.vulnerable_from
    stock_length = stock.categories.get("stock")
    if stock_length is not None and not options.fams:
        return stock_length
    # A limit that was typed is better evidence than a guess from growth; and FAMS fishes from it.
    limits = [rule.limits[0] for rule in rules if rule and rule.kind in ("min", "harvest")]
    from_growth = round(VULNERABLE_AT_SHARE_OF_LONGEST * float(stock.cases[0].life.longest), -1)
    return min([stock_length or max(from_growth, 10.0), *limits])


def _round_limits(
    longest: float, vulnerable: float, quality: float | None, inch: float
) -> list[float]:
    """Three limits from quality length up, moved down for fish that do not grow that large."""
    step = inch * (4 if longest > 1000 else 2 if longest > 400 else 1 if longest > 150 else 0.5)
    first = math.floor((quality or 0.6 * longest) / step + 0.2)
    first = min(first, math.floor(0.9 * longest / step) - 2)
    first = max(first, math.floor(vulnerable / step + 0.2) + 1)
    limits = [n * step for n in range(first, first + 3)]
    return [limit for limit in limits if limit < 0.97 * longest]


def _counted_lengths(
    stock: Stock, baseline: Regulation, reach: float, inch: float
) -> tuple[float, ...]:
    """Quality and preferred length, as far as fish were caught so long or will be in good time."""
    life = _until_old_age(stock)
    with_a_year_to_spare = float(life.growth.length_at(max(life.max_age - 1, life.max_age / 2)))
    attainable = max(0.97 * with_a_year_to_spare, stock.longest_caught)
    named = [stock.categories.get(name, math.inf) for name in ("quality", "preferred")]
    from_growth = round(max(round(0.8 * float(life.longest) / inch), 1) * inch, 6)
    lengths = tuple(length for length in named if length <= attainable) or (from_growth,)
    # No stricter rule adds to the fish that reach a length which today's already protects.
    # Studies of the classic method keep the lengths that they were stored with.
    limit = baseline.limits[0] if baseline.kind == "min" else 0.0
    beyond = round((round(limit / inch) + _INCHES_PAST_THE_LIMIT) * inch, 6)
    if stock.method == "model" and max(lengths) <= limit + _SAME_LIMIT_MM and beyond < reach:
        lengths += (beyond,)
    return lengths


def _spawning(stock: Stock, options: RegulationOptions) -> Spawning:
    l50, slope = options.maturity_length, options.maturity_slope
    if uses_fitted_maturity(stock, options) and stock.maturity:
        l50, slope = stock.maturity
    return Spawning(
        maturity_age=options.maturity_age,
        l50=l50,
        slope=slope,
        fecundity=options.fecundity,
        fecundity_intercept=options.fecundity_intercept or 0.0,
        fecundity_slope=options.fecundity_slope or 1.0,
        share_female=options.share_female,
        share_spawning=options.share_spawning,
    )


def uses_fitted_maturity(stock: Stock, options: RegulationOptions) -> bool:
    """Return whether the survey's maturity curve stands, with no option to override it."""
    overridden = options.maturity_age is not None or options.maturity_length is not None
    return stock.maturity is not None and not overridden
