"""Sentences, figures, the HTML page and the workbook."""
