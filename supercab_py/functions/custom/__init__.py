"""Markov functions that users define, in a form or in a library file.

| module | job |
|---|---|
| `naming` | which names a function may have |
| `definition` | checks what was typed, wherever it was |
| `form` | reads a form's range |
| `library` | reads and writes a library file |
| `shelf` | which libraries are loaded, and what each name stands for now |
| `calls` | MARKOV_PERSO, and the call by a function's own name |
"""
