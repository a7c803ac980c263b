import re

import pytest
from cohorts import ERRORS, compared

from yearclass.report.output.display import Display
from yearclass.report.regulations.findings import regulation_findings


def findings(life=None, units="metric", **options):
    return regulation_findings(compared(life, units == "us", **options), Display(units))


def test_names_the_best_rule_with_its_gain_and_both_rates():
    result = compared(ERRORS, regulations="min:305", current="none")
    best, said = result.tables["decision"].iloc[1], regulation_findings(result, Display())
    assert said[0].startswith("At today's fishing rate (cf 0.45, u 38%), the 305 mm minimum yields")
    assert f"{best['yield_kg']:.1f} kg" in said[0]
    assert f"{best['yield_ratio'] - 1:.0%} more" in said[0]
    assert f"is {best['p_best_yield']:.0%}" in said[1]


def test_says_when_the_data_cannot_tell_rules_apart_and_only_then():
    assert "cannot tell it from the 3" in findings(ERRORS, regulations="min:300,min:305")[1]
    assert "cannot tell" not in findings(ERRORS, regulations="min:305,min:450")[1]


def test_says_when_the_answer_turns_on_natural_mortality():
    said = " ".join(findings(regulations="none,min:356", cm="0.2,0.5"))
    assert "the 356 mm minimum at cm 0.20 and the no-limit rule at cm 0.50" in said


def test_a_what_if_rate_is_never_called_todays():
    said = " ".join(findings({"present_cf": None}))
    assert "what-if fishing rate (cf 0.30, u 25%)" in said
    assert "today's" not in said


def test_us_units_leave_no_metric_ones():
    result = compared(ERRORS, True, current="min:12in", goal="yield", years=5, replicates=100)
    said = " ".join([*regulation_findings(result, Display("us")), *result.cautions])
    assert "the current 12 in minimum" in said
    assert not re.search(r"\b(mm|kg)\b", said)


@pytest.mark.parametrize(
    "options",
    [
        {"regulations": "min:305"},
        {"regulations": "release,min:600"},
        {"current": "release", "release_mortality": 0.3, "years": 3, "goal": "harvest"},
        {"maturity_age": 30, "goal": "yield"},
        {"count_at": 700, "years": 2},
        {"cm": "0.2:0.5:0.05", "goal": "large-fish", "years": 8},
    ],
)
def test_awkward_comparisons_still_get_three_to_five_clean_findings(options):
    said = findings(ERRORS, **options)
    assert 3 <= len(said) <= 5
    assert not re.search(r"\b(nan|inf)\b| –[ ,.)]", " ".join(said))
