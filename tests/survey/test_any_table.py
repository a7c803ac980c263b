"""Whatever a table holds, reading ends in a Survey or in an InputError."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from yearclass.errors import InputError
from yearclass.survey.preview import headers_of
from yearclass.survey.read import read_survey

ODD = st.sampled_from(
    [
        *("", "NA", ".", "0", "-1", "99999", "9999", "75?", "43-45", "R", "3+", "1,250", "1.250"),
        *("12,5", "1e400", "inf", "Total", "N", '"', "²", "٣", "10:30", "2 lb 3 oz", "14in"),
        *("31/2/20", "=1+1", "no fish", "Length", "mm", "1e-300", "# note", "0.5", "Edge"),
    ]
) | st.text(max_size=4)
USUAL = {
    "Species": ["LMB", "Bluegill", "106"],
    "Length (mm)": ["250", "300", "320"],
    "TL": ["250", "12", "400"],
    "inches": ["10", "12.5"],
    "Length group": ["100-149", "150-199"],
    "Weight": ["200", "350"],
    "lb": ["1", "2"],
    "oz": ["3", "9"],
    "Age": ["1", "2", "5"],
    "Count": ["1", "3"],
    "Site": ["1", "2", "3"],
    "Net": ["1", "2"],
    "Lake": ["A", "B"],
    "Effort": ["10", "15"],
    "Effort unit": ["min", "net-night"],
    "Date": ["5/6/20", "2020-05-07", "44000"],
    "Year": ["2020", "19"],
    "Month": ["5", "Jun"],
    "Day": ["3", "31"],
    "Time": ["2100", "2200"],
    "Gear": ["EF", "fyke"],
    "Sex": ["F", "m"],
    "Maturity": ["0", "1"],
    "Fish ID": ["1", "2", "3", "4"],
    "Reader": ["AB", "CD"],
    "Annulus": ["1", "2"],
    "Radius": ["1.5", "2.5"],
    "Origin": ["wild", "stocked"],
    "Zone": ["x", "y"],
    **{h: ["1", "2", "3"] for h in ("Age1", "Age2", "Age3", "anu1", "anu2", "inc1", "Edge")},
    **{h: ["0", "4"] for h in ("Walleye", "LMB", "2019", "2020", "100", "125", "150", "")},
}
OPTIONS = st.fixed_dictionaries(
    {},
    optional={
        "length_unit": st.sampled_from(["mm", "in"]),
        "weight_unit": st.just("g"),
        "effort_unit": st.sampled_from(["min", "EF=s"]),
        "species": st.just("LMB"),
        "keep_suspect": st.just(True),
    },
)
QUICK = settings(max_examples=60, suppress_health_check=list(HealthCheck))


@st.composite
def tables(draw, first=("Length (mm)", "Age", "Count", "TL")):
    headers = [draw(st.sampled_from(first)), *draw(st.lists(st.sampled_from([*USUAL]), max_size=7))]
    rows = draw(st.integers(0, 9))
    body = [[draw(st.sampled_from(USUAL[header])) for header in headers] for _ in range(rows)]
    for _ in range(draw(st.integers(0, 5)) if rows else 0):
        body[draw(st.integers(0, rows - 1))][draw(st.integers(0, len(headers) - 1))] = draw(ODD)
    return pd.DataFrame(body, columns=headers)


def read_and_check(source, **options):
    try:
        survey = read_survey(source, **options)
    except InputError:
        return
    for _, rows in survey.log.rows.groupby("file"):
        is_read = rows.outcome == "read"
        assert rows.rows[is_read].sum() == rows.rows[~is_read].sum()
    assert repr(survey).startswith("Survey of")
    caught = survey.fish["count"][survey.fish.in_catch].sum()
    for by in ([], *survey.grouping_columns[:2]):
        try:
            populations = survey.populations(by)
        except InputError:
            continue
        assert sum(p.fish["count"][p.fish.in_catch].sum() for p in populations) == pytest.approx(
            caught
        )
        for population in populations:
            fish = population.fish
            assert fish["sample"].between(-1, len(population.samples) - 1).all()
            assert not (fish[["length", "weight"]] <= 0).any(axis=None)
            assert not np.isinf(fish[["length", "weight", "age", "count"]]).any(axis=None)
            assert not (fish.age > 200).any()


@QUICK
@given(tables(), OPTIONS)
def test_any_dataframe(table, options):
    read_and_check(table, **options)


@QUICK
@given(tables(), st.none() | tables(["Age"]), st.none() | tables(["Effort"]))
def test_any_catch_with_any_age_and_effort_tables(catch, ages, effort):
    read_and_check(catch, ages=ages, effort=effort, length_unit="mm", weight_unit="g")


@QUICK
@given(tables(), st.sampled_from(",;\t"), st.binary(max_size=6), st.integers(0, 300))
def test_any_damaged_text_file(tmp_path, table, delimiter, damage, place):
    data = table.to_csv(sep=delimiter, index=False, escapechar="\\").encode()
    path = tmp_path / "fish.csv"
    path.write_bytes(data[:place] + damage + data[place:])
    read_and_check(path)
    try:
        assert all(headers_of(path))
    except InputError as error:
        assert "fish.csv" in str(error)
