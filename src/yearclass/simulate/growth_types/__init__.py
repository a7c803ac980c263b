"""An equilibrium of many growth curves under catch and release."""
