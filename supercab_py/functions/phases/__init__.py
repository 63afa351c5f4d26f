"""Evolving systems: phases and forcings.

| module | job |
|---|---|
| `layout` | finds the parts of the form within its range |
| `form` | reads them into the engine's types |
| `calls` | MARKOV_PHASES |
"""
