"""The survey simulator and the simulated example survey that it produced."""
