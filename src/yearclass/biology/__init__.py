"""Growth curves, mortality-rate conversions and species standards."""
