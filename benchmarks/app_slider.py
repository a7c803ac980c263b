"""From a slider's release to the new numbers and figures, in Chromium, on the example survey.

    python benchmarks/app_slider.py

The cf slider only runs the rules again; the other two change the past that the model fits, so they
need a refit. Beside them, in the same run, is what a redraw would cost with nothing kept: the whole
survey assessed again and the population's figures all drawn. The app's tests start it the same way.
"""

import os
import re
import shutil
import statistics
import subprocess
import sys
import time
from contextlib import contextmanager

MOVES = 11
SLIDERS = ("Fishing mortality, cf", "Natural mortality, cm", "Release mortality")
LAPTOP = {"width": 1366, "height": 768}
IDLE = "#screen[aria-busy=false]"

# Resolves with the seconds from the pointer's release until the new numbers have been painted,
# and until the new figures have.
_STOPWATCH = """() => {
  const screen = document.getElementById("screen");
  const painted = () => new Promise(done => requestAnimationFrame(() => setTimeout(done)));
  const until = isSo => new Promise(done => new MutationObserver((_, observer) => {
    if (isSo()) { observer.disconnect(); done(); }
  }).observe(screen, {attributes: true}));
  window.redraw = new Promise(resolve => addEventListener("pointerup", release => {
    const seconds = () => (performance.now() - release.timeStamp) / 1000;
    const numbers = until(() => screen.classList.contains("drawing")).then(painted).then(seconds);
    const figures = until(() => screen.ariaBusy === "false")
      .then(() => Promise.all([...screen.querySelectorAll("img")].map(image => image.decode())))
      .then(painted).then(seconds);
    resolve(Promise.all([numbers, figures]));
  }, {once: true}));
}"""


def find_chromium():
    """Return the browser named by YEARCLASS_CHROMIUM, or else the one on the PATH."""
    return shutil.which(os.environ.get("YEARCLASS_CHROMIUM") or "chromium")


@contextmanager
def running_app(reload_seconds=3600, **environment):
    """Start `yearclass app` on a free port, and give its address.

    It forgets a page that has been gone for `reload_seconds`.
    """
    start = (
        "import yearclass.app.server, yearclass.cli.start\n"
        f"yearclass.app.server.RELOAD_SECONDS = {reload_seconds}\nyearclass.cli.start.main()"
    )
    command = [sys.executable, "-c", start, "app", "--no-browser"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, text=True, env=os.environ | environment
    ) as process:
        try:
            yield re.search(r"http://\S+", process.stdout.readline())[0]
        finally:
            process.terminate()


@contextmanager
def running_chromium():
    """Start a headless Chromium that calls nobody."""
    from playwright.sync_api import sync_playwright

    quiet = ["--disable-background-networking", "--disable-component-update"]
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=find_chromium(), args=quiet) as browser,
    ):
        yield browser


def redraw_seconds(page, label):
    """Drag a slider to a new place each time, so that no result is one already computed."""
    slider = page.get_by_role("slider", name=label)
    slider.scroll_into_view_if_needed()
    box = slider.bounding_box()
    times = []
    for move in range(MOVES):
        page.evaluate(_STOPWATCH)
        page.mouse.move(
            box["x"] + box["width"] * (0.68 - 0.055 * move), box["y"] + box["height"] / 2
        )
        page.mouse.down()
        page.mouse.up()
        times.append(page.evaluate("window.redraw"))
    return times


def full_recomputation_seconds():
    import yearclass as yc
    from yearclass.example.lakes import EXAMPLE_FILE, EXAMPLE_RULES
    from yearclass.report.output.display import Display
    from yearclass.report.output.page import HtmlWriter
    from yearclass.report.output.style import render

    times = []
    for _ in range(4):
        start = time.perf_counter()
        result = yc.assess(EXAMPLE_FILE, by="Lake", settings=EXAMPLE_RULES, goal="yield")
        chapter = result.document().chapters[0]()
        HtmlWriter(Display(), render).sections(chapter.sections)
        times.append(time.perf_counter() - start)
    return statistics.median(times[1:])


if __name__ == "__main__":
    if not find_chromium():
        sys.exit("Install chromium, or name a browser in YEARCLASS_CHROMIUM.")
    full = full_recomputation_seconds()
    print(f"Full recomputation, without the browser: {full:.2f} s")
    with running_app() as address, running_chromium() as browser:
        for label in SLIDERS:
            page = browser.new_page(viewport=LAPTOP)
            page.goto(address)
            for button in ("Try the example", "Regulations", "Goal: Yield"):
                page.get_by_role("button", name=button, exact=True).click()
                page.wait_for_selector(IDLE)
            numbers, figures = map(
                statistics.median, zip(*redraw_seconds(page, label), strict=True)
            )
            print(
                f"{label}: numbers in {numbers:.2f} s and figures in {figures:.2f} s, the median "
                f"of {MOVES} moves; {full / figures:.1f} times as fast"
            )
            page.close()
