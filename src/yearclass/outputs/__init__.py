"""Every output table and metric, declared once for the CSV files, report, workbook and docs."""
