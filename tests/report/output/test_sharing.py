"""A report is the same whether or not its writing is shared out."""

from functools import partial

import pandas as pd
import pytest

import yearclass.standby
from yearclass.options.output import OutputOptions
from yearclass.report.output.blocks import Chapter, Plot, Section
from yearclass.report.output.document import Document, save_document


def line(height):
    return Plot("line", f"Up to {height}.", lambda ax: ax.plot([0, height]))


def chapter(number):
    return Chapter(f"Lake {number}", [line(number)], [Section("More", ["Text", line(-number)])])


def files(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.*")}


@pytest.mark.parametrize("output", [{"figure_format": "pdf"}, {"figures": False}])
def test_every_file_has_the_same_bytes(output, tmp_path, monkeypatch):
    document = Document(
        "Lakes",
        sections=[Section("All", [line(9)])],
        chapters=[partial(chapter, 1), partial(chapter, 2)],
        tables={"counts": pd.DataFrame({"n": [1, 2]})},
        output=OutputOptions(**output),
    )
    save_document(document, tmp_path / "alone")
    monkeypatch.setattr(yearclass.standby, "MOST_PROCESSES", 1)
    monkeypatch.setattr(yearclass.standby, "_cores", lambda: 2)
    with yearclass.standby.standing_by([]):
        save_document(document, tmp_path / "shared")
        assert yearclass.standby.is_standing_by()
    assert files(tmp_path / "shared") == files(tmp_path / "alone")
    assert len(list((tmp_path / "shared").rglob("*.pdf"))) == (5 if document.output.figures else 0)
