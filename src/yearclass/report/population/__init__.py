"""One population's findings, figures and tables."""
