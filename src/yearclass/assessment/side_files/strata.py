"""The size of each stratum of a stratified random survey."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from yearclass.assessment.side_files.groups import GroupColumns, GroupKey
from yearclass.assessment.side_files.matching import open_side_file, refuse_rows, suggestion
from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.options.commands import AssessOptions
from yearclass.survey.cells import label_key, name_key
from yearclass.survey.population import Population
from yearclass.survey.side_table import SideTable

_SIZE_WORDS = ("size", "area", "hectares", "acres", "ha", "weight", "share")


@dataclass(frozen=True)
class StratumSizes:
    """A file of strata.

    Attributes
    ----------
    by_group : for each group named in the file, or for () alone, each stratum's size by its name.
    waters : those that the file names, in a column by which the survey is not grouped.
    """

    columns: GroupColumns
    by_group: dict[GroupKey, dict[str, float]]
    waters: tuple[str, ...] = ()

    def of(self, population: Population) -> dict[str, float]:
        """Return the sizes of a population's strata; none if the file leaves its water out."""
        own = set(map(label_key, population.waters))
        if own and self.waters and own.isdisjoint(map(label_key, self.waters)):
            return {}
        return self.by_group.get(self.columns.key(population), {})

    def check_against(self, populations: Sequence[Population]) -> None:
        """Raise InputError where the file fits none of the survey's samples."""
        self.columns.refuse_unmatched(self.by_group, populations)
        served = [population for population in populations if self.of(population)]
        if not served:
            raise InputError(
                f"{self.columns.file} is for '{self.waters[0]}', which is not in the survey. "
                + suggestion(self.waters[0], (name for p in populations for name in p.waters))
            )
        sampled: dict[str, None] = {}
        for population in served:
            names = [name for name in population.samples.get("stratum", ()) if name]
            if set(map(label_key, set(names))) & set(map(label_key, self.of(population))):
                return
            sampled |= dict.fromkeys(names)
        if not sampled:
            raise InputError(
                Note.problem(
                    "no_stratum_column",
                    "{--strata} needs each sample's stratum. Name its column with "
                    "{--column:stratum=NAME}.",
                )
            )
        first = next(iter(self.of(served[0])))
        raise InputError(
            f"{self.columns.file} matches no stratum in the survey: it has '{first}'. "
            + suggestion(first, sampled)
        )


def read_strata(options: AssessOptions) -> StratumSizes | None:
    """Return the file that the options name, if any. Sizes may be in any one unit."""
    if options.strata is None:
        return None
    table = open_side_file(options.strata, options)
    stratum_header = table.find("stratum", "strata", "habitat")
    size_header = _size_header(table)
    if stratum_header is None or size_header is None:
        raise InputError(f"{table.name} needs a column named stratum and one named size.")
    columns = GroupColumns.of(table, options.by, stratum_header)

    names, sizes = table.text(stratum_header), table.numbers(size_header)
    refuse_rows(table, names == "", stratum_header, "needs a name")
    refuse_rows(table, ~(sizes > 0), size_header, "needs a size above 0")
    by_group: dict[GroupKey, dict[str, float]] = defaultdict(dict)
    for row, group, name, size in zip(
        table.rows, columns.row_keys(table), names, sizes, strict=True
    ):
        own = by_group[group]
        if label_key(name) in map(label_key, own):
            raise InputError(
                Note.problem(
                    "stratum_repeats",
                    "{file}, row {row} repeats the stratum '{name}'. Keep one, or tell waters "
                    "apart with a column that {--by} names.",
                    file=table.name,
                    row=int(row),
                    name=name,
                )
            )
        own[name] = float(size)
    water = table.find("lake", "water", "waterbody", "reservoir", "river", "stream")
    is_apart = water is not None and water not in (stratum_header, *columns.headers)
    waters = dict.fromkeys(filter(None, table.text(water))) if water and is_apart else ()
    return StratumSizes(columns, dict(by_group), tuple(waters))


def _size_header(table: SideTable) -> str | None:
    """Its unit may follow, as in "Area (ha)"."""
    with_unit = (
        header for header in table.headers if name_key(header).startswith(("size", "area"))
    )
    return table.find(*_SIZE_WORDS) or next(with_unit, None)
