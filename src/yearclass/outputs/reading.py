"""The tables that tell how a survey was read."""

from yearclass.outputs.base import Column, OutputTable

_FILE = {"file": Column("File", "text")}

ROWS_READ = OutputTable(
    "rows_read",
    "What became of every row of each file.",
    _FILE | {"outcome": Column("Outcome", "text"), "rows": Column("Rows", "count")},
)
SUSPECT_VALUES = OutputTable(
    "suspect_values",
    "Cells that are impossible or odd, and what was done with each.",
    _FILE
    | {
        "row": Column("Row", "text"),
        "column": Column("Column", "text"),
        "value": Column("Value", "text"),
        "problem": Column("Problem", "text"),
        "action": Column("What was done", "text"),
    },
)
COLUMNS_READ = OutputTable(
    "columns_read",
    "The columns that were used, with the role and unit of each.",
    _FILE
    | {
        "role": Column("Role", "text"),
        "header": Column("Header", "text"),
        "unit": Column("Unit", "text"),
        "how": Column("How known", "text"),
    },
)
SPECIES_READ = OutputTable(
    "species_read",
    "Each species as it was written and as it was understood.",
    {
        "written": Column("Written as", "text"),
        "name": Column("Read as", "text"),
        "fish": Column("Fish", "count"),
    },
)
