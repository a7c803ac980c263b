"""The whole assessment, on simulated surveys."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import yearclass as yc
from yearclass.assessment.population.natural_mortality import NO_FISHING
from yearclass.example.lakes import EXAMPLE_FILE, EXAMPLE_RULES, TRUE_LAKES, example_survey
from yearclass.example.simulator import BASS, SurveyDesign, simulate_survey

METRICS = (
    "n cpue psd_q psd_p psd_m wr lw_intercept lw_slope linf k t0 max_age z a m cm f cf u rvi rcd"
)
SURVEY = simulate_survey(replace(BASS, f=0.4), seed=3)


def assess(frame=SURVEY, **options):
    return yc.assess(frame, **({"draws": 200, "cf": 0.3, "figures": False} | options))


def estimates(frame=SURVEY, **options):
    return assess(frame, **options).estimates.set_index("metric")


classic, classic_estimates = (partial(run, method="classic") for run in (assess, estimates))


def test_the_bundled_example_gives_back_its_true_parameters():
    found = yc.assess(
        EXAMPLE_FILE, by="lake", settings=EXAMPLE_RULES, figures=False
    ).estimates.set_index(["group", "metric"])
    for lake, truth in TRUE_LAKES.items():
        true = {"linf": truth.growth.linf, "k": truth.growth.k, "m": truth.m, "f": truth.f}
        for metric, value in true.items():
            row = found.loc[lake, metric]
            assert abs(row.estimate - value) < 3 * row.se, (lake, metric)


def test_a_large_survey_finds_the_truth():
    found = classic_estimates(
        simulate_survey(BASS, SurveyDesign(60_000, 400, aged_per_bin=400), 1)
    )["estimate"]
    assert found["linf"] == pytest.approx(478.356, rel=0.015)
    assert found[["k", "z"]].tolist() == pytest.approx([0.296, BASS.z], rel=0.05)
    assert found["lw_slope"] == pytest.approx(3.19, abs=0.01)
    assert found["l50"] == pytest.approx(290, abs=8)
    assert found["u"] == pytest.approx(found["f"] * found["a"] / found["z"])


def test_tables_have_the_promised_columns():
    result = assess(regulations=["none", "min:14in"], count_at=380)
    assert (
        " ".join(result.estimates) == "species group metric estimate se lower upper n method note"
    )
    assert set(METRICS.split()) <= set(result.estimates["metric"])
    assert result.estimates["metric"].is_unique
    promised = (
        "species group regulation cf cm exploitation yield_kg n_harvested mean_length_mm "
        "mean_weight_g psd_q spr n_at_380 yield_kg_lower yield_kg_upper"
    )
    assert set(promised.split()) <= set(result.regulations)
    assert result.regulations["regulation"].tolist() == ["none", "min:355.6"]


def test_results_depend_on_neither_workers_nor_other_populations():
    lakes = example_survey()
    one, two = (assess(lakes, by="Lake", workers=n) for n in (1, 2))
    for name, table in one.tables.items():
        pd.testing.assert_frame_equal(table, two.tables[name], check_exact=True)
    alone = assess(lakes, by="Lake", only="mill pond").estimates
    together = one.estimates[one.estimates.group == "Mill Pond"].reset_index(drop=True)
    pd.testing.assert_frame_equal(alone, together)
    assert not assess(lakes, by="Lake", seed=2).estimates.equals(one.estimates)


def test_a_thin_population_gets_reasons_and_stops_no_other():
    frame = pd.concat([SURVEY.assign(Lake="Full"), SURVEY.head(3).assign(Lake="Thin")])
    result = assess(frame, by="Lake")
    thin = result.estimates[result.estimates.group == "Thin"].set_index("metric")
    assert thin.loc["n", "estimate"] == 3 and np.isnan(thin.loc["linf", "estimate"])
    assert (thin["estimate"].notna() | thin["note"].str.len().gt(10)).all()
    assert set(result.regulations["group"]) == {"Full"}


def test_a_species_with_no_standard_gets_all_that_needs_none():
    result = assess(SURVEY.assign(Species="Mudskipper"))
    found = result.estimates.set_index("metric")
    assert found.loc[["cpue", "linf", "z", "cf", "lw_slope"], "estimate"].notna().all()
    assert "--standards" in found.loc["psd_q", "note"]
    assert result.regulations["yield_kg"].gt(0).all()


def test_the_users_own_standards_are_used(tmp_path):
    table = tmp_path / "own.csv"
    table.write_text("species,unit,stock,quality,intercept,slope\nMudskipper,in,10,14,-5.31,3.19\n")
    found, length = (
        estimates(SURVEY.assign(Species="Mudskipper"), standards=table),
        SURVEY["Length (mm)"],
    )
    assert found.estimate["psd_q"] == pytest.approx(100 * sum(length >= 355.6) / sum(length >= 254))
    assert found.estimate["wr"] == pytest.approx(100, abs=2)
    table.write_text("species,intercept,slope\nLMB,-3.587,3.273\n")
    with pytest.raises(yc.InputError, match=r"own.csv, row 2.*log10 g on log10 mm"):
        assess(standards=table)


def test_a_survey_in_inches_uses_the_inch_categories():
    inches = (SURVEY["Length (mm)"] / 25.4).round(1)
    frame = SURVEY.drop(columns="Length (mm)").assign(**{"Length (in)": inches})
    assert estimates(frame).estimate["psd_q"] == pytest.approx(
        100 * sum(inches >= 12) / sum(inches >= 8)
    )


def test_gears_are_never_pooled():
    result = assess(SURVEY.assign(Gear=np.where(SURVEY.Site > 10, "boat", "backpack")))
    assert "never pooled" in result.estimates.set_index("metric").note["cpue"]
    by_gear = result.tables["cpue"].query("size_class == 'all'").set_index("gear")
    assert by_gear.cpue["boat"] == pytest.approx(sum(SURVEY.Site > 10) / 2.5)


def test_f_is_never_negative():
    found = classic_estimates(cm=0.8)
    assert found.loc[["f", "cf", "u"], "estimate"].isna().all()
    assert found.note["f"] == NO_FISHING and found.lower["f"] == 0


def test_predicted_m_carries_its_error_and_a_given_one_does_not():
    predicted = classic_estimates(draws=2000).loc["m"]
    assert np.log(predicted.upper / predicted.lower) / 3.92 == pytest.approx(0.31, abs=0.03)
    given = classic_estimates(cm=0.3).loc["cm"]
    assert given.estimate == pytest.approx(0.3) and np.isnan(given.lower)


def test_tagging_pins_down_f_and_m():
    plain, tagged = classic_estimates(), classic_estimates(exploitation=0.25, exploitation_se=0.02)
    assert tagged.estimate["u"] == pytest.approx(0.25)
    assert tagged.se["u"] == pytest.approx(0.02, rel=0.2)
    assert tagged.estimate["f"] + tagged.estimate["m"] == pytest.approx(tagged.estimate["z"])
    assert tagged.se["f"] < plain.se["f"] / 2
    assert "was not used" in str(classic(exploitation=0.9, exploitation_se=0.02))


def test_the_advice_follows_the_largest_source_of_doubt():
    large = simulate_survey(replace(BASS, f=0.4), SurveyDesign(20_000, 200, aged_per_bin=200), 1)
    shares = classic(large).tables["uncertainty"].set_index("source")["share"]
    assert shares.sum() == pytest.approx(1) and shares["natural mortality"] > 0.9
    assert "tagging study" in str(classic(large))
    assert classic(cm=0.3).tables["uncertainty"]["share"].iloc[0] < 1e-9


def test_every_draw_is_accounted_for():
    few = simulate_survey(BASS, SurveyDesign(fish=34, samples=6), seed=5)
    draws = classic(few).tables["draws"].set_index("outcome")["draws"]
    assert draws.sum() == 200 and draws["used"] < 200


@pytest.mark.parametrize("curve", ["gompertz", "logistic"])
def test_regulations_are_run_on_the_curve_that_was_fitted(curve):
    result = classic(growth=curve, regulations="min:356", cm=0.3)
    e = result.estimates.set_index("metric")["estimate"]
    kind = {"gompertz": yc.Gompertz, "logistic": yc.Logistic}[curve]
    life = yc.LifeHistory(kind(e.linf, e.k, e.t0), e.lw_intercept, e.lw_slope, e.max_age, e.m)
    expected = yc.per_recruit(life, "min:356", [0.3]).yield_kg[0]
    assert result.regulations["yield_kg"].item() == pytest.approx(expected)


def test_growth_without_an_asymptote_says_what_to_do():
    age = np.repeat(np.arange(1, 6), [60, 40, 25, 15, 10])
    frame = pd.DataFrame({"Age": age, "TL (mm)": 90 * age + 2 * age**2 + np.arange(150) % 11})
    found = classic_estimates(frame, species="Sauger")
    assert np.isnan(found.estimate["linf"]) and "--growth gompertz" in found.note["linf"]
    assert len(classic(frame, species="Sauger", fix="linf=700").regulations)


def test_an_upper_age_and_a_season_leave_fish_out():
    found = estimates(upper_age=6, season="fall")
    assert found.estimate["max_age"] == SURVEY.Age.max() and found.method["z"].endswith("-6")
    assert "months 9-11" in found.note["wr"]
    assert estimates(season="spring").estimate["wr"] == estimates().estimate["wr"]


def test_psd_is_given_at_each_legal_limit():
    table, length = assess(regulations="min:356").tables["psd"], SURVEY["Length (mm)"]
    at_limit = table[table.category == "legal limit"].psd.item()
    assert at_limit == pytest.approx(100 * sum(length >= 356) / sum(length >= 200))


def test_unaged_young_fish_do_not_steepen_the_catch_curve():
    fry = SURVEY.iloc[np.arange(3000) % len(SURVEY)].assign(
        **{"Length (mm)": 60.0, "Weight (g)": np.nan, "Age": np.nan}
    )
    with_fry = estimates(pd.concat([SURVEY, fry]), draws=0)
    assert with_fry.estimate["z"] == pytest.approx(estimates(draws=0).estimate["z"], rel=0.01)


@settings(max_examples=60)
@given(
    fish=st.integers(2, 120),
    samples=st.integers(1, 8),
    quota=st.sampled_from([1, 3, None]),
    f=st.sampled_from([0, 0.5, 2]),
    seed=st.integers(0, 1000),
    growth=st.sampled_from(["von-bertalanffy", "best"]),
    method=st.sampled_from(["weighted", "poisson", "chapman-robson"]),
    chain=st.sampled_from(["model", "classic"]),
)
def test_any_small_survey_gives_numbers_or_reasons(
    fish, samples, quota, f, seed, growth, method, chain
):
    truth = replace(BASS, f=f, recruitment_cv=1, length_cv=0.15)
    frame = simulate_survey(truth, SurveyDesign(fish, samples, aged_per_bin=quota), seed)
    frame = pd.concat([frame, SURVEY.head(1).assign(Site=1)])
    result = assess(frame, draws=50, growth=growth, catch_curve=method, method=chain)
    found = result.estimates
    assert (np.isfinite(found["estimate"]) | found["note"].str.len().gt(10)).all()
    assert not (found["lower"] > found["upper"]).any()
    assert np.isfinite(result.regulations["yield_kg"].astype(float)).all()
    assert " nan" not in str(result)


def test_ages_that_stop_short_are_cautioned():
    assert "outlive the oldest age read, 4" in str(
        classic(SURVEY.assign(Age=SURVEY.Age.clip(upper=4)))
    )
    assert "fish were aged older" in str(classic(max_age=5))
    small_only = SURVEY.Age.where(SURVEY["Length (mm)"] < 400)
    assert "past any that was aged" in str(classic(SURVEY.assign(Age=small_only)))
    assert "outlive" not in str(classic(draws=0))


def test_no_study_is_written_that_could_not_repeat_the_run(tmp_path):
    SURVEY.drop(columns="Age").to_csv(tmp_path / "catch.csv", index=False)
    survey = yc.read_survey(tmp_path / "catch.csv", ages=SURVEY.dropna(subset="Age"))
    assert assess(survey, draws=0).save(tmp_path / "out").exists()
    assert not (tmp_path / "out" / "study.toml").exists()


def test_a_tagged_u_is_the_harvest_even_where_released_fish_die():
    result = classic(
        exploitation=0.2, exploitation_se=0.02, voluntary_release=0.7, release_mortality=0.1
    )
    found = result.estimates.set_index("metric")["estimate"]
    assert found["u"] == pytest.approx(0.2) and found["f"] + found["m"] == pytest.approx(found["z"])
    assert result.tables["decision"]["exploitation"].tolist() == pytest.approx([0.2] * 4)


def test_the_overview_gives_each_waters_verdict():
    heavy = simulate_survey(replace(BASS, f=0.6), seed=1)
    lakes = pd.concat([heavy.assign(Lake="Hard"), simulate_survey().assign(Lake="Light")])
    result = assess(lakes, by="Lake", max_age=13, regulations=["none", "min:229", "min:330"])
    advised = result.tables["recommendation"].query("goal == 'yield'")
    assert advised["regulation"].tolist() == ["min:330", "none"]
    assert "change the rule in Hard (to the 330 mm minimum); keep it in Light" in str(result)
    assert "too few spawners in Hard" in str(result)


def test_an_impossible_weight_length_line_is_refused():
    with pytest.raises(yc.InputError, match="log10 weight in g"):
        assess(lw_intercept=-3.5, lw_slope=3.2)


def test_rules_can_be_ranked_at_a_chosen_rate():
    result = assess(what_if_cf=0.6, cf=0.6)
    assert result.tables["decision"]["yield_kg"].tolist() == pytest.approx(
        result.regulations["yield_kg"]
    )
    assert "what-if fishing rate (cf 0.60" in str(result)
