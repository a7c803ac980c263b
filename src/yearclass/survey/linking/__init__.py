"""What rows have in common: samples, effort tables, age files and groups."""
