"""Tagged fish, and the tags that anglers returned."""
