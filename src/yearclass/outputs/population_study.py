"""The tables of one population's readers, back-calculation, year classes, sexes and gears."""

from yearclass.outputs.base import Column, OutputTable
from yearclass.outputs.population import AGE, FISH, NOTE

P = Column("p", "p")
P_TEXTBOOK = Column("Textbook p", "p")
CURVE_COLUMNS = {
    "linf_mm": Column("Linf", "length"),
    "k": Column("K", digits=3),
    "t0": Column("t0"),
}
CORRELATION_COLUMNS = {"n": Column("Year classes", "count"), "r": Column("r"), "p": P}
_ADJUSTED_F = {
    "f_adjusted": Column("Adjusted F"),
    "df_adjusted": Column("df", digits=1),
    "df_error_adjusted": Column("Error df", digits=1),
    "p": P,
}
GROWTH_TEST_COLUMNS = {
    "same": Column("Same in all", "text"),
    **_ADJUSTED_F,
    "chi2": Column("Textbook χ²", digits=1),
    "df": Column("df", "count"),
    "p_textbook": P_TEXTBOOK,
}
TWO_WAY_COLUMNS = {
    "term": Column("Term", "text"),
    **_ADJUSTED_F,
    "statistic": Column("Textbook F"),
    "df": Column("df", "count"),
    "df_error": Column("Error df", "count"),
    "p_textbook": P_TEXTBOOK,
}
_READINGS = {"reference": Column("First", "text"), "other": Column("Second", "text")}
_YEAR, _BIRTH_YEAR = Column("Sampling year", "text"), Column("Birth year", "text")
_MEAN_LENGTH = Column("Mean length", "length")

