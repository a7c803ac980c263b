"""Report sections of the study of one population."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from yearclass.assessment.population.study_results import PopulationStudy
from yearclass.notes import Millimetres, Note, listed
from yearclass.outputs.population_study import (
    BACK_CALCULATED_GROWTH,
    BACK_CALCULATED_LENGTH,
    BACK_CALCULATION_COUNTS,
    BACK_CALCULATION_METHODS,
    GEAR_CONTRASTS,
    GEAR_LENGTH_AT_AGE,
    GEAR_TESTS,
    GROWTH_BY_SEX,
    GROWTH_BY_SEX_TESTS,
    READER_PRECISION,
    RECRUITMENT_BY_YEAR,
    RELATIVE_GROWTH,
    SEX_RATIO,
    YEAR_CLASS_COVARIATES,
    YEAR_CLASS_MEANS,
    YEAR_CLASS_STRENGTH,
)
from yearclass.report.group_results import (
    MAX_FIGURES_OF_A_KIND,
    growth_tests_table,
    not_done,
    two_way_table,
    verdict,
)
from yearclass.report.output.blocks import Block, Plot, Section, Table
from yearclass.report.output.display import Display, number, percent, span
from yearclass.report.population import study_figures as figures
from yearclass.report.population.precision import reader_blocks


def study_sections(analyses: PopulationStudy, display: Display) -> list[Section]:
    """Return a section for each analysis that gave a result, then the reasons for the rest."""
    topics = (
        (READER_PRECISION, "Ageing precision", _readers),
        (BACK_CALCULATED_LENGTH, "Back-calculated growth", _back_calculation),
        (RELATIVE_GROWTH, "Growth against a standard", _growth_index),
        (RECRUITMENT_BY_YEAR, "Year classes", _year_classes),
        (SEX_RATIO, "Sex ratio", _sex_ratio),
        (GROWTH_BY_SEX, "Growth by sex", _growth_by_sex),
        (GEAR_TESTS, "Length at age by gear", _gears),
    )
    sections = [
        Section(title, list(blocks(analyses, display)))
        for table, title, blocks in topics
        if table.name in analyses.tables
    ]
    if analyses.skipped:
        sections.append(Section("Other analyses", [not_done(analyses.skipped)]))
    return [section for section in sections if section.blocks]


def _readers(analyses: PopulationStudy, display: Display) -> Iterator[Block]:
    return reader_blocks(analyses.tables | analyses.plotted)


def _back_calculation(analyses: PopulationStudy, display: Display) -> Iterator[Block]:
    tables = analyses.tables
    counts = tables[BACK_CALCULATION_COUNTS.name]
    yield "; ".join(f"{n:,.0f} fish {kind}" for kind, n in counts.to_numpy()) + "."
    sampled = counts["n"].iloc[0] > figures.MAX_FISH_TRACED
    yield Plot(
        "back-calculated-growth",
        "Length at each annulus: the mean and the fitted curve, with 95% intervals from "
        f"resampling fish, over the paths of {'a sample of the' if sampled else 'single'} fish.",
        partial(figures.draw_back_calculation, analyses, display),
    )
    growth = tables.get(BACK_CALCULATED_GROWTH.name)
    if growth is not None:
        columns = BACK_CALCULATED_GROWTH.without("failed_draws", "note")
        failed = growth["failed_draws"].iloc[0]
        note = growth["note"].iloc[0] + (f" Draws with no fit: {failed:,}." if failed else "")
        yield Table("Growth fitted to back-calculated lengths", growth, columns, note.strip())
    means = tables[BACK_CALCULATED_LENGTH.name]
    yield Table("Mean back-calculated length", means, BACK_CALCULATED_LENGTH.columns, folded=True)
    by_method = tables[BACK_CALCULATION_METHODS.name]
    intercept = by_method["fraser_lee_intercept_mm"].iloc[0]
    template = "Choose the method in use with {--back-calculation}."
    if pd.notna(intercept):
        template += " Fraser-Lee's intercept is {intercept}."
    note = Note.remark("back_calculation_methods", template, intercept=Millimetres(intercept))
    columns = BACK_CALCULATION_METHODS.without("fraser_lee_intercept_mm")
    yield Table("Mean length by each method", by_method, columns, note, folded=True)


def _growth_index(analyses: PopulationStudy, display: Display) -> Iterator[Block]:
    table = analyses.tables[RELATIVE_GROWTH.name]
    index = next(estimate for estimate in analyses.estimates if estimate.metric == "rgi")
    yield (
        f"The relative growth index is {_with_interval(index.estimate, index.lower, index.upper)}, "
        f"from {display.say(index.method)}. At 100, fish are as long as the standard for their "
        "age. Length at capture scores higher late in the growing season."
    )
    caption = "Relative growth index at each age, with 95% intervals."
    yield Plot("relative-growth", caption, partial(figures.draw_growth_index, table))
    yield Table("Relative growth index by age", table, RELATIVE_GROWTH.columns, folded=True)


def _year_classes(analyses: PopulationStudy, display: Display) -> Iterator[Block]:
    tables = analyses.tables
    by_year = tables[RECRUITMENT_BY_YEAR.name]
    indices = [e for e in analyses.estimates if e.metric in ("rvi", "rcd") and e.known]
    if indices:
        shown = [
            f"{e.metric.upper()} is {_with_interval(e.estimate, e.lower, e.upper, 2)}"
            for e in indices
        ]
        text = f"{listed(shown)}; values near 1 mean steady recruitment."
        if len(by_year) > 1:
            used = listed([f"{e.n:.0f} for {e.metric.upper()}" for e in indices])
            text += (
                f" They are means of the sampling years that allow them: of {len(by_year)}, {used}."
            )
        yield text
    strength, means = tables.get(YEAR_CLASS_STRENGTH.name), tables.get(YEAR_CLASS_MEANS.name)
    if strength is not None:
        caption = (
            "Year-class strength: the mean (bars) of each sampling year's studentized catch-curve "
            "residuals (dots)."
        )
        if means is None:
            yield _named_classes(strength)
            caption = (
                "Studentized residuals of the catch curve. Year classes beyond the dashed lines "
                "are strong or weak; by that rule two in five are, even by chance."
            )
        yield Plot("year-class-strength", caption, partial(figures.draw_year_classes, analyses))
        unknown = () if strength["year"].notna().all() else ("year", "birth_year")
        columns = YEAR_CLASS_STRENGTH.without("threshold", *unknown)
        yield Table("Year-class strength", _years_as_text(strength), columns, folded=True)
    if means is not None:
        title = "Mean strength of each year class"
        yield Table(title, _years_as_text(means), YEAR_CLASS_MEANS.columns, folded=True)
    if len(by_year) > 1:
        title = "RVI and RCD by sampling year"
        yield Table(title, _years_as_text(by_year), RECRUITMENT_BY_YEAR.columns, folded=True)
    covariates = tables.get(YEAR_CLASS_COVARIATES.name)
    if covariates is not None:
        title = "Correlation with year-class strength"
        yield Table(title, covariates, YEAR_CLASS_COVARIATES.columns)
        residual = analyses.plotted["covariate_strength"]["residual"]
        for name in covariates["covariate"][:MAX_FIGURES_OF_A_KIND]:
            draw = partial(
                figures.draw_covariate, name, analyses.plotted["covariates"][name], residual
            )
            yield Plot(f"year-classes-{name}", f"Year-class strength against {name}.", draw)


def _named_classes(table: pd.DataFrame) -> str:
    dated = table["birth_year"].notna().all()
    classes_by_strength = list(
        zip(table["strength"], table["birth_year" if dated else "age"], strict=True)
    )
    sentences = []
    for strength in ("strong", "weak", "missing"):
        own = [year_class for its, year_class in classes_by_strength if its == strength]
        names = [f"{x:.0f}" if dated else f"age {x:g}" for x in sorted(own)]
        if names:
            sentences.append(f"{strength.capitalize()}: {listed(names)}.")
    template = "{classes}" if dated else "{classes} Give {--survey-year} to see birth years."
    classes = " ".join(sentences) or "No year class stands out."
    return Note.finding("year_classes", template, classes=classes)


def _sex_ratio(analyses: PopulationStudy, display: Display) -> Iterator[Block]:
    row = analyses.tables[SEX_RATIO.name].iloc[0]
    bounds = span(percent(row["share_female_lower"]), percent(row["share_female_upper"]))
    yield (
        f"{row['females']:,.0f} females and {row['males']:,.0f} males were sexed: "
        f"{percent(row['share_female'])} female ({bounds}; {display.say(row['method'])}). "
        + verdict(row["p"], "The ratio", "from 1:1")
    )


def _growth_by_sex(analyses: PopulationStudy, display: Display) -> Iterator[Block]:
    tests, curves = analyses.tables[GROWTH_BY_SEX_TESTS.name], analyses.tables[GROWTH_BY_SEX.name]
    yield verdict(tests["p"].iloc[0], "Growth", "between the sexes")
    caption = "Growth of females and males: mean length at age, and curves with 95% bands."
    yield Plot("growth-by-sex", caption, partial(figures.draw_growth_by_sex, analyses, display))
    columns = GROWTH_BY_SEX.columns if curves["note"].any() else GROWTH_BY_SEX.without("note")
    yield Table("Growth curve of each sex", curves, columns, folded=True)
    yield growth_tests_table(tests)


def _gears(analyses: PopulationStudy, display: Display) -> Iterator[Block]:
    tests, lengths = analyses.tables[GEAR_TESTS.name], analyses.tables[GEAR_LENGTH_AT_AGE.name]
    subjects = {"gear": ("Length at age", "among gears")}
    subjects["age × gear"] = ("The gap between gears", "from age to age")
    yield " ".join(verdict(p, *subjects[term]) for term, p in tests[["term", "p"]].to_numpy())
    caption = "Mean length at age by gear, with 95% intervals, at the ages that gears share."
    yield Plot("length-at-age-by-gear", caption, partial(figures.draw_gears, lengths, display))
    yield two_way_table("ANOVA of length on age and gear", tests)
    contrasts = analyses.tables.get(GEAR_CONTRASTS.name)
    if contrasts is not None:
        columns = GEAR_CONTRASTS.without("p_rank_sum")
        yield Table("Contrasts at each age", contrasts, columns, folded=True)


def _with_interval(value: float, lower: float, upper: float, digits: int = 0) -> str:
    bounds = span(number(lower, digits), number(upper, digits))
    return number(value, digits) + (f" ({bounds})" if bounds else "")


def _years_as_text(table: pd.DataFrame) -> pd.DataFrame:
    """Keep years from being shown as 2,019."""
    years = [name for name in ("year", "birth_year") if name in table]
    return table.assign(**{name: [f"{year:.0f}" for year in table[name]] for name in years})
