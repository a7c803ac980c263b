"""The table and sentences that open a report on several populations."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

import pandas as pd

from yearclass.assessment.one_population import PopulationResult
from yearclass.assessment.regulations.recommendation import Goal, Ground, Verdict
from yearclass.assessment.regulations.verdict_words import AIMS
from yearclass.notes import Note, listed
from yearclass.outputs.base import Column
from yearclass.report.comparisons.attention import advice_in_brief
from yearclass.report.output.blocks import Table
from yearclass.report.output.display import Display
from yearclass.report.population.chapter import population_cautions
from yearclass.report.population.tables import rate_digits
from yearclass.report.regulations.findings import best_row
from yearclass.report.regulations.wording import rule_name

_METRICS = ("n", "cpue", "psd_q", "wr", "age_at_quality", "a", "u")
_WITH_INTERVALS = ("cpue", "psd_q", "a", "u")
_MOST_NAMED = 4
_MOST_SHARED_CAUTIONS = 2
_WHY_UNSUPPORTED = {
    Ground.NO_SAFE_RULE: "every rule compared probably leaves too few spawners",
    Ground.UNSURE_DANGER: "today's rule may leave too few spawners, but a safer one has a cost",
    Ground.FISHING_UNSEEN: "fishing mortality cannot be told from zero, so a limit may do little",
    Ground.WHAT_IF_RATE: "the rules were compared at a what-if fishing rate, so none is advised",
    Ground.NO_DRAWS: "there are too few draws to advise a rule",
    Ground.ONE_RULE: "there was only one rule to compare",
}


def overview_table(results: Sequence[PopulationResult], display: Display) -> Table:
    """Return a row a population, each leading to its chapter."""
    one_species = len({result.species for result in results}) == 1
    frame = pd.DataFrame([_row(result, display, one_species) for result in results])
    rates = {r.state["cpue"].method.partition(";")[0] for r in results if r.state["cpue"].known}
    columns = {
        "group": Column("Group", "text"),
        "species": Column("Species", "text"),
        "n": Column("Fish", "count"),
        "cpue": Column("CPUE", digits=rate_digits(frame["cpue"].dropna().median() * 10)),
        "psd_q": Column("PSD", digits=0),
        "wr": Column("Wr", digits=0),
        "age_at_quality": Column("Age at quality length", digits=1),
        "a": Column("Deaths a year, A", "percent"),
        "u": Column("Harvest a year, u", "percent"),
        "advice": Column("Advice", "text"),
        "rule": Column("Rule with most yield", "text"),
    }
    columns = {n: c for n, c in columns.items() if n in frame and frame[n].notna().any()}
    # With no verdict anywhere, the ranking is all there is to go by.
    columns.pop("rule" if any(map(_is_advised, results)) else "advice", None)
    note = "A dash is explained under its population."
    if rates:
        note += f" CPUE is in {listed(sorted(rates), 'or')}."
    if "rule" in columns and any(r.comparison.basis != "today" for r in results if r.comparison):
        note += " * At a what-if fishing rate, not an estimate of today's."
    return Table("", frame, columns, note, sortable=True, links=range(len(frame)))


def overview_findings(results: Sequence[PopulationResult], display: Display) -> list[Note]:
    """Return in a few sentences where to change the rule, to keep it, or to wait."""
    by_goal: dict[Goal, list[PopulationResult]] = defaultdict(list)
    by_ground: dict[Ground, list[PopulationResult]] = defaultdict(list)
    for result in results:
        advice = result.recommendation.leading
        by_ground[advice.ground].append(result)
        if _is_advised(result):
            by_goal[advice.goal].append(result)

    findings = [_verdicts(goal, own, results, display) for goal, own in by_goal.items()]
    if by_ground[Ground.SPAWNING]:
        findings.append(
            Note.finding(
                "overview_spawning",
                "Today's rule probably leaves too few spawners in {where}.",
                where=_named(by_ground[Ground.SPAWNING], results),
            )
        )
    unsettled = [result for result in results if _depends_on_cm(result)]
    if unsettled:
        findings.append(
            Note.finding(
                "overview_depends_on_cm",
                "The rule with most yield depends on the choice of cm in {where}.",
                where=_named(unsettled, results),
            )
        )
    return [*findings, *_unsupported(by_ground, results)]


def overview_cautions(results: Sequence[PopulationResult]) -> list[str]:
    """Return the cautions that most populations share, and say how many have their own."""
    each = [population_cautions(result) for result in results]
    counts = Counter(caution for cautions in each for caution in cautions)
    commonest = counts.most_common(_MOST_SHARED_CAUTIONS)
    common = [caution for caution, count in commonest if count > len(results) / 2]
    others = sum(bool(set(cautions) - set(common)) for cautions in each)
    assumed = [r for r in results if r.comparison and r.recommendation.assumption]
    if assumed:
        common.append(
            Note.caution(
                "overview_rule_assumed",
                "No rule in force was given for {where}, so the advice may be wrong. Give "
                "{--current}, or each water's own in {--settings}.",
                where=_named(assumed, results),
            )
        )
    if others:
        common.append(
            Note.caution(
                "overview_own_cautions",
                "Read the cautions under {where} as well.",
                where=_some(others, results),
            )
        )
    return common


def _is_advised(result: PopulationResult) -> bool:
    return result.recommendation.leading.verdict is not Verdict.UNSUPPORTED


def _verdicts(
    goal: Goal,
    advised: Sequence[PopulationResult],
    results: Sequence[PopulationResult],
    display: Display,
) -> Note:
    changes = [r for r in advised if r.recommendation.leading.verdict is Verdict.CHANGE]
    keeps = [r for r in advised if r.recommendation.leading.verdict is Verdict.KEEP]
    changed = _some(len(changes), results)
    if len(changes) <= _MOST_NAMED:
        rules = [rule_name(r.recommendation.leading.regulation, display) for r in changes]
        names = _short_names(changes, results)
        changed = listed([f"{name} (to {rule})" for name, rule in zip(names, rules, strict=True)])
    actions = ["change the rule in {changed}"] if changes else []
    if keeps:
        actions.append("keep it in {kept}" if changes else "keep today's rule in {kept}")
    return Note.finding(
        "overview_verdicts",
        "{aim}, " + "; ".join(actions) + ".",
        aim=AIMS[goal],
        changed=changed,
        kept=_named(keeps, results),
    )


def _depends_on_cm(result: PopulationResult) -> bool:
    comparison = result.comparison
    if comparison is None or comparison.cases == 1:
        return False
    return len({best_row(comparison, case)["regulation"] for case in range(comparison.cases)}) > 1


def _unsupported(
    by_ground: dict[Ground, list[PopulationResult]], results: Sequence[PopulationResult]
) -> Iterator[Note]:
    for ground, why in _WHY_UNSUPPORTED.items():
        if by_ground[ground]:
            where = _named(by_ground[ground], results)
            yield Note.finding(f"overview_{ground}", "In {where}, {why}.", where=where, why=why)
    reasons = Counter(result.why_no_comparison for result in results if result.comparison is None)
    if reasons:
        yield Note.finding(
            "overview_no_comparison",
            "In {where}, regulations cannot be compared. {why}",
            where=_some(reasons.total(), results),
            why=next(iter(reasons)) if len(reasons) == 1 else "Each says why.",
        )


def _some(count: int, results: Sequence[PopulationResult]) -> str:
    return f"{'all' if count == len(results) else f'{count:,} of the'} {len(results):,} populations"


def _short_names(
    some: Sequence[PopulationResult], results: Sequence[PopulationResult]
) -> list[str]:
    if len({result.species for result in results}) == 1:
        return [result.group for result in some]
    return [" at ".join(filter(None, [result.species, result.group])) for result in some]


def _named(some: Sequence[PopulationResult], results: Sequence[PopulationResult]) -> str:
    if len(some) > _MOST_NAMED or len(some) == len(results):
        return _some(len(some), results)
    return listed(_short_names(some, results))


def _row(result: PopulationResult, display: Display, one_species: bool) -> dict[str, object]:
    row: dict[str, object] = {
        "group": result.group or None,
        "species": None if one_species else result.species,
    }
    for metric in _METRICS:
        estimate = result.state[metric]
        row[metric] = estimate.estimate
        if estimate.known and metric in _WITH_INTERVALS:
            row |= {f"{metric}_lower": estimate.lower, f"{metric}_upper": estimate.upper}
    if result.comparison is None:
        return row
    row["advice"] = advice_in_brief(result, display)
    star = "" if result.comparison.basis == "today" else "*"
    row["rule"] = display.regulation(best_row(result.comparison)["regulation"]) + star
    return row
