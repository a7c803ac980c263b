import io
import zipfile

import numpy as np
import pandas as pd
from simulated_tags import Design, tagging_study

from yearclass.app.downloads import DOWNLOADS
from yearclass.app.files import use_of
from yearclass.app.saving import saved_content
from yearclass.example.lakes import EXAMPLE_FILE


def contents(archive):
    with zipfile.ZipFile(io.BytesIO(archive)) as opened:
        members = {name: opened.read(name) for name in opened.namelist()}
    for name in [name for name in members if name.endswith((".xlsx", ".docx"))]:
        members[name] = b"".join(contents(members[name]).values())
    return members


def test_tag_files_find_their_use_and_no_angler_is_shown_or_passed_on(app):
    tags, returns = tagging_study(Design(encounter=0.2), np.random.default_rng(1))
    returns = returns.assign(Angler="Quentin Quill").to_csv(index=False)
    fish = pd.read_csv(EXAMPLE_FILE).query("Lake == 'Cedar Lake'").to_csv(index=False)
    app.upload(
        {"a.csv": returns, "b.csv": tags.to_csv(index=False), "c.csv": fish, "d.csv": returns}
    )
    uses = [use_of(app.tab.workspace, f"{name}.csv") for name in "abcd"]
    assert uses == ["returns", "tags", "fish", ""]
    assert "Quill" not in app.screen()
    app.do("go", page="population")
    for name, value in {
        "draws": "60",
        "figures": "false",
        "current": "none",
        "goal": "yield",
    }.items():
        app.do("set", name=name, value=value)
    assert "By the tags alone" in app.text()

    everything = DOWNLOADS["everything"](app.tab._analysis(app.progress)).content
    for members in map(contents, (everything, saved_content(app.tab.workspace))):
        assert any(name.endswith("a.csv") for name in members)
        assert not any(b"Quill" in content for content in members.values())


def test_returns_under_strange_headers_are_not_saved_whether_first_or_unused(new_tab):
    returns = "Nr,Came back,Who,Phone\n1,2023-08-01,Quentin Quill,555-0100\n"
    survey = {"fish.csv": "species,length_mm\nBluegill,100\n"}
    for uploads in ([{"r.csv": returns}], [survey, {"r.csv": returns.replace("Phone", "Ring")}]):
        app = new_tab()
        for upload in uploads:
            app.upload(upload)
        assert not any(
            b"Quill" in part for part in contents(saved_content(app.tab.workspace)).values()
        )


def test_with_tags_the_cf_slider_and_a_lakes_own_cm_work_as_in_the_command(app):
    tags, returns = tagging_study(Design(encounter=0.2), np.random.default_rng(1))
    app.upload({"c.csv": EXAMPLE_FILE.read_bytes()})
    tags = tags.assign(Lake="Cedar Lake")
    app.upload({"a.csv": returns.to_csv(index=False), "b.csv": tags.to_csv(index=False)})
    app.set(draws="60", by="Lake")
    app.choose("Cedar Lake")
    assert app.analysis.population_result(()).options.exploitation
    app.set(what_if_cf="0.2")
    assert set(app.analysis.population_result(()).comparison.tables["decision"]["cf"]) == {0.2}
    app.choose("Mill Pond")
    app.set(cm="0.3")
    (whole,) = app.analysis.assessment(chosen_only=True)._populations
    assert (
        app.analysis.population_result(()).tables()["decision"].equals(whole.tables()["decision"])
    )
