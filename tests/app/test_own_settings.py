"""Settings belong to a population, and boxes and messages speak the reader's language."""

import re

import pytest
from app_driver import FISH, TYPED

import yearclass as yc
from yearclass.assessment import one_population, pipeline

LAKES = ("Cedar Lake", "Heron Reservoir", "Mill Pond")


@pytest.fixture
def example(app):
    app.do("example")
    app.do("go", page="regulations")
    app.set(draws="50")
    app.choose("Cedar Lake")
    return app


def each(app, name):
    workspace = app.analysis.workspace
    return [getattr(workspace.own_options(f"Largemouth Bass, {lake}"), name) for lake in LAKES]


def test_a_setting_is_one_lakes_until_it_is_used_for_all(example):
    example.set(catch_curve_ages="3-8")
    assert each(example, "catch_curve_ages") == ["3-8", None, None]
    assert example.study()["population"][0]["catch_curve_ages"] == "3-8"
    example.do("use_for_all", name="catch_curve_ages")
    assert each(example, "catch_curve_ages") == ["3-8"] * 3
    assert example.study()["catch_curve_ages"] == "3-8"
    example.set(catch_curve_ages="")
    assert each(example, "catch_curve_ages") == [None, "3-8", "3-8"]


def test_a_setting_that_is_shared_takes_along_any_that_it_needs(example):
    example.set(exploitation="0.2", exploitation_se="0.05", max_age="14")
    example.do("use_for_all", name="exploitation")
    assert each(example, "exploitation_se") == [0.05] * 3
    assert each(example, "max_age") == [14, None, None]


def test_one_lakes_mistake_stops_no_other_and_is_named(example):
    example.set(max_age="old")
    example.choose("Mill Pond")
    assert 'role="alert"' not in example.screen()
    assert example.do("download", what="workbook") is None
    assert "Cedar Lake: “Maximum age” cannot be old" in example.text()


def test_changing_one_lake_computes_no_other(example, monkeypatch):
    before = example.analysis.assessment().estimates
    computed, assess = [], pipeline.assess_population
    monkeypatch.setattr(
        pipeline, "assess_population", lambda p, *rest: computed.append(p.group) or assess(p, *rest)
    )
    example.set(max_age="9")
    after = example.analysis.assessment().estimates
    assert computed == [("Cedar Lake",)]
    assert list(after.query("metric == 'max_age'")["estimate"]) == [
        9,
        *before.query("metric == 'max_age'")["estimate"][1:],
    ]


def test_the_cf_slider_and_the_goal_fit_no_model(example, monkeypatch):
    before = example.analysis.population_result(())
    monkeypatch.setattr(
        one_population, "enter_model", lambda *_: pytest.fail("the model was refitted")
    )
    example.set(what_if_cf="0.2", goal="harvest")
    after = example.analysis.population_result(())
    assert after.stock is before.stock and set(after.comparison.tables["decision"]["cf"]) == {0.2}


def test_a_refit_keeps_the_analyses_and_gives_the_numbers_of_a_whole_run(example):
    before = example.analysis.population_result(())
    example.set(cm="0.25", release_mortality="0.1", goal="large-fish")
    quick = example.analysis.population_result(())
    assert quick.analyses is before.analyses
    (whole,) = example.analysis.assessment(chosen_only=True)._populations
    expected = whole.tables()
    assert quick.tables()["search_best"].iloc[0].equals(expected["search_best"].iloc[0])
    for name, table in example.analysis.population_result((), search_table=True).tables().items():
        assert table.equals(expected[name]), name


def test_a_rule_from_the_menu_is_not_taken_for_inches_and_the_advised_one_can_be_shown(example):
    example.do("units", value="us")
    assert '<option value="min:304.8"' in example.screen()
    example.do("pick_rule", value="min:304.8")
    example.set(goal="large-fish")
    assert "12 in minimum (current)" in example.text()
    example.do("compare_rule", shown=["min:304.8"], rule="protect:254-381")
    assert each(example, "regulations")[0] == ("min:304.8", "protect:254-381")


