"""How one rule for a whole district would do in each water, against that water's best."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from yearclass.assessment.regulations.compare import Comparison
from yearclass.assessment.regulations.decision import lightly_fished, without_trace
from yearclass.assessment.regulations.ensemble import gather
from yearclass.assessment.stock import Stock
from yearclass.outputs.district import DISTRICT_RULE
from yearclass.outputs.regulations import DECISION
from yearclass.simulate.regulation import Regulation

# Each candidate is simulated in every water that did not compare it, and is a row to read.
MAX_CANDIDATES = 8


@dataclass(frozen=True)
class Water:
    """A population whose regulations were compared. Its stock need hold no draws."""

    species: str
    group: str
    stock: Stock
    comparison: Comparison


def without_draws(stock: Stock) -> Stock:
    """Return a stock's leading estimate alone: a thousand stocks' draws would fill memory."""
    case = replace(stock.cases[0], draws=None, f_draws=None)
    return replace(stock, cases=(case,), maturity_draws=None)


def by_species(waters: Sequence[Water]) -> dict[str, list[Water]]:
    """Return the waters of each species that is in more than one."""
    grouped = defaultdict(list)
    for water in waters:
        grouped[water.species].append(water)
    return {species: own for species, own in grouped.items() if len(own) > 1}


def to_whole_mm(rule: Regulation) -> Regulation:
    """Return a rule with its limits rounded, so that 12 in and 305 mm are one rule."""
    return replace(rule, limits=tuple(float(round(limit)) for limit in rule.limits))


def commonest_rules(waters: Sequence[Water], most: int) -> list[Regulation]:
    """Return the rules compared in most waters, from no limit to the longest limit."""
    settings = [water.comparison.setting for water in waters]
    compared = [rule for setting in settings for rule in setting.chosen_rules]
    spellings: dict[Regulation, Regulation] = {}
    for rule, _ in Counter(compared).most_common():
        spellings.setdefault(to_whole_mm(rule), rule)
    rules = [spellings[rule] for rule, _ in Counter(map(to_whole_mm, compared)).most_common(most)]
    return sorted(rules, key=lambda rule: (rule.kind == "release", rule.limits, rule.bag or 0))


def district_rule_tables(waters: Sequence[Water]) -> dict[str, pd.DataFrame]:
    """Return the table of each candidate rule in each water, if there are waters to compare."""
    rows: list[dict[str, object]] = []
    for own in by_species(waters).values():
        candidates = commonest_rules(own, MAX_CANDIDATES)
        if not all(any(water.comparison.setting.fishery.trips[1:]) for water in own):
            candidates = [rule for rule in candidates if not rule.bag]
        for water in own:
            rows += _rows(water, candidates)
    return {DISTRICT_RULE.name: pd.DataFrame(rows)} if rows else {}


def _rows(water: Water, candidates: Sequence[Regulation]) -> Iterator[dict[str, object]]:
    comparison = water.comparison
    decision = comparison.case_rows(DECISION.name)
    yields = dict(zip(comparison.regulations, decision["yield_kg"], strict=True))
    spr = dict(zip(comparison.regulations, decision["spr"], strict=True))
    untried = [rule for rule in candidates if rule not in yields]
    if untried:
        stock = without_draws(water.stock)
        estimate = gather(stock, stock.cases[0], comparison.setting, comparison.options)
        for rule in untried:
            fished = lightly_fished(estimate, estimate.cohort(rule))
            yields[rule] = float(without_trace(fished.yield_kg)[0, 0])
            spr[rule] = float(fished.spr[0, 0])
    best = max(yields, key=yields.__getitem__)
    for rule in candidates:
        yield {
            "species": water.species,
            "group": water.group,
            "regulation": str(rule),
            "yield_kg": yields[rule],
            "share_of_best": yields[rule] / yields[best] if yields[best] else float("nan"),
            "best_regulation": str(best),
            "spr": spr[rule],
            "is_spr_below": spr[rule] < comparison.options.spr_threshold,
            "cf_is_what_if": comparison.basis != "today",
        }
