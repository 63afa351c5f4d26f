"""Fitting a law of the time to failure to a curve or to a sample."""
