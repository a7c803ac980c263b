from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from simulated_tags import Design, tagging_study
from tag_calibration import DESIGNS, calibrate, study_of

from yearclass.assessment.tags.matching import TagFile, open_tags
from yearclass.assessment.tags.study import planned_se, study_tags, with_exploitation
from yearclass.options.commands import AssessOptions
from yearclass.survey.population import Population

EXACT = {"reporting_rate": 1, "tag_loss": 0, "tagging_mortality": 0}
YEAR_OVER = {"returns_until": "2024-04-01"}


def tagged(n, **columns):
    return pd.DataFrame({"tag": range(n), "length": 400, "tag_date": "2023-04-01"} | columns)


def returned(tags, date="2023-08-01", **columns):
    return pd.DataFrame({"tag": list(tags), "date": date} | columns)


def codes(study):
    return {note.code for note in study.notes}


def test_published_corrections_are_used_named_and_doubted():
    study = study_of(tagged(400), returned(range(40)), **YEAR_OVER)
    assert study.u.estimate == pytest.approx(0.1 / (0.545 * (1 - 0.148) * 0.99))
    assert {"tag_corrections_assumed", "returns_count_as_harvest"} <= codes(study)
    exact = study_of(tagged(400), returned(range(40)), **YEAR_OVER, **EXACT)
    assert exact.u.se == pytest.approx(np.sqrt(0.1 * 0.9 / 400), rel=0.05)
    assert study.u.se / study.u.estimate > 2 * exact.u.se / exact.u.estimate


@pytest.mark.parametrize("name", ["reporting_rate", "tag_loss", "tagging_mortality"])
def test_the_doubt_in_each_correction_reaches_u(name):
    given = EXACT | YEAR_OVER | {name: 0.5, f"{name}_se": 0.05}
    u = study_of(tagged(400), returned(range(40)), **given).u
    assert u.estimate == pytest.approx(0.2)
    assert u.se == pytest.approx(0.2 * np.hypot(0.15, 0.1), rel=0.08)


def test_reward_tags_give_the_reporting_of_jenkins_and_outrank_the_option():
    tags = tagged(2000, reward=[0] * 1000 + [100] * 1000)
    study = study_of(tags, returned([*range(111), *range(1000, 1229)]), **YEAR_OVER, **EXACT)
    assert study.estimates["reporting_rate"].estimate == pytest.approx(0.48, abs=0.005)
    assert study.u.estimate == pytest.approx(0.229)
    assert "correction_from_file" in codes(study)


def test_double_tags_give_loss_and_a_fish_with_two_is_seldom_lost():
    second = [1000 + tag if tag < 30 else None for tag in range(40)]
    tags = tagged(400, tag2=range(1000, 1400))
    study = study_of(tags, returned(range(40), tag2=second), **YEAR_OVER, **EXACT)
    loss = 10 / (10 + 2 * 30)
    assert study.estimates["tag_loss"].estimate == pytest.approx(loss)
    assert study.u.estimate == pytest.approx(0.1 / (1 - loss**2))


def test_only_legal_fish_kept_within_their_own_year_are_harvest():
    tags = tagged(200, length=[400] * 100 + [300] * 100)
    returns = pd.concat(
        [
            returned(range(20), "2023-06-01", fate="released"),
            returned(range(15, 30), fate="kept"),  # five of them for the second time
            returned(range(30, 35), "2024-04-15", fate="kept"),
            returned(range(100, 150), fate="released"),
        ]
    )
    study = study_of(tags, returns, current="min:356", **EXACT)
    found = {name: estimate.estimate for name, estimate in study.estimates.items()}
    assert study.n_legal == 100
    assert found["u"] == pytest.approx(0.15)
    assert found["capture_rate"] == pytest.approx(0.30)
    assert found["voluntary_release"] == pytest.approx(20 / 35)


@pytest.mark.parametrize("returns", [returned([]), returned([0], "2024-06-01")])
def test_no_returns_give_zero_with_a_bound_and_a_usable_option(returns):
    study = study_of(tagged(300), returns, **EXACT)
    assert (study.u.estimate, study.u.lower) == (0, 0)
    assert study.u.upper == pytest.approx(2.5 / 300, rel=0.15)
    assert 0 < with_exploitation(AssessOptions(), study).exploitation < study.u.upper


