"""From a slider's release to the new figures on the screen, in Chromium, on the example survey.

    python benchmarks/app_slider.py

Beside it, in the same run, is what a redraw would cost with nothing kept: the whole survey
assessed again and the population's figures all drawn. The app's tests start it the same way.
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

# Resolves with the seconds from the pointer's release until the new figures have been painted.
_STOPWATCH = """() => {
  const screen = document.getElementById("screen");
  const figures = () => [...screen.querySelectorAll("figure img")];
  const before = figures().map(image => image.src).join();
  window.redraw = new Promise(resolve => addEventListener("pointerup", release => {
    new MutationObserver(async (_, observer) => {
      if (screen.ariaBusy === "true" || figures().map(image => image.src).join() === before) return;
      observer.disconnect();
      await Promise.all(figures().map(image => image.decode()));
      requestAnimationFrame(() => setTimeout(
        () => resolve((performance.now() - release.timeStamp) / 1000)));
    }).observe(screen, {attributes: true, childList: true, subtree: true});
  }, {once: true}));
}"""


def find_chromium():
    """Return the browser named by YEARCLASS_CHROMIUM, or else the one on the PATH."""
    return shutil.which(os.environ.get("YEARCLASS_CHROMIUM") or "chromium")


@contextmanager
def running_app(**environment):
    """Start `yearclass app` on a free port, and give its address. It forgets a closed tab soon."""
    start = (
        "import yearclass.app.server, yearclass.cli.main\n"
        "yearclass.app.server.RELOAD_SECONDS = 8\nyearclass.cli.main.main()"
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
    box = page.get_by_role("slider", name=label).bounding_box()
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
    from yearclass.example.lakes import EXAMPLE_FILE
    from yearclass.report.output.display import Display
    from yearclass.report.output.page import HtmlWriter
    from yearclass.report.output.style import render

    times = []
    for _ in range(4):
        start = time.perf_counter()
        chapter = yc.assess(EXAMPLE_FILE, by="Lake").document().chapters[0]()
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
            times = redraw_seconds(page, label)
            median = statistics.median(times)
            print(
                f"{label}: median {median:.2f} s, slowest {max(times):.2f} s of {MOVES} moves; "
                f"{full / median:.1f} times as fast"
            )
            page.close()
