"""A report's blocks, and writing them as a page, text, a workbook and a folder."""
