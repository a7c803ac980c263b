"""The analyses of a population study beyond the core estimates."""
