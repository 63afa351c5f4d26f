"""Boolean and arithmetic expressions, from what a user types to a tree.

| module | job |
|---|---|
| `tokens` | words, signs and declared names |
| `grammar` | operators, brackets and calls |
| `parser` | what they mean in each kind of expression |
"""
