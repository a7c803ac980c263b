import numpy as np
import pandas as pd
import pytest
from stratified import DESIGNS, coverage

import yearclass as yc

# Site, stratum, hours, and its fish of 250 and of 350 mm.
SITES = [
    (1, "Backwater", 0.5, 8, 2),
    (2, "Backwater", 0.5, 12, 4),
    (3, "Backwater", 0.25, 3, 0),
    (4, "Channel", 0.5, 0, 2),
    (5, "Channel", 0.5, 0, 0),
    (6, "Channel", 1.0, 2, 5),
    (7, "Tailwater", 0.5, 40, 0),
]
SURVEY = pd.DataFrame(
    [
        (site, stratum, hours, "LMB", length, count)
        for site, stratum, hours, *counts in SITES
        for length, count in zip((250, 350), counts, strict=True)
    ],
    columns=["Site", "Stratum", "Effort (h)", "Species", "Length (mm)", "Count"],
)


@pytest.fixture
def assess(tmp_path):
    def run(text, survey=SURVEY, **options):
        (tmp_path / "strata.csv").write_text(text)
        return yc.assess(survey, strata=tmp_path / "strata.csv", draws=0, **options)

    return run


def test_matches_the_closed_form_and_names_what_is_left_out(assess):
    result = assess("Stratum,Area (ha)\nbackwater,100\nChannel,300\nImpounded,100\n")
    found = result.estimates.set_index("metric")
    backwater, channel = np.array([20, 32, 12]), np.array([4, 0, 7])
    mean = 0.25 * backwater.mean() + 0.75 * channel.mean()
    variance = (0.25**2 * backwater.var(ddof=1) + 0.75**2 * channel.var(ddof=1)) / 3
    assert found.loc["cpue", ["estimate", "se", "n"]].tolist() == pytest.approx(
        [mean, variance**0.5, 6]
    )
    assert found.loc["psd_q", "estimate"] == pytest.approx(100 * (0.25 * 4 + 0.75 * 3) / mean)
    by_size = result.tables["cpue"].set_index("size_class")["cpue"]
    assert by_size[["all", "quality"]].tolist() == pytest.approx([mean, 3.25])
    assert "no size for Tailwater" in str(result)
    assert "in Impounded, so CPUE and PSD describe only the other 80%" in str(result)


def test_each_water_has_its_own_sizes_and_fixed_sites_are_left_out(assess):
    survey = pd.concat([SURVEY.assign(Lake="A"), SURVEY.assign(Lake="B")])
    survey["Site type"] = np.where(survey["Site"] == 2, "fixed", "random")
    text = "lake;stratum;size\nA;Backwater;0,5\nA;Channel;0,5\nB;Backwater;1\n"
    found = assess(text, survey, by="Lake", decimal_mark="comma").estimates
    assert found.query("metric == 'cpue'")["estimate"].tolist() == pytest.approx([8 + 11 / 6, 16])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("stratum,size\nBackwatr,1\n", "Did you mean 'Backwater'"),
        ("stratum,size\nChannel,1\nchannel,2\n", "row 3 repeats"),
        ("stratum,size\nChannel,1\nBackwater,0\n", "row 3, column 'size' needs a size"),
    ],
)
def test_refuses_a_bad_file(assess, text, message):
    with pytest.raises(yc.InputError, match=message):
        assess(text)


def test_needs_a_stratum_column(assess):
    with pytest.raises(yc.InputError, match="each sample's stratum"):
        assess("stratum,size\nChannel,1\n", SURVEY.drop(columns="Stratum"))


def test_intervals_cover_with_unequal_strata():
    for share in coverage(DESIGNS["most in the smallest"], 600):
        assert 0.90 <= share <= 0.98


def test_the_sizes_of_another_water_are_refused(assess):
    text = "Lake,Stratum,Size\nAsh,Backwater,3\nAsh,Channel,1\nAsh,Tailwater,1\n"
    assess(text, SURVEY.assign(Lake="Ash"))
    with pytest.raises(yc.InputError, match="is for 'Ash'"):
        assess(text, SURVEY.assign(Lake="Elm"))
