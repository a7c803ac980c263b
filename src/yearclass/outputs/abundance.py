"""The tables of an estimate of abundance."""

from yearclass.outputs.base import Column, OutputTable

ESTIMATORS = {
    "chapman": "Chapman",
    "chapman_by_size": "Chapman by size class",
    "petersen": "Petersen",
    "bailey": "Bailey",
    "schnabel_chapman": "Schnabel (Chapman's form)",
    "schnabel": "Schnabel",
    "schumacher_eschmeyer": "Schumacher-Eschmeyer",
    "jolly_seber": "Jolly-Seber",
    "carle_strub": "Carle-Strub",
    "zippin": "Zippin",
    "moran": "Moran",
    "seber_two_pass": "Two-pass removal",
    "leslie": "Leslie",
    "delury": "DeLury",
}
"""Each estimator's name in the tables, and in the report."""

ABUNDANCE = OutputTable(
    "abundance",
    "The number of fish by each estimator, the leading one first; or the reason for none.",
    {
        "estimator": Column("Estimator", "text"),
        "estimate": Column("Fish", digits=0),
        "se": Column("SE", digits=1),
        "lower": Column("Lower", digits=0),
        "upper": Column("Upper", digits=0),
        "note": Column("Note", "text"),
    },
)
ABUNDANCE_SUMMARY = OutputTable(
    "abundance_summary",
    "The leading estimate of each population, with its density and biomass.",
    {
        "estimator": Column("Estimator", "text"),
        "in_hand": Column("In hand", "count"),
        "estimate": Column("Fish", digits=0),
        "fish_per_ha": Column("Fish per ha", digits=1),
        "fish_per_km": Column("Fish per km", digits=0),
        "biomass": Column("Biomass", "biomass"),
        "kg_per_ha": Column("kg per ha", digits=1),
        "kg_per_km": Column("kg per km", digits=1),
        "note": Column("Note", "text"),
    },
)
ABUNDANCE_COUNTS = OutputTable(
    "abundance_counts",
    "The counts of each pass or sample, as they were read.",
    {
        "occasion": Column("Occasion", "text"),
        "caught": Column("Caught", "count"),
        "effort": Column("Effort", digits=1),
        "recaptured": Column("With a mark", "count"),
        "at_large": Column("Marks at large before", "count"),
    },
)
ABUNDANCE_CHECKS = OutputTable(
    "abundance_checks",
    "Each assumption that the data can test.",
    {
        "assumption": Column("Assumption", "text"),
        "p": Column("p", "p"),
        "result": Column("Result", "text"),
    },
)
ABUNDANCE_DETAILS = OutputTable(
    "abundance_details",
    "What each formula gives before any check, with the textbook intervals: for comparing with "
    "other software, not for reporting.",
    {
        "estimator": Column("Estimator", "text"),
        "quantity": Column("Quantity", "text"),
        "value": Column("Value", digits=3),
    },
)
OPEN_POPULATION = OutputTable(
    "open_population",
    "Jolly-Seber survival and arrivals, from each occasion to the next.",
    {
        "occasion": Column("From", "text"),
        "survival": Column("Survived and stayed", "percent"),
        "arrivals": Column("Arrivals", digits=0),
    },
)
