"""What is written to the output folder."""

import base64
import re
import xml.etree.ElementTree as ET
from html.parser import HTMLParser

import openpyxl
import pandas as pd
import pytest

import yearclass as yc
from yearclass.example.simulator import BASS, SurveyDesign, simulate_survey
from yearclass.report.output import brief, document

NAMES = ["=1+1", "<b>x</b>", "$x$", "../x"]


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.addresses, self.text = set(), [], ""
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data + " "


def lakes(names, fish):
    design = SurveyDesign(fish=fish, samples=6)
    return pd.concat(simulate_survey(BASS, design, i).assign(Lake=n) for i, n in enumerate(names))


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report") / "out"
    result = yc.assess(lakes(NAMES, 300), by="Lake", draws=100)
    result.save(folder)
    return result, folder


def test_the_page_stands_alone_and_has_every_figure(saved):
    _, folder = saved
    assert all(a.startswith(("data:", "#")) for a in Page(folder / "report.html").addresses)
    figures = {path.stem for path in (folder / "figures").glob("01-*/*.svg")}
    assert figures >= {
        "length-frequency",
        "age-frequency",
        "weight-length",
        "condition",
        "growth",
        "catch-curve",
        "yield",
        "large-fish",
        "yield-contour",
    }


def test_users_text_stays_text_in_the_page_and_figures(saved):
    _, folder = saved
    page = Page(folder / "report.html")
    assert "b" not in page.tags and all(name in page.text for name in NAMES)
    pictures = [base64.b64decode(a.split(",")[1]) for a in page.addresses if a.startswith("data:")]
    labels = {text for svg in pictures for text in ET.fromstring(svg).itertext()}
    assert set(NAMES) <= labels


def test_users_text_stays_text_in_spreadsheets_and_file_names(saved):
    _, folder = saved
    cells = [row[1] for row in openpyxl.load_workbook(folder / "results.xlsx")["estimates"].rows]
    assert {cell.data_type for cell in cells} == {"s"}
    assert {cell.value for cell in cells[1:]} == set(NAMES)
    assert set(pd.read_csv(folder / "tables" / "estimates.csv")["group"]) == {"'=1+1", *NAMES[1:]}
    assert [path.name for path in folder.parent.iterdir()] == ["out"]
    assert all(re.fullmatch(r"[\w.-]+", path.name) for path in folder.rglob("*"))


def test_the_workbook_and_csv_files_hold_the_same_tables(saved):
    result, folder = saved
    sheets = pd.read_excel(folder / "results.xlsx", sheet_name=None, engine="openpyxl")
    assert list(sheets)[-len(result.tables) :] == list(result.tables)
    written = pd.read_csv(folder / "tables" / "regulations.csv", converters={"yield_kg": float})
    assert written["yield_kg"].tolist() == result.regulations["yield_kg"].tolist()
    assert sheets["regulations"]["yield_kg"].tolist() == pytest.approx(written["yield_kg"], 1e-14)


def test_us_units_change_only_what_is_shown():
    frame, options = lakes(["A"], 500), {"draws": 0}
    metric, us = yc.assess(frame, **options), yc.assess(frame, units="us", **options)
    assert "12 in minimum" in str(us) and " mm" not in str(us)
    assert "305 mm minimum" in str(metric)
    pd.testing.assert_frame_equal(metric.estimates, us.estimates)
    pd.testing.assert_frame_equal(metric.regulations, us.regulations)


def test_many_populations_get_an_index_and_a_page_each(tmp_path, monkeypatch):
    count = 4
    monkeypatch.setattr(document, "MAX_CHAPTERS_IN_ONE_PAGE", count - 1)
    monkeypatch.setattr(brief, "MAX_BRIEFS_IN_ONE_FILE", count - 1)
    result = yc.assess(lakes(range(count), 60), by="Lake", draws=0, cf=0.3, figures=False)
    links = [a for a in Page(result.save(tmp_path)).addresses if not a.startswith("#")]
    assert len(links) == count and not (tmp_path / "figures").exists()
    assert "Largemouth Bass, 3" in Page(tmp_path / links[-1]).text
    briefs = [a for a in Page(tmp_path / "brief.html").addresses if a.startswith("briefs/")]
    assert len(set(briefs)) == count and all((tmp_path / page).exists() for page in briefs)
