"""How many fish there are: mark-recapture, removal and depletion."""
