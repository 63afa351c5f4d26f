"""Finished decision diagrams, and the bounded workspace in which they are made."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NamedTuple, TypeVar

import numpy as np

from supercab_py.engine.limits import MOST_DIAGRAM_NODES
from supercab_py.engine.structure import kernels
from supercab_py.engine.structure.kernels import FULL, LEAF_LEVEL, Vector
from supercab_py.errors import PAST_LIMIT, ModelError
from supercab_py.language import tr

Result = TypeVar("Result")

# Up to this many nodes, plain Python is done before the compiler has loaded.
SMALL = 2**14
TINY = 2**8
_CAPACITIES = (TINY, SMALL, 2**18, MOST_DIAGRAM_NODES)
_STEPS_PER_NODE = 16


class Diagram(NamedTuple):
    """Nodes laid out as `kernels` says. The root's node is the last."""

    nodes: Vector
    root: int

    @property
    def size(self) -> int:
        return len(self.nodes) // 3

    def as_list(self) -> list[int]:
        return self.nodes if isinstance(self.nodes, list) else self.nodes.tolist()

    def levels(self) -> set[int]:
        """The inputs on which the function depends."""
        return set(np.unique(self.nodes[3::3]).tolist())

    def reached(self, root: int) -> Vector:
        """For each edge, whether it lies below `root`."""
        runner = Runner(self.size)
        reached = runner.zeros(2 * self.size)
        runner.run(kernels.mark, runner.vector(self.nodes), root, reached)
        return reached

    def chances(self, true: Sequence[Any], false: Sequence[Any]) -> tuple[Any, Any]:
        """The probabilities of true and false, from the inputs': floats, or rows of one length."""
        if self.size <= SMALL:
            chances = [0, 1] * self.size
            kernels.weigh(self.nodes, true, false, chances)
            return chances[self.root], chances[self.root ^ 1]
        nodes, edges = np.asarray(self.nodes, np.int32), np.ones(2 * self.size)
        edges[0] = 0
        cases = np.array([true, false], dtype=float).reshape(2, len(true), -1).T.swapaxes(1, 2)
        results = np.empty((2, len(cases)))
        for index, case in enumerate(cases):
            _compiled(kernels.weigh)(nodes, *np.ascontiguousarray(case), edges)
            results[:, index] = edges[[self.root, self.root ^ 1]]
        sides = results if np.ndim(true[0]) else results[:, 0].tolist()
        return sides[0], sides[1]


class _Full(Exception):
    """The work does not fit in its workspace."""


@cache
def _compiled(kernel: Callable[..., Any]) -> Callable[..., Any]:
    from supercab_py.engine.compiled import compiled

    _share_helpers()
    return compiled(kernel)


@cache
def _share_helpers() -> None:
    from numba.extending import register_jitable

    for helper in (kernels.make, kernels.apply, kernels.mark):
        register_jitable(_nrt=False)(helper)


class Runner:
    """Runs kernels on work of a given size: compiled if it is large or the compiler is loaded."""

    def __init__(self, size: int) -> None:
        self.compiled = size > (TINY if _share_helpers.cache_info().currsize else SMALL)

    def zeros(self, length: int) -> Vector:
        return np.zeros(length, np.int32) if self.compiled else [0] * length

    def vector(self, values: Vector) -> Vector:
        if self.compiled:
            return np.asarray(values, np.int32)
        return values.tolist() if isinstance(values, np.ndarray) else values

    def run(self, kernel: Callable[..., Any], *arguments: object) -> int:
        result: int = (_compiled(kernel) if self.compiled else kernel)(*arguments)
        if result == FULL:
            raise _Full
        return result


class Workspace(Runner):
    """Room for `capacity` nodes on `levels` inputs, and for work in proportion."""

    def __init__(self, capacity: int, levels: int) -> None:
        super().__init__(capacity)
        slots = 1 << (capacity - 1).bit_length()
        self.nodes, self.table = self.zeros(3 * capacity), self.zeros(2 * slots)
        self.nodes[0] = LEAF_LEVEL
        self.state = self.vector([1, _STEPS_PER_NODE * capacity])
        memo, stack = self.zeros(3 * min(slots, 2**20)), self.zeros(7 * (levels + 1))
        self.store = (self.nodes, self.table, memo, stack, self.state)

    def steps_taken(self) -> int:
        return _STEPS_PER_NODE * len(self.nodes) // 3 - int(self.state[1])

    def variable(self, level: int) -> int:
        return self.run(kernels.make, self.nodes, self.table, self.state, level, 0, 1, False)

    def both(self, left: int, right: int) -> int:
        return self.run(kernels.apply, *self.store, kernels.CONJUNCTION, left, right)

    def either(self, left: int, right: int) -> int:
        return self.both(left ^ 1, right ^ 1) ^ 1

    def extract(self, root: int) -> Diagram:
        count = (root >> 1) + 1
        kept = self.zeros(3 * count)
        root = self.run(kernels.compact, self.nodes, root, self.zeros(2 * count), kept)
        diagram = Diagram(kept[: 3 * ((root >> 1) + 1)].copy(), root)
        return Diagram(diagram.as_list(), root) if diagram.size <= SMALL else diagram


def within_limit(
    attempts: Sequence[Callable[[Workspace], Result]], levels: int, least: int = 0
) -> Result:
    """The result of the first attempt to finish, in ever larger workspaces of `least` or more."""
    for capacity in _CAPACITIES:
        if capacity >= least:
            for attempt in attempts[:1] if capacity == TINY else attempts:
                try:
                    return attempt(Workspace(capacity, levels))
                except _Full:
                    continue
    raise past_node_limit()


def past_node_limit() -> ModelError:
    reason = tr(
        "The structure needs a decision diagram of more than {limit} nodes. Split it into parts "
        "that share no event, or merge events that always act together.",
        limit=MOST_DIAGRAM_NODES,
    )
    return ModelError(reason, code=PAST_LIMIT)