READER_PRECISION = OutputTable(
    "reader_precision",
    "Agreement among the readings of each fish's age.",
    {
        "comparison": Column("Readings", "text"),
        "n": FISH,
        "left_out": Column("Left out", "count"),
        "percent_agreement": Column("Agreement (%)", digits=1),
        "acv": Column("ACV (%)", digits=1),
        "ape": Column("APE (%)", digits=1),
        "asd": Column("ASD (years)"),
        "aad": Column("AAD (years)"),
        "main": Column("A main comparison", "text"),
    },
)
READER_SYMMETRY = OutputTable(
    "reader_symmetry",
    "Tests of whether one reading is systematically the older.",
    {
        **_READINGS,
        "mean_difference": Column("Second less first (years)"),
        "test": Column("Test", "text"),
        "chi2": Column("χ²", digits=1),
        "df": Column("df", "count"),
        "p": P,
    },
)
READER_AGE_BIAS = OutputTable(
    "reader_age_bias",
    "The second reading's mean at each age of the first.",
    {
        **_READINGS,
        "reference_age": Column("Age by the first", "count"),
        "n": FISH,
        "mean_age": Column("Mean age by the second"),
    },
)
BACK_CALCULATED_LENGTH = OutputTable(
    "back_calculated_length",
    "Mean length at each annulus.",
    {
        "age": AGE,
        "n": FISH,
        "length_mm": _MEAN_LENGTH,
        "unweighted_length_mm": Column("Unweighted", "length"),
    },
)
BACK_CALCULATION_METHODS = OutputTable(
    "back_calculation_methods",
    "Mean length at each annulus by each method.",
    {
        "age": AGE,
        "dahl_lea_mm": Column("Dahl-Lea", "length"),
        "fraser_lee_mm": Column("Fraser-Lee", "length"),
        "scale_proportional_mm": Column("Scale-proportional", "length"),
        "body_proportional_mm": Column("Body-proportional", "length"),
        "biological_intercept_mm": Column("Biological intercept", "length"),
        "fraser_lee_intercept_mm": Column("Fraser-Lee's intercept", "length"),
    },
)
BACK_CALCULATED_GROWTH = OutputTable(
    "back_calculated_growth",
    "The growth curve through back-calculated lengths.",
    {
        "curve": Column("Curve", "text"),
        "n": FISH,
        **CURVE_COLUMNS,
        "failed_draws": Column("Draws with no fit", "count"),
        "note": NOTE,
    },
)
BACK_CALCULATED_FISH = OutputTable(
    "back_calculated_fish",
    "Each fish's length at each annulus.",
    {
        "row": Column("Row", "text"),
        "fish_id": Column("Fish", "text"),
        "age": AGE,
        "length_mm": Column("Length", "length"),
        "runs_backwards": Column("Runs backwards", "text"),
    },
)
BACK_CALCULATION_COUNTS = OutputTable(
    "back_calculation_counts",
    "Fish back-calculated, left out and suspect.",
    {"fish": Column("Fish", "text"), "n": Column("n", "count")},
)
RELATIVE_GROWTH = OutputTable(
    "relative_growth",
    "Length at each age as a percentage of a standard.",
    {"age": AGE, "n": FISH, "rgi": Column("Index", digits=0)},
)
RECRUITMENT_BY_YEAR = OutputTable(
    "recruitment_by_year",
    "RVI and RCD of each sampling year.",
    {
        "year": _YEAR,
        "n_aged": Column("Aged", "count"),
        "rvi": Column("RVI"),
        "rcd": Column("RCD"),
        "note": NOTE,
    },
)
YEAR_CLASS_STRENGTH = OutputTable(
    "year_class_strength",
    "Each year class's residual from each sampling year's catch curve.",
    {
        "year": _YEAR,
        "birth_year": _BIRTH_YEAR,
        "age": AGE,
        "catch": Column("Catch", "count"),
        "residual": Column("Residual"),
        "threshold": Column("Strong above"),
        "strength": Column("Strength", "text"),
    },
)
YEAR_CLASS_MEANS = OutputTable(
    "year_class_means",
    "Each year class's mean residual over the sampling years.",
    {
        "birth_year": _BIRTH_YEAR,
        "sampling_years": Column("Years seen", "count"),
        "residual": Column("Residual"),
    },
)
YEAR_CLASS_COVARIATES = OutputTable(
    "year_class_covariates",
    "Correlation of year-class strength with each yearly measure.",
    {"covariate": Column("In the birth year", "text"), **CORRELATION_COLUMNS},
)
SEX_RATIO = OutputTable(
    "sex_ratio",
    "The share of females, tested against one half.",
    {
        "females": Column("Females", "count"),
        "males": Column("Males", "count"),
        "unsexed": Column("Unsexed", "count"),
        "share_female": Column("Female", "percent"),
        "p": P,
        "p_textbook": P_TEXTBOOK,
        "method": Column("Method", "text"),
    },
)
GROWTH_BY_SEX = OutputTable(
    "growth_by_sex",
    "The growth curve of each sex.",
    {"sex": Column("Sex", "text"), "n": FISH, **CURVE_COLUMNS, "note": NOTE},
)
GROWTH_BY_SEX_TESTS = OutputTable(
    "growth_by_sex_tests", "Tests of one growth curve for both sexes.", GROWTH_TEST_COLUMNS
)
GEAR_TESTS = OutputTable("gear_tests", "Two-way ANOVA of length on age and gear.", TWO_WAY_COLUMNS)
GEAR_LENGTH_AT_AGE = OutputTable(
    "gear_length_at_age",
    "Mean length at age in each gear.",
    {
        "age": AGE,
        "gear": Column("Gear", "text"),
        "n": FISH,
        "length_mm": _MEAN_LENGTH,
        "letters": Column("Tukey letters", "text"),
    },
)
GEAR_CONTRASTS = OutputTable(
    "gear_contrasts",
    "Differences in length between gears at each age.",
    {
        "age": AGE,
        "first": Column("Gear", "text"),
        "second": Column("Less", "text"),
        "difference_mm": Column("Difference", "length"),
        "p_tukey": P,
        "p_rank_sum": Column("Rank-sum p", "p"),
        "p_all_ages": Column("p, allowing for all ages", "p"),
    },
)
