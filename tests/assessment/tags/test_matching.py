"""Tags and settings reach the population that they are for, however the survey is cut."""

import pandas as pd
import pytest

import yearclass as yc

QUICK = {"draws": 0, "figures": False, "cf": 0.3}
EXACT = {"reporting_rate": 1, "tag_loss": 0, "tagging_mortality": 0, "returns_until": "2024-04-01"}
FISH = pd.DataFrame(
    {"Lake": ["Ash", "Elm"] * 10, "species": "Largemouth Bass", "length_mm": range(300, 320)}
)
ASH = FISH[FISH["Lake"] == "Ash"]
# Of each lake's 100 tags, 10 come back at Ash and 50 at Elm.
TAGS = pd.DataFrame(
    {"tag": range(200), "Waterbody": ["Ash"] * 100 + ["Elm"] * 100, "tag_date": "2023-04-01"}
)
RETURNS = pd.DataFrame({"tag": [*range(10), *range(100, 150)], "date": "2023-08-01"})


def tag_study(survey, tags=TAGS, returns=RETURNS, **options):
    result = yc.assess(survey, tags=tags, returns=returns, **QUICK | EXACT | options)
    study = result._populations[0].tags
    return study.u.estimate, {note.code for note in study.cautions}


@pytest.mark.parametrize(
    ("survey", "options"),
    [(ASH, {}), (FISH, {"where": {"Lake": "Ash"}}), (FISH, {"by": "Lake"})],
)
def test_the_tags_of_another_water_are_never_counted(survey, options):
    assert tag_study(survey, **options)[0] == pytest.approx(0.1)


def test_pooled_waters_pool_their_tags():
    assert tag_study(FISH)[0] == pytest.approx(0.3)


def test_a_survey_that_names_no_water_cannot_take_the_tags_of_several():
    with pytest.raises(yc.InputError, match="Ash, Elm"):
        tag_study(ASH.drop(columns="Lake"))


def test_one_water_under_another_name_is_used_with_a_caution():
    u, cautions = tag_study(ASH.assign(Lake="Ash Pond"), TAGS[:100], RETURNS[:10])
    assert u == pytest.approx(0.1) and "tags_water_differs" in cautions


def test_side_files_may_name_what_a_filter_left_out():
    rows = [{"Lake": "Ash", "max_age": 9}, {"Lake": "Elm", "max_age": 12}]
    options = {"by": "Lake", "exclude": {"Lake": "Elm"}}
    u, cautions = tag_study(FISH, population=rows, **options)
    assert u == pytest.approx(0.1) and "tags_of_no_population" not in cautions
    with pytest.raises(yc.InputError, match="matches no population"):
        tag_study(FISH, population=[{"Lake": "Ahs", "max_age": 9}], **options)


def test_a_return_dated_in_the_future_is_listed():
    returns = RETURNS.assign(date=["2050-08-01", *RETURNS["date"][1:]])
    result = yc.assess(ASH, tags=TAGS, returns=returns, **QUICK)
    assert list(result.tables["tag_rows_left_out"]["reason"]) == ["Returns dated in the future"]


def test_a_water_that_caught_none_can_be_named():
    survey = FISH.assign(site=1, hours=1, species=["Largemouth Bass", "Bluegill"] * 10)
    rows = [{"species": "Largemouth Bass", "Lake": "Elm", "max_age": 9}]
    chosen = {"by": "Lake", "only": ["Ash", "Elm"], "species": "Largemouth Bass"}
    table = yc.assess(survey, population=rows, **chosen, **QUICK).estimates
    assert table.query("metric == 'cpue'").set_index("group")["estimate"].to_dict() == {
        "Ash": 10,
        "Elm": 0,
    }
