"""Each fish's own growth curve, from a Bayesian hierarchical model."""
