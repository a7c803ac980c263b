"""The plot by which each kind of estimate is judged."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from yearclass.assessment.abundance.results import PopulationAbundance
from yearclass.estimate.abundance.removal import capture_chance
from yearclass.report.output.blocks import Plot
from yearclass.report.output.display import Display
from yearclass.report.output.style import BLUE, GREY, SKY, VERMILION, series_style, whole_ticks
from yearclass.survey.captures.records import Design, Fish

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_TICKS = 10


def diagnostic_plots(result: PopulationAbundance, display: Display | None) -> list[Plot]:
    """Return a population's plots. Without a `display`, the unit of its lengths is unknown."""
    captures = result.captures
    if captures.problem or len(captures.caught) < 2 or not captures.caught.any():
        return []
    if captures.design is Design.OPEN:
        caption = "The number of fish at each sample with its 95% interval, above the fish caught."
        return [Plot("numbers", caption, partial(_numbers, result))]
    if captures.design is not Design.CLOSED:
        if result.leading[0].estimator == "leslie":
            if captures.effort is None or not (captures.effort > 0).all():
                return []
            caption = (
                "The catch rate should fall in a straight line, which meets 0 at the estimate."
            )
            return [Plot("depletion", caption, partial(_depletion, result))]
        caption = "Each pass should catch the same share of the fish that are left."
        return [Plot("passes", caption, partial(_passes, result))]
    if result.leading[0].estimator == "schnabel_chapman":
        caption = "The marked share of the catch should rise in a straight line from zero."
        return [Plot("marked-share", caption, partial(_marked_share, result))]
    plots = []
    if result.leading[0].known:
        caption = "How the estimate depends on the number of recaptures."
        plots.append(Plot("recaptures", caption, partial(_recaptures, result)))
    if captures.fish is not None and np.isfinite(captures.fish.length).any():
        caption = "The curves lie together if fish of all sizes were as easy to catch."
        plots.append(Plot("lengths", caption, partial(_lengths, captures.fish, display)))
    return plots


def _passes(result: PopulationAbundance, ax: "Axes") -> None:
    catch, shown = result.captures.caught, result.leading[0]
    passes = np.arange(1, len(catch) + 1)
    ax.bar(passes, catch, color=SKY, width=0.6, label="Caught")
    if shown.known:
        chance = capture_chance(catch, shown.number)
        expected = shown.number * chance * (1 - chance) ** (passes - 1)
        ax.plot(passes, expected, "o-", color=VERMILION, label=f"Expected, at {chance:.0%} a pass")
        ax.legend(loc="upper right")
    ax.set(xlabel="Pass", ylabel="Fish", ylim=(0, 1.25 * catch.max()))
    whole_ticks(ax)


def _depletion(result: PopulationAbundance, ax: "Axes") -> None:
    captures, line = result.captures, result.line
    assert captures.effort is not None
    before = np.cumsum(captures.caught) - captures.caught
    ax.plot(line.x if line else before, captures.caught / captures.effort, "o", color=BLUE)
    if line:
        ax.plot([0, line.intercept / line.q], [line.intercept, 0], color=VERMILION)
    ax.set(xlabel="Catch so far", ylabel="Catch per unit of effort")
    ax.set_ylim(bottom=0)


def _marked_share(result: PopulationAbundance, ax: "Axes") -> None:
    captures, shown = result.captures, result.leading[0]
    assert captures.at_large is not None and captures.recaptured is not None
    fished = captures.caught > 0
    caught, marks = captures.caught[fished], captures.at_large[fished]
    share, sizes = captures.recaptured[fished] / caught, 10 + 70 * caught / caught.max()
    ax.scatter(marks, share, sizes, color=BLUE, alpha=0.7, clip_on=False, label="Sample, by size")
    if shown.known:
        ends = np.array([0, marks.max()])
        ax.plot(ends, ends / shown.number, color=VERMILION, label="Expected")
    ax.legend(loc="upper left")
    ax.set(xlabel="Marks at large", ylabel="Marked share of the catch")
    ax.set_ylim(bottom=0)


def _recaptures(result: PopulationAbundance, ax: "Axes") -> None:
    captures = result.captures
    assert captures.at_large is not None and captures.recaptured is not None
    marked, caught, found = captures.at_large[1], captures.caught[1], captures.recaptured[1]
    reach = 3 * np.sqrt(found)
    counts = np.arange(max(np.floor(found - reach), 1), min(found + reach, marked, caught) + 1)
    shown = next(one for one in (*result.leading, *result.others) if one.estimator == "chapman")
    ax.plot(
        counts,
        (marked + 1) * (caught + 1) / (counts + 1) - 1,
        color=GREY,
        label="Had there been more or fewer",
    )
    errors = [[shown.number - shown.lower], [shown.upper - shown.number]]
    ax.errorbar(found, shown.number, errors, fmt="o", color=BLUE, label="Found, with 95% interval")
    ax.legend(loc="lower left")
    ax.set(xlabel="Recaptures", ylabel="Fish, by Chapman's estimator")
    ax.set_ylim(bottom=0)
    whole_ticks(ax)


def _lengths(fish: Fish, display: Display | None, ax: "Axes") -> None:
    kinds = {
        "Marked": fish.occasion == 0,
        "Unmarked in the second sample": (fish.occasion == 1) & ~fish.has_mark,
        "Recaptured": fish.has_mark,
    }
    lengths = display.convert(fish.length, "length") if display else fish.length
    for i, (label, which) in enumerate(kinds.items()):
        which = which & np.isfinite(lengths) & (fish.count > 0)
        if which.any():
            ax.ecdf(lengths[which], weights=fish.count[which], label=label, **series_style(i))
    ax.legend(loc="lower right")
    xlabel = display.label("Length", "length") if display else "Length, as in the file"
    ax.set(xlabel=xlabel, ylabel="Share no longer than this")


def _numbers(result: PopulationAbundance, ax: "Axes") -> None:
    captures = result.captures
    positions = np.arange(len(captures.occasions))
    ax.bar(positions, captures.caught, color=SKY, width=0.6, label="Caught")
    number, lower, upper = np.array([(s.number, s.lower, s.upper) for s in result.leading]).T
    if len(number) == len(positions):
        errors = [number - lower, upper - number]
        ax.errorbar(positions, number, errors, fmt="o-", color=BLUE, label="Estimated")
    longest = max(map(len, captures.occasions))
    step = int(np.ceil(len(positions) * max(longest / 5, 1) / MOST_TICKS))
    ax.set_xticks(positions[::step], captures.occasions[::step])
    ax.set(xlabel="Sample", ylabel="Fish")
    ax.legend(loc="best")
