"""Keeping the 5% when many pairs are compared, and showing the outcome as letters."""

from functools import cache
from string import ascii_letters

import numpy as np

from yearclass.arrays import Bools, Floats, as_floats


def tukey_p(q: Floats, groups: int, df: float) -> Floats:
    """Return the upper tail of the studentized range, to about 1e-5.

    SciPy integrates afresh for each value, which takes seconds for a table of pairs.
    """
    from scipy.special import chdtri, ndtr

    z = np.linspace(-6, 6, 241)
    scale = np.sqrt(chdtri(df, ndtr(z)) / df)
    weight = np.exp(-(z**2) / 2)
    log_tail = np.interp(np.multiply.outer(q, scale), *_log_range_tail(groups))
    return as_floats(np.minimum(np.exp(log_tail) @ (weight / weight.sum()), 1))


def tukey_critical(groups: int, df: float) -> float:
    """Return the studentized range that 5% of experiments exceed."""
    # Three ever finer grids; importing SciPy's root finders takes longer than a whole comparison.
    low, high = 2.0, 200.0
    for _ in range(3):
        q = np.geomspace(low, high, 17)
        p = tukey_p(q, groups, df)
        first_below = np.clip(np.count_nonzero(p > 0.05), 1, len(q) - 1)
        low, high = q[first_below - 1], q[first_below]
    return float(np.interp(0.05, p[::-1], q[::-1]))


def holm(p: Floats) -> Floats:
    """Return p-values adjusted by Holm's method; NaN stays NaN and is not counted."""
    order = np.argsort(p)[: np.isfinite(p).sum()]
    adjusted = np.full(len(p), np.nan)
    adjusted[order] = np.maximum.accumulate(p[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1)


def letters(differ: Bools, means: Floats) -> list[str]:
    """Give letters such that two groups share one exactly when they do not differ.

    Parameters
    ----------
    differ : whether each pair differs, (groups, groups); the upper triangle is read.
    means : the largest gets "a".
    """
    order = np.argsort(-means, kind="stable").tolist()
    sets = [frozenset(order)]
    for first, second in np.argwhere(np.triu(differ, k=1)).tolist():
        kept = [s for s in sets if not {first, second} <= s]
        split = {s - {g} for s in sets if {first, second} <= s for g in (first, second)}
        sets = kept + [s for s in split if not any(s <= other for other in kept)]
    sets.sort(key=lambda s: [g not in s for g in order])
    size = len(ascii_letters)
    names = [ascii_letters[i % size] + str(i // size or "") for i in range(len(sets))]
    return [
        "".join(name for name, s in zip(names, sets, strict=True) if group in s)
        for group in range(len(means))
    ]


@cache
def _log_range_tail(groups: int) -> tuple[Floats, Floats]:
    """Tabulate the log of the chance that the range of standard normal values exceeds w."""
    from scipy.special import ndtr

    w, z = np.linspace(0, 14, 1401), np.linspace(-7, 13, 101)
    below = ndtr(z)
    # Given the largest value z, the chance that any other lies below z - w.
    outside = np.minimum(ndtr(z - w[:, None]) / below, 1 - 1e-16)
    density = below ** (groups - 1) * np.exp(-(z**2) / 2)
    return w, np.log(-np.expm1((groups - 1) * np.log1p(-outside)) @ (density / density.sum()))
