"""The report of ageing precision, for one population or for all groups together."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from yearclass.estimate.precision import EVANS_HOENIG
from yearclass.outputs.population_study import READER_AGE_BIAS, READER_PRECISION, READER_SYMMETRY
from yearclass.report.group_results import (
    MAX_FIGURES_OF_A_KIND,
    PALE,
    means_with_intervals,
    short,
)
from yearclass.report.output.blocks import Block, Plot, Table
from yearclass.report.output.style import GREY, whole_ticks

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def reader_blocks(tables: Mapping[str, pd.DataFrame]) -> Iterator[Block]:
    """Yield precision, age-bias plots and tests of bias."""
    precision = tables[READER_PRECISION.name]
    columns = READER_PRECISION.without("main")
    yield " ".join(_biases(tables))
    note = "Fish that lack one of the readings are left out."
    yield Table("Precision", precision[precision["main"]], columns, note)
    yield Table("Precision, pair by pair", precision[~precision["main"]], columns, folded=True)
    names = ["reference", "other"]
    readings = tables.get("readings")
    if readings is not None:
        bias = tables[READER_AGE_BIAS.name].groupby(names)
        pairs = list(readings[readings["main"]].groupby(names, sort=False))
        pairs = pairs or list(readings.groupby(names, sort=False))
        for (first, second), own in pairs[:MAX_FIGURES_OF_A_KIND]:
            yield Plot(
                f"age-bias-{first}-{second}",
                f"Mean age by {second}, with its 95% interval, at each age by {first}. Grey dots "
                "grow with the number of fish; on the dashed line the two agree.",
                partial(_draw_age_bias, bias.get_group((first, second)), own),
                size=(4.0, 3.8),
            )
    tests = tables.get(READER_SYMMETRY.name)
    if tests is not None:
        note = "A small p means that one reading is systematically the older."
        yield Table("Tests of bias", tests, READER_SYMMETRY.columns, note, folded=len(tests) > 3)


def _biases(tables: Mapping[str, pd.DataFrame]) -> Iterator[str]:
    tests = tables.get(READER_SYMMETRY.name)
    if tests is None:
        return
    precision = tables[READER_PRECISION.name]
    main = set(precision.loc[precision["main"], "comparison"])
    for row in tests[(tests["test"] == EVANS_HOENIG) & (tests["p"] < 0.05)].itertuples():
        if f"{row.reference} vs {row.other}" in main:
            way = "older" if row.mean_difference > 0 else "younger"
            yield (
                f"Ages by {row.other} are systematically {way} than by {row.reference}, by "
                f"{abs(row.mean_difference):.2f} years on average."
            )


def _draw_age_bias(bias: pd.DataFrame, readings: pd.DataFrame, ax: "Axes") -> None:
    """Plot one reading against the reference, with the line of agreement."""
    from matplotlib.ticker import MaxNLocator

    x, y, n = (readings[name].to_numpy() for name in ("reference_age", "other_age", "n"))
    ends = (min(x.min(), y.min()) - 0.6, max(x.max(), y.max()) + 0.6)
    ax.plot(ends, ends, "--", color=GREY, linewidth=0.9)
    ax.scatter(x, y, s=10 + 130 * np.sqrt(n / n.max()), color=PALE, alpha=0.6, linewidths=0)
    means_with_intervals(ax, bias["reference_age"], bias, "mean_age")
    first, second = (short(readings[name].iloc[0]) for name in ("reference", "other"))
    ax.set(xlim=ends, ylim=ends, xlabel=f"Age by {first}", ylabel=f"Age by {second}")
    whole_ticks(ax)
    ax.yaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
