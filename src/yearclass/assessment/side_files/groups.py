"""Side files that may have rows of their own for each water."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Self

from yearclass.assessment.side_files.matching import suggestion
from yearclass.errors import InputError
from yearclass.survey.cells import label_key
from yearclass.survey.population import Population
from yearclass.survey.side_table import SideTable

GroupKey = tuple[str, ...]


@dataclass(frozen=True)
class GroupColumns:
    """The columns by which a file tells groups apart: some of the survey's, or one named group.

    Attributes
    ----------
    positions : of the columns among a population's grouping values; None for its whole label.
    """

    file: str
    headers: tuple[str, ...]
    positions: tuple[int, ...] | None

    @classmethod
    def of(cls, table: SideTable, by: Sequence[str], taken: str) -> Self:
        """Return those of a table. The column `taken` has another job there."""
        headers = {position: table.find(name) for position, name in enumerate(by)}
        found = {position: name for position, name in headers.items() if name and name != taken}
        label = table.find("group")
        if label and not found:
            return cls(table.name, (label,), None)
        return cls(table.name, tuple(found.values()), tuple(found))

    def row_keys(self, table: SideTable) -> list[GroupKey]:
        """Return the group of each row; () where the file serves all groups."""
        columns = [table.text(header) for header in self.headers]
        return [
            tuple(label_key(column[row]) for column in columns) for row in range(len(table.rows))
        ]

    def key(self, population: Population) -> GroupKey:
        """Return the group under which a population's rows would be."""
        return tuple(map(label_key, self._names(population)))

    def label(self, population: Population) -> str:
        """Return that group as the survey writes it."""
        return " / ".join(self._names(population))

    def refuse_unmatched(
        self, keys: Collection[GroupKey], populations: Sequence[Population]
    ) -> None:
        """Raise InputError where the file's groups hold none of the populations."""
        if not any(self.key(population) in keys for population in populations):
            first = " / ".join(next(iter(keys)))
            hint = suggestion(first, map(self.label, populations))
            raise InputError(
                f"{self.file} matches no group in the survey: it has '{first}'. {hint}"
            )

    def _names(self, population: Population) -> list[str]:
        if self.positions is None:
            return [population.group_label]
        return [population.group[position] for position in self.positions]
