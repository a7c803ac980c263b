"""Report sections of the study of one population."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from yearclass.assessment.population.study_results import PopulationStudy
from yearclass.estimate.back_calculation import METHOD_LABELS
from yearclass.notes import listed
from yearclass.outputs.base import Column
from yearclass.report.group_results import (
    AGE,
    CORRELATION_COLUMNS,
    CURVE_COLUMNS,
    FISH,
    MAX_FIGURES_OF_A_KIND,
    P,
    growth_tests_table,
    not_done,
    two_way_table,
    verdict,
)
from yearclass.report.output.blocks import Block, Plot, Section, Table
from yearclass.report.output.display import Display, number, percent, span
from yearclass.report.population import study_figures as figures
from yearclass.report.population.precision import reader_blocks

_NOTE = Column("Note", "text")


def study_sections(analyses: PopulationStudy, display: Display) -> list[Section]:
    """Return a section for each analysis that gave a result, then the reasons for the rest."""
    topics = (
        ("reader_precision", "Ageing precision", _readers),
        ("back_calculated_length", "Back-calculated growth", _back_calculation),
        ("relative_growth", "Growth against a standard", _growth_index),
        ("recruitment_by_year", "Year classes", _year_classes),
        ("sex_ratio", "Sex ratio", _sex_ratio),
        ("growth_by_sex", "Growth by sex", _growth_by_sex),
        ("gear_tests", "Length at age by gear", _gears),
    )
    sections = [
        Section(title, list(blocks(analyses, display)))
        for table, title, blocks in topics
        if table in analyses.tables
    ]
    if analyses.skipped:
        sections.append(Section("Other analyses", [not_done(analyses.skipped)]))
    return [section for section in sections if section.blocks]


def _readers(analyses: PopulationStudy, display: Display) -> Iterator[Block]:
    return reader_blocks(analyses.tables | analyses.plotted)


def _back_calculation(analyses: PopulationStudy, display: Display) -> Iterator[Block]:
    tables = analyses.tables
    counts = tables["back_calculation_counts"]
    yield "; ".join(f"{n:,.0f} fish {kind}" for kind, n in counts.to_numpy()) + "."
    sampled = counts["n"].iloc[0] > figures.MAX_FISH_TRACED
    yield Plot(
        "back-calculated-growth",
        "Length at each annulus: the mean and the fitted curve, with 95% intervals from "
        f"resampling fish, over the paths of {'a sample of the' if sampled else 'single'} fish.",
        partial(figures.draw_back_calculation, analyses, display),
    )
    if (growth := tables.get("back_calculated_growth")) is not None:
        columns = {"curve": Column("Curve", "text"), "n": FISH} | CURVE_COLUMNS
        failed = growth["failed_draws"].iloc[0]
        note = growth["note"].iloc[0] + (f" Draws with no fit: {failed:,}." if failed else "")
        yield Table("Growth fitted to back-calculated lengths", growth, columns, note.strip())
    columns = {"age": AGE, "n": FISH, "length_mm": Column("Mean length", "length")}
    columns["unweighted_length_mm"] = Column("Unweighted", "length")
    yield Table(
        "Mean back-calculated length", tables["back_calculated_length"], columns, folded=True
    )
    columns = {"age": AGE} | {
        name.replace("-", "_") + "_mm": Column(label[0].upper() + label[1:], "length")
        for name, label in METHOD_LABELS.items()
    }
    note = "Choose the method in use with --back-calculation."
    if pd.notna(intercept := tables["back_calculation_methods"]["fraser_lee_intercept_mm"].iloc[0]):
        note += f" Fraser-Lee's intercept is {display.length(intercept)}."
    yield Table(
        "Mean length by each method", tables["back_calculation_methods"], columns, note, True
    )


def _growth_index(analyses: PopulationStudy, display: Display) -> Iterator[Block]:
    table = analyses.tables["relative_growth"]
    index = next(estimate for estimate in analyses.estimates if estimate.metric == "rgi")
    yield (
        f"The relative growth index is {_with_interval(index.estimate, index.lower, index.upper)}, "
        f"{index.method}. At 100, fish are as long as the standard for their age; those caught "
        "late in the growing season score higher."
    )
    caption = "Relative growth index at each age, with 95% intervals."
    yield Plot("relative-growth", caption, partial(figures.draw_growth_index, table))
    columns = {"age": AGE, "n": FISH, "rgi": Column("Index", digits=0)}
    yield Table("Relative growth index by age", table, columns, folded=True)


def _year_classes(analyses: PopulationStudy, display: Display) -> Iterator[Block]:
    tables = analyses.tables
    indices = [e for e in analyses.estimates if e.metric in ("rvi", "rcd") and e.known]
    if indices:
        shown = [
            f"{e.metric.upper()} is {_with_interval(e.estimate, e.lower, e.upper, 2)}"
            for e in indices
        ]
        text = f"{listed(shown)}; values near 1 mean steady recruitment."
        if (years := len(tables["recruitment_by_year"])) > 1:
            used = listed([f"{e.n:.0f} for {e.metric.upper()}" for e in indices])
            text += f" They are means of the sampling years that allow them: of {years}, {used}."
        yield text
    year = Column("Sampling year", "text")
    if (strength := tables.get("year_class_strength")) is not None:
        caption = (
            "Year-class strength: the mean (bars) of each sampling year's studentized catch-curve "
            "residuals (dots)."
        )
        if "year_class_means" not in tables:
            yield _named_classes(strength)
            caption = (
                "Studentized residuals of the catch curve. Year classes beyond the dashed lines "
                "are strong or weak; by that rule two in five are, even by chance."
            )
        yield Plot("year-class-strength", caption, partial(figures.draw_year_classes, analyses))
        columns = {"year": year, "birth_year": Column("Birth year", "text")}
        columns = columns if strength["year"].notna().all() else {}
        columns |= {"age": AGE, "catch": Column("Catch", "count"), "residual": Column("Residual")}
        columns["strength"] = Column("Strength", "text")
        yield Table("Year-class strength", _years_as_text(strength), columns, folded=True)
    if (means := tables.get("year_class_means")) is not None:
        columns = {"birth_year": Column("Birth year", "text")}
        columns |= {"sampling_years": Column("Years seen", "count"), "residual": Column("Residual")}
        yield Table("Mean strength of each year class", _years_as_text(means), columns, folded=True)
    if len(by_year := tables["recruitment_by_year"]) > 1:
        columns = {"year": year, "n_aged": Column("Aged", "count"), "rvi": Column("RVI")}
        columns |= {"rcd": Column("RCD"), "note": _NOTE}
        yield Table("RVI and RCD by sampling year", _years_as_text(by_year), columns, folded=True)
    if (covariates := tables.get("year_class_covariates")) is not None:
        columns = {"covariate": Column("In the birth year", "text")} | CORRELATION_COLUMNS
        yield Table("Correlation with year-class strength", covariates, columns)
        residual = analyses.plotted["covariate_strength"]["residual"]
        for name in covariates["covariate"][:MAX_FIGURES_OF_A_KIND]:
            draw = partial(
                figures.draw_covariate, name, analyses.plotted["covariates"][name], residual
            )
            yield Plot(f"year-classes-{name}", f"Year-class strength against {name}.", draw)


def _named_classes(table: pd.DataFrame) -> str:
    dated = table["birth_year"].notna().all()
    sentences = []
    for strength in ("strong", "weak", "missing"):
        own = table.loc[table["strength"] == strength, "birth_year" if dated else "age"]
        if names := [f"{x:.0f}" if dated else f"age {x:g}" for x in sorted(own)]:
            sentences.append(f"{strength.capitalize()}: {listed(names)}.")
    hint = "" if dated else " Give --survey-year to see birth years."
    return (" ".join(sentences) or "No year class stands out.") + hint


def _sex_ratio(analyses: PopulationStudy, display: Display) -> Iterator[Block]:
    row = analyses.tables["sex_ratio"].iloc[0]
    bounds = span(percent(row["share_female_lower"]), percent(row["share_female_upper"]))
    yield (
        f"{row['females']:,.0f} females and {row['males']:,.0f} males were sexed: "
        f"{percent(row['share_female'])} female ({bounds}; {row['method']}). "
        + verdict(row["p"], "The ratio", "from 1:1")
    )


def _growth_by_sex(analyses: PopulationStudy, display: Display) -> Iterator[Block]:
    tests, curves = analyses.tables["growth_by_sex_tests"], analyses.tables["growth_by_sex"]
    yield verdict(tests["p"].iloc[0], "Growth", "between the sexes")
    caption = "Growth of females and males: mean length at age, and curves with 95% bands."
    yield Plot("growth-by-sex", caption, partial(figures.draw_growth_by_sex, analyses, display))
    columns = {"sex": Column("Sex", "text"), "n": FISH} | CURVE_COLUMNS
    columns |= {"note": _NOTE} if curves["note"].any() else {}
    yield Table("Growth curve of each sex", curves, columns, folded=True)
    yield growth_tests_table(tests)


def _gears(analyses: PopulationStudy, display: Display) -> Iterator[Block]:
    tests, lengths = analyses.tables["gear_tests"], analyses.tables["gear_length_at_age"]
    subjects = {"gear": ("Length at age", "among gears")}
    subjects["age × gear"] = ("The gap between gears", "from age to age")
    yield " ".join(verdict(p, *subjects[term]) for term, p in tests[["term", "p"]].to_numpy())
    caption = "Mean length at age by gear, with 95% intervals, at the ages that gears share."
    yield Plot("length-at-age-by-gear", caption, partial(figures.draw_gears, lengths, display))
    yield two_way_table("ANOVA of length on age and gear", tests)
    if (contrasts := analyses.tables.get("gear_contrasts")) is not None:
        columns = {"age": AGE, "first": Column("Gear", "text"), "second": Column("Less", "text")}
        columns |= {"difference_mm": Column("Difference", "length"), "p_tukey": P}
        columns["p_all_ages"] = Column("p, allowing for all ages", "p")
        yield Table("Contrasts at each age", contrasts, columns, folded=True)


def _with_interval(value: float, lower: float, upper: float, digits: int = 0) -> str:
    bounds = span(number(lower, digits), number(upper, digits))
    return number(value, digits) + (f" ({bounds})" if bounds else "")


def _years_as_text(table: pd.DataFrame) -> pd.DataFrame:
    """Keep years from being shown as 2,019."""
    years = [name for name in ("year", "birth_year") if name in table]
    return table.assign(**{name: [f"{year:.0f}" for year in table[name]] for name in years})
