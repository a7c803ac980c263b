"""The population model: one likelihood for a water's lengths and ages, with its rule inside it.

It fits arrays of counts, and knows nothing of files. `catches` bins the fish, `expected` says what
a survey should catch, `likelihood` and `priors` score that, `fit` finds the best parameters and
measures the misfit, and `posterior` draws from around them.
"""
