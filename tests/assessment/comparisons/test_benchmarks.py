import pandas as pd
import pytest

import yearclass as yc
from yearclass.biology.percentiles import RANKS, WATER_TYPES, published_percentiles
from yearclass.biology.species import canonical_name, split_variant
from yearclass.biology.standards import CATEGORIES


def compared(
    gear="Night electrofishing", effort=("Effort (min)", 30), date="2024-05-10", **options
):
    """Four samples, each of 10 stock-length bass at a Wr of 105 and 30 smaller ones."""
    grams = 1.05 * float(yc.species_standards("LMB").weight.at(250))
    fish = [(250, grams)] * 10 + [(120, None)] * 30
    rows = [(site, date, gear, effort[1], "LMB", *one) for site in range(4) for one in fish]
    columns = ["Site", "Date", "Gear", effort[0], "Species", "Length (mm)", "Weight (g)"]
    return yc.assess(pd.DataFrame(rows, columns=columns), draws=0, **options).tables.get(
        "benchmarks"
    )


def test_stock_length_fish_stand_beside_the_published_percentiles():
    # Tracy, Guo, Riemer and Bonar (2023): Largemouth Bass, boat electrofishing, North America.
    cpue, wr = compared(water_type="Large standing waters").to_dict("records")
    assert [cpue[c] for c in ("estimate", "p25", "p50", "n_waters", "standing")] == [
        20,
        23,
        44,
        1482,
        "low",
    ]
    assert [wr[c] for c in ("size_class", "p75", "n_waters", "standing")] == [
        "stock",
        98.5,
        1251,
        "high",
    ]
    assert wr["estimate"] == pytest.approx(105)


def test_only_like_gear_and_units_are_compared():
    lake = {"water_type": "small-standing"}
    assert compared("Fyke net", **lake) is None
    assert compared("Backpack electrofishing", **lake) is None
    assert compared(effort=("Effort (km)", 2), effort_unit="km", **lake)["metric"].tolist() == [
        "wr"
    ]
    nets = compared("Gill net", ("Net nights", 2), "2024-10-01", **lake).iloc[0]
    assert nets[["metric", "gear", "estimate", "n_waters"]].tolist() == [
        "cpue",
        "gill net fall",
        5,
        54,
    ]
    assert compared("Gill net", ("Effort (h)", 20), **lake)["metric"].tolist() == ["wr"]


def test_an_area_is_named_loosely_and_a_wrong_one_is_refused():
    table = compared(water_type="large-standing", compare_with="great plains")
    assert set(table["area"]) == {"9 Great Plains"}
    with pytest.raises(yc.InputError, match="Did you mean 'Kansas'"):
        compared(compare_with="Kanzas")


def test_every_shipped_figure_is_the_published_one(shared):
    table = pd.read_csv(shared / "reference" / "afs_percentiles.csv")
    table = table[table["method"].str.contains("boat|gill") & table["5%"].notna()]
    types = {words: name for name, words in WATER_TYPES.items()}
    for row in table[~table["area"].str.startswith("15")].to_dict("records"):
        species = canonical_name(split_variant(row["common_name"])[0])
        held = published_percentiles(
            species, row["area"], row["method"], types[row["waterbody_type"]]
        )
        measure = "cpue" if row["metric"] == "CPUE" else row["gcat"].split("-")[0].lower()
        assert measure in ("cpue", *CATEGORIES)
        assert held[measure].values == tuple(row[f"{rank}%"] for rank in RANKS)
        assert held[measure].waters == row["N"]
