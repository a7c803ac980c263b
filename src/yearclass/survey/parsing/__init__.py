"""Numbers and dates as crews write them, whatever their column means."""
