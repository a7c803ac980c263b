"""Report sections that compare groups."""

from collections.abc import Iterator, Mapping
from functools import partial

import pandas as pd

from yearclass.assessment.comparisons.groups import MEASURES
from yearclass.assessment.comparisons.results import GroupComparisons
from yearclass.estimate.stats.group_tests import MAX_GROUPS_IN_PAIRS
from yearclass.outputs.base import Column
from yearclass.outputs.population import AGE, FISH
from yearclass.outputs.population_study import CORRELATION_COLUMNS, CURVE_COLUMNS, P_TEXTBOOK, P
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
_GROUP, _LETTERS = Column("Group", "text"), Column("Letters", "text")
_PAIR = {"first": _GROUP, "second": Column("Against", "text")}
_SHARE_A_LETTER = "Groups that share a letter do not clearly differ"
_AMONG = "among groups"
_AT_AGE = "length_at_age_mm"


def comparison_sections(comparisons: GroupComparisons, display: Display) -> list[Section]:
    """Return a section for each species that was compared, and one for catch composition."""
    by_species: dict[str, dict[str, pd.DataFrame]] = {}
    for name, table in (comparisons.tables | comparisons.plotted).items():
        if not name.startswith("composition"):
            for species, own in table.groupby("species", sort=False):
                by_species.setdefault(species, {})[name.removeprefix("comparison_")] = own
    sections = []
    for species, tables in by_species.items():
        sections.append(
            Section(f"{species}: groups compared", list(_species(species, tables, display)))
        )
        if "reader_precision" in tables:
            title = f"{species}: ageing precision in all groups together"
            sections.append(Section(title, list(reader_blocks(tables))))
    if "composition_anosim" in comparisons.tables:
        sections.append(Section("Catch composition", list(_composition(comparisons.tables))))
    if comparisons.skipped:
        sections.append(Section("Other comparisons", [not_done(comparisons.skipped)]))
    return sections


def _species(species: str, tables: _Tables, display: Display) -> Iterator[Block]:
    yield Points("What differs", list(_findings(tables)))
    means = dict(list(tables["means"].groupby("measure"))) if "means" in tables else {}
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
    if (curves := tables.get("growth_curves_drawn")) is not None:
        groups = curves["group"].nunique()
        caption = "Each group's growth curve, over the ages that it has"
        caption += ", with 95% bands." if groups <= figures.MAX_BANDS else "."
        caption += " The two fastest and two slowest are named." * (groups > figures.MAX_SERIES)
        draw = partial(figures.draw_growth_curves, curves, display)
        yield Plot(f"{species}-growth-by-group", caption, draw)
    if (strengths := tables.get("year_classes")) is not None:
        yield Plot(
            f"{species}-year-classes-by-group",
            "Year-class strength in each group, from weak (red) to strong (blue); grey where it "
            "is not known.",
            partial(figures.draw_synchrony, strengths),
            size=(5.2, figures.height_for(strengths["group"].nunique())),
        )
    if means:
        yield from _mean_tables(tables, means)
    if "age_by_group" in tables:
        yield two_way_table("ANOVA of length on age and group", tables["age_by_group"])
    if "growth_tests" in tables:
        yield growth_tests_table(tables["growth_tests"])
        columns = {"group": _GROUP, "n": FISH} | CURVE_COLUMNS
        columns |= {"letters": _LETTERS, "note": Column("Note", "text")}
        note = f"{_SHARE_A_LETTER} (likelihood ratio, Holm-adjusted)."
        yield Table("Growth curve of each group", tables["growth_curves"], columns, note, True)
    if "synchrony_pairs" in tables:
        note = "Each p is for its pair alone; one pair in 20 falls below 0.05 by chance."
        columns = _PAIR | CORRELATION_COLUMNS
        yield Table("Synchrony of each pair", tables["synchrony_pairs"], columns, note, True)


