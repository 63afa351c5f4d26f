"""The form that fits a law to data: its entry, its reading and its results."""
