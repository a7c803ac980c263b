"""The report of the population model: how it fits, and what to measure next."""
