"""Numerics on arrays and small frozen types. Nothing here knows of cells."""
