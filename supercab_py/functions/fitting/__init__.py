"""Fitting a law to data.

| module | job |
|---|---|
| `calls` | AJUSTEMENT, its laws and its data |
| `matrix` | reads a matrix whose rates hold parameters |
"""
