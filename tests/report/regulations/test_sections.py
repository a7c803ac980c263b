import re

import pytest
from cohorts import ERRORS, compared

from yearclass.report.output.blocks import Plot
from yearclass.report.output.display import Display
from yearclass.report.output.page import HtmlWriter
from yearclass.report.output.style import render
from yearclass.report.regulations.sections import (
    decision_table,
    regulation_plots,
    regulation_sections,
)


def test_the_decision_table_comes_first_and_marks_the_current_rule():
    result = compared(ERRORS, current="min:14in", regulations="none")
    table = decision_table(result, Display("us"))
    assert regulation_sections(result, Display("us"))[0].blocks[0].title == table.title
    assert table.frame["regulation"].tolist() == ["14 in minimum (current)", "No limit"]
    assert list(table.frame["yield_kg_lower"]) == list(result.tables["decision"]["yield_kg_lower"])


def test_figures_are_in_the_readers_units_and_mark_todays_rate():
    plots = regulation_plots(compared(ERRORS, contour=True, years=3), Display("us"))
    assert {"large-fish", "spr", "trade-off", "years-yield", "years-detection"} <= plots.keys()
    for name, words in {"yield": "Yield (lb)", "yield-contour": "Minimum length (in)"}.items():
        svg = render(plots[name]).decode()
        assert words in svg
        assert "today" in svg


@pytest.mark.parametrize(
    ("life", "options"),
    [
        (ERRORS, {"cm": "0.31,0.2", "goal": "yield", "years": 4, "replicates": 100}),
        ({"species": "", "present_cf": None}, {"regulations": "release", "cf": 0, "years": 1}),
        (ERRORS, {"regulations": [f"min:{mm}" for mm in range(220, 520, 20)], "maturity_age": 40}),
        ({}, {"vulnerable_from": 600, "goal": "harvest"}),
    ],
)
def test_every_table_and_figure_can_be_shown(life, options):
    sections = regulation_sections(compared(life, contour=True, **options), Display())
    assert not re.search(r"\b(nan|inf)\b", HtmlWriter(Display()).sections(sections))
    plots = [block for part in sections for block in part.blocks if isinstance(block, Plot)]
    assert plots
    assert all(b"<svg" in render(plot) for plot in plots)
