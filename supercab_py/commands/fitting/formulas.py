"""A fitted law as formula text, over the cells that hold its parameters."""

from collections.abc import Mapping

from supercab_py.commands.forms.block import Block, literal
from supercab_py.commands.workbook.address import Area
from supercab_py.engine.expression import Expression, Name, Number, Operation, fold_tree
from supercab_py.functions.fitting.calls import (
    DENSITY,
    EXPONENTIAL,
    HAZARD,
    NORMAL,
    RELIABILITY,
    WEIBULL,
)


def classical_formula(law: str, quantity: str, parameters: Mapping[str, str], time: str) -> str:
    """The reliability, density or hazard rate. Only the reliability is sure to exist at time 0."""
    if law in (EXPONENTIAL, WEIBULL):
        if law == EXPONENTIAL:
            hazard = parameters["rate"]
            reliability = f"EXP(-{hazard}*{time})"
        else:
            scale, shape = parameters["scale"], parameters["shape"]
            hazard = f"{shape}/{scale}*({time}/{scale})^({shape}-1)"
            reliability = f"EXP(-(({time}/{scale})^{shape}))"
        density = f"{hazard}*{reliability}"
    else:
        if law == NORMAL:
            standard, width = f"({time}-{parameters['mean']})/{parameters['sd']}", parameters["sd"]
        else:
            standard = f"(LN({time})-{parameters['mu']})/{parameters['sigma']}"
            width = f"{parameters['sigma']}*{time}"
        reliability = f"NORMSDIST(-{standard})"
        density = f"EXP(-(({standard})^2)/2)/(SQRT(2*PI())*{width})"
        hazard = f"{density}/{reliability}"
        if law != NORMAL:
            reliability = f"IF({time}>0,{reliability},1)"
            density, hazard = (f"IF({time}>0,{each},0)" for each in (density, hazard))
    return {RELIABILITY: reliability, DENSITY: density, HAZARD: hazard}[quantity]


def matrix_formula(block: Block, rates: Area, quantity: str, time: Area) -> str:
    """The same, for the time from the first state of `rates` to the last."""
    others = rates.rows - 1
    initial, working = "{1" + ",0" * others + "}", "{" + "1," * others + "0}"
    reliability = block.call("MARKOV", rates, initial, working, time)
    hazard = block.call("MARKOV_MESURE", rates, initial, working, time, literal("TAUX"))
    return {RELIABILITY: reliability, DENSITY: f"{hazard}*{reliability}", HAZARD: hazard}[quantity]


def rate_formula(rate: Expression, parameters: Mapping[str, str]) -> str:
    """An expression with its names replaced, bracketed so that every host reads it alike."""

    def spell(node: Expression, operands: list[str]) -> str:
        if isinstance(node, Name):
            return parameters[node.name]
        if isinstance(node, Number):
            return repr(node.value).upper().removesuffix(".0")
        assert isinstance(node, Operation)
        if node.symbol == "negative":
            return f"(-{operands[0]})"
        is_function = node.symbol.isalnum()
        text = f"{node.symbol}({','.join(operands)})" if is_function else node.symbol.join(operands)
        if node.symbol in ("AND", "OR") or node.symbol[0] in "<=>":
            return f"IF({text},1,0)"
        return text if is_function or node is rate else f"({text})"

    return fold_tree(rate, spell)
