"""Reliability block diagrams, and what any drawing needs."""
