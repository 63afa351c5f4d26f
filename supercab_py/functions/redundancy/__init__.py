"""M units out of N.

| module | job |
|---|---|
| `models` | from a formula's arguments to its model |
| `calls` | the REDONDANCE functions |
"""
