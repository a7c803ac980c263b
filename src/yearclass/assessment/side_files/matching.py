"""What the side files share."""

import numpy as np

from yearclass.arrays import Bools
from yearclass.biology.species import canonical_name, split_variant
from yearclass.errors import InputError
from yearclass.survey.side_table import SideTable


def refuse_rows(table: SideTable, is_bad: Bools, header: str, problem: str) -> None:
    """Raise InputError for the first bad row."""
    if is_bad.any():
        row = table.rows[np.argmax(is_bad)]
        raise InputError(f"{table.name}, row {row}, column '{header}' {problem}.")


def plain_species_key(species: str) -> str:
    """Return what two spellings of a species have in common, whatever the variant."""
    return (canonical_name(split_variant(species)[0]) or species).casefold()
