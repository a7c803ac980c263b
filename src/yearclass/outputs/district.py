"""The tables of many waters and many years."""

from yearclass.outputs.base import Column, OutputTable
from yearclass.outputs.population_study import P

_METRIC = Column("Measure", "text")
_GEAR = Column("Gear", "text")

SETTINGS = OutputTable(
    "settings",
    "What each population used, of every option that differs among them.",
    {"option": Column("Option", "text"), "value": Column("Value", "text")},
)
DISTRICT_RULE = OutputTable(
    "district_rule",
    "How each rule would do in each water, at the rate its rules are ranked at; estimates only.",
    {
        "regulation": Column("Rule", "text"),
        "yield_kg": Column("Yield", "biomass"),
        "share_of_best": Column("Yield, of the water's best", "percent"),
        "best_regulation": Column("The water's best", "text"),
        "spr": Column("SPR"),
        "is_spr_below": Column("SPR below the threshold", "text"),
        "cf_is_what_if": Column("At a what-if rate", "text"),
    },
)
BY_YEAR = OutputTable(
    "by_year",
    "CPUE, PSD, Wr and mean length at age (mm) in each survey year.",
    {
        "year": Column("Year", "text"),
        "metric": _METRIC,
        "estimate": Column("Estimate"),
        "lower": Column("Lower"),
        "upper": Column("Upper"),
        "n": Column("Samples or fish", "count"),
    },
)
TRENDS = OutputTable(
    "trends",
    "Each measure's change a year: in percent for CPUE, and otherwise in its own unit.",
    {
        "metric": _METRIC,
        "years": Column("Years", "count"),
        "change": Column("Change a year"),
        "p": P,
    },
)
BEFORE_AFTER = OutputTable(
    "before_after",
    "Each measure's change since the current rule began, in percent for CPUE, and as predicted.",
    {
        "metric": _METRIC,
        "years_before": Column("Years before", "count"),
        "years_after": Column("Years since", "count"),
        "before": Column("Mean before", digits=1),
        "after": Column("Mean since", digits=1),
        "change": Column("Change"),
        "p": P,
        "predicted": Column("Predicted in the long run"),
    },
)
STRATA = OutputTable(
    "strata",
    "Each stratum's part in the stratified CPUE.",
    {
        "gear": _GEAR,
        "stratum": Column("Stratum", "text"),
        "share": Column("Share of the water", "percent"),
        "samples": Column("Samples", "count"),
        "cpue": Column("CPUE"),
    },
)
BENCHMARKS = OutputTable(
    "benchmarks",
    "CPUE and Wr beside percentiles of North American waters (Tracy et al. 2023).",
    {
        "metric": _METRIC,
        "size_class": Column("Fish", "text"),
        "gear": _GEAR,
        "water_type": Column("Waters", "text"),
        "area": Column("Area", "text"),
        "estimate": Column("Here", digits=1),
        "lower": Column("Lower", digits=1),
        "upper": Column("Upper", digits=1),
        "n": Column("Samples or fish", "count"),
        "standing": Column("Standing", "text"),
        "p5": Column("5th", digits=1),
        "p25": Column("25th", digits=1),
        "p50": Column("Median", digits=1),
        "p75": Column("75th", digits=1),
        "p95": Column("95th", digits=1),
        "n_waters": Column("Water-years", "count"),
    },
)
