"""The tables of a catch-and-release study."""

from yearclass.outputs.base import Column, OutputTable

_EQUILIBRIUM = {
    "m": Column("M"),
    "reproductive_rate": Column("Reproductive rate", digits=1),
    "recruitment": Column("Recruitment", "text"),
    "encounter_rate": Column("Encounter rate"),
    "captures_per_fish": Column("Captures per fish per year"),
    "spr": Column("Spawning per recruit (SPR)", "percent"),
    "relative_recruits": Column("Recruits, of unfished", "percent"),
    "relative_n_at_*": Column("Fish from this length up, of unfished", "percent"),
    "n_captures": Column("Captures", "count"),
    "deaths_harvest": Column("Harvest", "count"),
    "deaths_tournament": Column("Tournament", "count"),
    "deaths_release": Column("Release", "count"),
    "deaths_sublegal": Column("Sublegal", "count"),
    "deaths_natural": Column("Natural", "count"),
}
_CONVERGED = {"growth_converged": Column("Growth fit converged", "text")}
_TAG_COUNTS = {"n_tagged": Column("Tagged", "count"), "n_returned": Column("Returned", "count")}

LEVERS = OutputTable(
    "levers",
    "The fishery today and under each lever, for each recruitment curve.",
    {
        "lever": Column("Lever", "text"),
        "tournament_share": Column("Share of catches in tournaments", "percent"),
        "weigh_in_mortality": Column("Weigh-in mortality", "percent"),
        "tournament_limit": Column("Tournament limit", "text"),
        **_EQUILIBRIUM,
        "change_n_at_*": Column("Gain over today, of unfished", "percent"),
        **_CONVERGED,
    },
)
SWEEP = OutputTable(
    "sweep",
    "Today's fishery at each M, reproductive rate, recruitment curve and encounter rate.",
    _EQUILIBRIUM | _CONVERGED,
)
SURVIVOR_LENGTHS = OutputTable(
    "length_at_age",
    "Mean length of the survivors at each age, unfished and today.",
    {
        "age": Column("Age", "count"),
        "unfished_mm": Column("Unfished", "length"),
        "fished_mm": Column("Today", "length"),
        "shift_mm": Column("Shift", "length"),
        **_CONVERGED,
    },
)
INPUTS = OutputTable(
    "inputs",
    "Each input of the catch-and-release model, and where it came from.",
    {
        "option": Column("Option", "text"),
        "description": Column("Input", "text"),
        "value": Column("Value", "text"),
        "source": Column("Source", "text"),
    },
)
GROWTH_PARAMETERS = OutputTable(
    "growth_parameters",
    "The mean and spread of growth among fish.",
    {
        "parameter": Column("Parameter", "text"),
        "gear": Column("Gear", "text"),
        "estimate": Column("Median", digits=3),
        "r_hat": Column("R-hat", digits=3),
        "ess": Column("ESS", "count"),
    },
)
GROWTH_FISH = OutputTable(
    "growth_fish",
    "Each fish's own von Bertalanffy curve.",
    {
        "row": Column("Row", "count"),
        "fish_id": Column("Fish", "text"),
        "gear": Column("Gear", "text"),
        "annuli": Column("Annuli", "count"),
        "linf_mm": Column("Linf", "length"),
        "k": Column("K", digits=3),
        "t0": Column("t0"),
    },
)
GROWTH_ANNULI = OutputTable(
    "growth_annuli",
    "Each fish's back-calculated and fitted length at each annulus.",
    {
        "row": Column("Row", "count"),
        "age": Column("Age", "count"),
        "length_mm": Column("Back-calculated", "length"),
        "fitted_mm": Column("Fitted", "length"),
    },
)
VULNERABILITY = OutputTable(
    "vulnerability",
    "The share of tags returned, and vulnerability to angling, in each length bin.",
    {
        "from_mm": Column("From", "length"),
        "to_mm": Column("To under", "length"),
        "mean_length_mm": Column("Mean length", "length"),
        **_TAG_COUNTS,
        "return_rate": Column("Share returned", "percent"),
        "vulnerability": Column("Vulnerability"),
    },
)
RETURN_CURVES = OutputTable(
    "return_curves",
    "Each sector's fitted chance of returning a tag, by length.",
    {
        "sector": Column("Sector", "text"),
        "length_mm": Column("Length at tagging", "length"),
        "return_rate": Column("Share returned", "percent"),
    },
)
RETURN_SECTORS = OutputTable(
    "return_sectors",
    "Each sector's returns, and how they change with length.",
    {
        "sector": Column("Sector", "text"),
        **_TAG_COUNTS,
        "log_odds_per_100_mm": Column("Log odds of return per 100 mm"),
    },
)
RETURN_TESTS = OutputTable(
    "return_tests",
    "Wald tests of whether returns depend on length and sector.",
    {
        "test": Column("Question", "text"),
        "chi_square": Column("Chi-square", digits=1),
        "df": Column("df", "count"),
        "p": Column("p", "p"),
    },
)
