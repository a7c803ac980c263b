"""The keywords of the public functions, for editors and type checkers.

Written from the options' declarations by: python tools/write_keywords.py
"""

from collections.abc import Iterable, Mapping
from typing import Any, TypedDict

from yearclass.simulate.regulation import Regulation
from yearclass.survey.files.sources import Source

Number = float | str  # text may carry a unit, as "14in"
Several = Number | Regulation | Iterable[Any]  # also "0.2,0.4", or a range "0.1:0.9:0.1"
Pairs = Mapping[Any, Any] | str | Iterable[str]


class OutputKeywords(TypedDict, total=False):
    units: str | None
    figures: bool | None
    figure_format: str | None


class ReadKeywords(TypedDict, total=False):
    columns: Pairs | None
    length_unit: str | None
    weight_unit: str | None
    effort_unit: Several | None
    species: Several | None
    species_codes: Pairs | None
    species_table: Source | None
    by: Several | None
    where: Pairs | None
    exclude: Pairs | None
    ages: Source | None
    effort: Source | None
    sheet: Several | None
    ages_sheet: Several | None
    effort_sheet: Several | None
    keep_suspect: bool | None
    sex_codes: Pairs | None
    maturity_codes: Pairs | None
    tally_by: str | None
    date_order: str | None
    decimal_mark: str | None
    encoding: Several | None
    header_row: int | None


class AbundanceKeywords(ReadKeywords, OutputKeywords, total=False):
    design: str | None
    size_classes: Several | None
    area: Several | None
    stream_length: Several | None
    ricker: bool | None


class DrawKeywords(TypedDict, total=False):
    draws: int | None
    seed: int | None


class PopulationStudyKeywords(TypedDict, total=False):
    back_calculation: str | None
    intercept_length: Number | None
    intercept_radius: Number | None
    growth_standard: Several | None
    growth_percentiles: Source | None
    covariate: Source | None
    survey_year: int | None


class TagFileKeywords(TypedDict, total=False):
    tags: Source | None
    returns: Source | None
    returns_until: Several | None
    tag_columns: Pairs | None
    tag_length_unit: str | None


class TagReadingKeywords(ReadKeywords, TagFileKeywords, total=False):
    pass


class ReleaseKeywords(TagFileKeywords, total=False):
    captures: Number | None
    encounter_rate: Number | None
    regulation: Several | None
    tournament_limit: Several | None
    tournament_share: Number | None
    weigh_in_mortality: Number | None
    release_mortality: Number | None
    voluntary_release: Number | None
    vulnerability: Several | None
    m: Number | None
    reproductive_rate: Number | None
    max_age: int | None
    lw_slope: Number | None
    maturity_length: Number | None
    maturity_slope: Number | None
    length_cv: Number | None
    count_at: Several | None
    growth_types: int | None
    linf: Number | None
    k: Number | None
    t0: Number | None
    linf_sd: Number | None
    k_sd: Number | None
    t0_sd: Number | None
    linf_k_correlation: Number | None
    linf_t0_correlation: Number | None
    k_t0_correlation: Number | None
    back_calculation: str | None
    intercept_length: Number | None
    intercept_radius: Number | None
    only: Several | None
    reference_gear: Several | None
    iterations: int | None
    returns_within: int | None
    plateau: bool | None
    vulnerable_from: Number | None
    tournament_cut: Number | None
    new_weigh_in_mortality: Number | None
    new_tournament_limits: Several | None
    sweep_encounter_rate: Several | None
    sweep_m: Several | None
    sweep_reproductive_rate: Several | None


class ReleaseStudyKeywords(ReleaseKeywords, TagReadingKeywords, OutputKeywords, total=False):
    seed: int | None


class ComparisonKeywords(TypedDict, total=False):
    strata: Source | None
    water_type: str | None
    compare_with: Several | None


class CmDoubtKeywords(TypedDict, total=False):
    cm_doubt: bool | None


class StandardsKeywords(TypedDict, total=False):
    revised_standards: bool | None


class EstimationKeywords(StandardsKeywords, CmDoubtKeywords, total=False):
    variant: Several | None
    standards: Source | None
    season: Several | None
    lw_intercept: Number | None
    lw_slope: Number | None
    bin_width: Number | None
    growth: str | None
    growth_data: str | None
    fix: Pairs | None
    upper_age: int | None
    catch_curve: str | None
    catch_curve_ages: Several | None
    max_age: int | None
    temperature: Number | None
    exploitation: Number | None
    exploitation_se: Number | None


class ModelKeywords(TypedDict, total=False):
    method: str | None
    previous: Several | None
    since: int | None


class LifeHistoryKeywords(StandardsKeywords, total=False):
    linf: Number | None
    k: Number | None
    t0: Number | None
    linf_cv: Number | None
    growth: str | None
    max_age: Number | None
    lw_intercept: Number | None
    lw_slope: Number | None
    species: Several | None
    variant: Several | None
    temperature: Number | None
    present_cf: Number | None
    linf_se: Number | None
    k_se: Number | None
    t0_se: Number | None
    linf_k_correlation: Number | None
    max_age_se: Number | None
    lw_intercept_se: Number | None
    lw_slope_se: Number | None
    cm_se: Number | None
    present_cf_se: Number | None


class RegulationKeywords(CmDoubtKeywords, total=False):
    regulations: Several | None
    current: Several | None
    cf: Several | None
    what_if_cf: Number | None
    cm: Several | None
    count_at: Several | None
    vulnerable_from: Number | None
    density_effect: Number | None
    round_limits: str | None
    cf_below: Number | None
    cf_in: Number | None
    cf_above: Number | None
    recruits: Number | None
    fams: bool | None
    release_mortality: Number | None
    voluntary_release: Number | None
    voluntary_release_mortality: Number | None
    illegal_harvest: Number | None
    trips: Source | None
    bags: Several | None
    maturity_age: Number | None
    maturity_length: Number | None
    maturity_slope: Number | None
    fecundity: str | None
    fecundity_intercept: Number | None
    fecundity_slope: Number | None
    share_female: Several | None
    share_spawning: Several | None
    spr_threshold: Number | None
    goal: str | None
    min_spr: Number | None
    min_harvest: Number | None
    years: int | None
    replicates: int | None
    recruitment: str | None
    recruitment_cv: Number | None
    strong_every: int | None
    strong_size: Number | None
    recruitment_series: Several | None
    reproductive_rate: Number | None
    cf_by_age: Several | None
    cm_by_age: Several | None
    cf_by_year: Several | None
    cm_by_year: Several | None
    survey_size: int | None


class SettingsKeywords(TypedDict, total=False):
    settings: Source | None


class TagCorrectionsKeywords(TypedDict, total=False):
    reporting_rate: Number | None
    reporting_rate_se: Number | None
    tag_loss: Number | None
    tag_loss_se: Number | None
    tagging_mortality: Number | None
    tagging_mortality_se: Number | None


class AssessKeywords(
    TagReadingKeywords,
    TagCorrectionsKeywords,
    SettingsKeywords,
    EstimationKeywords,
    RegulationKeywords,
    ModelKeywords,
    PopulationStudyKeywords,
    ComparisonKeywords,
    DrawKeywords,
    OutputKeywords,
    total=False,
):
    only: Several | None
    workers: int | None


class SimulateKeywords(
    LifeHistoryKeywords,
    SettingsKeywords,
    RegulationKeywords,
    DrawKeywords,
    OutputKeywords,
    total=False,
):
    pass
