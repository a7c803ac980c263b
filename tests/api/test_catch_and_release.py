import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import typer
from typer.testing import CliRunner

from yearclass.api.catch_and_release import catch_and_release
from yearclass.cli.catch_and_release import release
from yearclass.errors import InputError
from yearclass.example.tagging import simulate_tags
from yearclass.simulate.regulation import Regulation

# Pullen 2024 (MS thesis, Auburn University): decline from unfished at 305 mm and at 508 mm.
PULLEN = {
    (0.70, "ricker"): (6, 48),
    (0.70, "beverton-holt"): (29, 60),
    (0.45, "ricker"): (4, 34),
    (0.45, "beverton-holt"): (19, 45),
}
COUNTS = ["relative_n_at_305", "relative_n_at_508"]


def lever(name="today", **options):
    levers = catch_and_release(**options).tables["levers"]
    return levers[levers.lever == name].set_index("recruitment")


def run(*arguments):
    app = typer.Typer()
    app.command()(release)
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False).output


def pullens_curve(length):
    return np.interp(length, [200, 300, 350], [0, 0.75, 1])


def tag_study(n):
    sectors = {
        "_$Open$ <b>": lambda x: 0.1 * pullens_curve(x),
        "Other": lambda x: 0.2 * pullens_curve(x),
    }
    return simulate_tags(n, sectors)


@pytest.mark.parametrize(("captures", "curve"), PULLEN)
def test_declines_match_pullen_within_4_points_and_the_documented_example(captures, curve):
    declines = 100 * (1 - lever(captures=captures).loc[curve, COUNTS].to_numpy(float))
    assert declines == pytest.approx(PULLEN[captures, curve], abs=4)
    page = (Path(__file__).parents[2] / "docs" / "catch-and-release.md").read_text("utf-8")
    row = re.search(rf"^\| {captures:.2f} \| {curve} \|(.*)", page, re.IGNORECASE | re.MULTILINE)
    documented = [int(x) for x in re.findall(r"(\d+)%", row[1])]
    assert documented[::2] == list(PULLEN[captures, curve])
    assert documented[1::2] == declines.round().tolist()


@pytest.mark.parametrize(
    ("name", "same_as"),
    [
        ("fewer-tournaments", {"encounter_rate": 0.8, "tournament_share": 0.25}),
        ("fewer-tournaments-same-effort", {"tournament_share": 0.2}),
        ("weigh-in-mortality", {"weigh_in_mortality": 0.16}),
        ("catch-photo-release", {"weigh_in_mortality": 0.05}),
        ("tournament-limit", {"tournament_limit": Regulation.parse("min:381")}),
    ],
)
def test_each_lever_equals_the_fishery_that_it_describes(name, same_as):
    today = {"encounter_rate": 1.0, "tournament_share": 0.4}
    pulled = lever(name, **today, new_tournament_limits="min:15in")
    assert pulled[COUNTS].to_numpy() == pytest.approx(lever(**today | same_as)[COUNTS].to_numpy())
    assert (pulled.change_n_at_508 > 0).all()


def test_the_default_sweep_has_31_rates_by_18_combinations():
    sweep = catch_and_release().tables["sweep"]
    assert sweep.groupby(["m", "reproductive_rate", "recruitment"]).size().tolist() == [31] * 18


def test_mean_length_falls_only_where_fish_differ_in_growth():
    shift = catch_and_release().tables["length_at_age"].shift_mm
    assert shift[0] == 0
    assert (shift[1:] < 0).all()
    alike = catch_and_release(linf_sd=0, k_sd=0).tables["length_at_age"]
    assert alike.shift_mm.abs().max() < 1e-9


def test_a_collapsed_stock_gives_zero_and_says_so(tmp_path):
    result = catch_and_release(encounter_rate=500, voluntary_release=0, regulation="none")
    assert (result.tables["levers"].filter(regex="relative|deaths").iloc[:2] == 0).all(axis=None)
    assert not any(table.isna().any(axis=None) for table in result.tables.values())
    assert "the stock collapses" in str(result)
    assert not re.search(
        r"\bnan\b", re.sub("base64,.*", "", result.save(tmp_path).read_text("utf-8"))
    )


