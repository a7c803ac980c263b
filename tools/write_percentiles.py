"""Write src/yearclass/biology/percentiles.csv from the summary table of Tracy et al. (2023).

python tools/write_percentiles.py SUMMARY.csv

Kept are the gears whose unit of effort is known, and the species that have length categories.
"""

import sys
from pathlib import Path

import pandas as pd

from yearclass.biology.species import canonical_name, split_variant

TARGET = Path(__file__).parents[1] / "src" / "yearclass" / "biology" / "percentiles.csv"
GEARS = {"boat electrofishing": "B", "gill net spring": "S", "gill net fall": "F"}
WATERS = {
    "large standing waters": "L",
    "small standing waters": "S",
    "rivers": "R",
    "wadeable streams": "W",
}
MEASURES = {
    "Stock-Quality": "S",
    "Quality-Preferred": "Q",
    "Preferred-Memorable": "P",
    "Memorable-Trophy": "M",
    "Trophy": "T",
}
GARBLED_AREA = "15 Tropical Wet Forests Northern Forests"
HEADING = """\
# Percentiles of CPUE and Wr in North American waters. The figures are those of Tracy, Guo, Riemer
# and Bonar (2023), doi 10.5281/zenodo.8169922, under the notice in percentiles.LICENSE.
# gear: B boat electrofishing (fish an hour); S, F gill nets in spring, in fall (fish a net-night).
# water: L, S large, small standing waters; R rivers; W wadeable streams.
# measure: C CPUE; S, Q, P, M, T Wr of stock, quality, ... trophy fish. n counts water-years.
# A blank species or area is that of the row above.
"""

if __name__ == "__main__":
    source = pd.read_csv(sys.argv[1])
    source = source[source["metric"].isin(["CPUE", "Relative Weight"])]
    table = pd.DataFrame(
        {
            "species": [canonical_name(split_variant(name)[0]) for name in source["common_name"]],
            "area": source["area"].mask(source["area"] == GARBLED_AREA),
            "gear": source["method"].map(GEARS),
            "water": source["waterbody_type"].map(WATERS),
            "measure": source["gcat"].map(MEASURES).mask(source["metric"] == "CPUE", "C"),
            "n": source["N"],
        }
        | {f"p{rank}": source[f"{rank}%"] for rank in (5, 25, 50, 75, 95)}
    ).dropna()
    table = table.sort_values(["species", "area", "gear", "water", "measure"])
    table["area"] = table["area"].mask(table.duplicated(["species", "area"]))
    table["species"] = table["species"].mask(table.duplicated("species"))
    text = table.to_csv(index=False, float_format="%g", lineterminator="\n")
    TARGET.write_text(HEADING + text, "utf-8", newline="\n")
