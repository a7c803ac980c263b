"""Jolly-Seber estimates, for the occasions that have enough recaptures on both sides."""

from functools import partial

import numpy as np
import pandas as pd

from yearclass.assessment.abundance.recaptures import FEWEST_RECAPTURES, too_few
from yearclass.assessment.abundance.results import (
    PopulationAbundance,
    Shown,
    with_interval,
    withheld,
)
from yearclass.estimate.abundance.jolly_seber import jolly_seber, new_against_old
from yearclass.estimate.abundance.results import Estimate, unseen_interval
from yearclass.notes import Note

_AT_AN_END = Note.problem("first_or_last", "The first and last samples have no estimate.")


def estimate_open(result: PopulationAbundance) -> None:
    """Estimate the number of fish at each occasion, and survival and arrivals between them."""
    captures = result.captures
    assert captures.histories is not None
    if len(captures.occasions) < 3:
        reason = Note.problem("few_samples", "An open population needs three samples or more.")
        result.leading = [Shown("jolly_seber", note=reason)]
        return
    table = jolly_seber(*captures.histories)
    for i, occasion in enumerate(captures.occasions):
        row = {str(name): float(value) for name, value in table.iloc[i].items()}
        details = {name: value for name, value in row.items() if name not in ("N", "N_se")}
        interval = row["N_lower"], row["N_upper"]
        formula = partial(Estimate, "jolly_seber", row["N"], row["N_se"], interval, details)
        shown = result.attempt("jolly_seber", formula, row["n"], occasion)
        recaptures = min(row["m"], row["r"])
        if i in (0, len(table) - 1):
            shown = withheld(shown, _AT_AN_END)
        elif recaptures < FEWEST_RECAPTURES:
            shown = withheld(shown, too_few(recaptures))
        else:
            shown = with_interval(shown, unseen_interval(shown.number, shown.se, shown.in_hand))
        result.leading.append(shown)
    result.turnover = _turnover(table, captures.occasions, [s.known for s in result.leading])
    result.check(
        "Newly tagged fish came back as often as those tagged earlier",
        new_against_old(*captures.histories).p,
        Note.caution(
            "transients",
            "Newly tagged fish came back at another rate than the rest, as when some are passing "
            "through or tagging kills. Survival and numbers are then biased.",
        ),
    )


def _turnover(table: pd.DataFrame, occasions: list[str], is_known: list[bool]) -> pd.DataFrame:
    """Survival lies between 0 and 1, and arrivals are not negative, whatever the formulas give."""
    knows_next = np.append(is_known[1:], False)
    has_survival = knows_next & (table["r"] >= FEWEST_RECAPTURES)
    turnover = pd.DataFrame({"occasion": occasions})
    for end in ("", "_lower", "_upper"):
        turnover[f"survival{end}"] = table[f"phi{end}"].clip(0, 1).where(has_survival)
    for end in ("", "_lower", "_upper"):
        turnover[f"arrivals{end}"] = table[f"B{end}"].clip(lower=0).where(knows_next & is_known)
    return turnover[has_survival]
