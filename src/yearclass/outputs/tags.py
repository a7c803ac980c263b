"""The tables of a tagging study."""

from yearclass.outputs.base import Column, OutputTable

TAG_ESTIMATES = OutputTable(
    "tag_estimates",
    "Exploitation from tag returns alone, and each correction with where it came from.",
    {
        "quantity": Column("Quantity", "text"),
        "estimate": Column("Estimate", digits=3),
        "se": Column("SE", digits=3),
        "lower": Column("Lower", digits=3),
        "upper": Column("Upper", digits=3),
        "n": Column("Fish", "count"),
        "source": Column("Source", "text"),
        "note": Column("Note", "text"),
    },
)
TAG_RETURNS = OutputTable(
    "tag_returns",
    "Tagged fish of legal length, and those reported, in each year after tagging.",
    {
        "year": Column("Year after tagging", "count"),
        "n_tagged": Column("Followed into it", "count"),
        "n_returned": Column("Reported", "count"),
        "n_kept": Column("Kept", "count"),
        "n_released": Column("Released", "count"),
    },
)
TAG_ROWS_LEFT_OUT = OutputTable(
    "tag_rows_left_out",
    "Each row of the tag files that could not be used.",
    {
        "file": Column("File", "text"),
        "row": Column("Row", "count"),
        "tag": Column("Tag", "text"),
        "reason": Column("Reason", "text"),
    },
)
