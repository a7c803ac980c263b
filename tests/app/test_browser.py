"""The app in a real browser, against the command."""

import io
import zipfile
from contextlib import chdir, redirect_stderr
from unittest.mock import patch

import pandas as pd
import pytest
from app_slider import IDLE, LAPTOP, find_chromium, running_app, running_chromium

from yearclass.app.uploads import MAX_UPLOAD_BYTES
from yearclass.cli.main import main
from yearclass.simulate.regulation import Regulation

playwright = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
pytestmark = pytest.mark.skipif(
    not find_chromium(), reason="no chromium on the PATH, and none named in YEARCLASS_CHROMIUM"
)
expect = playwright.expect
PATIENCE_MS = 120_000
expect.set_options(timeout=PATIENCE_MS)


class User:
    """Does one thing at a time, and waits for the screen that answers it."""

    def __init__(self, page):
        self.page, self.results = page, page.locator("#results")

    def wait(self):
        self.page.wait_for_selector(IDLE)

    def click(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()
        self.wait()

    def control(self, label):
        return self.page.get_by_label(label, exact=True).locator("visible=true").last

    def type(self, label, text):
        self.control(label).fill(text)
        self.control(label).press("Enter")
        self.wait()

    def choose(self, label, value):
        self.control(label).select_option(value)
        self.wait()

    def answer(self, minimum, goal):
        """Say which rule is in force, and the goal."""
        self.type("Length in force", minimum)
        self.click(f"Goal: {goal}")

    def slide(self, label, value):
        self.page.get_by_role("slider", name=label).fill(value)
        self.wait()

    def upload(self, *paths):
        with self.page.expect_file_chooser() as chooser:
            self.page.get_by_role("button", name="Open…").click()
        self.wait()
        with self.page.expect_response(lambda response: "/upload/" in response.url):
            chooser.value.set_files(paths)
        self.wait()

    def save(self, button, folder):
        with self.page.expect_download() as started:
            button.click()
        started.value.save_as(path := folder / started.value.suggested_filename)
        self.wait()
        return path

    def download(self, what, folder):
        self.page.get_by_text("Download", exact=True).click()
        return self.save(
            self.page.locator(f".downloads button:has(strong:text-is('{what}'))"), folder
        )

    def yields(self):
        """The yield column of the table that compares the rules."""
        rows = self.results.locator("table").first.locator("tbody tr")
        return rows.locator("td:nth-child(2)").all_inner_texts()


@pytest.fixture(scope="module")
def browser():
    with running_chromium() as started:
        yield started


@pytest.fixture
def new_user(browser, address):
    """Opens tabs, and fails on any script error or any request to another address."""
    faults, addresses = [], []
    with browser.new_context(viewport=LAPTOP) as context:
        context.set_default_timeout(PATIENCE_MS)
        context.on("weberror", lambda error: faults.append(error.error))
        context.on("request", lambda r: r.url.startswith(tuple(addresses)) or faults.append(r.url))

        def open_tab(address=address):
            addresses.append(address)
            user = User(context.new_page())
            user.page.goto(address)
            user.wait()
            return user

        yield open_tab
    assert not faults


@pytest.fixture
def user(new_user):
    return new_user()


def command(*arguments, folder):
    """Run the command, and give its exit status and what it said of any error."""
    with (
        chdir(folder),
        patch("sys.argv", ["yearclass", *arguments]),
        redirect_stderr(io.StringIO()) as errors,
        pytest.raises(SystemExit) as stop,
    ):
        main()
    return stop.value.code, errors.getvalue()


def tables_of_the_command(name, folder, study="study.toml"):
    status, errors = command(name, study, "--out", "out", "--no-figures", folder=folder)
    assert status == 0, errors
    return {path.stem: pd.read_csv(path) for path in (folder / "out" / "tables").glob("*.csv")}


def as_shown(rows):
    return [
        f"{r.yield_kg:.1f} ({r.yield_kg_lower:.1f}–{r.yield_kg_upper:.1f})"
        for r in rows.itertuples()
    ]


def test_a_corrected_upload_gives_the_numbers_of_yearclass_assess(user, survey_file, tmp_path):
    user.upload(survey_file)
    user.page.locator("aside summary", has_text="Columns").first.click()
    user.choose("Length column", "Board")
    user.type("Name of species 118", "Largemouth Bass")
    expect(user.results).to_contain_text("1,017 fish in 1 population")

    user.click("Regulations")
    user.answer("305", "Yield")
    user.choose("Kind of rule", "protect")
    user.choose("Unit", "in")
    user.control("Length").fill("12")
    user.type("Upper length", "15")
    expect(user.results).to_contain_text("305–381 mm protected slot")
    before, figure = user.yields(), user.results.locator("img").first.get_attribute("src")
    user.slide("Natural mortality, cm", "0.25")
    user.slide("Release mortality", "0.1")
    today = user.yields()
    assert today != before
    assert user.results.locator("img").first.get_attribute("src") != figure
    user.slide("Fishing mortality, cf", "0.6")
    expect(user.results).to_contain_text("what-if fishing rate (cf 0.60")

    saved = user.save(user.page.get_by_role("button", name="Save", exact=True), tmp_path)
    survey_file.unlink()
    tables = tables_of_the_command("assess", tmp_path, saved.name)
    assert tables["decision"]["regulation"].iloc[-1] == "protect:304.8-381"
    (cm,) = set(tables["decision"]["cm"])
    expect(user.page.locator("aside")).to_contain_text(f"the survey's data, cm is {cm:.2f}")
    assert user.yields() == as_shown(tables["decision"]) != today
    # The table over cf takes its intervals from fewer draws, so only its estimates are the same.
    at_that_rate = tables["regulations"].query("cf == 0.6")["yield_kg"]
    assert [text.split()[0] for text in user.yields()] == [f"{kg:.1f}" for kg in at_that_rate]
    workbook = pd.read_excel(user.download("Workbook", tmp_path), None, engine="calamine")
    for name in ("estimates", "regulations", "decision"):
        numbers = tables[name].select_dtypes("number")
        pd.testing.assert_frame_equal(workbook[name][numbers.columns], numbers, check_dtype=False)


def test_one_lakes_brief_is_at_most_ten_clicks_from_the_ohio_file(user, shared, tmp_path):
    clicks = 1  # to choose the file
    user.upload(shared / "data" / "oh_bass_electrofishing_three_readers.csv")
    user.page.evaluate("window.clicks = 0; addEventListener('pointerdown', () => clicks++, true)")
    user.click("Keep apart by Location")
    user.control("Name of species 77006").click()
    user.type("Name of species 77006", "Largemouth Bass")
    user.click("See the results ›")
    user.choose("Population", "Largemouth Bass, 80107")
    clicks += 2  # to open that menu and choose
    expect(user.control("Length in force")).to_be_focused()
    user.type("Length in force", "12in")
    user.click("Goal: Large fish")
    brief = user.save(user.page.get_by_role("button", name="Download the brief"), tmp_path)
    assert clicks + user.page.evaluate("clicks") <= 10
    text = zipfile.ZipFile(brief).read("word/document.xml").decode()
    assert "80107" in text and "80110" not in text and "305 mm minimum" in text


def test_two_lakes_keep_their_rules_through_a_reload_a_save_and_a_restart(new_user, tmp_path):
    def shown(user):
        seen = {}
        for lake in ("Cedar Lake", "Mill Pond"):
            user.choose("Population", f"Largemouth Bass, {lake}")
            seen[lake] = user.control("Rule in force today").input_value(), user.yields()
        return seen

    with running_app() as first_address:
        user = new_user(first_address)
        user.click("Try the example")
        user.click("See the results ›")
        user.choose("Show results in", "us")
        user.click("Goal: Yield")
        user.click("Use for all: Goal")
        for lake, inches in (("Cedar Lake", "12"), ("Mill Pond", "9")):
            user.choose("Population", f"Largemouth Bass, {lake}")
            user.choose("Rule in force today", "")
            user.type("Length in force", inches)
        before = shown(user)
        limits = [Regulation.parse(rule).limits for rule, _ in before.values()]
        assert limits == [
            (304.8,),
            (228.6,),
        ]

        user.page.reload()
        user.wait()
        assert shown(user) == before
        saved = user.save(user.page.get_by_role("button", name="Save", exact=True), tmp_path)
        user.page.close()
    later = new_user()
    later.upload(saved)
    assert shown(later) == before


def test_typed_parameters_give_the_numbers_of_yearclass_simulate(user, new_user, tmp_path):
    user.click("Type parameters, as in FAMS")
    for label, text in {
        "Linf": "19in",
        "K": "-0.3",
        "t0": "-0.4",
        "Maximum age": "12",
        "Weight-length intercept": "-5.3",
        "Weight-length slope": "3.19",
    }.items():
        user.type(label, text)
    expect(user.page.get_by_role("alert")).to_contain_text("“K” cannot be -0.3")
    user.type("K", "0.3")
    user.slide("Fishing mortality, cf", "0.42")

    study = user.download("study.toml", tmp_path)
    decision = tables_of_the_command("simulate", tmp_path)["decision"]
    assert set(decision["cf"]) == {0.42}
    assert user.yields() == as_shown(decision)
    later = new_user()
    later.upload(study)
    expect(later.control("Linf")).to_have_value("482.6")
    assert later.yields() == user.yields()


def test_a_bad_file_gets_the_commands_message_and_the_setup_stays(user, tmp_path):
    (bad := tmp_path / "notes.xlsx").write_bytes(b"PK\x03\x04" + bytes(range(256)))
    user.click("Try the example")
    user.click("Population")
    user.type("Catch-curve ages", "3-8")
    findings = user.results.inner_text()

    user.upload(bad)
    refusal = command("check", bad.name, folder=tmp_path)[1].removeprefix("yearclass:").strip()
    expect(user.page.get_by_role("alert")).to_have_text(refusal)
    with (huge := tmp_path / "huge.csv").open("wb") as file:
        file.truncate(MAX_UPLOAD_BYTES + 1)
    user.page.set_input_files("#upload", huge)
    expect(user.page.get_by_role("alert")).to_contain_text("huge.csv is over 200 MB")
    expect(user.control("Catch-curve ages")).to_have_value("3-8")
    assert user.results.inner_text() == findings


def test_a_dropped_file_that_is_refused_is_settled_beside_the_message(user):
    user.page.evaluate(
        """text => {
          const dataTransfer = new DataTransfer();
          dataTransfer.items.add(new File([text], "pond.csv"));
          document.querySelector("h1").dispatchEvent(
            new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true}));
        }""",
        "Species,<b>Board</b>\n" + "".join(f"Bluegill,{mm}\n" for mm in range(80, 200, 10)),
    )
    expect(user.page.get_by_role("alert")).to_contain_text("<b>Board</b>")
    user.page.locator(".problem").get_by_label("Length column").select_option("<b>Board</b>")
    expect(user.results).to_contain_text("12 fish in 1 population")
    assert user.results.locator("b").count() == 0


def test_long_work_shows_progress_and_can_be_stopped(user):
    user.click("Try the example")
    user.choose("Keep apart by", "Site")
    user.click("Population")
    summary = user.results.inner_text()
    user.page.get_by_role("button", name="Compare populations").click()
    user.page.wait_for_function(
        """() => {
          const [text, , stop] = document.getElementById("progress").children;
          return text.textContent.endsWith("of 36") && !stop.hidden && (stop.click(), true);
        }"""
    )
    user.wait()
    assert user.results.inner_text() == summary


def test_uploads_are_private_to_their_tab_and_go_with_it(new_user, app_temp, tmp_path):
    (private := tmp_path / "private.csv").write_text("species,length_mm\nBluegill,120\n")
    (study := tmp_path / "study.toml").write_text('format_version = 1\nfiles = ["private.csv"]')
    first, second = new_user(), new_user()
    first.upload(private)
    expect(first.results).to_contain_text("1 fish")
    second.upload(study)
    expect(second.results).to_contain_text("It needs private.csv")
    (copy,) = app_temp.rglob("private.csv")

    second.page.expose_function("isKept", lambda: copy.parents[1].exists())
    first.page.close()
    until_gone = (
        "async ms => { const end = Date.now() + ms; while (await isKept() && Date.now() < end); }"
    )
    second.page.evaluate(until_gone, PATIENCE_MS)
    assert not copy.exists()


def test_the_keyboard_reaches_and_keeps_a_slider_and_figures_download(user, tmp_path):
    keyboard = user.page.keyboard

    def tab_to(target):
        for _ in range(40):
            keyboard.press("Tab")
            if target.evaluate("element => element === document.activeElement"):
                return
        pytest.fail(f"Tab never reached {target}")

    tab_to(user.page.get_by_role("button", name="Catch-and-release"))
    keyboard.press("Enter")
    expect(user.results).to_contain_text("At 0.70 captures")
    tab_to(slider := user.page.get_by_role("slider", name="Captures per fish per year"))
    for captures in ("0.75", "0.80"):
        keyboard.press("ArrowRight")
        expect(user.results).to_contain_text(f"At {captures} captures")
        expect(slider).to_be_focused()
    assert user.page.evaluate("document.documentElement.scrollWidth") <= LAPTOP["width"]

    png = user.save(user.page.get_by_label("Download the levers figure as PNG"), tmp_path)
    assert png.read_bytes().startswith(b"\x89PNG")
    archive = zipfile.ZipFile(io.BytesIO(user.download("Everything", tmp_path).read_bytes()))
    assert b"captures = 0.8" in archive.read("study.toml")
    assert b"At 0.80 captures" in archive.read("results/report.html")
