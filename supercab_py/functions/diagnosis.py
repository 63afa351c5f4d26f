"""SUPERCAB_DIAG: the message behind a cell error."""

from supercab_py.errors import ModelError, Place
from supercab_py.functions import registry
from supercab_py.functions.cells import Argument, read_single, read_text
from supercab_py.functions.typed_text import fold, quoted
from supercab_py.language import tr


@registry.cell_function("Help", most_repeats=29)
def SUPERCAB_DIAG(Fonction: Argument, *Arguments: Argument) -> str:
    """OK if a SUPERCAB function accepts these arguments; otherwise the message that gives the cell
    at fault, the cause and the remedy.

    Args:
        Fonction: The name of the function, in quotes.
        *Arguments: The arguments of that function, unchanged and in the same order.

    Example:
        =SUPERCAB_DIAG("MARKOV";B2:C3;B4:C4;B5:C5;100)

        >>> print(SUPERCAB_DIAG("MARKOV", [["-", "0.0O1"], [0.1, "-"]], [1, 0], [1, 0], 100))
        MAT row 1, column 2: "0.0O1" is not a number. Type a rate, E(m;k) or M1..M10.
    """
    try:
        _find(read_text(*read_single(Fonction, "Fonction"))).call(Arguments)
    except ModelError as error:
        return str(error)
    return "OK"


def _find(typed: str) -> registry.CellFunction:
    name = fold(typed).strip("=() ").upper()
    found = registry.find(name)
    if found is None:
        from difflib import get_close_matches

        closest = get_close_matches(name[:50], registry.by_name(), n=1) or ["MARKOV"]
        reason = tr(
            "{text} is not a SUPERCAB function. Type a name in quotes, such as {name}.",
            text=quoted(typed),
            name=quoted(closest[0]),
        )
        raise ModelError(reason, Place("Fonction"))
    return found