def test_defaults_are_called_assumptions_even_when_a_form_repeats_them():
    assert "This is not your fishery" in str(catch_and_release(linf=563, captures=0.7))
    result = catch_and_release(m=0.3, species="Walleye")
    sources = result.tables["inputs"].set_index("option").source
    assert sources["m"] == "given"
    assert sources.drop("m").str.startswith("assumed").all()
    assert "assumed from Pullen's (2024) Largemouth Bass (yours are Walleye)" in str(result)


def test_a_length_that_no_fish_reaches_is_named_and_left_out():
    result = catch_and_release(count_at="12in,40in", units="us")
    assert "almost no fish reaches 40 in" in str(result)
    assert list(result.tables["sweep"].filter(like="n_at")) == ["relative_n_at_304.8"]


def test_simulated_tags_give_the_outcome_of_their_true_curve():
    tags, returns = tag_study(8000)
    fitted = lever(tags=tags, returns=returns, plateau=True, growth_types=100)
    truth = lever(growth_types=100)[COUNTS[1]]
    assert fitted[COUNTS[1]].to_numpy() == pytest.approx(truth, abs=0.02)
    assert truth.between(fitted[f"{COUNTS[1]}_lower"], fitted[f"{COUNTS[1]}_upper"]).all()


def test_the_command_writes_a_study_that_repeats_the_run(tmp_path):
    for table, name in zip(tag_study(600), ("tags.csv", "returns.csv"), strict=True):
        table.to_csv(tmp_path / name, index=False)
    first, second = tmp_path / "first", tmp_path / "second"
    output = run(
        *("--tags", tmp_path / "tags.csv", "--returns", tmp_path / "returns.csv", "--out", first),
        *("--returns-until", "2022-12-31", "--regulation", "protect:12-15in", "--seed", 7),
        *("--sweep-m", "0.2,0.5", "--new-tournament-limit", "min:16in", "--growth-types", 50),
    )
    assert "Tournament limit: 406 mm minimum" in output
    page = (first / "report.html").read_text("utf-8")
    assert "Returns after 2022-12-31" in page
    assert "_$Open$ &lt;b&gt;" in page
    assert "_$Open$ &lt;b&gt;" in (first / "figures" / "returns-by-sector.svg").read_text("utf-8")
    run(first / "study.toml", "--no-figures", "--out", second)
    tables = list((first / "tables").iterdir())
    assert len(tables) == 9
    assert all(t.read_bytes() == (second / "tables" / t.name).read_bytes() for t in tables)


def test_typed_parameters_load_no_jax_and_the_command_loads_no_numpy():
    script = (
        "import sys, yearclass.cli.catch_and_release\n"
        "assert 'numpy' not in sys.modules\n"
        "from yearclass.api.catch_and_release import catch_and_release\n"
        "print(catch_and_release().document().title)\n"
        "assert not {'jax', 'numpyro', 'statsmodels', 'matplotlib'} & set(sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"tournament_share": 43}, "--tournament-share: 43 is not a share between 0 and 1"),
        ({"voluntary_release": -0.1}, "--voluntary-release.*between 0 and 1"),
        ({"vulnerability": "200=0,300=75"}, "--vulnerability.*between 0 and 1"),
        ({"vulnerability": "200"}, "LENGTH=SHARE"),
        ({"linf_k_correlation": 1.2}, "--linf-k-correlation.*not positive definite"),
        (
            {"t0_sd": 0.1, "linf_t0_correlation": 0.8, "k_t0_correlation": -0.8},
            "not positive definite",
        ),
        ({"k_t0_correlation": 0.3}, "needs a --t0-sd"),
        ({"captures": 0.5, "encounter_rate": 1}, "not both"),
        ({"new_tournament_limits": "15"}, "--new-tournament-limit: '15' is not a regulation"),
        ({"returns": "returns.csv"}, "--returns needs --tags"),
        ({"reference_gear": "boat"}, "needs a survey"),
        ({"linf": 22}, "--linf: .*write 22in"),
        ({"regulation": "min:14"}, "--regulation: .*write 14in"),
        ({"linf": 120, "linf_sd": 10}, "Hardly any fish matures"),
        ({"count_at": 2000}, "shorter --count-at"),
        ({"survey": "scales.csv", "linf": 500}, "--linf would not be used"),
        ({"survey": pd.DataFrame({"species": "Walleye", "length_mm": [300, 400]})}, "no radii"),
    ],
)
def test_bad_options_name_their_flag(options, message):
    with pytest.raises(InputError, match=message):
        catch_and_release(**options)
