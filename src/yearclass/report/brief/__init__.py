"""The brief: what to do, how sure it is and what it costs, for those who decide."""
