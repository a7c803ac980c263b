"""The small files that options name: standards, covariates and trips."""
