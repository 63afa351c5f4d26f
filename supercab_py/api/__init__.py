"""The Python API: named states, pandas results, and no cell conventions."""
