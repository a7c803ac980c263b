"""Files of mark-recapture, removal and depletion studies."""
