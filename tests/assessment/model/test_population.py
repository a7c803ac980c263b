"""The population model through `assess`, on lakes from a simulator that shares no code with it."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from model_calibration import calibrate, score
from simulated_lakes import SCENARIOS, Lake, long_series

import yearclass as yc

QUICK = {"figures": False, "draws": 200, "cf": 0.3}


@pytest.fixture(scope="module")
def lake():
    """Bass under a 356 mm minimum, fished hard."""
    lakes = (Lake(SCENARIOS["spring"], seed, "bass") for seed in range(100))
    return next(lake for lake in lakes if lake.in_force == "min:356" and lake.f > 0.6)


def assess(lake, survey=None, **options):
    return yc.assess(lake.survey if survey is None else survey, **QUICK | lake.keywords | options)


def estimates(result):
    return result.estimates.set_index("metric")


def notes(result):
    return {note.code: note for note in result._populations[0].state.ledger.notes}


def test_the_intervals_hold_the_truth_under_a_limit():
    # With 24 lakes, a method that covers 95% falls below 80% one time in 170. Regret comes
    # from a few lakes in a hundred, so only the full benchmark can judge it.
    figures = score(calibrate("spring", range(1, 25), ["model"], draws=200))
    assert figures[["cover_u", "cover_spr", "cover_yield", "cover_large"]].min() >= 80
    assert figures["error"] < 11 and figures["width"] < 46
    assert figures["no_advice"] < 5


def test_the_usual_estimates_stay_and_the_disagreement_is_explained(lake):
    model, classic = assess(lake), assess(lake, method="classic")
    usual = ["linf", "k", "t0", "z", "a"]
    assert estimates(model).loc[usual].equals(estimates(classic).loc[usual])
    u = estimates(model).loc["u"]
    assert u["lower"] < lake.u < u["upper"]
    said = notes(model)["methods_disagree"].values["u"]
    assert said == pytest.approx(np.nan_to_num(estimates(classic).loc["u", "estimate"]))
    assert {"model", "model_year_classes", "next_study"} <= set(model.tables) - set(classic.tables)
    assert set(classic.tables) <= set(model.tables)


def test_fams_means_classic_and_cannot_be_the_model(lake):
    assert "model" not in assess(lake, fams=True).tables
    with pytest.raises(yc.InputError, match="classic"):
        assess(lake, fams=True, method="model")


def test_without_the_rule_in_force_the_reader_is_told_first(lake):
    result = assess(lake, current=None)
    assert result._populations[0].state.ledger.cautions[0].code == "no_limit_assumed"
    assert "no_limit_assumed" not in notes(assess(lake))
    assert str(result).count("no limit today") + str(result).count("no length limit today") == 1


@pytest.mark.parametrize(
    "options",
    [
        {"current": "max:450", "growth": "gompertz"},
        {"current": "harvest:305-457", "growth": "logistic", "release_mortality": 0.1},
        {"current": "protect:305-381", "growth": "best", "illegal_harvest": 0.1, "upper_age": 6},
        {"previous": "none", "since": 2021, "voluntary_release": 0.5, "max_age": 14},
        {"current": "release", "release_mortality": 0.1},
    ],
)
def test_every_kind_of_rule_and_curve_is_fitted(lake, options):
    result = assess(lake, **options)
    m = estimates(result).loc["m"]
    assert 0.1 < m["lower"] < m["estimate"] < m["upper"] < 1.2
    assert np.isfinite(result.tables["decision"]["spr"]).all()


def test_a_rule_that_kills_no_fish_leaves_the_fishing_rate_a_what_if(lake):
    result = assess(lake, current="release")
    assert estimates(result).loc["u", "estimate"] == 0
    assert result.tables["decision"]["cf_is_what_if"].all()


def test_given_values_hold_or_inform_the_fit(lake):
    held = assess(lake, cm=[0.3, "hoenig"], fix={"linf": 540})
    assert estimates(held).loc["cm", "estimate"] == pytest.approx(0.3)
    assert held.tables["model"].set_index("parameter").loc["linf", "upper"] == pytest.approx(540)
    assert held.tables["decision"]["cm"].nunique() == 2
    tagged = estimates(assess(lake, exploitation=lake.u, exploitation_se=0.02)).loc["u"]
    assert (tagged["estimate"], tagged["se"]) == pytest.approx((lake.u, 0.02), abs=0.005)


def test_a_fit_that_cannot_be_trusted_gives_its_reason_and_no_ranking(lake):
    # No survey with this many old fish can come from a lake where anglers take 95% a year.
    result = assess(lake, current="none", exploitation=0.95, exploitation_se=0.01)
    assert "decision" not in result.tables
    refused = estimates(result).loc[["m", "f", "u"]]
    assert refused["estimate"].isna().all() and refused["note"].str.len().min() > 40
    assert np.isfinite(estimates(result).loc["z", "estimate"])


def test_a_quota_of_aged_fish_is_not_taken_for_the_catch(lake):
    result = assess(lake, lake.survey.dropna(subset="Age"))
    assert result._populations[0].why_no_comparison.code == "aged_by_quota"


def test_a_change_of_rule_needs_dated_fish(lake):
    result = assess(lake, lake.survey.drop(columns="Date"), previous="none", since=2021)
    assert result._populations[0].why_no_comparison.code == "history_needs_years"


@pytest.mark.parametrize(
    "change",
    [
        lambda fish: fish[fish["Length (mm)"] >= 200],
        lambda fish: fish.assign(**{"Length (mm)": np.rint(fish["Length (mm)"] / 25.4) * 25.4}),
        lambda fish: fish.assign(Age=[f"{a:g}" if a < 6 else "6+" * (a >= 6) for a in fish["Age"]]),
    ],
    ids=["only stock-length fish measured", "inch classes", "a plus group"],
)
def test_how_a_crew_keeps_its_records_hardly_moves_the_answer(lake, change):
    whole, kept = (estimates(assess(lake, s)).loc["u"] for s in (None, change(lake.survey)))
    assert kept["estimate"] == pytest.approx(whole["estimate"], abs=whole["se"])


def test_misfit_keeps_the_intervals_of_a_long_series_from_collapsing():
    lake = long_series()
    result = assess(lake)
    assert "model_misfit" in notes(result)
    for metric, truth in (("u", lake.u), ("m", lake.m)):
        found = estimates(result).loc[metric]
        assert found["lower"] < truth < found["upper"]
        assert found["upper"] - found["lower"] > 0.1


def test_larger_studies_leave_less_doubt(lake):
    width = assess(lake, draws=1000).tables["next_study"].set_index("study")["u_width"]
    assert width["as now"] > width["100 tags"] > width["300 tags"] > width["1,000 tags"]
    assert width["as now"] > max(width["one more survey"], width["twice the aged fish"])


def test_the_ohio_bass_lakes_fit_under_a_305_mm_minimum(shared):
    result = yc.assess(
        shared / "data" / "oh_bass_electrofishing_three_readers.csv",
        by="Location",
        species_codes={"77006": "Largemouth Bass", "77004": "Smallmouth Bass"},
        effort_unit="min",
        current="min:305",
        **QUICK | {"draws": 0},
    )
    m = result.estimates.query("species == 'Largemouth Bass' and metric == 'm'")[
        "estimate"
    ].dropna()
    assert len(m) >= 14 and m.between(0.12, 0.8).all()


@pytest.mark.parametrize("cut", [{"by": "sex"}, {"where": {"sex": "F"}}])
def test_fish_sexed_only_when_aged_are_no_sample_of_the_catch(lake, cut):
    sexes = np.resize(["F", "M"], len(lake.survey))
    when_aged = lake.survey.assign(sex=np.where(lake.survey["Age"].notna(), sexes, ""))
    females = assess(lake, when_aged, draws=0, **cut)._populations[0]
    assert females.why_no_comparison.code == "aged_part_of_catch"
    assert assess(lake, lake.survey.assign(sex=sexes), draws=0, **cut)._populations[0].comparison


def test_cautions_on_the_usual_estimates_do_not_pass_for_cautions_on_the_advice(lake):
    survey = lake.survey.assign(gear=np.where(lake.survey["Site"] % 2, "boat", "fyke"))
    options = {"draws": 0, "catch_curve_ages": "3-5"}
    model, classic = (
        notes(assess(lake, survey, method=m, **options)) for m in ("model", "classic")
    )
    assert classic["three_ages"].severity > model["three_ages"].severity
    assert "model keeps them apart" in model["gears_pooled"]
    assert "classic_options" in set(model) - set(classic)


def test_the_survey_year_places_a_change_of_rule_as_dates_do(lake):
    history = {"previous": "none", "since": 2022, "draws": 0}
    dated = assess(lake, **history)
    undated = assess(lake, lake.survey.drop(columns="Date"), survey_year=2024, **history)
    assert estimates(undated).estimate["u"] == pytest.approx(
        estimates(dated).estimate["u"], abs=0.01
    )
    assert undated.tables["model_year_classes"]["birth_year"].between(2010, 2024).all()
    assert "survey_before_rule" in set(notes(assess(lake, **history | {"since": 2025}))) - set(
        notes(dated)
    )


def test_one_unread_otolith_does_not_hide_a_quota(lake):
    aged = lake.survey.dropna(subset="Age")
    result = assess(lake, aged.assign(Age=aged["Age"].mask(aged.index == aged.index[0])), draws=0)
    assert result._populations[0].why_no_comparison.code == "aged_by_quota"
    assert "aged_taken_as_random" in notes(result)


def test_a_measured_exploitation_is_named_as_why_the_methods_differ(lake):
    result = assess(lake, exploitation=0.1, exploitation_se=0.2, draws=0)
    assert notes(result)["methods_disagree"].values["why"].code == "classic_takes_u_as_given"


def test_a_measured_exploitation_is_set_against_the_survey_alone():
    lake = Lake(replace(SCENARIOS["four-surveys"], f_range=(0.05, 0.06)), 1, "bass")
    alone = estimates(assess(lake)).loc["u"]
    outcomes = []
    for u in (lake.u, *np.arange(0.2, 0.7, 0.04)):
        result = assess(lake, exploitation=u, exploitation_se=0.04, draws=0)
        reason = result._populations[0].why_no_comparison
        outcomes.append(2 if reason else int("exploitation_barely_agrees" in notes(result)))
    assert outcomes == sorted(outcomes) and set(outcomes) == {0, 1, 2}
    assert reason.code == "model_conflicts_with_exploitation"
    assert reason.values["upper"] == pytest.approx(alone["upper"], abs=0.03)


def test_the_rule_that_the_search_advises_is_in_every_table(lake):
    result = assess(lake, goal="large-fish", regulations="none", years=3, replicates=100)
    advised = result.tables["recommendation"].set_index("goal").loc["large-fish", "regulation"]
    assert advised not in ("", "none", lake.in_force)
    for name in ("decision", "regulations", "thresholds", "years", "change"):
        assert advised in set(result.tables[name]["regulation"]), name


@pytest.mark.parametrize("cm", [0.2, 0.6])
def test_a_large_fish_is_longer_than_todays_limit_and_cm_does_not_move_it(lake, cm):
    for current, large in (("min:356", 380), ("min:381", 431.8)):
        result = assess(lake, count_at=None, current=current, cm=cm, cm_doubt=True, draws=0)
        assert result._populations[0].comparison.setting.large == large


def test_a_late_growth_curve_gains_nothing_from_the_deaths_of_fish_with_no_length(shared):
    result = yc.assess(
        shared / "data" / "oh_bass_electrofishing_three_readers.csv",
        by="Location",
        only="80404",
        species_codes={"77006": "Largemouth Bass", "77004": "Smallmouth Bass"},
        effort_unit="min",
        current="min:305",
        **QUICK,
    )
    # These bass gain more in their second year than in their first, which the curve cannot show.
    assert result.tables["cohort_by_age"].query("age == 1")["length_mm"].min() > 50
    assert notes(result)["curve_misses_young"].values["age"] == 1


def test_a_later_cm_that_would_be_refused_as_the_first_is_named(lake):
    tagged = {"exploitation": lake.u, "exploitation_se": 0.02, "draws": 0}
    assert not assess(lake, cm=0.8, **tagged)._populations[0].comparison
    said = notes(assess(lake, cm=[0.3, 0.8], **tagged))["cm_case_untrusted"]
    assert said.values["cm"] == pytest.approx(0.8)


def test_rules_found_for_one_lake_leave_the_districts_candidates_alone(lake):
    two = pd.concat([lake.survey.assign(Lake=name) for name in "AB"])
    plain, searched = (
        assess(lake, two, by="Lake", regulations="none", goal=goal) for goal in (None, "large-fish")
    )
    assert len(searched.tables["decision"]) > len(plain.tables["decision"])
    assert searched.tables["district_rule"]["regulation"].equals(
        plain.tables["district_rule"]["regulation"]
    )
