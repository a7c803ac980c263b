"""The tables of the population model."""

from yearclass.outputs.base import Column, OutputTable

MODEL = OutputTable(
    "model",
    "The population model's parameters, and how much of each comes from the priors.",
    {
        "parameter": Column("Parameter", "text"),
        "estimate": Column("Estimate", digits=3),
        "lower": Column("Lower", digits=3),
        "upper": Column("Upper", digits=3),
        "prior_share": Column("From the priors", "percent"),
        "gear": Column("Gear", "text"),
    },
)
PARAMETERS = {
    "m": Column("Natural mortality of legal fish, M"),
    "f": Column("Fishing mortality of legal fish, F"),
    "z_legal": Column("Total mortality of legal fish, Z"),
    "u": Column("Exploitation of legal fish, u", "percent"),
    "linf": Column("Mean L∞ before fishing takes the fast growers", "length"),
    "k": Column("Growth coefficient, K"),
    "t0": Column("t₀ (years)"),
    "linf_cv": Column("Spread of L∞ among fish (CV)", "percent"),
    "m_by_size": Column("Share of M that falls with length", "percent"),
    "gear_l50": Column("Length at which the gear catches half", "length"),
    "gear_dome": Column("Dome: how far the gear misses the largest fish"),
    "year_class_sd": Column("SD of log year-class strength"),
    "ageing_cv": Column("Ageing error (CV)", "percent"),
    "length_misfit": Column("Measured fish counted as one, for misfit", digits=1),
    "age_misfit": Column("Aged fish counted as one, for misfit", digits=1),
}
"""The label, unit and digits of each row of that table."""

MODEL_YEAR_CLASSES = OutputTable(
    "model_year_classes",
    "The strength of each year class by the population model; 1 is a usual one.",
    {
        "birth_year": Column("Born", "text"),
        "estimate": Column("Strength"),
        "lower": Column("Lower"),
        "upper": Column("Upper"),
        "age": Column("Age at the last survey", "count"),
    },
)
NEXT_STUDY = OutputTable(
    "next_study",
    "How far each further study would narrow exploitation and the choice of rule.",
    {
        "study": Column("Study", "text"),
        "u_width": Column("Width of the interval of u", "percent"),
        "p_wrong_rule": Column("Chance of missing the rule with most yield", "percent"),
    },
)
