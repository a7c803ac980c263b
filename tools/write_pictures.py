"""Renew the manual's pictures of the brief, the report and the app, from the simulated example.

    python tools/write_pictures.py

It needs the extra ``test``, Chromium and pdftoppm.
"""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image

import yearclass as yc
from yearclass.example.lakes import EXAMPLE_FILE

ROOT = Path(__file__).parents[1]
IMAGES = ROOT / "docs" / "images"
sys.path.insert(0, str(ROOT / "benchmarks"))
from app_slider import IDLE, LAPTOP, running_app, running_chromium  # noqa: E402


def picture_documents(page, folder):
    settings = {"current": "min:10in", "goal": "yield", "units": "us"}
    yc.assess(EXAMPLE_FILE, by="Lake", only="Cedar Lake", **settings).save(folder)
    page.goto((folder / "report.html").as_uri())
    page.screenshot(path=IMAGES / "report.png")
    page.goto((folder / "brief.html").as_uri())
    page.pdf(path=folder / "brief.pdf", format="Letter", print_background=True)
    first_page = ["pdftoppm", "-png", "-r", "100", "-singlefile", folder / "brief.pdf"]
    subprocess.run([*first_page, IMAGES / "brief"], check=True)


def picture_app(page, address):
    def press(name):
        page.get_by_role("button", name=name, exact=True).click()
        page.wait_for_selector(IDLE)

    def choose(label, value):
        page.get_by_label(label, exact=True).locator("visible=true").last.select_option(value)
        page.wait_for_selector(IDLE)

    page.goto(address)
    page.wait_for_selector(IDLE)
    press("Try the example")
    choose("Show results in", "us")
    press("See the results ›")
    choose("Population", "Largemouth Bass, Cedar Lake")
    press("Goal: Yield")
    page.screenshot(path=IMAGES / "app.png")


if __name__ == "__main__":
    with TemporaryDirectory() as scratch, running_app() as address, running_chromium() as browser:
        page = browser.new_page(viewport=LAPTOP)
        page.set_default_timeout(120_000)
        picture_documents(page, Path(scratch) / "cedar")
        picture_app(page, address)
    for path in IMAGES.glob("*.png"):
        # A palette makes the file a third of the size.
        Image.open(path).convert("RGB").quantize(128).save(path, optimize=True)
