"""The catch-and-release study: growth, tag returns, the growth-type model and its levers."""
