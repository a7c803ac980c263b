"""The report sections of a population study."""

import numpy as np
import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st
from population_study import analyse, compare, population_of, simulated_columns

from yearclass.example.simulator import simulate_survey
from yearclass.report.comparisons.groups import comparison_sections
from yearclass.report.output.blocks import Plot
from yearclass.report.output.display import Display
from yearclass.report.output.page import HtmlWriter
from yearclass.report.output.style import render
from yearclass.report.population.study import study_sections
from yearclass.report.population.study_figures import draw_percentile_bands

US = Display("us")


def plots_of(sections):
    return {b.name: b for section in sections for b in section.blocks if isinstance(b, Plot)}


def ragged(rng, group, species="Smallmouth Bass"):
    """A population with a little of everything, much of it missing."""
    n = rng.choice([1, 2, 5, 20, 80])

    def gaps(values):
        return np.where(rng.random(np.shape(values)) < rng.choice([0, 0, 0.5, 1]), np.nan, values)

    age = rng.integers(0, rng.choice([1, 3, 9]), n) + rng.choice([0, 0, 0.5])
    length = 80 + rng.choice([0, 150]) * np.sqrt(age) + rng.choice([0, 20]) * rng.random(n)
    columns = {
        "age": gaps(age),
        "length": gaps(length),
        "weight": gaps(1e-5 * length**3),
        "count": rng.choice([[1, 1], [1, 1], [0, 3], [0.5, 1]])[rng.integers(2, size=n)],
        "in_catch": rng.random(n) < rng.choice([0.5, 1]),
        "sample": rng.integers(rng.choice([-1, 0]), rng.choice([1, 2, 8]), n),
        "year": gaps(rng.integers(2020, rng.choice([2021, 2023]), n)),
        "sex": rng.choice(["F", "M", ""], n),
        "gear": rng.choice(["net", "rod", ""], n),
    }
    return population_of(
        columns,
        (group,),
        species,
        samples=8,
        readings=pd.DataFrame(gaps(age[:, None] + rng.integers(2, size=(n, 3))), columns=[*"abc"]),
        radii=gaps(np.sort(rng.random((n, 4)))),
        edge=gaps(length / 80),
    )


@settings(max_examples=12)
@given(st.integers(0, 10**6))
def test_thin_and_ragged_data_never_fail_or_show_nan(seed):
    rng = np.random.default_rng(seed)
    populations = [ragged(rng, "a"), ragged(rng, "b"), ragged(rng, "b", "Bluegill")]
    analyses = analyse(populations[0], draws=20, back_calculation="fraser-lee", upper_age=6)
    sections = study_sections(analyses, US) + comparison_sections(compare(populations), US)
    assert {"rvi", "rcd"} <= {estimate.metric for estimate in analyses.estimates}
    assert " nan" not in HtmlWriter(US).sections(sections).replace(">", " ")


def test_an_ordinary_population_gains_two_figures():
    analyses = analyse(population_of(simulated_columns(simulate_survey())))
    plots = plots_of(study_sections(analyses, US))
    assert list(plots) == ["year-class-strength", "growth-by-sex"]
    assert b"Birth year" in render(plots["year-class-strength"])
    assert b"Length (in)" in render(plots["growth-by-sex"])


def test_group_names_stay_text_in_every_comparison_figure():
    names = ["_$x^$", "<b>Mud</b>"]
    populations = [
        population_of(simulated_columns(simulate_survey(seed=seed)), (name,))
        for seed, name in enumerate(names)
    ]
    sections = comparison_sections(compare(populations), US)
    assert len(plots_of(sections)) == 5
    assert all(b"_$x^$" in render(plot) for plot in plots_of(sections).values())
    assert "<b>Mud" not in HtmlWriter(US).sections(sections)


def test_percentile_bands_are_drawn_only_when_given(tmp_path):
    (tmp_path / "p.csv").write_text("age,p25,p50,p75\n1,100,150,200\n9,400,450,500\n")
    population = population_of({"age": [1, 4, 8], "length": [140, 300, 420]})
    for file, expected in ((tmp_path / "p.csv", True), (None, False)):
        analyses = analyse(population, growth_percentiles=file)
        plot = Plot("", "", lambda ax, analyses=analyses: draw_percentile_bands(ax, analyses, US))
        assert (b">p75<" in render(plot)) == expected
