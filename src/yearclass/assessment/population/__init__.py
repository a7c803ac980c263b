"""The state of one population, one topic a module."""
