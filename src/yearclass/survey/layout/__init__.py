"""Where the table is in a grid: its headers, its footers and other tables."""
