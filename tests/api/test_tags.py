import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from simulated_tags import Design, tagging_study
from typer.testing import CliRunner

import yearclass as yc
from yearclass.cli.main import app
from yearclass.example.tagging import simulate_tags
from yearclass.saved_file import pack

SURVEY = Path(__file__).parents[1] / "releases" / "inputs" / "three_lakes.csv"
QUICK = {"by": "Lake", "draws": 60, "figures": False, "regulations": ["none", "min:356"], "cf": 0.3}


@pytest.fixture(scope="module")
def survey():
    return yc.read_survey(SURVEY, by="Lake")


@pytest.fixture(scope="module")
def study():
    tags, returns = tagging_study(Design(encounter=0.2), np.random.default_rng(1))
    strange = pd.DataFrame({"Tag": ["Quentin Quill", "2085550199"], "Date": "2023-06-01"})
    returns = pd.concat([returns, strange]).assign(Angler="Quentin Quill", Phone="2085550199")
    return tags.assign(Waterbody="cedar lake"), returns


def test_tags_reach_their_own_population_as_if_u_had_been_typed(survey, study):
    tags, returns = study
    result = yc.assess(survey, only="Cedar Lake", tags=tags, returns=returns, **QUICK)
    u = result.tables["tag_estimates"].query("quantity == 'u'").squeeze()
    assert u.group == "Cedar Lake"
    typed = yc.assess(
        survey, only="Cedar Lake", exploitation=u.estimate, exploitation_se=u.se, **QUICK
    )
    own = result.estimates.query("group == 'Cedar Lake'").set_index("metric").estimate
    assert (
        own[["m", "u"]].tolist()
        == typed.estimates.set_index("metric").estimate[["m", "u"]].tolist()
    )
    assert len(result.tables["tag_rows_left_out"]) == 2


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        ({"Waterbody": "Ceder Lake"}, {}, "matches no population.*Did you mean 'Cedar Lake'"),
        ({"Species": "Largemuth Bas"}, {}, "matches no population.*mean 'Largemouth Bass'"),
        ({"Waterbody": None}, {}, "does not say whether.*column 'Lake'"),
        ({}, {"exploitation": 0.2, "exploitation_se": 0.1}, "leave out --exploitation"),
        ({}, {"tag_loss_se": 0.1}, "--tag-loss-se needs --tag-loss"),
    ],
)
def test_tags_that_would_go_unused_are_refused(survey, study, change, options, message):
    tags = study[0].assign(**change).dropna(axis=1)
    with pytest.raises(yc.InputError, match=message):
        yc.assess(survey, tags=tags, returns=study[1], **QUICK, **options)


def test_no_angler_reaches_the_output_of_a_saved_file_and_its_study_runs_again(study, tmp_path):
    files = {
        "s.csv": SURVEY,
        "tags.csv": tmp_path / "tags.csv",
        "back.xlsx": tmp_path / "back.xlsx",
    }
    study[0].to_csv(files["tags.csv"], index=False)
    study[1].to_excel(files["back.xlsx"], index=False)
    contents = {name: path.read_bytes() for name, path in files.items()}
    settings = """format_version = 2
        files = ["s.csv"]
        tags = "tags.csv"
        returns = "back.xlsx"
        by = "Lake"
        only = "Cedar Lake"
        draws = 60
        method = "classic"
        figures = false"""
    (tmp_path / "work.yearclass").write_bytes(pack({"assess": settings}, contents, {}))
    arguments = ["assess", str(tmp_path / "work.yearclass"), "--out", str(tmp_path / "out")]
    printed = CliRunner().invoke(app, arguments, catch_exceptions=False).output
    assert "By the tags alone" in printed

    texts = [printed.encode()]
    for path in (tmp_path / "out").rglob("*.*"):
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive:
                texts += map(archive.read, archive.namelist())
        else:
            texts.append(path.read_bytes())
    assert not any(b"Quill" in text or b"2085550199" in text for text in texts)
    again = yc.assess(tmp_path / "out" / "study.toml").tables["tag_estimates"]
    first = pd.read_csv(tmp_path / "out" / "tables" / "tag_estimates.csv")
    assert again.estimate.to_numpy() == pytest.approx(first.estimate, nan_ok=True)


@pytest.fixture
def vulnerability(monkeypatch):
    monkeypatch.setattr("yearclass.assessment.catch_and_release.analysis.INTERVAL_DRAWS", 4)
    return lambda *study, **options: yc.catch_and_release(
        *study, growth_types=10, **options
    ).tables["vulnerability"]


def test_release_counts_the_species_asked_for_within_each_fishs_own_time(vulnerability):
    tags, returns = simulate_tags(900, {"anglers": lambda length: 0.4 + 0 * length})
    tags["species"] = np.where(tags.index % 3, "Largemouth Bass", "walleye")
    both = returns.merge(tags)
    days = (pd.to_datetime(both.return_date) - pd.to_datetime(both.tag_date)).dt.days
    bins = vulnerability(tags=tags, returns=returns, species="Walleye", returns_within=180)
    assert bins.n_tagged.sum() == 300
    assert bins.n_returned.sum() == ((both.species == "walleye") & (days <= 180)).sum()
    with pytest.raises(yc.InputError, match="has no Bluegill"):
        vulnerability(tags=tags, returns=returns, species="Bluegill")


def test_only_a_study_of_format_1_scales_by_the_largest_share(vulnerability, tmp_path):
    tags, returns = simulate_tags(900, {"anglers": lambda length: 0.3 + 0 * length})
    tags.merge(returns, how="left").to_csv(tmp_path / "tags.csv", index=False)
    found = {}
    for version in (1, 2):
        text = f'format_version = {version}\ncommand = "release"\ntags = "tags.csv"'
        (tmp_path / "study.toml").write_text(text)
        found[version] = vulnerability(tmp_path / "study.toml")
    largest_share = found[1].return_rate / found[1].return_rate.max()
    assert found[1].vulnerability.to_numpy() == pytest.approx(largest_share)
    assert found[2].vulnerability.mean() > 0.95 > 0.85 > largest_share.mean()
