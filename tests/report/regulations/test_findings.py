import re

import pytest
from cohorts import ERRORS, compared

from yearclass.report.output.display import Display
from yearclass.report.regulations.figures import regulation_plots
from yearclass.report.regulations.findings import regulation_findings
from yearclass.report.regulations.verdict import verdict_points


def all_said(result, units="metric"):
    display = Display(units)
    verdict = verdict_points(result.recommendation).sentences
    return [display.say(note) for note in (*verdict, *regulation_findings(result, display))]


def findings(life=None, **options):
    return all_said(compared(life, **options))


def test_with_no_verdict_the_best_rule_is_named_with_its_gain_and_both_rates():
    result = compared(regulations="min:305", current="none")
    best, said = result.tables["decision"].iloc[1], regulation_findings(result, Display())[0]
    assert said.code == "most_yield"
    assert said.startswith("At today's fishing rate (cf 0.45, u 38%), the 305 mm minimum yields")
    assert f"{best['yield_kg']:.1f} kg" in said
    assert f"{best['yield_ratio'] - 1:.0%} more" in said


def test_the_goal_chosen_leads_and_the_others_follow():
    said = findings(ERRORS, current="min:305", goal="large-fish")
    headlines = [" ".join(text.split()[:4]) for text in said if text.startswith("For the most")]
    assert said[0].startswith("For the most large fish")
    assert headlines[1:] == ["For the most weight", "For the most fish"]


def test_says_when_the_answer_turns_on_natural_mortality():
    said = " ".join(findings(regulations="none,min:356", cm="0.2,0.5"))
    assert "the 356 mm minimum at cm 0.20 and the no-limit rule at cm 0.50" in said


def test_a_what_if_rate_is_never_called_todays():
    said = " ".join(findings({"present_cf": None}))
    assert "what-if fishing rate (cf 0.30, u 25%)" in said
    assert "today's" not in said


def test_us_units_leave_no_metric_ones():
    result = compared(ERRORS, current="min:12in", goal="yield", years=5, replicates=100)
    said = " ".join([*all_said(result, "us"), *map(Display("us").say, result.cautions)])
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
def test_awkward_comparisons_still_get_a_few_clean_findings(options):
    said = findings(ERRORS, **options)
    assert 3 <= len(said) <= 10
    assert not re.search(r"\b(nan|inf)\b| –[ ,.)]", " ".join(said))


def test_the_years_and_the_bands_follow_the_advised_rule_and_not_the_one_with_most_yield():
    rules = "min:305,protect:325-425"
    result = compared(ERRORS, current="none", regulations=rules, goal="harvest", years=5)
    advised = result.recommendation.leading.regulation
    assert advised not in (result.baseline, result.challenger)
    name = Display().regulation(advised)
    assert regulation_findings(result, Display())[-1].startswith(f"After a change to the {name}")
    assert f"the {name}, hold" in regulation_plots(result, Display())["yield"].caption
