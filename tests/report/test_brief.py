"""The brief, and the workbook's readable sheets."""

import io
import re
import subprocess
from dataclasses import replace

import docx
import openpyxl
import pytest
from app_slider import find_chromium

import yearclass as yc
from yearclass.example.lakes import EXAMPLE_FILE, EXAMPLE_RULES
from yearclass.report.brief import doubts
from yearclass.report.brief.overview import how_sure
from yearclass.report.comparisons.attention import concerns_of
from yearclass.report.output.brief import population_files
from yearclass.report.output.brief_blocks import Brief, Bullets, Grid, Paragraph
from yearclass.report.output.display import Display

NOT_FOR_A_COMMISSION = r"\bmm\b|\bkg\b|--[a-z]|\b(SPR|PSD|CPUE|Wr|cf|cm|Linf|nan)\b"


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    options = {"units": "us", "water_type": "small-standing", "draws": 100, "figures": False}
    result = yc.assess(EXAMPLE_FILE, by="Lake", settings=EXAMPLE_RULES, **options)
    return result, result.save(tmp_path_factory.mktemp("brief")).parent


def words_of(page):
    return re.sub(r"<style>.*?</style>|<[^>]+>", " ", page.decode(), flags=re.DOTALL)


def test_both_files_give_the_advice_in_the_readers_units(example):
    result, folder = example
    word = docx.Document(folder / "brief.docx")
    cells = [cell.text for table in word.tables for row in table.rows for cell in row.cells]
    in_word = " ".join([*(paragraph.text for paragraph in word.paragraphs), *cells])
    for text in (words_of((folder / "brief.html").read_bytes()), in_word):
        assert "Large fish are those that reach 15 inches" in text
        assert "simulated" in text and "16-inch minimum (advised)" in text
        assert not re.search(NOT_FOR_A_COMMISSION, text)
    first = [[cell.text for cell in row.cells] for row in word.tables[0].rows]
    assert first[1:] == result.document().brief().overview().blocks[0].rows
    titles = [p.text for p in word.paragraphs if p.style.name == "Heading 1"]
    assert len(titles) == 4 and "Cedar Lake" in titles[1]
    advised = result.tables["recommendation"].query("goal == 'yield' and group == 'Cedar Lake'")
    assert advised["regulation"].tolist() == ["min:406.4"]


def test_a_thin_survey_gets_the_reason_and_the_remedy(request):
    thin = yc.assess(request.config.rootpath / "tests/cases/eleven_young_pike.csv", units="us")
    text = words_of(population_files(thin.document().brief())["brief.html"])
    assert (
        "cannot say" in text
        and "Only 11 fish were aged" in text
        and "ages of about ten" in text
        and "each rule" not in text
    )
    assert not re.search(NOT_FOR_A_COMMISSION, text)


def test_users_text_stays_text_and_the_same_brief_gives_the_same_bytes(example):
    part = replace(example[0].document().brief().populations[0](), title="<b>{x}</b>\x07")
    files = population_files(Brief([lambda: part]), figures=False)
    assert b"<b>" not in files["brief.html"]
    assert docx.Document(io.BytesIO(files["brief.docx"])).paragraphs[0].text == "<b>{x}</b> "
    assert files == population_files(Brief([lambda: part]), figures=False)


@pytest.mark.skipif(not find_chromium(), reason="no chromium")
def test_the_wordiest_brief_prints_on_two_letter_pages(example, tmp_path):
    part = example[0].document().brief().populations[0]()
    longest = sorted(doubts._DOUBTS.values(), key=len)[-doubts.MOST_DOUBTS :]
    blocks = [Paragraph(longest[-1], "Check first."), Paragraph(longest[-1], "To settle it.")]
    blocks += [Paragraph(longest[-1], "Why this rule, and what would reverse it.")]
    for block in part.blocks:
        if isinstance(block, Grid) and block.marked is not None:
            slot = [
                "12–15-inch protected slot with a bag of 5 (assumed today)",
                *block.rows[-1][1:],
            ]
            blocks.append(replace(block, rows=[slot] * 6))
        else:
            blocks.append(Bullets(longest) if isinstance(block, Bullets) else block)
    part = replace(
        part, title=f"{part.title} / Upper Basin of the North Fork / 2024", blocks=blocks
    )
    page, pdf = tmp_path / "brief.html", tmp_path / "brief.pdf"
    page.write_bytes(population_files(Brief([lambda: part]))["brief.html"])
    flags = ["--headless", "--no-sandbox", f"--user-data-dir={tmp_path / 'profile'}"]
    command = [find_chromium(), *flags, f"--print-to-pdf={pdf}", page.as_uri()]
    subprocess.run(command, check=True, capture_output=True, timeout=120)
    assert len(re.findall(rb"/MediaBox \[0 0 612 792\]", pdf.read_bytes())) == 2


def test_the_workbook_opens_on_readable_sheets_in_the_readers_units(example):
    result, folder = example
    book = openpyxl.load_workbook(folder / "results.xlsx", read_only=True)
    readable = ["Contents", "Advice", "Population state", "Rules compared"]
    assert book.sheetnames == [*readable, *result.tables]
    headers, *rows = book["Rules compared"].values
    pounds = [row[headers.index("Yield (lb)")] for row in rows]
    assert pounds == pytest.approx((result.tables["decision"]["yield_kg"] / 0.45359237).tolist())
    advice = " ".join(str(cell) for row in book["Advice"].values for cell in row)
    assert "16 in minimum" in advice and not re.search(NOT_FOR_A_COMMISSION, advice)
    book.close()


def test_anglers_never_take_more_than_all_that_die(example):
    for part in example[0].document().brief().populations:
        rows = next(block for block in part().blocks if isinstance(block, Grid)).rows
        dead, taken = (int(row[1].partition("%")[0]) for row in rows if "Legal-sized" in row[0])
        assert dead > taken


@pytest.mark.parametrize(("spr", "risk", "is_said"), [(0.4, 0.1, False), (0.18, 0.55, True)])
def test_keeping_a_rule_does_not_hide_a_risk_to_spawning(example, spr, risk, is_said):
    pond = example[0]._populations[2]
    today, *others = pond.recommendation.rules
    today = replace(today, spr=spr, spawning_risk=risk)
    advice = replace(pond.recommendation, rules=(today, *others))
    pond = replace(pond, comparison=replace(pond.comparison, recommendation=advice))
    assert advice.leading.verdict == "keep"
    assert ("about 55% chance of too few" in how_sure(advice.leading, advice)) == is_said
    assert any("too few spawners" in one.words for one in concerns_of(pond, Display())) == is_said


def test_a_change_does_not_hide_its_own_risk_to_spawning(example):
    advice = example[0]._populations[0].recommendation
    assert advice.leading.verdict == "change"
    assert "chance of too few" not in how_sure(advice.leading, advice)
    risky = replace(advice, rules=tuple(replace(rule, spawning_risk=0.45) for rule in advice.rules))
    assert "about 45% chance of too few" in how_sure(risky.leading, risky)
