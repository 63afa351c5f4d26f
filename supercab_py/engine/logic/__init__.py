"""Chains built from rules on elements that are either up or failed.

| module | job |
|---|---|
| `rules` | what a user states: failures, repairs, common causes, and their conditions |
| `builder` | the chain of a rule set, whole or merged, each transition with its rule |
| `groups` | the elements that matter to a question, split into independent groups |
| `layers` | the wanted states on a decision diagram, read one group at a time |
| `system` | probabilities and mean times, with no joint chain where none is needed |

>>> from supercab_py.engine.expression import Name, Or
>>> from supercab_py.engine.logic.builder import build_chain
>>> from supercab_py.engine.logic.rules import Failure, RuleSet
>>> cold_spare = (Failure("a", 1e-3), Failure("b", 1e-4, Name("a")), Failure("b", 1e-3))
>>> chain = build_chain(RuleSet(("a", "b"), cold_spare), Or((Name("a"), Name("b"))))
>>> chain.labels()
['b a', 'b na', 'nb a', 'nb na']
>>> sorted(zip(chain.sources.tolist(), chain.targets.tolist(), chain.rules.tolist()))
[(0, 1, 0), (0, 2, 1), (1, 3, 2), (2, 3, 0)]
"""
