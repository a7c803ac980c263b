"""Growth curves: fitting them, comparing them, and setting them against a standard."""
