"""Each invented file gives its known answer, or a caution whose remedy gives it."""

import crew_files as files
import numpy as np
import pandas as pd
import pytest

import yearclass as yc

BASS = files.BASS


def results(survey):
    """Work out each population's numbers from its rows, without the estimators."""
    found = []
    for population in survey.populations():
        fish, samples = population.fish, population.samples
        catch = fish.groupby("sample")["count"].sum().reindex(samples.index, fill_value=0)
        stock, quality = (fish["count"][fish.length >= mm].sum() for mm in (200, 300))
        found.append(
            {
                "fish": fish["count"].sum(),
                "samples": len(samples),
                "cpue": (catch / samples.effort).mean(),
                "psd": 100 * quality / stock if stock else np.nan,
            }
        )
    return found


def check(survey, expected):
    found = results(survey)
    assert len(found) == len(expected)
    for numbers, wanted in zip(found, expected, strict=True):
        assert {name: numbers[name] for name in wanted} == pytest.approx(wanted, rel=1e-3)


def codes(survey):
    return [note.code for note in survey.log.warnings]


FOUR_RUNS = {"fish": 40, "samples": 4, "cpue": 40, "psd": 50}
NIGHT_RUNS = FOUR_RUNS | {"cpue": 20}
GOOD_NETS = FOUR_RUNS | {"cpue": 10}
RIGHT_AT_ONCE = [
    (files.plus_count_column, [{"fish": 100, "cpue": 100, "psd": 50}], []),
    (files.blocks_side_by_side, [{"fish": 30, "psd": 50}], ["side_by_side"]),
    (files.subtotals_between_sites, [FOUR_RUNS], []),
    (files.ditto_marks, [FOUR_RUNS], []),
    (files.empty_nets_in_words, [{"fish": 30, "samples": 6, "cpue": 5}], []),
    (files.minutes_point_seconds, [{"fish": 40, "cpue": 57.16}], []),
    (files.hours_and_minutes_run_together, [{"cpue": 6.667}], []),
    (files.run_past_midnight, [NIGHT_RUNS], []),
    (files.night_runs_with_date_and_time, [NIGHT_RUNS], []),
    (files.plus_group_across, [{"fish": 740}], []),
    (files.open_ended_length_columns, [{"fish": 112, "cpue": 56}], ["length_groups"]),
    (files.too_many_to_count, [{"cpue": 30}, {"cpue": 4}], ["unknown_counts"]),
]


@pytest.mark.parametrize(("make", "expected", "cautions"), RIGHT_AT_ONCE)
def test_read_right_with_no_help(make, expected, cautions, tmp_path):
    path, options = make(tmp_path)
    survey = yc.read_survey(path, **options)
    check(survey, expected)
    assert codes(survey) == cautions


ONE_FISH_EACH = {"fish": 20, "psd": 50}
WITH_A_REMEDY = [
    (files.outings, "columns", "sample", "Outing+Stn", {"samples": 8, "cpue": 40}),
    (files.recaptures_in_remarks, "exclude", "Remarks", "RECAP - LP clip", {"fish": 51}),
    (files.clip_seen, "columns", "recapture", "M/C/R", {"fish": 51, "samples": 6}),
    (files.a_row_a_prey_item, "columns", "fish_id", "Stomach #", ONE_FISH_EACH),
    (files.a_row_a_tissue, "columns", "fish_id", "Lab no.", ONE_FISH_EACH),
    (files.failed_nets, "exclude", "Valid set?", "N", GOOD_NETS),
    (
        files.net_trouble_in_comments,
        "exclude",
        "Comments",
        "Collapsed, did not fish,net stolen",
        GOOD_NETS,
    ),
    (files.rows_marked_to_omit, "exclude", "Exclude", "x", {"fish": 40, "psd": 50}),
    (files.two_crews_two_codes, "species_codes", "LM Bass", BASS, {"fish": 60, "cpue": 40}),
    (
        files.subsample_with_factor,
        "columns",
        "count",
        "Expansion factor",
        {"fish": 100, "cpue": 25},
    ),
]


@pytest.mark.parametrize(("make", "keyword", "name", "value", "expected"), WITH_A_REMEDY)
def test_the_caution_spells_out_a_remedy_that_works(make, keyword, name, value, expected, tmp_path):
    path, options = make(tmp_path)
    (caution,) = yc.read_survey(path, **options).log.warnings
    assert f"{name}={value}" in caution
    mended = yc.read_survey(path, **options, **{keyword: {name: value}})
    check(mended, [expected])
    assert caution.code not in codes(mended)


@pytest.mark.parametrize(
    ("make", "more", "code"),
    [
        (files.effort_merged_over_sites, {}, "effort_merged_over_samples"),
        (files.effort_file_half_matches, {}, "samples_without_effort"),
        (files.timer_never_reset, {}, "unread_column"),
        (files.timer_never_reset, {"columns": {"effort": "Cumulative seconds"}}, "running_effort"),
        (files.code_and_name_by_sheet, {}, "codes_without_names"),
    ],
)
def test_what_only_the_crew_can_settle_is_named(make, more, code, tmp_path):
    path, options = make(tmp_path)
    assert codes(yc.read_survey(path, **options, **more)) == [code]


