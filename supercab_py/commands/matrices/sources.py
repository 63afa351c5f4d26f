"""How the model behind a formula is found. A function that builds a chain declares it here:

@model_source("MARKOV_LOGIQUE")
def _logic(name, arguments, book): ...
"""

from collections.abc import Callable, Sequence

from supercab_py.commands.workbook.snapshot import Snapshot
from supercab_py.engine.chain import Chain
from supercab_py.engine.model import LabelledModel, Model
from supercab_py.errors import ModelError
from supercab_py.functions import registry
from supercab_py.functions.birth_death import read_birth_death
from supercab_py.functions.cells import Argument
from supercab_py.functions.markov_discrete import read_probabilities
from supercab_py.functions.markov_list import read_list
from supercab_py.functions.matrix import (
    or_first_state,
    read_initial,
    read_matrix,
    read_model,
    read_states,
)
from supercab_py.functions.redundancy.models import model_behind
from supercab_py.functions.state_names import NamedStates
from supercab_py.language import tr

# From a function's name and its arguments. Those left out are None, the last ones included.
Source = Callable[[str, Sequence[Argument], Snapshot], LabelledModel]

_sources: dict[str, Source] = {}
# Where M1 comes among the arguments.
_FIRST_SUBMATRIX = {
    "MARKOV": 4,
    "MARKOV_CHEMINS": 3,
    "MARKOV_COURBE": 5,
    "MARKOV_MESURE": 5,
    "MARK_SIM": 5,
    "MARK_SIM_IC": 6,
}


def model_source(*names: str) -> Callable[[Source], Source]:
    """Declare the source of the models of cell functions, for Matrix used."""

    def register(source: Source) -> Source:
        _sources.update(dict.fromkeys(names, source))
        return source

    return register


def find_source(name: str) -> Source | None:
    function = registry.find(name)
    if function and function.reads_libraries:
        return _sources.get("MARKOV_PERSO")
    return _sources.get(function.name if function else name)


@model_source(*_FIRST_SUBMATRIX)
def _matrix(name: str, arguments: Sequence[Argument], _: Snapshot) -> LabelledModel:
    try:
        model = read_model(arguments[0], arguments[1], arguments[_FIRST_SUBMATRIX[name] :])
    except ModelError:
        if not name.startswith("MARK_SIM"):
            raise
        read_model(arguments[0], arguments[1], arguments[_FIRST_SUBMATRIX[name] :], True)
        reason = tr("W, LN, U and D have no matrix of rates. See the model with State graph.")
        raise ModelError(reason) from None
    return _numbered(model, arguments[2])


@model_source("MARKOV_MATRICE")
def _generator(name: str, arguments: Sequence[Argument], _: Snapshot) -> LabelledModel:
    return _numbered(read_matrix(arguments[0], arguments[1:]), None)


@model_source("MARKOV_DISCRET")
def _discrete(name: str, arguments: Sequence[Argument], _: Snapshot) -> LabelledModel:
    """Its chances stand where rates would: a dash on the diagonal is the rest of the row."""
    chances = read_probabilities(arguments[0])
    initial, moves = read_initial(arguments[1], len(chances)), chances.nonzero()
    chain = Chain.from_transitions(moves[0], moves[1], chances[moves], initial)
    return _numbered(Model(chain), arguments[2])


def _numbered(model: Model, ETATS: Argument) -> LabelledModel:
    size = model.chain.size
    wanted = or_first_state(read_states(ETATS, size), size)
    return LabelledModel(model, wanted, [str(state + 1) for state in range(size)])


@model_source("MARKOV_LISTE")
def _list(name: str, arguments: Sequence[Argument], _: Snapshot) -> LabelledModel:
    model, wanted, states = read_list(*arguments[:3])
    names = states.names if isinstance(states, NamedStates) else states.numbers.tolist()
    return LabelledModel(model, or_first_state(wanted, len(states)), list(map(str, names)))


@model_source("NAISSANCE_MORT")
def _birth_death(name: str, arguments: Sequence[Argument], _: Snapshot) -> LabelledModel:
    model, up = read_birth_death(arguments[0], arguments[1], arguments[3])
    return LabelledModel(model, up, [str(state) for state in range(len(up))])


@model_source(
    "REDONDANCE",
    "REDONDANCE_ACTIVE",
    "REDONDANCE_AVEC_RETARD",
    "REDONDANCE_GLOBALE",
    "REDONDANCE_M_PARMI_N",
    "REDONDANCE_PASSIVE",
    "REDONDANCE_REPARABLE",
)
def _redundancy(name: str, arguments: Sequence[Argument], _: Snapshot) -> LabelledModel:
    return model_behind(name, arguments)
