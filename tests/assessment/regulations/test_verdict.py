import re
from dataclasses import replace

import numpy as np
import pytest
from cohorts import ERRORS, compared, typed_stock
from hypothesis import given
from hypothesis import strategies as st

from yearclass.assessment.regulations import compare_regulations
from yearclass.assessment.regulations.choice import Evidence
from yearclass.assessment.regulations.recommendation import (
    Effect,
    Goal,
    Ground,
    RuleOutlook,
    Verdict,
)
from yearclass.assessment.regulations.verdict import unsupported
from yearclass.assessment.regulations.verdict_words import Words
from yearclass.notes import Note, Voice
from yearclass.options.regulations import RegulationOptions
from yearclass.simulate.cohort import Cohorts
from yearclass.simulate.crowding import CrowdedCohort, crowding_factors
from yearclass.simulate.fishery import Fishery
from yearclass.simulate.regulation import Regulation
from yearclass.simulate.spawning import Spawning

SPREAD = ERRORS | {"linf_cv": 0.1}
SCORES = np.append(0, np.linspace(-1.7, 1.7, 200))[:, None]  # even draws with an SD of 1


def choose(goal=Goal.YIELD, **rules):
    """Each rule is (gain, its SD, SPR, share of today's harvest); the first is today's."""
    gain, sd, spr, harvest = np.array(list(rules.values())).T
    outcome, ones = gain + sd * SCORES, np.ones_like(SCORES)
    names = [Regulation.parse(name.replace("_", ":", 1).replace("_", "-")) for name in rules]
    outcomes = {Goal.YIELD: outcome, Goal.HARVEST: harvest * ones, Goal.LARGE_FISH: outcome}
    evidence = Evidence(tuple(names), outcomes, spr + 0.02 * SCORES, 0.4 * ones, 0.2, None)
    choice = evidence.choose(goal)
    return choice.ground, str(names[choice.rule])


TODAY = (1, 0, 0.4, 1)


@pytest.mark.parametrize(
    ("rival", "ground"),
    [
        ((1.3, 0.1, 0.5, 0.7), Ground.GAIN),
        ((1.06, 0.001, 0.5, 0.7), Ground.NO_GAIN),
        ((1.15, 0.3, 0.5, 0.7), Ground.UNSURE_GAIN),
        ((1.3, 0.1, 0.2, 1.5), Ground.RISKY_GAIN),
    ],
)
def test_a_change_needs_a_gain_that_matters_is_likely_and_is_safe(rival, ground):
    assert choose(min_305=TODAY, min_356=rival) == (ground, "min:356")


def test_an_unsafe_rule_is_changed_even_at_a_loss_unless_no_rule_is_safer():
    unsafe = (1, 0, 0.1, 1)
    assert choose(none=unsafe, min_356=(0.9, 0, 0.4, 0.4))[0] is Ground.SPAWNING
    assert choose(none=unsafe, min_254=(1.3, 0, 0.12, 0.8))[0] is Ground.NO_SAFE_RULE


def test_a_change_that_costs_the_goal_needs_a_surer_danger():
    three_in_four = (1, 0, 0.183, 1)
    assert choose(none=three_in_four, min_356=(1.02, 0, 0.4, 0.4))[0] is Ground.SPAWNING
    assert choose(none=three_in_four, min_356=(0.9, 0, 0.4, 0.4))[0] is Ground.UNSURE_DANGER


def test_a_slot_must_clearly_beat_a_minimum():
    plain = {"min_254": TODAY, "min_356": (1.3, 0.05, 0.5, 0.7)}
    assert choose(**plain, protect_305_381=(1.32, 0.05, 0.5, 1))[1] == "min:356"
    assert choose(**plain, protect_305_381=(1.6, 0.05, 0.5, 1))[1] == "protect:305-381"


def test_large_fish_are_not_bought_with_the_whole_harvest():
    rules = {"min_305": TODAY, "release": (3, 0.1, 1, 0), "min_457": (3, 0.1, 0.8, 0.2)}
    assert choose(Goal.LARGE_FISH, **rules) == (Ground.COSTLY_GAIN, "min:457")
    assert choose(Goal.LARGE_FISH, **rules, min_356=(1.5, 0.1, 0.5, 0.6))[1] == "min:356"


@given(st.lists(st.tuples(*[st.floats(0, 2)] * 2, *[st.floats(0, 1)] * 2), min_size=3, max_size=3))
def test_a_change_for_gain_never_names_a_rule_that_is_likely_unsafe_or_no_better(rivals):
    rivals = [(gain, min(sd, gain / 2), spr, harvest) for gain, sd, spr, harvest in rivals]
    rules = dict(zip(["min_356", "none", "harvest_305_406"], rivals, strict=True))
    ground, rule = choose(min_305=TODAY, **rules)
    if ground is Ground.GAIN:
        gain, _, spr, _ = rules[re.sub("[:-]", "_", rule)]
        assert gain >= 1.1
        assert spr > 0.2


