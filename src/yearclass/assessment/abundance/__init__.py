"""The number of fish in each population of a mark-recapture, removal or depletion study."""
