"""How the files were read, for the report, `yearclass check` and the app."""

from collections.abc import Sequence

import pandas as pd

from yearclass.outputs.base import Column
from yearclass.report.output.blocks import Block, Points, Table
from yearclass.survey.log import ReadLog
from yearclass.survey.population import Population


def reading_blocks(log: ReadLog) -> list[Block]:
    """Return the columns used, the fate of every row, the species and the suspect values."""
    one_file = log.rows["file"].nunique() == 1

    def table(title: str, frame: pd.DataFrame, folded: bool = False, **labels: str) -> Table:
        columns = {} if one_file else {"file": Column("File", "text")}
        for name, label in labels.items():
            columns[name] = Column(label, "count" if name in ("rows", "fish") else "text")
        return Table(title, frame, columns, folded=folded)

    suspects = log.suspects
    return [
        Points("Take note", log.warnings, caution=True),
        table("Columns", log.columns, role="Role", header="Header", unit="Unit", how="How known"),
        table("Rows", log.rows, outcome="Outcome", rows="Rows"),
        table(
            "Species",
            log.species,
            len(log.species) > 12,
            written="Written as",
            name="Read as",
            fish="Fish",
        ),
        Points("Notes", log.notes),
        table(
            f"Suspect values ({len(suspects):,})",
            suspects,
            len(suspects) > 20,
            row="Row",
            column="Column",
            value="Value",
            problem="Problem",
            action="What was done",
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
