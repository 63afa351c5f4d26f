"""MARKOV_LOGIQUE: a model stated as rules, solved in one cell."""

from functools import lru_cache

import numpy as np

from supercab_py.engine.chain import Floats
from supercab_py.engine.expression import Expression, Not
from supercab_py.engine.logic.rules import RuleSet
from supercab_py.engine.logic.system import System
from supercab_py.errors import ModelError, Place
from supercab_py.functions.cells import Argument, Shape, read_single
from supercab_py.functions.logic.rules import RATES, read_condition, read_rules
from supercab_py.functions.registry import cell_function
from supercab_py.functions.times import Keyword, Result, lay_out, read_when

# The cells of a curve all ask about one system.
_system = lru_cache(maxsize=2)(System)


@cell_function("Markov chains")
def MARKOV_LOGIQUE(
    Expression: Argument, Rates: Argument, T: Argument = None, *, shape: Shape | None = None
) -> Result:
    """The probability that an expression on repairable or dependent elements is true at time T or
    in the steady state, or its MTTF, MUT, MDT or MTBF.

    All elements start up, and a name is true while its element is up. Of an element's rates, the
    first whose condition holds applies; otherwise the one without a condition. A row such as
    `a*b`, `ccf`, rate is a common cause, which fails all of those elements that are up. Rates may
    also be the three columns of a logic analyser's form.

    Args:
        Expression: The wanted states, with + (or), * (and), ~ or n (not) and KN(k;a;b;c).
        Rates: Rows of element, kind (lambda, mu or ccf), rate and, if any, condition.
        T: A time or a range of times; empty or inf for the steady state; or LIMITE, MTTF, MUT,
            MDT, MTBF.

    Example:
        =MARKOV_LOGIQUE("a+b";A2:D4;"MTTF")

        >>> cold_spare = [
        ...     ["a", "lambda", 0.001, None],
        ...     ["b", "lambda", 0.001, None],
        ...     ["b", "lambda", 0, "a"],
        ... ]
        >>> round(MARKOV_LOGIQUE("a+b", cold_spare, "MTTF"), 9)
        2000.0
    """
    when = read_when(T)
    rule_set, wanted = read_logic(Expression, Rates)
    inside = True
    while isinstance(wanted, Not):
        wanted, inside = wanted.operands[0], not inside
    try:
        system = _system(rule_set, wanted)
    except ModelError as error:
        raise error.at(error.place or Place(RATES)) from None

    def settled(keyword: Keyword) -> Floats | float:
        if keyword is Keyword.MTTF:
            return system.mean_first_stay(inside)
        if not keyword.is_mean_time:
            return system.steady_state() if keyword is Keyword.STEADY else system.limit()
        stays = system.mean_stays()
        if keyword is Keyword.MTBF:
            return float(stays.sum())
        return float(stays[int(inside == (keyword is Keyword.MUT))])

    side = np.array([not inside, inside])
    return lay_out(lambda t: system.probabilities_at(t.tolist()), side, when, shape, settled)


def read_logic(expression: Argument, rates: Argument) -> tuple[RuleSet, Expression]:
    rule_set = read_rules(rates).rule_set
    return rule_set, read_condition(read_single(expression, "Expression"), rule_set.elements)
