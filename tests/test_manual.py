"""The manual's generated pages are current, and the written ones name only what exists."""

import re
import runpy
from pathlib import Path

import pytest

from yearclass.options.keywords import options_by_flag

ROOT = Path(__file__).parents[1]
WRITTEN = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
OTHER_FLAGS = {"--out", "--help", "--force", "--with"}  # the last two are uv's


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_the_generated_pages_are_current():
    tool = runpy.run_path(str(ROOT / "tools" / "write_reference.py"))
    written = {page.name: page.read_text("utf-8") for page in tool["FOLDER"].glob("*.md")}
    assert written == tool["reference_pages"](), "run: python tools/write_reference.py"


@pytest.mark.parametrize("page", WRITTEN, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists()
        assert not anchor or anchor in anchors(target)


@pytest.mark.parametrize("page", WRITTEN, ids=lambda page: page.name)
def test_flags_named_in_the_text_exist(page):
    named = set(re.findall(r"`(--[a-z][a-z0-9-]*)", page.read_text("utf-8")))
    assert named - set(options_by_flag()) - OTHER_FLAGS == set()
