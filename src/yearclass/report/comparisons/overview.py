"""The table and sentences that open a report on several populations."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from yearclass.assessment.pipeline import PopulationResult
from yearclass.notes import listed
from yearclass.outputs.base import Column
from yearclass.report.output.blocks import Table
from yearclass.report.output.display import Display
from yearclass.report.population.chapter import population_cautions
from yearclass.report.population.tables import rate_digits
from yearclass.report.regulations.findings import best_row
from yearclass.report.regulations.wording import baseline_name, baseline_row, more_or_less

_METRICS = ("n", "cpue", "psd_q", "wr", "age_at_quality", "a", "u")
LIKELY = 0.8
"""The chance from which a rule is said to be likely to beat the one it is compared with."""


def overview_table(results: Sequence[PopulationResult], display: Display) -> Table:
    """Return a row a population, each leading to its chapter."""
    one_species = len({result.species for result in results}) == 1
    frame = pd.DataFrame([_row(result, display, one_species) for result in results])
    rates = {r.state["cpue"].method.partition(";")[0] for r in results if r.state["cpue"].known}
    columns = {
        "group": Column("Group", "text"),
        "species": Column("Species", "text"),
        "n": Column("Fish", "count"),
        "cpue": Column("CPUE", digits=rate_digits(frame["cpue"].median() * 10)),
        "psd_q": Column("PSD", digits=0),
        "wr": Column("Wr", digits=0),
        "age_at_quality": Column("Age at quality length", digits=1),
        "a": Column("Deaths a year, A", "percent"),
        "u": Column("Harvest a year, u", "percent"),
        "rule": Column("Rule with most yield", "text"),
        "chance": Column("Chance it is best", "percent"),
    }
    columns = {n: c for n, c in columns.items() if n in frame and frame[n].notna().any()}
    note = "A dash is explained under its population."
    if rates:
        note += f" CPUE is in {listed(sorted(rates), 'or')}."
    if "rule" in frame and frame["rule"].str.endswith("*").any():
        note += " * At a what-if fishing rate, not an estimate of today's."
    return Table("", frame, columns, note, sortable=True, links=range(len(frame)))


def overview_findings(results: Sequence[PopulationResult], display: Display) -> list[str]:
    """Return in a few sentences where a change of rule would pay, and where none can be judged."""
    one_species = len({result.species for result in results}) == 1
    tallies: Counter[str] = Counter()
    gains, overfished, unsettled = [], [], []
    for result in results:
        comparison, name = result.comparison, _short_name(result, one_species)
        if comparison is None:
            continue
        if len({best_row(comparison, case)["regulation"] for case in range(comparison.cases)}) > 1:
            unsettled.append(name)
        if comparison.basis not in ("today", "chosen"):
            tallies[comparison.basis] += 1
            continue
        rows, base = comparison.case_rows("decision"), baseline_row(comparison)
        surely = rows["p_more_yield"] >= LIKELY if comparison.draws else rows["is_best"]
        if len(better := rows[surely & ~rows["is_baseline"]]):
            best = better.loc[better["yield_kg"].idxmax()]
            gain = more_or_less(best["yield_ratio"]) if best["yield_ratio"] < np.inf else "more"
            gains.append(f"{name} ({display.regulation(best['regulation'])}, {gain})")
        else:
            tallies["unclear"] += 1
        if base["spr"] < comparison.options.spr_threshold:
            overfished.append(name)

    sentences = []
    if compared := next((result.comparison for result in results if result.comparison), None):
        baseline, what_if = baseline_name(compared, display), compared.options.what_if_cf
        rate = f"the what-if cf of {what_if:g}" if what_if else "today's fishing rate"
        beats = (
            f"is likely (a chance of {LIKELY:.0%} or more) to yield" if compared.draws else "yields"
        )
        if gains:
            sentences.append(
                f"At {rate}, another rule {beats} more than {baseline} in {_named(gains)}."
            )
        if tallies["unclear"]:
            sentences.append(
                f"At {rate}, in {_some(tallies['unclear'], results)}, none of the rules compared "
                f"{beats} more than {baseline}."
            )
        if overfished:
            sentences.append(
                f"At that rate under {baseline}, the estimate of SPR is below the threshold for "
                f"recruitment overfishing in {_named(overfished)}."
            )
    if unsettled:
        sentences.append(
            f"The rule with most yield depends on the choice of cm in {_named(unsettled)}."
        )
    for reason, text in {
        "undetectable": "fishing mortality cannot be told from zero, so a limit may do little",
        "unknown": "today's fishing rate could not be estimated",
        "implausible": "today's fishing rate is not credible with the release rates given",
    }.items():
        if tallies[reason]:
            sentences.append(f"In {_some(tallies[reason], results)}, {text}.")
    if reasons := Counter(r.why_no_comparison for r in results if r.comparison is None):
        why = next(iter(reasons)) if len(reasons) == 1 else "Each says why."
        which = _some(reasons.total(), results)
        sentences.append(f"In {which}, regulations cannot be compared. {why}")
    return sentences


def overview_cautions(results: Sequence[PopulationResult]) -> list[str]:
    """Return the cautions that most populations share, and say how many have their own."""
    each = [population_cautions(result) for result in results]
    counts = Counter(caution for cautions in each for caution in cautions)
    common = [caution for caution, count in counts.most_common(2) if count > len(results) / 2]
    if others := sum(bool(set(cautions) - set(common)) for cautions in each):
        common.append(f"Read the cautions under {_some(others, results)} as well.")
    return common


def _some(count: int, results: Sequence[PopulationResult]) -> str:
    return f"{'all' if count == len(results) else f'{count:,} of the'} {len(results):,} populations"


def _short_name(result: PopulationResult, one_species: bool) -> str:
    return (
        result.group if one_species else " at ".join(filter(None, [result.species, result.group]))
    )


def _named(names: list[str]) -> str:
    return listed(names) if len(names) <= 4 else f"{len(names):,} populations"


def _row(result: PopulationResult, display: Display, one_species: bool) -> dict[str, object]:
    row: dict[str, object] = {
        "group": result.group or None,
        "species": None if one_species else result.species,
    }
    for metric in _METRICS:
        estimate = result.state[metric]
        row[metric] = estimate.estimate
        if estimate.known and metric in ("cpue", "psd_q", "a", "u"):
            row |= {f"{metric}_lower": estimate.lower, f"{metric}_upper": estimate.upper}
    if result.comparison:
        best = best_row(result.comparison)
        star = "" if result.comparison.basis == "today" else "*"
        row |= {
            "rule": display.regulation(best["regulation"]) + star,
            "chance": best["p_best_yield"],
        }
    return row
