"""The analyses of a population's study, one topic a module."""
