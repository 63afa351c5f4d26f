"""Every cell function, on a sound call with a few arguments or cells spoilt."""

import copy
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from supercab_py.functions import registry
from tests.commands.architecture.tables import example
from tests.functions.custom.examples import form as custom_form
from tests.functions.phase_forms import weekly
from tests.fuzzing.harness import answered_or_refused, cells, dates, one_in, spliced

UNIT = [[["-", 0.001], [0.1, "-"]], [[1, 0]], [[1, 0]]]
DELAYED = [[["-", "M1"], ["E(8;2)", "-"]], *UNIT[1:]]
M1 = [["-", 0.001], [None, "-"]]
GATES, EVENTS = [["top", "a+both"], ["both", "KN(1;b;c)"]], [["a", 0.1], ["b", 0.2], ["c", 0.3]]
RULES = [["a", "lambda", 0.01, None], ["a", "mu", 0.1, "b"], ["b", "lambda", 0.02, None]]
SPARED = [1, 2, 0.001, 0.0001]
TABLE = [(row + [None] * 8)[:8] for row in example()]
CALLS = {
    "AJUSTEMENT": [[[120, None], [340, None], [400, 1], [560, None]], "sample", "Weibull", None],
    "ARCHI_EMPREINTE": [TABLE],
    "ARCHI_FORME": [TABLE],
    "ARCHI_RANG": [[["pump"], ["valve"]], [[0.4], [0.2]], 2],
    "ARCHI_RISQUE": ["W(100;2)", "MTTF (hour)", 50],
    "ARCHI_VALEUR": ["2 (4)", "MTTR (day)", True],
    "CHEMINS_MINIMAUX": [GATES, 2, None],
    "COUPES_MINIMALES": [GATES, 2, None],
    "EMPREINTE": [TABLE, 2],
    "ERLANG": [8, 2],
    "IMPORTANCE": [GATES, EVENTS, None],
    "MARKOV": [*DELAYED, 100, M1],
    "MARKOV_CHEMINS": UNIT,
    "MARKOV_COURBE": [*DELAYED, 100, 3, M1],
    "MARKOV_DISCRET": [[[0.9, 0.1], [0.5, 0.5]], *UNIT[1:], 3],
    "MARKOV_LISTE": [[["up", "down", 0.001], ["down", "up", "E(8;2)"]], "up", "up", 100],
    "MARKOV_LOGIQUE": ["a+b", RULES, 100],
    "MARKOV_MATRICE": [DELAYED[0], M1],
    "MARKOV_MESURE": [*UNIT, 100, "mean"],
    "MARKOV_PERSO": [custom_form([("0.001*$", "$", "$+1")]), 100],
    "MARKOV_PHASES": [weekly(), 200, "mean"],
    "MARK_SIM": [*DELAYED, 100, 50, M1],
    "MARK_SIM_IC": [*DELAYED, 100, 50, 1, M1],
    "NAISSANCE_MORT": [[[0.002, 0.001]], [[0.1, 0.1]], 100, None],
    "PROBA": ["a+~b*c", 0.1, 0.2, 0.3],
    "PROBA_ARBRE": [GATES, EVENTS],
    "PROBA_BORNES": [GATES, EVENTS, None],
    "REDONDANCE": [*SPARED, 100, 1, 24, 1, 1, 900, 1, 1, 2],
    "REDONDANCE_ACTIVE": [*SPARED[:3], 100],
    "REDONDANCE_AVEC_RETARD": [*SPARED, 100, 1, 2],
    "REDONDANCE_GLOBALE": [*SPARED, 0.01, 100, 24, 2, 1, 1, 2, 1, False, None, None],
    "REDONDANCE_M_PARMI_N": [*SPARED, 100, 1, 2, 24, 2],
    "REDONDANCE_PASSIVE": [*SPARED, 100],
    "REDONDANCE_REPARABLE": [*SPARED, 100, 24, 2],
    "SUPERCAB_DIAG": ["MARKOV", *UNIT, 100],
}


def test_every_function_has_a_sound_call():
    for function in registry.cell_functions():
        assert function.call(CALLS[function.name])


@pytest.mark.parametrize("name", CALLS)
@one_in(10)
@given(data=st.data())
def test_any_spoilt_call_gives_finite_cells_or_a_message(name, data):
    arguments = copy.deepcopy(CALLS[name])
    for _ in range(data.draw(st.integers(1, 3))):
        holder = arguments
        index = data.draw(st.integers(0, len(holder) - 1))
        new = cells | st.sampled_from([[[1.0, 2.0]], [[None], [None]], [["a"], [3.0]]]) | dates
        if isinstance(holder[index], list) and data.draw(st.integers(0, 4)):
            rows = arguments[index] = copy.deepcopy(arguments[index])
            holder = rows[data.draw(st.integers(0, len(rows) - 1))]
            index, new = data.draw(st.integers(0, len(holder) - 1)), cells | dates
        if isinstance(holder[index], str):
            new |= spliced(holder[index])
        holder[index] = data.draw(new)
    with answered_or_refused():
        grid = registry.get(name).call(arguments)
        assert len({len(row) for row in grid}) == 1
        assert all(math.isfinite(x) for row in grid for x in row if isinstance(x, float))
