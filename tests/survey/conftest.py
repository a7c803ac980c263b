"""Write small survey files."""

import textwrap
from itertools import zip_longest

import pytest

from yearclass.survey.read import read_survey


@pytest.fixture
def write(tmp_path):
    """Save indented text as a file."""

    def save(text, name="fish.csv", encoding="utf-8", newline="\n"):
        path = tmp_path / name
        lines = textwrap.dedent(text).lstrip("\n")
        path.write_bytes(lines.replace("\n", newline).encode(encoding))
        return path

    return save


@pytest.fixture
def read(write):
    """Read indented text as a survey, checking that every row is accounted for."""

    def read_text(text, **options):
        for name in ("ages", "effort", "species_table"):
            if name in options:
                options[name] = write(options[name], f"{name}.csv")
        survey = read_survey(write(text), **options)
        for _, rows in survey.log.rows.groupby("file"):
            assert 2 * rows.rows[rows.outcome == "read"].sum() == rows.rows.sum()
        return survey

    return read_text


@pytest.fixture
def workbook(tmp_path):
    """Save {sheet: rows} in the format that the name's ending gives."""

    def save(sheets, name="fish.xlsx"):
        path = tmp_path / name
        if path.suffix == ".xls":
            import xlwt

            book = xlwt.Workbook()
            for title, rows in sheets.items():
                sheet = book.add_sheet(title)
                for r, row in enumerate(rows):
                    for c, value in enumerate(row):
                        sheet.write(r, c, value)
            book.save(path)
            return path
        import pandas as pd

        engine = "odf" if path.suffix == ".ods" else "openpyxl"
        with pd.ExcelWriter(path, engine=engine) as writer:
            for title, rows in sheets.items():
                frame = pd.DataFrame(zip_longest(*rows), dtype=object).T
                frame.to_excel(writer, sheet_name=title, header=False, index=False)
        return path

    return save
