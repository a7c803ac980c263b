"""A cell merged over several rows is seen in each of them, but is stored only in the first."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from yearclass.arrays import Bools, Floats, Ints
from yearclass.notes import Note
from yearclass.survey.cells import Cells
from yearclass.survey.parsing.numbers import first_numbers, read_numbers
from yearclass.survey.survey_table import Roles
from yearclass.survey.table import Table

_OF_ONE_FISH = ("length", "weight", "age", "readers", "fish_id", "sex", "maturity", "recapture")


def spread_merged(table: Table, roles: Roles, by: Iterable[str] = ()) -> Table:
    """Return a survey's table with merged labels in every row. Amounts are not repeated."""
    if not table.merged:
        return table
    weights = [h for h in roles.get("weight", []) if h in table.merged]
    counts = [h for h in roles.get("count", []) if h in table.merged]
    if {"annulus", "reader"} & set(roles):  # The rows of a block are one fish.
        weights = counts = []
    named = {*map(table.find, by), *(header for headers in roles.values() for header in headers)}
    labels = [
        header
        for header in table.merged
        if header not in (*weights, *counts) and (header in named or is_text(table, header))
    ]
    table = repeat_merged(table, labels)
    for header in weights:
        table = _without_batch_weights(table, header)
    return _share_counts(table, counts[0], roles) if counts else table


def is_text(table: Table, header: str) -> bool:
    """Tell a column of words, which cannot be an amount that its rows share."""
    numbers, others = first_numbers(table.columns[header])
    return others > len(numbers)


def repeat_merged(table: Table, headers: Iterable[str]) -> Table:
    """Return the table with the merged cells of some columns written in each of their rows."""
    columns = dict(table.columns)
    for header in headers:
        columns[header] = columns[header].take(_tops(table, header))
        table.notes.append(
            Note.remark(
                "merged_cells",
                "{file}: a merged cell of '{header}' was read in each of its rows.",
                file=table.name,
                header=header,
            )
        )
    return replace(table, columns=columns)


def _tops(table: Table, header: str) -> Ints:
    """Return for each row the position of the row that stores its cell."""
    tops = np.arange(len(table))
    for first, last in table.merged[header]:
        start, stop = np.searchsorted(table.rows, [first, last + 1])
        tops[start:stop] = start
    return tops


def _blank(cells: Cells, rows: Bools) -> Cells:
    return cells.where(rows, Cells.constant("", len(cells)))


def _without_batch_weights(table: Table, header: str) -> Table:
    tops = _tops(table, header)
    is_shared = np.bincount(tops)[tops] > 1
    table.notes.append(
        Note.remark(
            "merged_weights",
            "{file}: a merged cell of '{header}' is the weight of several fish, and was not used.",
            file=table.name,
            header=header,
        )
    )
    return replace(
        table, columns=table.columns | {header: _blank(table.columns[header], is_shared)}
    )


def _share_counts(table: Table, header: str, roles: Roles) -> Table:
    """Count each row of a block as one fish, and the rest of its total as a row of unmeasured."""
    tops, position = _tops(table, header), np.arange(len(table))
    rows_in_block = np.bincount(tops)[tops]
    total = read_numbers(table, header).values[tops]
    is_shared = (rows_in_block > 1) & (total > 0)
    rest = np.where(is_shared & (position == tops + rows_in_block - 1), total - rows_in_block, 0)
    ones = table.columns[header].where(is_shared, Cells.constant("1", len(table)))
    table.notes.append(
        Note.remark(
            "merged_counts",
            "{file}: a merged cell of '{header}' was read as the total of its rows.",
            file=table.name,
            header=header,
        )
    )
    return with_unmeasured_rows(table, roles, header, ones, rest)


def with_unmeasured_rows(
    table: Table, roles: Roles, header: str, own: Cells, more: Floats
) -> Table:
    """Return the table with `own` counts under `header`, and a row added for each of `more`."""
    rows = np.repeat(np.arange(len(table)), 1 + (more > 0))
    is_added = np.diff(rows, prepend=-1) == 0
    table = table.take(rows)
    columns = table.columns | {header: own.take(rows).where(is_added, Cells.of(more[rows]))}
    for other in (h for role in _OF_ONE_FISH for h in roles.get(role, [])):
        columns[other] = _blank(columns[other], is_added)
    return replace(table, columns=columns)
