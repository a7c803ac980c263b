"""The tables of one population's catch, size, age, growth and mortality."""

from yearclass.outputs.base import Column, OutputTable

FISH = Column("Fish", "count")
AGE = Column("Age", "count")
NOTE = Column("Note", "text")
_BIN = Column("From", "length")

ESTIMATES = OutputTable(
    "estimates",
    "Each estimate with its 95% interval, or why there is none.",
    {
        "metric": Column("Metric", "text"),
        "estimate": Column("Estimate", digits=3),
        "se": Column("SE", digits=3),
        "lower": Column("Lower", digits=3),
        "upper": Column("Upper", digits=3),
        "n": Column("n", "count"),
        "method": Column("Method", "text"),
        "note": NOTE,
    },
)
CPUE = OutputTable(
    "cpue",
    "Catch per unit of effort, by gear and size class.",
    {
        "gear": Column("Gear", "text"),
        "effort_unit": Column("Fish per", "text"),
        "size_class": Column("Size", "text"),
        "cpue": Column("Mean CPUE"),
        "cpue_se": Column("SE"),
        "cpue_pooled": Column("Pooled"),
        "n": FISH,
        "samples": Column("Samples", "count"),
        "samples_with_none": Column("Samples with none", "count"),
        "samples_left_out": Column("Samples with no effort", "count"),
        "samples_needed": Column("Samples needed", "count"),
    },
)
LENGTH_FREQUENCY = OutputTable(
    "length_frequency", "Fish in each length bin.", {"length_mm": _BIN, "n": FISH}
)
SIZE_CLASSES = OutputTable(
    "size_classes",
    "Fish in each size category.",
    {"size_class": Column("Category", "text"), "from_mm": _BIN, "n": FISH},
)
PSD = OutputTable(
    "psd",
    "Proportional size distribution at each category and legal limit.",
    {
        "category": Column("Category", "text"),
        "length_mm": _BIN,
        "psd": Column("PSD", digits=0),
        "n_stock": Column("Stock-length fish", "count"),
    },
)
RELATIVE_WEIGHT = OutputTable(
    "relative_weight",
    "Mean relative weight, by size and season.",
    {
        "subset": Column("Fish", "text"),
        "n": Column("n", "count"),
        "wr": Column("Wr", digits=0),
        "wr_se": Column("SE", digits=1),
    },
)
AGE_FREQUENCY = OutputTable(
    "age_frequency",
    "Catch and mean length at each age.",
    {
        "age": AGE,
        "n_aged": Column("Aged", "count"),
        "catch": Column("Catch", digits=1),
        "proportion": Column("Share", "percent"),
        "proportion_se": Column("SE of the share", "percent"),
        "mean_length_mm": Column("Mean length", "length"),
    },
)
AGE_LENGTH_KEY = OutputTable(
    "age_length_key",
    "The share of each length bin that is of each age.",
    {
        "length_mm": _BIN,
        "age": AGE,
        "proportion": Column("Share", "percent"),
        "n_aged": Column("Aged", "count"),
        "n_measured_in_bin": Column("Measured", "count"),
        "smoothed": Column("Smoothed", "text"),
    },
)
GROWTH_CURVES = OutputTable(
    "growth_curves",
    "The von Bertalanffy, Gompertz and logistic curves compared.",
    {
        "curve": Column("Curve", "text"),
        "linf_mm": Column("L∞", "length"),
        "linf_mm_se": Column("SE of L∞", "length"),
        "k": Column("K or g", digits=3),
        "k_se": Column("SE of K", digits=3),
        "t0": Column("t₀ or inflection"),
        "t0_se": Column("SE of t₀"),
        "n": FISH,
        "rss": Column("Residual sum of squares", digits=0),
        "aic": Column("AIC", digits=1),
        "delta_aic": Column("ΔAIC", digits=1),
        "verdict": Column("Verdict", "text"),
    },
)
CATCH_CURVES = OutputTable(
    "catch_curves",
    "Total mortality by each method.",
    {
        "method": Column("Method", "text"),
        "first_age": Column("First age", "count"),
        "last_age": Column("Last age", "count"),
        "z": Column("Z"),
        "z_se": Column("SE", digits=3),
        "a": Column("A", "percent"),
        "r2": Column("r²"),
        "note": NOTE,
    },
)
NATURAL_MORTALITY = OutputTable(
    "natural_mortality",
    "Natural mortality by each estimator.",
    {
        "estimator": Column("Estimator", "text"),
        "m": Column("M"),
        "cm": Column("cm"),
        "in_mean": Column("In the mean and lowest", "text"),
    },
)
UNCERTAINTY = OutputTable(
    "uncertainty",
    "Where the doubt in the comparison of rules comes from.",
    {"source": Column("Source", "text"), "share": Column("Share", "percent")},
)
DRAWS = OutputTable(
    "draws",
    "Resamples used, and why any were left out.",
    {"outcome": Column("Outcome", "text"), "draws": Column("Draws", "count")},
)
