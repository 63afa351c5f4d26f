"""An evolving system: matrices that take turns, and forcings that move probability at once.

| module | job |
|---|---|
| `instants` | times typed as floats, read as the exact numbers that they stand for |
| `schedule` | which matrix applies, and which forcings fall, at any time |
| `rhythms` | the periods of a schedule, nested, and the work that they take |
| `forcing` | expressions of P1..Pn, and their matrix when they are linear |
| `passages` | what a stretch of time or an instant does to the probabilities |
| `evolution` | the walk through a schedule, by powers of its cycles |
"""
