"""Choose among the mark-recapture estimators of a closed population, and test their assumptions."""

import math
from collections.abc import Sequence
from functools import partial
from itertools import pairwise

import numpy as np

from yearclass.arrays import Bools, Floats
from yearclass.assessment.abundance.results import (
    SIGNIFICANT,
    PopulationAbundance,
    Shown,
    dispersion,
    unless_too_low,
    with_interval,
    withheld,
)
from yearclass.estimate.abundance import multi_sample, two_sample
from yearclass.estimate.abundance.multi_sample import Samples
from yearclass.estimate.abundance.results import unseen_interval
from yearclass.notes import Note
from yearclass.survey.captures.records import Fish

FEWEST_RECAPTURES = 3
"""With fewer, the upper limit is over five times the estimate, and the estimate runs low."""
FEW_RECAPTURES = 10
"""With fewer, the standard error is over a third of the estimate."""
FEW_UNMEASURED = 0.05
"""Size classes leave out fish with no length, so their sum is withheld above this share."""
FEWEST_LENGTHS = 5
"""Fewer recaptures with a length cannot show that size matters."""


def estimate_closed(result: PopulationAbundance, breaks: Sequence[float]) -> None:
    """Lead with Chapman's estimator for two samples, and his form of Schnabel's for more."""
    captures = result.captures
    assert captures.recaptured is not None and captures.at_large is not None
    samples = Samples(captures.caught, captures.recaptured, captures.at_large)
    has_two = len(samples.caught) <= 2 and not samples.at_large[:1].any()
    fault = _fault(samples, captures.occasions)
    if fault:
        result.leading = [Shown("chapman" if has_two else "schnabel_chapman", note=fault)]
        return
    if has_two:
        _two_samples(result, samples)
    else:
        _several_samples(result, samples)
    result.others = [unless_too_low(shown) for shown in result.others]
    recaptures = samples.recaptured.sum()
    if recaptures < FEWEST_RECAPTURES:
        result.withhold(too_few(recaptures))
        return
    if recaptures < FEW_RECAPTURES:
        result.notes.append(
            Note.caution(
                "few_recaptures", "Under {few} recaptures: a rough guide.", few=FEW_RECAPTURES
            )
        )
    fish = captures.fish
    is_measured = fish is not None and has_two and bool(np.isfinite(fish.length).any())
    if fish is not None and is_measured:
        _check_sizes(result, fish, is_divided=bool(breaks))
        if breaks:
            _by_size(result, fish, breaks)
    elif breaks:
        result.notes.append(
            Note.caution("no_size_classes", "{--size-classes} needs two samples with lengths.")
        )


def too_few(recaptures: float) -> Note:
    """Return the reason that so few recaptures give no estimate."""
    return Note.problem(
        "too_few_recaptures",
        "Too few recaptures ({recaptures:.0f}); an estimate needs {fewest}.",
        recaptures=recaptures,
        fewest=FEWEST_RECAPTURES,
    )


def _fault(samples: Samples, occasions: list[str]) -> Note | None:
    if len(samples.caught) < 2:
        return Note.problem("one_sample", "One sample gives no estimate.")
    for most, what in ((samples.caught, "fish caught"), (samples.at_large, "marks at large")):
        for i in np.flatnonzero(samples.recaptured > most):
            return Note.problem(
                "too_many_recaptures",
                "Sample '{occasion}' has more recaptures ({recaptured:.0f}) than {what} "
                "({most:.0f}). Check the counts, and that no marks are from an earlier study.",
                occasion=occasions[i],
                recaptured=samples.recaptured[i],
                what=what,
                most=most[i],
            )
    return None


def _two_samples(result: PopulationAbundance, samples: Samples) -> None:
    counts = float(samples.at_large[1]), float(samples.caught[1]), float(samples.recaptured[1])
    chapman, *result.others = (
        result.attempt(formula.__name__, partial(formula, *counts), samples.in_hand)
        for formula in (two_sample.chapman, two_sample.petersen, two_sample.bailey)
    )
    if counts[2]:
        chapman = with_interval(chapman, multi_sample.likelihood_interval(samples))
    result.leading = [chapman]


