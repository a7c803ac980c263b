"""Statistics that know nothing of fish: regression, clusters, contrasts and intervals."""