def _findings(tables: _Tables) -> Iterator[str]:
    if (tests := tables.get("tests")) is not None:
        for measure, p in tests.loc[tests["test"] == "ANOVA", ["measure", "p"]].to_numpy():
            if measure in MEASURES:
                yield verdict(p, f"Mean {MEASURES[measure].lower()}", _AMONG)
    if (tests := tables.get("age_by_group")) is not None and tests["term"].iloc[0] == "group":
        yield verdict(tests["p"].iloc[0], "Length at age", _AMONG)
    if (tests := tables.get("growth_tests")) is not None:
        yield verdict(tests["p"].iloc[0], "The growth curve", _AMONG)
    if "synchrony" in tables:
        row = tables["synchrony"].iloc[0]
        bounds = span(number(row["mean_r_lower"]), number(row["mean_r_upper"]))
        pairs = f"{row['pairs']:,} pair{'s' * int(row['pairs'] > 1)}"
        yield (
            f"Year-class strength has a mean correlation of {number(row['mean_r'])} between groups "
            f"({bounds + '; ' if bounds else ''}{pairs}). {row['note']}"
        ).strip()


def _mean_tables(tables: _Tables, means: _Tables) -> Iterator[Block]:
    tests = tables["tests"]
    names = [
        MEASURES.get(measure) or f"Length at age {age:.3g}"
        for measure, age in zip(tests["measure"], tests["age"], strict=True)
    ]
    columns = {
        "measure": Column("Measure", "text"),
        "test": Column("Test", "text"),
        "n": FISH,
        "df": Column("df", "count"),
        "f_adjusted": Column("Adjusted F"),
        "df_error_adjusted": Column("Error df", digits=0),
        "p": P,
        "p_all_ages": Column("p, all ages", "p"),
        "statistic": Column("Textbook F or H", digits=1),
        "p_textbook": P_TEXTBOOK,
    }
    yield Table("ANOVA and rank tests", tests.assign(measure=names), columns, TWO_PS, folded=True)
    for measure, label in (MEASURES | {_AT_AGE: "Length at age"}).items():
        if measure not in means:
            continue
        value = (
            partial(Column, kind="length") if measure.endswith("_mm") else partial(Column, digits=1)
        )
        age = {"age": AGE} if measure == _AT_AGE else {}
        columns = age | {"group": _GROUP, "n": FISH, "mean": value("Mean"), "letters": _LETTERS}
        note = f"{_SHARE_A_LETTER} (Tukey). Intervals use the variation pooled over the groups."
        yield Table(f"{label}: group means", means[measure], columns, note, folded=True)
        if (pairs := tables.get("pairs")) is not None and measure != _AT_AGE:
            columns = _PAIR | {"difference": value("Difference"), "p_tukey": Column("Tukey p", "p")}
            columns["p_rank_sum"] = Column("Rank-sum p", "p")
            own = pairs[pairs["measure"] == measure]
            yield Table(f"{label}: each pair", own, columns, folded=True)


def _composition(tables: _Tables) -> Iterator[Block]:
    tests = tables["composition_anosim"]
    overall = tests.iloc[0]
    left_out = {"samples with no fish": overall["empty_samples"]}
    left_out["fish of no named sample"] = overall["fish_in_no_sample"]
    yield (
        f"{verdict(overall['p'], 'The mix of species', _AMONG)} ANOSIM R is {number(overall['r'])} "
        f"on the {overall['basis']} of {overall['samples']:,} samples, where 0 means no separation "
        "and 1 complete separation."
        + "".join(f" Left out: {n:,.0f} {what}." for what, n in left_out.items() if n)
    )
    if (points := tables.get("composition_nmds")) is not None:
        poor = " With stress above 0.2 the picture is a poor guide."
        caption = "Samples with like catches lie close together (NMDS of Bray-Curtis distances)."
        caption += poor if points["stress"].iloc[0] > 0.2 else ""
        yield Plot("catch-composition", caption, partial(figures.draw_ordination, points))
    columns = {"comparison": Column("Groups", "text"), "samples": Column("Samples", "count")}
    columns |= {"r": Column("R"), "p": P}
    yield Table("ANOSIM of each pair", tests.iloc[1:], columns, "p is Holm-adjusted.", folded=True)
