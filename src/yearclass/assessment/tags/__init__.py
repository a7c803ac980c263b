"""Exploitation from tag returns, for each population of a survey."""
