"""Choose among the removal and depletion estimators, and test what they assume."""

from functools import partial

import numpy as np

from yearclass.arrays import Floats
from yearclass.assessment.abundance.results import (
    SIGNIFICANT,
    PopulationAbundance,
    Shown,
    dispersion,
    unless_too_low,
    with_interval,
    withheld,
)
from yearclass.estimate.abundance import depletion, removal
from yearclass.notes import Note
from yearclass.survey.captures.records import Design

EQUAL_EFFORT, UNEQUAL_EFFORT = 1.1, 1.5
"""The longest pass over the shortest. Crews are quicker in later passes, with fewer fish to net;
past the second ratio, a fall in the catch says as much about the effort as about the fish."""
FEW_FISH = 30
"""With a smaller catch, the test of the passes can detect almost nothing."""
LOW_CAPTURE = 0.2
"""Below this chance a pass, three passes leave over half the fish unseen."""


def estimate_removal(result: PopulationAbundance, ricker: bool) -> None:
    """Lead with Carle-Strub for equal passes, and with Leslie for catch and effort."""
    captures = result.captures
    catch, effort = captures.caught, captures.effort
    if effort is not None and not (effort > 0).all():
        if captures.design is Design.DEPLETION:
            reason = Note.problem("no_effort", "Every period needs an effort above zero.")
            result.leading = [Shown("leslie", in_hand=catch.sum(), note=reason)]
            return
        effort = None
    spread = 1.0 if effort is None else effort.max() / effort.min()
    is_whole = not (catch % 1).any()
    by_passes = captures.design is Design.REMOVAL and spread <= UNEQUAL_EFFORT and is_whole
    if effort is None or by_passes:
        result.leading, result.others = _by_passes(result, catch, is_leading=True)
        if effort is not None and len(catch) >= depletion.FEWEST_PERIODS:
            result.others += _by_effort(result, catch, effort, ricker, is_leading=False)[1]
        if spread > EQUAL_EFFORT:
            result.notes.append(
                Note.caution(
                    "unequal_passes",
                    "The passes differ in effort. If later ones were less thorough, the estimate "
                    "is low.",
                )
            )
    else:
        result.leading, result.others = _by_effort(result, catch, effort, ricker, is_leading=True)
        if spread <= EQUAL_EFFORT and is_whole and len(catch) > 1 and catch.any():
            is_only_way = len(catch) < depletion.FEWEST_PERIODS
            leading, others = _by_passes(result, catch, is_leading=is_only_way)
            result.others += others
            result.leading = leading or result.leading
        elif captures.design is Design.REMOVAL:
            result.notes.append(
                Note.caution(
                    "effort_decides",
                    "The passes differ too much in effort for a removal estimate, so Leslie's is "
                    "used. If each pass covered the whole reach, give {--column:effort=none}.",
                )
            )
    result.others = [unless_too_low(shown) for shown in result.others]


def _by_passes(
    result: PopulationAbundance, catch: Floats, is_leading: bool
) -> tuple[list[Shown], list[Shown]]:
    total = float(catch.sum())
    if len(catch) < 2 or not total:
        reason = Note.problem("one_pass", "One pass gives no estimate.")
        if not total:
            reason = Note.problem("no_fish", "No fish were caught.")
        return [Shown("carle_strub", in_hand=total, note=reason)], []
    formulas = [removal.carle_strub, removal.zippin, removal.moran]
    formulas.insert(0 if len(catch) == 2 else len(formulas), removal.seber_two_pass)
    shown = [result.attempt(f.__name__, partial(f, catch), total) for f in formulas]
    if not removal.declines(catch):
        reason = Note.problem(
            "no_decline",
            "The catches ({catches}) do not decline.",
            catches=", ".join(f"{value:.0f}" for value in catch),
        )
        shown = [withheld(one, reason) for one in shown]
    if not is_leading:
        return [], shown
    leading = shown[0]
    if leading.known:
        likeliest = removal.moran(catch).number
        misfit = removal.misfit(catch, likeliest)
        result.check(
            "Fish were as easy to catch in every pass",
            misfit.p,
            Note.caution(
                "capture_changes",
                "The catches do not fall by a steady share, so the estimate is probably low. Its "
                "interval was widened.",
            ),
        )
        leading = with_interval(leading, removal.likelihood_interval(catch, dispersion(misfit)))
        if removal.capture_chance(catch, leading.number) < LOW_CAPTURE:
            result.notes.append(
                Note.caution(
                    "low_capture",
                    "Each pass caught under {share:.0%} of the fish, so the estimate is unsure.",
                    share=LOW_CAPTURE,
                )
            )
        if total < FEW_FISH:
            result.notes.append(
                Note.remark(
                    "few_fish", "Under {few} fish were caught: a rough guide.", few=FEW_FISH
                )
            )
    return [leading], shown[1:]


def _by_effort(
    result: PopulationAbundance, catch: Floats, effort: Floats, ricker: bool, is_leading: bool
) -> tuple[list[Shown], list[Shown]]:
    total = float(catch.sum())
    leslie_line = partial(depletion.leslie_line, catch, effort, ricker)
    delury_line = partial(depletion.delury_line, catch, effort, ricker)
    leslie = result.attempt("leslie", lambda: depletion.leslie(leslie_line()), total)
    delury = result.attempt("delury", lambda: depletion.delury(delury_line()), total)
    line = leslie_line() if leslie.known else None
    if line is None or line.p > SIGNIFICANT:
        reason = leslie.note or Note.problem(
            "no_decline", "The catch rate declines no more than it might by chance."
        )
        leslie, delury = withheld(leslie, reason), withheld(delury, reason)
    elif is_leading:
        result.line = line
        result.check(
            "Fish were as easy to catch throughout",
            depletion.curvature_p(line),
            Note.caution(
                "line_bends",
                "The catch rate does not fall in a straight line. If it flattens, the easiest "
                "fish went first and the estimate is low.",
            ),
        )
        interval = depletion.crossing_interval(line)
        is_disproved = np.isfinite(interval[1]) and interval[1] < total
        leslie = unless_too_low(leslie) if is_disproved else with_interval(leslie, interval)
    return ([leslie], [delury]) if is_leading else ([], [leslie, delury])
