"""How the files were read, for the report, `yearclass check` and the app."""

from collections.abc import Sequence

import pandas as pd

from yearclass.outputs.base import Column, OutputTable
from yearclass.outputs.reading import COLUMNS_READ, ROWS_READ, SPECIES_READ, SUSPECT_VALUES
from yearclass.report.output.blocks import Block, Points, Table
from yearclass.survey.log import ReadLog
from yearclass.survey.population import Population

# Longer tables would fill a screen, so they start folded.
MOST_SPECIES_SHOWN = 12
MOST_SUSPECTS_SHOWN = 20


def reading_blocks(log: ReadLog) -> list[Block]:
    """Return the columns used, the fate of every row, the species and the suspect values."""
    one_file = log.rows["file"].nunique() == 1

    def table(
        title: str, frame: pd.DataFrame, declared: OutputTable, folded: bool = False
    ) -> Table:
        names = [name for name in declared.columns if name != "file" or not one_file]
        return Table(title, frame, declared.pick(*names), folded=folded)

    suspects = log.suspects
    return [
        Points("Take note", log.warnings, caution=True),
        table("Columns", log.columns, COLUMNS_READ),
        table("Rows", log.rows, ROWS_READ),
        table("Species", log.species, SPECIES_READ, folded=len(log.species) > MOST_SPECIES_SHOWN),
        Points("Notes", log.notes),
        table(
            f"Suspect values ({len(suspects):,})",
            suspects,
            SUSPECT_VALUES,
            folded=len(suspects) > MOST_SUSPECTS_SHOWN,
        ),
        "" if len(suspects) else "No single cell is suspect.",
    ]


def populations_table(populations: Sequence[Population]) -> Table:
    """Return what each population has to work with."""
    rows = []
    for population in populations:
        fish = population.fish
        caught = fish["count"] * fish["in_catch"]
        counts = (
            caught,
            caught[fish["length"] > 0],
            fish["weight"] > 0,
            fish["count"][fish["age"] >= 0],
        )
        rows.append(
            (population.name, *(values.sum() for values in counts), len(population.samples))
        )
    columns = {"name": Column("Population", "text")}
    columns |= {n: Column(n, "count") for n in ("Caught", "Measured", "Weighed", "Aged", "Samples")}
    return Table("Populations", pd.DataFrame(rows, columns=list(columns)), columns)
