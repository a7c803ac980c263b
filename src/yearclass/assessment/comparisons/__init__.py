"""Comparisons among waters and years."""