@pytest.fixture(scope="module")
def heavily_fished():
    life = SPREAD | {"present_cf": 0.4}
    return compared(life, cm=0.2, current="min:200", regulations="min:356,none", years=14)


def test_the_verdict_agrees_with_the_tables(heavily_fished):
    advice = heavily_fished.recommendation.leading
    row = heavily_fished.tables["decision"].set_index("regulation").loc["min:356"]
    assert (advice.verdict, str(advice.regulation)) == (Verdict.CHANGE, "min:356")
    bounds = row[["yield_ratio", "yield_ratio_lower", "yield_ratio_upper"]].to_list()
    assert list(advice.rival.effects[Goal.YIELD]) == pytest.approx(bounds, rel=1e-5)
    assert advice.chance == 0.9  # the most that is claimed without the population model
    table = heavily_fished.tables["recommendation"]
    assert list(table) == ["goal", "verdict", "regulation", "chance", "reason"]
    assert table["goal"].tolist() == ["yield", "harvest", "large-fish"]


def test_the_timing_agrees_with_the_full_projection(heavily_fished):
    transition = heavily_fished.recommendation.leading.transition
    years = heavily_fished.tables["years"].query("regulation == 'min:356' and year > 0")
    gain = years["yield_ratio"].to_numpy() - 1
    assert transition.years_to_show == pytest.approx(1 + np.argmax(gain >= gain[-1] / 2), abs=1)
    lowest = heavily_fished.tables["change"].set_index("regulation")["lowest_harvest_ratio"]
    assert transition.first_year_harvest == pytest.approx(lowest["min:356"], rel=0.01)


def test_the_chance_of_detection_is_that_of_simulated_surveys(heavily_fished):
    last = heavily_fished.tables["change"].set_index("regulation").loc["min:356"]
    simulated = max(last["p_detect_psd"], last["p_detect_large_fish"])
    ours = heavily_fished.recommendation.leading.transition.chance_to_detect
    assert ours == pytest.approx(simulated, abs=0.15)


def test_its_words_name_no_option_or_symbol(heavily_fished):
    for advice in heavily_fished.recommendation.by_goal.values():
        notes = [advice.headline, advice.why, *advice.details]
        said = " ".join(map(Voice(us_units=True).say, notes))
        assert not re.search(r"--|\b(mm|kg|cf|cm|SPR|PSD|Linf|nan|inf)\b", said)


@pytest.mark.parametrize(
    ("life", "options", "ground"),
    [
        ({}, {}, Ground.NO_DRAWS),
        (ERRORS, {"what_if_cf": 0.6}, Ground.WHAT_IF_RATE),
        (ERRORS | {"present_cf": None}, {}, Ground.WHAT_IF_RATE),
        (ERRORS | {"present_cf": 0}, {}, Ground.FISHING_UNSEEN),
        (ERRORS, {"regulations": "none"}, Ground.ONE_RULE),
    ],
)
def test_no_rule_is_advised_on_a_supposition(life, options, ground):
    result = compared(life, cf=0.3, **options)
    assert result.recommendation.leading.ground is ground
    table = result.tables["recommendation"]
    assert set(table["verdict"]) == {"unsupported"}
    assert table["chance"].isna().all()
    assert table["reason"].str.contains("settle").all()


def modelled(may_be_zero=False, **options):
    options = RegulationOptions.parse({"cm": 0.2, "cf": 0.3} | options)
    stock = typed_stock(options, **SPREAD)
    stock = replace(stock, cases=(replace(stock.cases[0], f_may_be_zero=may_be_zero),))
    return compare_regulations(replace(stock, method="model"), options, contour=False)


def test_fishing_that_cannot_be_told_from_zero_gives_no_change():
    assert modelled().recommendation.leading.verdict is Verdict.CHANGE
    assert modelled(may_be_zero=True).recommendation.leading.ground is Ground.FISHING_UNSEEN


def test_opening_more_sizes_adds_harvest_however_light_the_fishing():
    advice = modelled(may_be_zero=True, current="min:406", regulations="min:356").recommendation
    assert advice.by_goal[Goal.HARVEST].ground is Ground.GAIN


def test_says_when_no_limit_was_assumed_and_whether_crowding_matters():
    assumed, told = modelled().recommendation, modelled(current="none").recommendation
    assert "assumes no limit today" in assumed.assumption
    assert told.assumption is None
    assert told.leading.density.code.startswith("density")


def test_the_quick_look_at_crowding_is_near_the_full_solution():
    life = typed_stock(RegulationOptions.parse({"cm": 0.3}), linf_cv=0.1).cases[0].life
    today = Cohorts(life, Spawning(), Fishery(200))
    rules = [Regulation.parse(rule) for rule in ("min:305", "none", "min:406")]

    def outcomes(fished):
        return np.array([fished.yield_kg, fished.n_at(380), fished.spr])

    quick = crowding_factors(today, rules, 0.5, [33, 100], outcomes)
    biomass = today.under(rules[0]).fished([0.5]).biomass_kg[0]
    for by_outcome, effect in zip(quick, [33, 100], strict=True):
        for factors, rule in zip(by_outcome.T, rules, strict=True):
            crowded = outcomes(CrowdedCohort(today, rule, biomass, effect).fished([0.5]))
            full = crowded / outcomes(today.under(rule).fished([0.5]))
            assert factors == pytest.approx(full.ravel(), rel=0.02)


