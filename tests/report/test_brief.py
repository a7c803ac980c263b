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
