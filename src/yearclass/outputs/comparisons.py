"""The tables that test whether the groups of a survey differ."""

from dataclasses import replace

from yearclass.outputs.base import Column, OutputTable
from yearclass.outputs.population import AGE, FISH, NOTE
from yearclass.outputs.population_study import (
    CORRELATION_COLUMNS,
    CURVE_COLUMNS,
    GROWTH_TEST_COLUMNS,
    P_TEXTBOOK,
    READER_AGE_BIAS,
    READER_PRECISION,
    READER_SYMMETRY,
    TWO_WAY_COLUMNS,
    P,
)

GROUP = Column("Group", "text")
_LETTERS = Column("Letters", "text")
_MEASURE = {"measure": Column("Measure", "text"), "age": AGE}
_PAIR = {"first": GROUP, "second": Column("Against", "text")}

MEAN_TESTS = OutputTable(
    "comparison_tests",
    "ANOVA and rank tests of length, age, Wr and length at age among groups.",
    {
        **_MEASURE,
        "test": Column("Test", "text"),
        "groups": Column("Groups", "count"),
        "n": FISH,
        "df": Column("df", "count"),
        "f_adjusted": Column("Adjusted F"),
        "df_error_adjusted": Column("Error df", digits=0),
        "p": P,
        "p_all_ages": Column("p, all ages", "p"),
        "statistic": Column("Textbook F or H", digits=1),
        "df_error": Column("Textbook error df", "count"),
        "p_textbook": P_TEXTBOOK,
    },
)
GROUP_MEANS = OutputTable(
    "comparison_means",
    "Each group's mean of each measure, lengths in mm, with Tukey letters.",
    {**_MEASURE, "group": GROUP, "n": FISH, "mean": Column("Mean", digits=1), "letters": _LETTERS},
)
MEAN_PAIRS = OutputTable(
    "comparison_pairs",
    "The difference in each measure between each pair of groups, lengths in mm.",
    {
        **_MEASURE,
        **_PAIR,
        "difference": Column("Difference", digits=1),
        "p_tukey": Column("Tukey p", "p"),
        "p_rank_sum": Column("Rank-sum p", "p"),
    },
)
AGE_BY_GROUP = OutputTable(
    "comparison_age_by_group", "Two-way ANOVA of length on age and group.", TWO_WAY_COLUMNS
)
GROWTH_TESTS = OutputTable(
    "comparison_growth_tests",
    "Tests of one growth curve for all groups.",
    {**GROWTH_TEST_COLUMNS, "curve": Column("Curve", "text")},
)
GROUP_CURVES = OutputTable(
    "comparison_growth_curves",
    "The growth curve of each group, as fitted for those tests.",
    {"group": GROUP, "n": FISH, **CURVE_COLUMNS, "letters": _LETTERS, "note": NOTE},
)
GROWTH_PAIRS = OutputTable(
    "comparison_growth_pairs", "Tests of one growth curve for each pair.", {**_PAIR, "p": P}
)
SYNCHRONY = OutputTable(
    "comparison_synchrony",
    "The mean correlation of year-class strength between groups.",
    {
        "groups": Column("Groups", "count"),
        "pairs": Column("Pairs", "count"),
        "mean_r": Column("Mean r"),
        "note": NOTE,
    },
)
SYNCHRONY_PAIRS = OutputTable(
    "comparison_synchrony_pairs",
    "The correlation of year-class strength in each pair of groups.",
    {**_PAIR, **CORRELATION_COLUMNS},
)


def _pooled(table: OutputTable) -> OutputTable:
    description = f"{table.description} All groups together."
    return replace(table, name=f"comparison_{table.name}", description=description)


POOLED_PRECISION = _pooled(READER_PRECISION)
POOLED_SYMMETRY = _pooled(READER_SYMMETRY)
POOLED_AGE_BIAS = _pooled(READER_AGE_BIAS)
POOLED_READERS = {
    READER_PRECISION.name: POOLED_PRECISION,
    READER_SYMMETRY.name: POOLED_SYMMETRY,
    READER_AGE_BIAS.name: POOLED_AGE_BIAS,
}
"""For each table of one population's readers, that of all groups."""

ANOSIM = OutputTable(
    "composition_anosim",
    "Tests of whether groups catch different mixes of species.",
    {
        "comparison": Column("Groups", "text"),
        "samples": Column("Samples", "count"),
        "r": Column("R"),
        "p": P,
        "empty_samples": Column("Samples with no fish", "count"),
        "permutations": Column("Permutations", "count"),
        "basis": Column("Of", "text"),
        "fish_in_no_sample": Column("Fish of no named sample", "count"),
    },
)
NMDS = OutputTable(
    "composition_nmds",
    "Each sample's place in the ordination of catch composition.",
    {
        "sample": Column("Sample", "text"),
        "nmds1": Column("NMDS 1"),
        "nmds2": Column("NMDS 2"),
        "stress": Column("Stress"),
    },
)
