"""Models stated as rules on their elements.

| module | job |
|---|---|
| `rules` | reads the rules, as a table or as a form |
| `calls` | MARKOV_LOGIQUE |
"""
