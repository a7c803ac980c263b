"""The tidy tables of a catch-and-release study, and where each of its inputs came from."""

from enum import Enum

import pandas as pd

from yearclass.assessment.catch_and_release.analysis import CatchAndReleaseAnalysis
from yearclass.options.catch_and_release import DEFAULT_CAPTURES, GROWTH_OPTIONS
from yearclass.outputs import catch_and_release as outputs
from yearclass.outputs.tags import TAG_ROWS_LEFT_OUT


class Source(Enum):
    """Where an input came from. The value is its wording in the table."""

    GIVEN = "given"
    FITTED = "fitted"
    PULLEN = "assumed: Pullen 2024, Largemouth Bass"
    CHOSEN = "assumed: chosen to reproduce Pullen 2024"


_DESCRIPTIONS = {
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


def inputs_in_use(analysis: CatchAndReleaseAnalysis) -> list[tuple[str, str, str, Source]]:
    """Return the option, description, value and source of each input in use.

    An input is judged by its value, so a default that a form or a study.toml repeats still
    shows as an assumption.
    """
    options = analysis.options
    values = {name: getattr(options, name) for name in _DESCRIPTIONS}
    sources = {
        name: Source.CHOSEN if name in _UNPUBLISHED else Source.PULLEN for name in _DESCRIPTIONS
    }
    sources |= dict.fromkeys(options.changed(*_DESCRIPTIONS), Source.GIVEN)
    if options.encounter_rate is None:
        values["captures"] = options.captures_or_default
        is_default = values["captures"] == DEFAULT_CAPTURES
        sources["captures"] = Source.PULLEN if is_default else Source.GIVEN
    if options.t0_sd == 0:
        values |= dict.fromkeys(("linf_t0_correlation", "k_t0_correlation"))
    if analysis.growth:
        values |= dict.fromkeys(GROWTH_OPTIONS)
    values["vulnerability" if analysis.tags else "vulnerable_from"] = None
    rows = [(n, _DESCRIPTIONS[n], str(v), sources[n]) for n, v in values.items() if v is not None]
    if analysis.tags:
        rows.append(("tags", _DESCRIPTIONS["vulnerability"], "from tag returns", Source.FITTED))
    if analysis.growth:
        rows.append(("", "Growth and its spread", "from the survey", Source.FITTED))
    return rows


def input_table(analysis: CatchAndReleaseAnalysis) -> pd.DataFrame:
    """Return the table of inputs."""
    rows = [(*words, source.value) for *words, source in inputs_in_use(analysis)]
    return pd.DataFrame(rows, columns=list(outputs.INPUTS.columns))


def result_tables(analysis: CatchAndReleaseAnalysis) -> dict[str, pd.DataFrame]:
    """Return every table by its file name, in mm and at full precision."""
    modelled = {
        outputs.LEVERS.name: analysis.outcomes,
        outputs.SWEEP.name: analysis.sweep,
        outputs.SURVIVOR_LENGTHS.name: analysis.length_at_age,
    }
    tables = modelled | {outputs.INPUTS.name: input_table(analysis)}
    if analysis.growth:
        fit = analysis.growth.fit
        # Tables get passed on without the report, so they carry the warning themselves.
        for name, table in modelled.items():
            tables[name] = table.assign(growth_converged=fit.convergence.converged)
        rows = fit.fish["row"].to_numpy()[fit.annuli["fish"]]
        annuli = fit.annuli.assign(fish=rows).rename(columns={"fish": "row"})
        tables[outputs.GROWTH_PARAMETERS.name] = fit.parameters
        tables[outputs.GROWTH_FISH.name] = fit.fish
        tables[outputs.GROWTH_ANNULI.name] = annuli
    if analysis.tags:
        tables[outputs.VULNERABILITY.name] = analysis.tags.vulnerability.bins
        if len(analysis.tags.tags.left_out):
            tables[TAG_ROWS_LEFT_OUT.name] = analysis.tags.tags.left_out
        regression = analysis.tags.regression
        if regression:
            tables[outputs.RETURN_CURVES.name] = regression.curves
            tables[outputs.RETURN_SECTORS.name] = regression.sectors
            tables[outputs.RETURN_TESTS.name] = regression.tests
    return tables
