"""What the rest of yearclass sees of a survey: one population at a time."""

from dataclasses import dataclass, field

import pandas as pd

from yearclass.arrays import Floats

NEARLY_ALL_AGED = 0.95
"""From this share aged, a file is one of aged fish: a few otoliths are always lost or unread."""


@dataclass(frozen=True)
class Population:
    """One species within one combination of the grouping columns.

    Attributes
    ----------
    group : the grouping columns' values; empty without grouping.
    fish : one row a record, indexed from 0. Every column is always there:

        - ``length`` (mm), ``weight`` (g, of one fish), ``age`` (years): floats, NaN if unknown;
        - ``count``: how many fish the row stands for (float; not whole where a table holds rates);
        - ``in_catch``: False for rows of a separate age file, which are not extra catch;
        - ``sample``: position in `samples`, or -1;
        - ``gear``, ``fish_id``: text, empty if unknown; ``sex``: "F", "M" or empty;
        - ``year``, ``month``, ``mature`` (0 or 1): floats, NaN if unknown;
        - ``is_plus``: the age is a plus group, as "5+"; ``is_rate``: the count is a catch rate;
        - ``row``: its row number in its file.
    samples : every sample taken in the group, also those with none of this species, indexed
        from 0: ``label``, ``gear``, ``effort_unit`` (text; "h" for any time), ``effort``,
        ``year`` and ``month`` (floats, NaN if unknown), ``stratum`` (text, empty if unknown) and
        ``is_fixed`` (the site was chosen by hand). Empty where the survey names no samples or
        effort.
    readings : ages by each reader or structure, a column each, with the rows of `fish`.
    radii : radius at annulus 1, 2, ..., a column each, with the rows of `fish`; NaN where not
        measured. Increments are already summed, and growth past the last annulus is not in it.
    edge : each fish's radius at capture.
    length_unit : the unit in which lengths were recorded.
    waters : the names of the waters that its fish came from; empty where the survey gives none.
    is_aged_part : whether grouping or filtering left only the aged fish of a larger catch.
    """

    species: str
    group: tuple[str, ...]
    fish: pd.DataFrame
    samples: pd.DataFrame
    readings: pd.DataFrame = field(default_factory=pd.DataFrame)
    radii: Floats | None = None
    edge: Floats | None = None
    length_unit: str = "mm"
    waters: tuple[str, ...] = ()
    is_aged_part: bool = False

    @property
    def group_label(self) -> str:
        """The grouping values joined with " / "."""
        return " / ".join(self.group)

    @property
    def name(self) -> str:
        """The species, and the group if there is one."""
        return f"{self.species}, {self.group_label}" if self.group else self.species