def test_two_waters_of_one_name(tmp_path):
    path, options = files.two_long_lakes(tmp_path)
    check(yc.read_survey(path, **options), [{"psd": 0}, {"psd": 100}])


def assess(make, folder):
    path, options = make(folder)
    return yc.assess(path, **options, draws=0, figures=False)


def test_a_year_in_other_units_is_named_and_gets_no_psd(tmp_path):
    screen = str(assess(files.unit_changes_with_year, tmp_path))
    assert "other units" in screen
    assert [line.split()[-1] for line in screen.splitlines()[-3:]] == ["–", "50", "50"]


def test_percentages_are_not_fish(tmp_path):
    assert "needs counts of fish, not rates" in str(assess(files.percent_at_age, tmp_path))


def test_a_few_large_aged_fish_give_no_advice(tmp_path):
    screen = str(assess(files.only_keepers_aged, tmp_path))
    assert "Only 16 fish were aged" in screen
    assert "smaller than any that was aged" in screen


def runs(**columns):
    lengths = [mm for run in range(4) for mm in files.run(run)]
    plain = {"Site": np.repeat([1, 2, 3, 4], 10), "Minutes": 15, "Species": BASS, "TL_mm": lengths}
    return pd.DataFrame(plain | columns)


def test_a_failed_sample_goes_whole_though_the_remark_is_on_one_fish():
    remarks = ["generator failed", "", "hook scar", *[""] * 20, "lesion", *[""] * 16]
    survey = yc.read_survey(runs(Notes=remarks), exclude={"Notes": "generator failed"})
    check(survey, [{"fish": 30, "samples": 3, "cpue": 40}])


@pytest.mark.parametrize(
    "columns",
    [
        {"Notes": ["not a recap", "hook scar", "lost scales", "torn fin"] * 10},
        {"Valid": "Y"},
        {"Bank": list("LCRL") * 10},
        {"Minutes": np.repeat([12, 14, 15, 17], 10)},
        {"Start time (hhmm)": np.repeat([2100, 2130, 2200, 2245], 10)},
        {"TL_mm": np.repeat(range(200, 400, 20), 4), "Bin": np.repeat(range(10), 4)},
        # Two runs of one name, either side of midnight.
        {
            "Site": np.repeat([1, 1, 2, 3], 10),
            "Date": np.repeat(["2024-05-14", "2024-05-15"], [10, 30]),
            "Time": np.repeat(["23:50", "00:10", "01:00", "02:00"], 10),
        },
    ],
)
def test_lookalikes_change_nothing(columns):
    survey = yc.read_survey(runs(**columns))
    check(survey, [{"fish": 40, "samples": 4}])
    assert not codes(survey)


def test_a_column_of_a_tally_that_cannot_be_read_is_named():
    ages = {"Age 1": [50], "Age 2": [30], "Age 3": [20], "Ages 4 to 9": [15]}
    assert "tally_column_left" in codes(yc.read_survey(pd.DataFrame(ages)))


def test_a_share_that_was_measured_is_named():
    survey = yc.read_survey(runs(**{"% sampled": np.repeat([25, 100], 20)}))
    assert codes(survey) == ["unread_subsample"]


def test_unmeasured_fish_add_to_a_count_column():
    fish = runs(Count=2, Unmeasured=[0] * 39 + [7])
    check(yc.read_survey(fish, columns={"count": "Count"}), [{"fish": 87, "psd": 50}])


@pytest.mark.parametrize(
    ("columns", "code"),
    [
        ({"Set status": np.repeat(["OK", "Fouled"], [30, 10])}, "rows_remarked_on"),
        ({"Comments": [""] * 39 + ["+25 more"]}, "rows_remarked_on"),
        ({"Length type": ["TL", "FL"] * 20}, "rows_remarked_on"),
        ({"Age": 2, "Age source": ["otolith", "ALK"] * 20}, "rows_remarked_on"),
        ({"Target": np.repeat(["All", "Bass only"], 20)}, "unread_split"),
        ({"Females": [3, 0] * 20}, "unread_extra_count"),
    ],
)
def test_a_column_that_changes_what_the_rows_mean_is_named(columns, code):
    (caution,) = yc.read_survey(runs(**columns)).log.warnings
    assert caution.code == code
    assert f"'{list(columns)[-1]}'" in caution


def test_spellings_of_one_site_are_one_sample():
    sites = np.repeat(["S1", "S-1", "s 02", "S2", "3", "Site 3", "1-11", "11-1"], 5)
    check(yc.read_survey(runs(Site=sites)), [{"samples": 5}])