def test_a_density_effect_takes_from_the_gain_of_a_high_limit():
    plain, crowded = (
        compared(SPREAD | {"draws": 0}, cf=0.3, regulations="none,min:406", density_effect=mm)
        for mm in (0, "2in")
    )
    (base, limit), (crowded_base, crowded_limit) = (
        result.tables["decision"]["yield_kg"] for result in (plain, crowded)
    )
    assert crowded_base == pytest.approx(base, rel=1e-4)
    assert crowded_limit < 0.7 * limit
    by_age = crowded.tables["cohort_by_age"].groupby("regulation")["yield_kg"].sum()
    assert by_age["min:406"] == pytest.approx(crowded_limit, rel=0.02)


def test_the_rules_that_the_search_finds_are_weighed_for_every_goal_whichever_leads():
    listed = {"current": "min:457", "regulations": "release", "cf": 0.3}
    plain, searched = (compared(ERRORS, goal=goal, **listed) for goal in (None, "harvest"))
    assert plain.tables["recommendation"]["verdict"].tolist() == ["keep"] * 3
    assert searched.tables["recommendation"]["verdict"].tolist() == ["change", "change", "keep"]
    assert searched.recommendation.leading.goal is Goal.HARVEST
    for goal in ("yield", "large-fish"):
        other = compared(ERRORS, goal=goal, **listed).tables["recommendation"]
        assert other.equals(searched.tables["recommendation"])


def test_a_rule_for_large_fish_must_keep_half_the_weight_as_well_as_half_the_fish():
    rules, ones = (Regulation.parse("min:305"), Regulation.parse("harvest:229-254")), SCORES**0
    for weight, ground in ((0.15, Ground.COSTLY_GAIN), (0.6, Ground.GAIN)):
        outcomes = dict(zip(Goal, [[1, weight] * ones, [1, 1] * ones, [1, 2] * ones], strict=True))
        for least_harvest in (None, 0.9):
            evidence = Evidence(rules, outcomes, [0.5, 0.5] * ones, 0.4 * ones, 0.2, least_harvest)
            assert evidence.choose(Goal.LARGE_FISH).ground is ground


def test_a_sure_share_of_a_doubtful_harvest_is_no_close_call():
    rules, ones = (Regulation.parse("min:305"), Regulation.parse("none")), SCORES**0
    f = np.where(SCORES > 0.5, 0.01, 0.1)
    evidence = Evidence(
        rules, dict.fromkeys(Goal, [1, 1.8] * ones), [0.8, 0.7] * ones, f, 0.2, None
    )
    assert evidence.choose(Goal.HARVEST).ground is Ground.IDLE_GAIN


def test_keeping_says_so_where_the_limit_already_protects_a_large_fish():
    advice = compared(ERRORS, current="min:381", goal="large-fish").recommendation.leading
    assert advice.verdict is Verdict.KEEP and "already protects them" in advice.why
    crowded = compared(ERRORS, current="min:381", count_at=300, cf=0.3, density_effect=50)
    advice = crowded.recommendation.by_goal[Goal.LARGE_FISH]
    assert advice.rival.effects[Goal.LARGE_FISH].ratio > 1.01
    assert "already protects them" not in advice.why


def test_no_change_for_large_fish_rests_on_fishing_that_may_be_none():
    more_fish = {"current": "min:305", "goal": "large-fish", "min_harvest": 1.01}
    assert modelled(**more_fish).recommendation.leading.verdict is Verdict.CHANGE
    unseen = modelled(may_be_zero=True, **more_fish).recommendation
    assert unseen.leading.ground is Ground.FISHING_UNSEEN


def test_a_reason_never_contradicts_its_own_numbers():
    def why(ground, *effect):
        effects = dict.fromkeys(Goal, Effect(*effect))
        rules = [RuleOutlook(Regulation.parse(r), effects, 0.5, 0.0) for r in ("none", "min:305")]
        return Words(Goal.YIELD, *rules, 380).why(ground, 0.8)

    assert "just under 10% more" in why(Ground.NO_GAIN, 1.097, 1.0, 1.2)
    assert "too unsure" in why(Ground.UNSURE_GAIN, 1.5, 0.9, 1.8)
    assert "may take too few fish" in why(Ground.IDLE_GAIN, 1.5, 1.29, 1.8)


def test_a_population_with_no_comparison_has_its_reason_and_a_remedy():
    table = unsupported(Note.problem("few", "Only 11 fish."), "harvest").table()
    assert table["verdict"].tolist() == ["unsupported"] * 3
    assert table["reason"].str.contains("Only 11 fish.*To settle it").all()
