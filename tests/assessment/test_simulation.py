"""The studies of Brown (2022, West Virginia University) and Sterling (2022, Missouri State)."""

from pathlib import Path

import pandas as pd
import pytest

import yearclass as yc
from yearclass.report.output.blocks import Plot
from yearclass.report.output.style import render

EXAMPLES = Path(__file__).parents[2] / "docs" / "examples"
BASS = {"species": "Largemouth Bass", "fams": True, "draws": 0, "figures": False}
OHIO = {"regulations": "none,min:305,min:356"} | BASS


@pytest.fixture(scope="module")
def brown():
    return yc.simulate_regulations(settings=EXAMPLES / "ohio_drainage.csv", **OHIO)


def test_browns_four_rivers(brown):
    limits = brown.tables["thresholds"].set_index(["regulation", "group"])
    for rule, published in {"none": 0.36, "min:305": 0.75}.items():
        begins = limits["growth_overfishing_cf"][rule]
        assert (begins.idxmin(), begins.min()) == (
            "Lower Ohio",
            pytest.approx(published, abs=0.015),
        )


def test_sterlings_pools():
    pools = yc.simulate_regulations(
        settings=EXAMPLES / "mississippi_pools.csv",
        regulations="min:254,min:356,min:381",
        count_at=381,
        **BASS,
    )
    limits = pools.tables["thresholds"].set_index(["regulation", "group"])
    assert limits["growth_overfishing_cf"]["min:254"].between(0.565, 0.705).all()
    assert limits["growth_overfishing_cf"]["min:381"].isna().all()
    row = pools.regulations.query("group == 'Pool 13' and regulation == 'min:356' and cf == 0.3")
    assert row["n_at_381"].item() == pytest.approx(121, rel=0.03)


@pytest.mark.parametrize(
    ("file", "options"),
    [("ohio_drainage.csv", {"cm": "hoenig"}), ("mississippi_pools.csv", {"temperature": 12})],
)
def test_the_published_cm_follows_from_the_other_columns(file, options):
    table = pd.read_csv(EXAMPLES / file)
    rows = table.drop(columns="cm")
    result = yc.simulate_regulations(settings=rows, regulations="none", **options, **BASS)
    assert result.tables["thresholds"]["cm"].tolist() == pytest.approx(
        table["cm"].tolist(), abs=0.01
    )


def test_the_rivers_share_one_yield_figure(brown):
    blocks = [block for section in brown.document().sections for block in section.blocks]
    (plot,) = [b for b in blocks if isinstance(b, Plot) and b.name.endswith("yield-by-water")]
    drawn = render(plot).decode()
    assert all(river in drawn for river in brown.regulations["group"].unique())


def test_a_set_gets_the_numbers_of_its_own_run_and_its_study_repeats(tmp_path):
    shared = {"k": 0.3, "t0": 0, "lw_intercept": -5.3, "lw_slope": 3.2, "species": "LMB"}
    shared |= {"max_age": 10, "draws": 20, "present_cf": 0.4, "figures": False}
    rows = [{"name": "A", "linf": "19in", "regulations": "none"}, {"name": "B", "linf": 560}]
    both = yc.simulate_regulations(settings=rows, **shared)
    decision = both.tables["decision"].query("group == 'B'").reset_index(drop=True)
    alone = yc.simulate_regulations(linf=560, **shared).tables["decision"]
    pd.testing.assert_frame_equal(decision.drop(columns="group"), alone.drop(columns="group"))

    # A compared only no limit, yet every rule of the district is weighed there.
    weighed = both.tables["district_rule"].query("group == 'A'")
    asked = yc.simulate_regulations(linf="19in", regulations=list(weighed["regulation"]), **shared)
    yields = asked.tables["decision"]["yield_kg"]
    assert len(weighed) > 2
    assert weighed["share_of_best"].tolist() == pytest.approx((yields / yields.max()).tolist())

    both.save(tmp_path)
    again = yc.simulate_regulations(tmp_path / "study.toml")
    pd.testing.assert_frame_equal(again.regulations, both.regulations)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([{"name": "A", "k": 0.3}], "table 1: .*linf.* is needed"),
        ([{"linf": 400, "k": 0.3}], "needs a name"),
        ([{"name": "A", "linf": 400, "k": 0.3}, {"name": "a", "linf": 400}], "both named"),
        ([{"name": "A", "linf": 19, "k": 0.3}], "table 1: .*19in"),
    ],
)
def test_a_bad_set_is_named(rows, message):
    with pytest.raises(yc.InputError, match=message):
        yc.simulate_regulations(settings=rows, t0=0, max_age=9, lw_intercept=-5.2, lw_slope=3.1)


def test_twelve_inches_and_305_mm_are_one_rule_for_the_district():
    rows = pd.read_csv(EXAMPLES / "mississippi_pools.csv").assign(rules=["min:12in", "min:305"])
    weighed = yc.simulate_regulations(settings=rows, **BASS).tables["district_rule"]
    assert weighed["regulation"].tolist() == ["min:304.8"] * 2