def _several_samples(result: PopulationAbundance, samples: Samples) -> None:
    formulas = {
        "schnabel_chapman": partial(multi_sample.schnabel, samples, chapman=True),
        "schnabel": partial(multi_sample.schnabel, samples),
        "schumacher_eschmeyer": partial(multi_sample.schumacher_eschmeyer, samples),
    }
    leading, *result.others = (result.attempt(*one, samples.in_hand) for one in formulas.items())
    if leading.known:
        number = max(leading.number, samples.in_hand)
        misfit = multi_sample.misfit(samples, number)
        result.check(
            "Marked fish mixed evenly with the rest",
            misfit.p,
            Note.caution(
                "uneven_recaptures",
                "Recaptures vary between samples more than by chance. The interval was widened.",
            ),
        )
        remedy = " If the samples are far apart, give {--design:open}."
        result.check(
            "No fish arrived, and no marks were lost",
            multi_sample.drift(samples, number).p,
            Note.caution(
                "not_closed",
                "The marked share drifts from what one closed population would give, so the "
                "estimate may be far off." + remedy * (result.captures.histories is not None),
            ),
        )
        interval = multi_sample.likelihood_interval(samples, dispersion(misfit))
        leading = with_interval(leading, interval)
    result.leading = [leading]


def _check_sizes(result: PopulationAbundance, fish: Fish, is_divided: bool) -> None:
    """Size biases the estimate only where it matters in both samples."""
    from scipy.stats import ks_2samp

    def lengths(which: Bools) -> Floats:
        which = which & np.isfinite(fish.length)
        return np.repeat(fish.length[which], np.rint(fish.count[which]).astype(int))

    recaptured = lengths(fish.has_mark)
    marked, new = (lengths(~fish.has_mark & (fish.occasion == i)) for i in (0, 1))
    if min(len(recaptured), len(marked), len(new)) < FEWEST_LENGTHS:
        return
    p = max(ks_2samp(recaptured, other, method="asymp").pvalue for other in (marked, new))
    failure = Note.caution(
        "size_selective",
        "Both samples favoured fish of some sizes, so one estimate for all sizes is biased. "
        "Divide it with {--size-classes}.",
    )
    if is_divided and p < SIGNIFICANT:
        failure = Note.remark("size_selective", "Size mattered, which the classes allow for.")
    result.check("Fish of all sizes were as easy to catch, in one sample at least", p, failure)


def _by_size(result: PopulationAbundance, fish: Fish, breaks: Sequence[float]) -> None:
    classes, estimates = [], []
    lengths = np.round(fish.length, 6)  # 15 cm must fall in the class that begins there
    for low, high in pairwise([0, *sorted({round(b, 6) for b in breaks}), math.inf]):
        count = fish.count * ((lengths >= low) & (lengths < high))
        if not count.any():
            continue
        marked = float(count @ (fish.gets_mark & (fish.occasion == 0)))
        caught, recaptured = float(count @ (fish.occasion == 1)), float(count @ fish.has_mark)
        samples = Samples(*np.array([[marked, caught], [0, recaptured], [0, marked]]))
        part = f"{low:g} mm and over" if math.isinf(high) else f"{low:g} to under {high:g} mm"
        fault = _fault(samples, result.captures.occasions)
        shown = Shown("chapman_by_size", note=fault, part=part)
        if not fault:
            formula = partial(two_sample.chapman, marked, caught, recaptured)
            shown = result.attempt("chapman_by_size", formula, samples.in_hand, part)
            estimates.append(result.formulas[-1][1])
            if recaptured < FEWEST_RECAPTURES:
                shown = withheld(shown, too_few(recaptured))
            else:
                shown = with_interval(shown, multi_sample.likelihood_interval(samples))
        classes.append(shown)
        result.class_limits.append((low, high))
    in_hand = result.leading[0].in_hand
    total = result.attempt(
        "chapman_by_size", partial(two_sample.sum_of_classes, estimates), in_hand
    )
    unmeasured = fish.count[np.isnan(lengths)].sum() / fish.count.sum()
    result.classes = classes
    if all(shown.known for shown in classes) and unmeasured <= FEW_UNMEASURED:
        result.others.insert(0, result.leading[0])
        result.leading = [with_interval(total, unseen_interval(total.number, total.se, in_hand))]
        return
    reason = Note.caution("class_without_estimate", "A size class has no estimate: widen it.")
    if unmeasured > FEW_UNMEASURED:
        reason = Note.caution("unmeasured_fish", "Too many fish have no length for size classes.")
    result.others.insert(0, withheld(total, reason))
    result.notes.append(reason)
