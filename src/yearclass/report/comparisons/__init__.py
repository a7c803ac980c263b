"""The report's sections that set waters and years side by side."""
