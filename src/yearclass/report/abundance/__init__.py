"""The report of a mark-recapture, removal or depletion study."""
