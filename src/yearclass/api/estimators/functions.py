"""Each public estimator, with how its arguments are read and checked."""

from yearclass.api.estimators import checks
from yearclass.api.estimators.gate import gated
from yearclass.api.estimators.values import (
    age_range,
    ages,
    amounts,
    by_year,
    efforts,
    labels,
    lengths,
    marks,
    numbers,
    one_length,
    radii,
    table_by_year,
    weights,
    yes_or_no,
)
from yearclass.estimate import (
    age_key,
    back_calculation,
    catch_rate,
    composition,
    condition,
    maturity,
    precision,
    size_structure,
    vulnerability,
    year_classes,
)
from yearclass.estimate.catch_curve import catch_curve as _catch_curve
from yearclass.estimate.growth import comparison, fit, index
from yearclass.estimate.individual_growth import fit as individual_growth
from yearclass.estimate.natural_mortality import natural_mortality as _natural_mortality
from yearclass.estimate.sex_ratio import sex_ratio as _sex_ratio
from yearclass.estimate.stats import group_tests
from yearclass.simulate import cohort

_AGED_FISH = {"age": ages, "length": lengths}
_WEIGHED_FISH = {"length": lengths, "weight": weights}
_CATCH_AT_AGE = {"age": ages, "catch": amounts}
_GROUPED = {"groups": labels, "samples": labels}
_BINS = {"bin_width": one_length}

cpue = gated(
    catch_rate.cpue,
    {"catch": amounts, "effort": efforts},
    one_for_all=["effort"],
    check=checks.catch_rate,
)
length_frequency = gated(
    size_structure.length_frequency,
    {"length": lengths, "count": amounts},
    others=_BINS,
    check=checks.length_frequency,
)
psd = gated(
    size_structure.psd,
    {"length": lengths, "count": amounts, "sample": labels},
    others={"stock": one_length, "at": one_length},
    check=checks.psd,
)
weight_length = gated(condition.weight_length, _WEIGHED_FISH, check=checks.weight_length)
relative_weight = gated(
    condition.relative_weight,
    {**_WEIGHED_FISH, "species": checks.species_of},
    one_for_all=["length", "species"],
    any_shape=True,
    check=checks.relative_weight,
)
sex_ratio = gated(_sex_ratio, {"sex": labels, "count": amounts, "samples": labels})
fit_maturity = gated(
    maturity.fit_maturity, {"length": lengths, "mature": yes_or_no, "count": amounts}
)

age_length_key = gated(
    age_key.age_length_key,
    {"length": lengths, "age": ages, "count": amounts, "in_catch": marks},
    others=_BINS,
    check=checks.age_key,
)
assign_ages = gated(
    age_key.assign_ages, {"length": lengths, "age": ages}, others=_BINS, check=checks.age_key
)
reader_precision = gated(precision.reader_precision, {"readings": ages}, tables=["readings"])
symmetry_tests = gated(precision.symmetry_tests, {"first": ages, "second": ages})
age_bias = gated(precision.age_bias, {"reference": ages, "other": ages})
back_calculate = gated(
    back_calculation.back_calculate,
    {"length": lengths, "radii": radii, "edge": radii},
    others={"intercept_length": one_length},
    tables=["radii"],
    check=checks.back_calculation,
)

fit_growth = gated(
    fit.fit_growth, {**_AGED_FISH, "weights": amounts, "count": amounts}, check=checks.growth
)
fit_individual_growth = gated(
    individual_growth.fit_individual_growth,
    {"lengths": lengths, "gear": labels},
    tables=["lengths"],
)
relative_growth_index = gated(
    index.relative_growth_index,
    _AGED_FISH,
    others={"standard": checks.curve_of},
    one_for_all=["age"],
    any_shape=True,
    check=checks.growth_index,
)
compare_growth = gated(comparison.compare_growth, {**_AGED_FISH, **_GROUPED})
compare_length_at_age = gated(comparison.compare_length_at_age, {**_AGED_FISH, **_GROUPED})
compare_means = gated(group_tests.compare_means, {"values": amounts, **_GROUPED})
anosim = gated(composition.anosim, {"catch": amounts, "groups": labels}, tables=["catch"])
nmds = gated(composition.nmds, {"catch": amounts}, tables=["catch"])

catch_curve = gated(
    _catch_curve, _CATCH_AT_AGE, others={"ages": age_range}, check=checks.catch_curve
)
natural_mortality = gated(
    _natural_mortality,
    others=dict.fromkeys(("max_age", "linf", "k", "t0", "winf", "temperature"), numbers),
    check=checks.natural_mortality,
)
year_class_strength = gated(
    year_classes.year_class_strength, _CATCH_AT_AGE, others={"ages": age_range}
)
recruitment_variability_index = gated(year_classes.recruitment_variability_index, _CATCH_AT_AGE)
year_class_correlation = gated(
    year_classes.year_class_correlation, others={"strength": by_year, "covariate": by_year}
)
synchrony = gated(year_classes.synchrony, others={"strengths": table_by_year})
estimate_vulnerability = gated(
    vulnerability.estimate_vulnerability,
    {"length": lengths, "returned": marks},
    others={"vulnerable_from": one_length},
)
per_recruit = gated(cohort.per_recruit, others={"cf": numbers}, check=checks.per_recruit)
