"""An open population: fish arrive and die between samples, and each has its own tag."""

import numpy as np
import pandas as pd

from yearclass.arrays import Bools, Floats
from yearclass.estimate.abundance.results import Misfit, Z

FEWEST_EXPECTED = 2
"""A two-by-two table with a smaller expected count would inflate chi-square."""


def jolly_seber(histories: Bools, fish: Floats) -> pd.DataFrame:
    """Estimate the number of fish, their survival and the arrivals at each occasion.

    Parameters
    ----------
    histories : a row for each history and a column for each occasion; True where caught.
    fish : how many fish have each history. All are taken to have been released.

    Returns
    -------
    DataFrame : a row for each occasion, NaN where there is no estimate. ``n`` were caught, ``m``
        already marked, ``R`` released, ``r`` of those seen again, and ``z`` seen before and after
        but not then. ``M`` is the marks at large, ``N`` the number of fish, ``phi`` survival to
        the next occasion and ``B`` the arrivals by then; with ``_se``, ``_lower`` and ``_upper``.
    """
    before, after = _seen_before_and_after(histories)
    n = fish @ histories
    released = np.append(n[:-1], 0)  # The last sample's fish can never be seen again.
    m, r = fish @ (histories & before), fish @ (histories & after)
    z = fish @ (~histories & before & after)

    def following(values: Floats) -> Floats:
        return np.append(values[1:], np.nan)

    with np.errstate(divide="ignore", invalid="ignore"):
        marks = m + (released + 1) * z / (r + 1)
        marks[-1] = np.nan
        missed = marks - m
        marks_after = missed + released
        doubt = 1 / r - 1 / released
        marks_variance = missed * marks_after * doubt
        marks_error = following(marks_variance / marks**2)

        number = np.maximum((n + 1) * marks / (m + 1), n)
        number[0] = np.nan
        uncaught, unmarked = number - n, number - marks
        number_variance = (
            number * uncaught * (marks_after * doubt / marks + unmarked / (number * m))
        )

        survival = following(marks) / marks_after
        sampling_variance = survival**2 * (marks_error + missed * doubt / marks_after)
        survival_variance = sampling_variance + survival * (1 - survival) / marks_after

        arrivals = following(number) - survival * (uncaught + released)
        spread = uncaught * unmarked / m
        survivors = following(number) - arrivals
        arrivals_variance = (
            arrivals**2 * marks_error
            + missed * doubt * (survival * released * unmarked / marks) ** 2 / marks_after
            + uncaught * survivors * unmarked * (1 - survival) / (number * marks_after)
            + following(spread)
            + survival**2 * spread
        )
        table = {"n": n, "m": m, "R": released, "r": r, "z": z}
        table["phi_se_sampling"] = np.sqrt(sampling_variance)
        for name, value, variance in (
            ("M", marks, marks_variance),
            ("N", number, number_variance),
            ("phi", survival, survival_variance),
            ("B", arrivals, arrivals_variance),
        ):
            se = np.sqrt(variance)
            table |= {name: value, f"{name}_se": se}
            table |= {f"{name}_lower": value - Z * se, f"{name}_upper": value + Z * se}
    return pd.DataFrame(table)


def new_against_old(histories: Bools, fish: Floats) -> Misfit:
    """Test whether newly tagged fish are seen again as often as those tagged earlier.

    They are not where some fish are only passing through, or where tagging kills.
    """
    before, after = _seen_before_and_after(histories)
    chi_square, df = 0.0, 0
    for caught, is_old, is_back in zip(histories.T, before.T, after.T, strict=True):
        cells = 2 * is_old[caught] + is_back[caught]
        counts = np.bincount(cells, fish[caught], minlength=4).reshape(2, 2)
        expected = np.outer(counts.sum(axis=1), counts.sum(axis=0)) / max(counts.sum(), 1)
        if expected.min() >= FEWEST_EXPECTED:
            chi_square += float(np.sum((counts - expected) ** 2 / expected))
            df += 1
    return Misfit(chi_square, df)


def _seen_before_and_after(histories: Bools) -> tuple[Bools, Bools]:
    so_far = np.cumsum(histories, axis=1)
    return np.greater(so_far, histories), so_far < so_far[:, -1:]
