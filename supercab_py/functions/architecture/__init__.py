"""Architecture tables, as far as a cell function reads them.

| module | job |
|---|---|
| `calls` | the ARCHI_ functions |
| `cells` | what a header or a cell means |
| `times` | the times at which a table is computed |
"""
