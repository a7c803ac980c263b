"""What a sample is: blank, optional and incomplete keys."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import yearclass as yc
from yearclass.estimate.stats.clusters import usable_samples

THREE_LAKES = Path(__file__).parents[2] / "releases" / "inputs" / "three_lakes.csv"


def catches(survey):
    (population,) = survey.populations()
    placed = population.fish["sample"][population.fish["sample"] >= 0]
    return np.bincount(placed, minlength=len(population.samples)).tolist()


def codes(survey):
    return [note.code for note in survey.log.warnings]


def test_one_blank_site_keeps_the_sampling_design():
    table = pd.read_csv(THREE_LAKES).query("Lake == 'Cedar Lake'").astype({"Site": object})
    whole = yc.assess(table, draws=200, method="classic").estimates.set_index("metric")
    table.iloc[0, table.columns.get_loc("Site")] = None
    spoilt = yc.assess(table, draws=200, method="classic").estimates.set_index("metric")
    assert spoilt.loc["psd_q", ["lower", "upper"]].tolist() == pytest.approx([25, 41], abs=1)
    for metric in ("wr", "z", "lw_slope"):
        assert spoilt.se[metric] == pytest.approx(whole.se[metric], rel=0.25)


def test_fish_in_no_sample_are_one_more_unless_they_are_most():
    assert usable_samples([0, 1, 2, 3, 4, -1, -1]).tolist() == [0, 1, 2, 3, 4, 5, 5]
    assert usable_samples([*"abcde", None]).tolist() == [0, 1, 2, 3, 4, 5]
    assert usable_samples([0, 1, 2, 3, 4] + [-1] * 6) is None
    assert usable_samples([0, 1, 2, 3, -1]) is None


def test_a_nickname_is_neither_carried_down_nor_a_key(read):
    rows = [("Cut", 71, 3), ("", 72, 2), ("", 73, 1), ("Bar", 74, 2), ("", 75, 4)]
    text = "".join(f"{site},{code},1,300\n" * fish for site, code, fish in rows)
    assert catches(read("Site,Label,Hours,TL (mm)\n" + text)) == [3, 2, 1, 2, 4]


def test_a_label_that_would_give_one_name_several_efforts_is_not_carried_down(read):
    survey = read(
        "Site,Minutes,Species,Count\nCut,15,LMB,3\n,20,LMB,2\n,25,LMB,5\nBar,15,LMB,1\n,30,LMB,4\n"
    )
    assert survey.populations()[0].samples["effort"].tolist() == pytest.approx(
        np.array([15, 20, 25, 15, 30]) / 60
    )
    assert codes(survey) == ["unnamed_samples"]


def test_a_blank_beside_a_second_run_is_the_first_run(read):
    assert catches(read("Site,Rep,Hours,TL (mm)\n" + "1,,1,300\n" * 3 + "1,2,1,300\n" * 2)) == [
        3,
        2,
    ]


def test_one_blank_net_makes_no_sample_of_its_own(read):
    nets = ["1", "1", "1", "", "2", "2", "2"]
    survey = read("Site,Net,Hours,TL (mm)\n" + "".join(f"A,{net},1,300\n" for net in nets))
    assert catches(survey) == [3, 3]
    assert survey.log.suspects.row.tolist() == [5]


def test_an_unread_column_that_explains_two_efforts_joins_the_key(read):
    runs = [("x", 1, 15), ("x", 2, 20), ("y", 1, 20), ("y", 2, 15)]
    survey = read(
        "Trip,Site,Minutes,TL (mm)\n" + "".join(f"{t},{s},{m},300\n" * 3 for t, s, m in runs)
    )
    assert (catches(survey), codes(survey)) == ([3, 3, 3, 3], ["samples_split_by_unread"])


def test_sites_that_are_visited_again_bring_no_caution(read):
    rows = "".join(f"{site},2020-05-{day},1,300\n" for site in range(5) for day in (14, 15, 16))
    survey = read("Site,Date,Hours,TL (mm)\n" + rows)
    assert (len(catches(survey)), codes(survey)) == (15, [])


def test_a_sample_has_its_stratum_month_and_way_of_being_chosen(read):
    survey = read(
        "Site,Species,TL (mm)\n1,LMB,300\n",
        effort="Site,Date,Stratum,Site type,Hours\n"
        "1,2020-05-14,Main,random,1\n2,2020-06-14,Side,Fixed,1\n",
    )
    samples = survey.populations()[0].samples[["stratum", "month", "is_fixed"]]
    assert samples.to_numpy().tolist() == [["Main", 5, False], ["Side", 6, True]]