@pytest.mark.parametrize(
    ("returns", "given", "reason"),
    [
        (returned(range(30), "2023-05-01"), {}, "tags_too_recent"),
        (returned(range(90)), YEAR_OVER, "tagged_u_impossible"),
        (returned(range(30)), {"current": "min:500"}, "too_few_legal_tags"),
        (returned(range(30)), {"current": "min:300", "since": 2024}, "too_few_legal_tags"),
    ],
)
def test_u_is_withheld_with_its_reason(returns, given, reason):
    study = study_of(tagged(100), returns, **given)
    assert study.u.reason == reason
    assert with_exploitation(AssessOptions(), study).exploitation is None


def test_an_incomplete_year_is_scaled_up_whether_or_not_its_end_is_given():
    design = Design(fish=4000, days=200, tagging_days=90)
    tables = tagging_study(design, np.random.default_rng(1))
    for given in ({}, {"returns_until": design.last_day}):
        study = study_of(*tables, **given)
        assert study.u.estimate == pytest.approx(design.u, abs=0.03)
        assert "tag_year_incomplete" in codes(study)


def test_several_years_give_z():
    design = Design(fish=4000, days=1510)
    z = study_of(*tagging_study(design, np.random.default_rng(1))).estimates["z"]
    assert z.estimate == pytest.approx(0.3 + 0.5 * 0.7, abs=0.07)


def study_in(population, tags, returns, by=(), **given):
    options = AssessOptions.parse({"tags": "tags", "returns": "returns", "by": by} | given)
    file = TagFile(open_tags(options, {"tags": tags, "returns": returns}))
    return study_tags(population, file, options, np.random.default_rng(1))


def test_fish_that_grow_into_a_slot_count_only_while_legal():
    rng, design = np.random.default_rng(1), Design(fish=4000)
    lengths = rng.integers(220, 300, design.fish)

    def may_keep(fish, years):
        return 520 - (520 - lengths[fish]) * np.exp(-0.27 * years) < 305

    ages = np.arange(1.0, 9).repeat(5)
    aged = {"age": ages, "length": rng.normal(520 * -np.expm1(-0.27 * ages), 3), "count": 1.0}
    population = Population("Largemouth Bass", (), pd.DataFrame(aged), pd.DataFrame())
    tables = tagging_study(design, rng, lengths, may_keep)
    u = study_in(population, *tables, current="protect:305-381").u
    assert u.estimate == pytest.approx(design.u, abs=0.03)
    assert study_in(population, *tables).u.estimate < design.u - 0.05


def test_a_water_with_few_reward_tags_borrows_the_reporting_of_the_rest():
    tags = tagged(800, lake=["A", "B"] * 400, reward=[100] * 30 + [0] * 770)
    returns = returned([*range(12), *range(30, 184)])
    population = Population("Walleye", ("A",), pd.DataFrame(), pd.DataFrame())
    study = study_in(population, tags, returns, by=["lake"], **YEAR_OVER)
    assert study.estimates["reporting_rate"].estimate == pytest.approx(0.2 / 0.4)


def test_300_tags_cover_the_truth_and_the_planner_foresees_their_spread():
    design = replace(DESIGNS["reward-tags"], seasonality=0.5)
    figures = calibrate(design, range(60))
    assert 90 <= figures["cover"] <= 99  # 60 studies cannot tell 98 from 99
    assert abs(figures["bias"]) < 1.5
    assert figures["planned"] == pytest.approx(1, abs=0.25)
    assert planned_se(0.25, 1000, "Walleye") < 0.7 * planned_se(0.25, 300, "Walleye")


def test_fish_too_short_for_anglers_do_not_dilute_exploitation():
    tags = tagged(200, length=[400] * 100 + [220] * 100)
    study = study_of(tags, returned(range(30)), vulnerable_from=300, **EXACT, **YEAR_OVER)
    assert study.u.estimate == pytest.approx(0.3)
