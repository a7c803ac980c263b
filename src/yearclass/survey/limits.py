"""How much yearclass will read: far above a state's whole database, and checked early."""

from yearclass.errors import InputError
from yearclass.notes import Note

LIMITS = {
    "bytes": 2_000_000_000,
    "rows": 20_000_000,
    "columns": 1_000,
    "cells": 400_000_000,
    "bytes unpacked": 2_000_000_000,
    "cells in one sheet": 50_000_000,
    "sheets": 2_000,
    "populations": 100_000,
}


def check_limit(name: str, what: str, amount: int) -> None:
    """Refuse `name` if it has more of `what` than the limit."""
    if amount > LIMITS[what]:
        raise InputError(
            Note.problem(
                "over_limit",
                "{name} has {amount:,} {what}; the limit is {limit:,}. "
                "Delete what is not survey data, or split it into smaller files.",
                name=name,
                amount=amount,
                what=what,
                limit=LIMITS[what],
            )
        )


def check_shape(name: str, rows: int, columns: int) -> None:
    """Refuse a table that is too long, too wide or both."""
    check_limit(name, "rows", rows)
    check_limit(name, "columns", columns)
    check_limit(name, "cells", rows * columns)
