"""Sentences, tables and figures on compared regulations."""
