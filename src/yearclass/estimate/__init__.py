"""Estimators, one topic a module, each usable alone."""
