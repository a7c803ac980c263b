"""A life history and a regulation to predicted outcomes; knows nothing of surveys."""
