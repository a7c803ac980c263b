"""Report sections that compare groups."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

import pandas as pd

from yearclass.assessment.comparisons.groups import CURVES_DRAWN, MEASURES, YEAR_CLASSES_DRAWN
from yearclass.assessment.comparisons.results import GroupComparisons
from yearclass.estimate.stats.group_tests import MAX_GROUPS_IN_PAIRS
from yearclass.notes import Note
from yearclass.outputs import comparisons as outputs
from yearclass.outputs.base import Kind
from yearclass.outputs.district import DISTRICT_RULE, SETTINGS
from yearclass.report.comparisons import group_figures as figures
from yearclass.report.group_results import (
    TWO_PS,
    growth_tests_table,
    not_done,
    two_way_table,
    verdict,
)
from yearclass.report.output.blocks import Block, Plot, Points, Section, Table
from yearclass.report.output.display import Display, number, span
from yearclass.report.population.precision import reader_blocks

_Tables = Mapping[str, pd.DataFrame]
_SHARE_A_LETTER = "Groups that share a letter do not clearly differ"
_AMONG = "among groups"
_AT_AGE = "length_at_age_mm"
_SHOWN_ELSEWHERE = {t.name for t in (outputs.ANOSIM, outputs.NMDS, DISTRICT_RULE, SETTINGS)}
_POOR_STRESS = 0.2  # the usual rule of thumb for NMDS


def comparison_sections(comparisons: GroupComparisons, display: Display) -> list[Section]:
    """Return a section for each species that was compared, and one for catch composition."""
    by_species: dict[str, dict[str, pd.DataFrame]] = {}
    for name, table in (comparisons.tables | comparisons.plotted).items():
        if name not in _SHOWN_ELSEWHERE:
            for species, own in table.groupby("species", sort=False):
                by_species.setdefault(species, {})[name] = own
    sections = []
    for species, tables in by_species.items():
        blocks: list[Block] = [Points("What differs", list(_findings(tables)))]
        blocks += [*_plots(species, tables, display), *_tests(tables)]
        sections.append(Section(f"{species}: groups compared", blocks))
        if outputs.POOLED_PRECISION.name in tables:
            pooled = {
                name: tables[table.name]
                for name, table in outputs.POOLED_READERS.items()
                if table.name in tables
            }
            title = f"{species}: ageing precision in all groups together"
            sections.append(Section(title, list(reader_blocks(tables | pooled))))
    if outputs.ANOSIM.name in comparisons.tables:
        sections.append(Section("Catch composition", list(_composition(comparisons.tables))))
    if comparisons.skipped:
        sections.append(Section("Other comparisons", [not_done(comparisons.skipped)]))
    return sections


def _means_by_measure(tables: _Tables) -> _Tables:
    means = tables.get(outputs.GROUP_MEANS.name)
    return {} if means is None else dict(list(means.groupby("measure")))


def _plots(species: str, tables: _Tables, display: Display) -> Iterator[Block]:
    means = _means_by_measure(tables)
    for measure, label in MEASURES.items():
        if measure in means and len(means[measure]) <= MAX_GROUPS_IN_PAIRS:
            kind = "length" if measure == "length_mm" else "number"
            axis = display.label(f"Mean {label.lower()}", kind) + " (years)" * (measure == "age")
            yield Plot(
                f"{species}-{label}-by-group",
                f"Mean {label.lower()}, with 95% intervals. {_SHARE_A_LETTER} (Tukey).",
                partial(figures.draw_means, means[measure], axis, display.convert(1, kind)),
                size=(5.2, figures.height_for(len(means[measure]))),
            )
    if CURVES_DRAWN in tables:
        curves = tables[CURVES_DRAWN]
        groups = curves["group"].nunique()
        caption = "Each group's growth curve, over the ages that it has"
        caption += ", with 95% bands." if groups <= figures.MAX_BANDS else "."
        caption += " The two fastest and two slowest are named." * (groups > figures.MAX_SERIES)
        draw = partial(figures.draw_growth_curves, curves, display)
        yield Plot(f"{species}-growth-by-group", caption, draw)
    if YEAR_CLASSES_DRAWN in tables:
        strengths = tables[YEAR_CLASSES_DRAWN]
        yield Plot(
            f"{species}-year-classes-by-group",
            "Year-class strength in each group, from weak (red) to strong (blue); grey where it "
            "is not known.",
            partial(figures.draw_synchrony, strengths),
            size=(5.2, figures.height_for(strengths["group"].nunique())),
        )


def _tests(tables: _Tables) -> Iterator[Block]:
    if outputs.GROUP_MEANS.name in tables:
        yield from _mean_tables(tables)
    if outputs.AGE_BY_GROUP.name in tables:
        yield two_way_table("ANOVA of length on age and group", tables[outputs.AGE_BY_GROUP.name])
    if outputs.GROWTH_TESTS.name in tables:
        yield growth_tests_table(tables[outputs.GROWTH_TESTS.name])
        curves = outputs.GROUP_CURVES
        note = f"{_SHARE_A_LETTER} (likelihood ratio, Holm-adjusted)."
        yield Table("Growth curve of each group", tables[curves.name], curves.columns, note, True)
    pairs = outputs.SYNCHRONY_PAIRS
    if pairs.name in tables:
        note = "Each p is for its pair alone; one pair in 20 falls below 0.05 by chance."
        yield Table("Synchrony of each pair", tables[pairs.name], pairs.columns, note, True)


def _findings(tables: _Tables) -> Iterator[Note]:
    tests = tables.get(outputs.MEAN_TESTS.name)
    if tests is not None:
        for measure, p in tests.loc[tests["test"] == "ANOVA", ["measure", "p"]].to_numpy():
            if measure in MEASURES:
                yield _differs(p, f"Mean {MEASURES[measure].lower()}")
    tests = tables.get(outputs.AGE_BY_GROUP.name)
    if tests is not None and tests["term"].iloc[0] == "group":
        yield _differs(tests["p"].iloc[0], "Length at age")
    tests = tables.get(outputs.GROWTH_TESTS.name)
    if tests is not None:
        yield _differs(tests["p"].iloc[0], "The growth curve")
    if outputs.SYNCHRONY.name in tables:
        row = tables[outputs.SYNCHRONY.name].iloc[0]
        bounds = span(number(row["mean_r_lower"]), number(row["mean_r_upper"]))
        pairs = "1 pair" if row["pairs"] == 1 else f"{row['pairs']:,} pairs"
        yield Note.finding(
            "synchrony",
            "Year-class strength has a mean correlation of {r} between groups ({support})."
            + (" {note}" if row["note"] else ""),
            r=number(row["mean_r"]),
            support=f"{bounds}; {pairs}" if bounds else pairs,
            note=row["note"],
        )


def _differs(p: float, subject: str) -> Note:
    return Note.finding("groups_tested", "{verdict}", verdict=verdict(p, subject, _AMONG), p=p)


def _mean_tables(tables: _Tables) -> Iterator[Block]:
    tests, means = tables[outputs.MEAN_TESTS.name], _means_by_measure(tables)
    names = [
        MEASURES.get(measure) or f"Length at age {age:.3g}"
        for measure, age in zip(tests["measure"], tests["age"], strict=True)
    ]
    columns = outputs.MEAN_TESTS.without("age", "groups", "df_error")
    yield Table("ANOVA and rank tests", tests.assign(measure=names), columns, TWO_PS, folded=True)
    pairs = tables.get(outputs.MEAN_PAIRS.name)
    for measure, label in (MEASURES | {_AT_AGE: "Length at age"}).items():
        if measure not in means:
            continue
        kind: Kind = "length" if measure.endswith("_mm") else "number"
        unused = ["measure"] if measure == _AT_AGE else ["measure", "age"]
        columns = outputs.GROUP_MEANS.without(*unused)
        columns["mean"] = replace(columns["mean"], kind=kind)
        note = f"{_SHARE_A_LETTER} (Tukey). Intervals use the variation pooled over the groups."
        yield Table(f"{label}: group means", means[measure], columns, note, folded=True)
        if pairs is not None and measure != _AT_AGE:
            columns = outputs.MEAN_PAIRS.without(*unused)
            columns["difference"] = replace(columns["difference"], kind=kind)
            own = pairs[pairs["measure"] == measure]
            yield Table(f"{label}: each pair", own, columns, folded=True)


def _composition(tables: _Tables) -> Iterator[Block]:
    tests = tables[outputs.ANOSIM.name]
    overall = tests.iloc[0]
    left_out = {"samples with no fish": overall["empty_samples"]}
    left_out["fish of no named sample"] = overall["fish_in_no_sample"]
    yield (
        f"{verdict(overall['p'], 'The mix of species', _AMONG)} ANOSIM R is {number(overall['r'])} "
        f"on the {overall['basis']} of {overall['samples']:,} samples, where 0 means no separation "
        "and 1 complete separation."
        + "".join(f" Left out: {n:,.0f} {what}." for what, n in left_out.items() if n)
    )
    if outputs.NMDS.name in tables:
        points = tables[outputs.NMDS.name]
        poor = f" With stress above {_POOR_STRESS} the picture is a poor guide."
        caption = "Samples with like catches lie close together (NMDS of Bray-Curtis distances)."
        caption += poor if points["stress"].iloc[0] > _POOR_STRESS else ""
        yield Plot("catch-composition", caption, partial(figures.draw_ordination, points))
    columns = outputs.ANOSIM.pick("comparison", "samples", "r", "p")
    yield Table("ANOSIM of each pair", tests.iloc[1:], columns, "p is Holm-adjusted.", folded=True)