def test_lakes_side_by_side_get_advice_only_once_asked_and_settings_in_inches(example):
    example.do("units", value="us")
    example.set(goal="yield", vulnerable_from="7")
    example.do("go", page="population", view="compare")
    text = example.text()
    assert "In 2 of the 3 populations" in text and "First say their “Rule in force today”" in text
    assert "One rule for all" not in text and "7 in" in text and "177.8" not in text
    example.do("use_for_all", name="goal")
    assert "First say" not in example.text() and "One rule for all" in example.text()


def test_settings_are_set_aside_while_their_lake_is_not_apart(example):
    example.do("include", name="by", value="Lake", wanted=False)
    assert 'role="alert"' not in example.screen() and "population" not in example.study()
    example.do("include", name="by", value="Lake")
    assert each(example, "current") == ["min:10in", "min:14in", "min:10in"]


def test_a_table_that_fits_no_population_is_refused_and_can_be_dropped(app):
    table = '[[population]]\nspecies = "Bluegill"\nnet = "9"\nmax_age = 8'
    study = f'format_version = 2\nfiles = ["fish.csv"]\nby = ["net"]\n{table}'
    app.upload({"fish.csv": FISH, "study.toml": study})
    app.do("go", page="population")
    assert "matches no population" in app.text()
    app.do("drop_table", position=0)
    assert 'role="alert"' not in app.screen()


def test_advice_waits_for_the_rule_in_force_and_the_goal(example):
    example.set(current="")
    assert "Two questions" in example.text() and "<table" not in example.screen()
    example.set(goal="yield")
    assert "<table" not in example.screen()
    example.do("state_rule", species=[], kind="min", first="10", second="", unit="in")
    assert "Two questions" not in example.text() and "<table" in example.screen()


def test_a_lakes_brief_is_the_first_download_and_is_the_commands(example, tmp_path):
    assert example.do("download", what="brief") is None and "needs “Rule in" in example.text()
    example.set(goal="yield", figures=False)
    assert re.findall(r"&quot;what&quot;: &quot;(\w+)", example.screen())[0] == "brief"
    (saved := tmp_path / "work.yearclass").write_bytes(example.do("save").content)
    yc.assess(saved, only="Cedar Lake").save(tmp_path / "out")
    page = example.do("download", what="brief_page")
    assert page.content == (tmp_path / "out" / page.name).read_bytes()


def test_the_cm_slider_keeps_the_doubt_until_the_value_is_called_known(example):
    def width():
        cm = example.analysis.population_result(()).estimates
        (cm,) = (estimate for estimate in cm if estimate.metric == "cm")
        return cm.upper - cm.lower

    example.do("set_first", name="cm", value="0.3")
    assert width() > 0.05
    example.do("cm_known", value=True)
    example.do("set_first", name="cm", value="0.31")
    assert not width() > 0.01
    example.do("set_first", name="cm", value="mean")
    assert not {"cm", "cm_doubt"} & set(example.tab.workspace.values)


def test_boxes_take_and_show_inches(app):
    app.do("go", page="regulations")
    app.do("fill", values=TYPED)
    app.do("units", value="us")
    app.set(linf="20", count_at="15, 450mm", current="protect:12-15+bag:2")
    assert app.tab.workspace.values["current"] == "protect:12-15in+bag:2"
    app.set(current="")
    assert (app.study()["linf"], app.study()["count_at"]) == (508, [381, 450])
    assert 'value="15, 17.72"' in app.screen() and "Linf (in)" in app.text()
    app.do("units", value="metric")
    assert 'value="508"' in app.screen()


@pytest.mark.parametrize("page", ["population", "regulations"])
def test_no_result_is_metric_once_inches_are_chosen(example, page):
    example.set(goal="large-fish")
    example.do("units", value="us")
    example.do("go", page=page)
    results = re.sub("<[^>]*>", " ", example.screen().partition('id="results"')[2])
    definitions = "(?<!per 10)(?<!log1)"  # of coefficients, which are published in mm
    assert not re.findall(rf".{{30}}{definitions}\d (?:mm|kg)\b", results)


def test_inches_are_suggested_once_for_a_file_in_inches(app):
    app.upload({"fish.csv": "species,length_in\n" + "Bluegill,6.5\nBluegill,7.2\n"})
    assert "This file is in inches" in app.text()
    app.do("units", value="metric")
    assert "This file is in inches" not in app.text()
