"""The tidy tables of a catch-and-release study, and where each of its inputs came from."""

import pandas as pd

from yearclass.assessment.catch_and_release.analysis import ReleaseAnalysis
from yearclass.options.catch_and_release import DEFAULT_CAPTURES, GROWTH_OPTIONS

GIVEN, FITTED = "given", "fitted"
PULLEN = "assumed: Pullen 2024, Largemouth Bass"
CHOSEN = "assumed: chosen to reproduce Pullen 2024"
INPUTS = {
    "captures": "Captures per fish per year",
    "encounter_rate": "Encounter rate F0 per year",
    "regulation": "Harvest regulation",
    "tournament_limit": "Tournament length limit",
    "tournament_share": "Share of catches in tournaments",
    "weigh_in_mortality": "Weigh-in mortality",
    "release_mortality": "Release mortality",
    "voluntary_release": "Share of legal fish released",
    "vulnerability": "Vulnerability at length",
    "vulnerable_from": "Length of first capture",
    "m": "Natural mortality M per year",
    "reproductive_rate": "Maximum lifetime reproductive rate",
    "max_age": "Oldest age",
    "lw_slope": "Weight-length exponent",
    "maturity_length": "Length at 50% maturity",
    "maturity_slope": "Slope of maturity per mm",
    "length_cv": "CV of length about a curve",
    "linf": "Mean Linf",
    "k": "Mean K per year",
    "t0": "Mean t0, years",
    "linf_sd": "SD of Linf",
    "k_sd": "SD of K",
    "t0_sd": "SD of t0",
    "linf_k_correlation": "Correlation of Linf and K",
    "linf_t0_correlation": "Correlation of Linf and t0",
    "k_t0_correlation": "Correlation of K and t0",
}
_UNPUBLISHED = (
    "length_cv",
    "linf_sd",
    "k_sd",
    "t0_sd",
    "linf_t0_correlation",
    "k_t0_correlation",
)


def input_table(analysis: ReleaseAnalysis) -> pd.DataFrame:
    """Return each input in use: its ``option``, ``description``, ``value`` and ``source``.

    An input is judged by its value, so a default that a form or a study.toml repeats still
    shows as an assumption.
    """
    options = analysis.options
    values = {name: getattr(options, name) for name in INPUTS}
    sources = {name: CHOSEN if name in _UNPUBLISHED else PULLEN for name in INPUTS}
    sources |= dict.fromkeys(options.changed(*INPUTS), GIVEN)
    if options.encounter_rate is None:
        values["captures"] = options.captures_or_default
        sources["captures"] = PULLEN if values["captures"] == DEFAULT_CAPTURES else GIVEN
    if options.t0_sd == 0:
        values |= dict.fromkeys(("linf_t0_correlation", "k_t0_correlation"))
    if analysis.growth:
        values |= dict.fromkeys(GROWTH_OPTIONS)
    values["vulnerability" if analysis.tags else "vulnerable_from"] = None
    rows = [(n, INPUTS[n], str(v), sources[n]) for n, v in values.items() if v is not None]
    if analysis.tags:
        rows.append(("tags", INPUTS["vulnerability"], "from tag returns", FITTED))
    if analysis.growth:
        rows.append(("", "Growth and its spread", "from the survey", FITTED))
    return pd.DataFrame(rows, columns=["option", "description", "value", "source"])


def result_tables(analysis: ReleaseAnalysis) -> dict[str, pd.DataFrame]:
    """Return every table by its file name, in mm and at full precision."""
    tables = {
        "levers": analysis.outcomes,
        "sweep": analysis.sweep,
        "length_at_age": analysis.length_at_age,
        "inputs": input_table(analysis),
    }
    if analysis.growth:
        fit = analysis.growth.fit
        rows = fit.fish["row"].to_numpy()[fit.annuli["fish"]]
        tables |= {
            "growth_parameters": fit.parameters,
            "growth_fish": fit.fish,
            "growth_annuli": fit.annuli.assign(fish=rows).rename(columns={"fish": "row"}),
        }
    if analysis.tags:
        tables["vulnerability"] = analysis.tags.vulnerability.bins
        if regression := analysis.tags.regression:
            tables |= {
                "return_curves": regression.curves,
                "return_sectors": regression.sectors,
                "return_tests": regression.tests,
            }
    if analysis.growth:
        # Tables get passed on without the report, so they carry the warning themselves.
        converged = analysis.growth.fit.convergence.converged
        for name in ("levers", "sweep", "length_at_age"):
            tables[name] = tables[name].assign(growth_converged=converged)
    return tables
