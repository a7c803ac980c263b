"""Suspect values, and copies."""
