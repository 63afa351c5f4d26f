"""Optimise and Apply design: the stocks and redundancy levels of architecture tables."""
