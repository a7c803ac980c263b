"""A species that a group's samples did not catch: all that is known is a catch rate of 0."""

import pandas as pd

from yearclass.assessment.estimates import Estimate, Ledger, estimates_frame
from yearclass.assessment.population.catch_rate import enter_catch_rate
from yearclass.biology.standards import species_standards
from yearclass.outputs.population import ESTIMATES
from yearclass.survey.population import Population


def absence_tables(absence: Population) -> dict[str, pd.DataFrame]:
    """Return the rows that a population with no fish adds to the estimates and catch rates."""
    ledger = Ledger()
    ledger.add(Estimate("n", 0.0, method="fish caught"))
    with ledger.attempt("cpue"):
        enter_catch_rate(ledger, absence, absence.fish, species_standards(absence.species))
    return {ESTIMATES.name: estimates_frame(ledger.estimates.values())} | ledger.tables
