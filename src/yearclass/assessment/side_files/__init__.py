"""The small files that options name: settings, standards, strata, covariates and trips."""
