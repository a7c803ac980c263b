from dataclasses import replace

import pytest
from district import district

import yearclass as yc
from yearclass.report.output.blocks import Plot, Table
from yearclass.report.output.style import render


@pytest.fixture(scope="module")
def result():
    """Two lakes of three species. The bass of Lake 2 are overfished, with no limit."""
    survey, rules = district(2)
    return yc.assess(survey, by="Lake", settings=rules, water_type="pond", draws=100, figures=False)


def test_the_first_screen_puts_the_overfished_water_first(result):
    attention = next(block for block in result.document().lead if isinstance(block, Table))
    first = attention.frame.iloc[0]
    assert first[["group", "species", "current"]].tolist() == [
        "Lake 2",
        "Largemouth Bass",
        "No limit",
    ]
    assert first["why"].startswith("Too few spawners")
    assert first["advice"].startswith("Change to")
    assert len(attention.frame) < 4
    assert result.document().chapters[attention.links[0]]().title == "Largemouth Bass, Lake 2"


def test_the_report_shows_what_each_population_used(result):
    (section,) = [s for s in result.document().sections if s.title == "Each population's settings"]
    used = section.blocks[0].frame.set_index("population")[["current", "since"]]
    assert used.loc["Largemouth Bass, Lake 1"].tolist() == ["356 mm minimum", "2020"]
    assert used.loc["Walleye, Lake 2"].tolist() == ["381 mm minimum", "default"]


def test_the_years_and_the_percentiles_are_drawn_in_the_readers_units(result):
    in_inches = replace(result, _options=result._options.replace(units="us"))
    chapter = in_inches.document().chapters[0]()
    plots = {b.name: b for s in chapter.sections for b in s.blocks if isinstance(b, Plot)}
    assert "Mean length (in)" in render(plots["by-year"]).decode()
    assert "n = 2,382" in render(plots["benchmarks"]).decode()
