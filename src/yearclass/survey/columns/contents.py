"""What a column's first cells look like, whatever its header says."""

import re
from collections.abc import Callable

import numpy as np

from yearclass.survey.cells import Cells
from yearclass.survey.parsing.dates import parse_date, with_separators
from yearclass.survey.parsing.numbers import first_numbers
from yearclass.survey.vocabulary import Meaning

Found = dict[str, list[tuple[str, Meaning]]]
"""For each role, the headers that might play it."""
OLDEST_USUAL_AGE = 60
"""A column whose median is higher holds something other than ages."""
_ENOUGH_CELLS = 200


def first_texts(cells: Cells) -> list[str]:
    """Return enough of the filled cells to judge a column by."""
    return cells.take(np.flatnonzero(cells.filled)[:_ENOUGH_CELLS]).head()


def mostly(cells: Cells, test: Callable[[str], object]) -> bool:
    """Tell whether over half of the first filled cells pass a test."""
    texts = first_texts(cells)
    passed = {text for text in set(texts) if test(text)}
    return sum(text in passed for text in texts) > len(texts) / 2


def holds_dates(cells: Cells, as_numbers: bool = False) -> bool:
    """Tell a column of dates. Bare numbers such as 45426 count only with `as_numbers`."""

    def is_date(text: str) -> bool:
        if not as_numbers and re.fullmatch("[0-9.,]{1,7}", text):
            return False
        return bool(parse_date(text, "mdy") or parse_date(text, "dmy"))

    return mostly(with_separators(cells) if as_numbers else cells, is_date)


def holds_ages(cells: Cells) -> bool:
    """Tell a column of small whole numbers that are more than a yes or no."""
    numbers, others = first_numbers(cells, "age")
    if len(numbers) <= others or len(np.unique(numbers)) < 2 or numbers.max() < 2:
        return False
    return bool(np.median(numbers) < OLDEST_USUAL_AGE and np.mean(numbers % 1 > 0) < 0.1)
