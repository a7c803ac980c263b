"""A population fitted by the population model, and the stock that follows from the fit."""
