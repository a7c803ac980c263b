"""The report of a catch-and-release study."""
