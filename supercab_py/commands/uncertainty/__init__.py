"""Uncertainty: laws on input cells, and the spread of the results that depend on them."""
