"""An architecture table once it is read and checked. Rates are per hour, durations in hours.

`reader.chosen_tables` gives these from a workbook; `evaluation` computes with them.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import Enum

from supercab_py.commands.workbook.address import Area
from supercab_py.engine.expression import Expression
from supercab_py.engine.model import Erlang
from supercab_py.functions.architecture.cells import LifeLaw, Role

__all__ = ["Block", "Condition", "Element", "Kind", "Level", "Role", "Table"]

OFF_DIVISOR = 10


class Kind(Enum):
    SERIES = "series"
    ACTIVE = "active"
    PASSIVE = "passive"
    LOGICAL = "logical"
    PROBABILITY = "probability"
    COMPLEX = "complex"


@dataclass(frozen=True)
class Element:
    """One row with a rate. `letter` is its letter in a logical set, or "".

    With a `law` of life, `rate` is 0. `off_rate` is None for the default, a tenth of `rate`.
    `count`, `repair` and `unit_cost` are for the members of a group: a row that is a block by
    itself has them in its `Block`. `cells` has the row's cell in each column, filled or not.
    """

    name: str
    rate: float
    off_rate: float | None = None
    use: float = 1.0
    law: LifeLaw | None = None
    count: int = 1
    letter: str = ""
    repair: Erlang | None = None
    unit_cost: float | None = None
    cells: Mapping[Role, Area] = field(default_factory=dict, compare=False, repr=False)

    @property
    def waiting_rate(self) -> float:
        return self.rate / OFF_DIVISOR if self.off_rate is None else self.off_rate

    @property
    def working_rate(self) -> float:
        return self.use * self.rate + (1 - self.use) * self.waiting_rate


@dataclass(frozen=True)
class Block:
    """`copies` (Nb) in series of: `needed` units out of `installed`, or a logical set.

    A unit is all of `elements` in series: the row itself, or, if `is_group`, the rows that it
    closes. `letter` is in lower case, or "". `cells` are those of the block's own row.

    | kind | also has |
    |---|---|
    | SERIES, ACTIVE, PASSIVE | `use` (of a chain), `reconfiguration`, `repair`; or spares |
    | LOGICAL | `expression` over its elements' letters, `standby`, `repair` (of the whole set) |
    | PROBABILITY | `probability` |
    | COMPLEX | `supplied`: the user's results, as (hours, probability) |

    `standby` pairs a letter with the condition under which that element is off. Spares are
    `stock`, `mdt` and `tat`; `every_switch_takes_mdt` is the second convention for them.
    """

    kind: Kind
    name: str
    letter: str = ""
    elements: tuple[Element, ...] = ()
    is_group: bool = False
    needed: int = 1
    installed: int = 1
    copies: int = 1
    use: float = 1.0
    reconfiguration: Erlang | None = None
    repair: Erlang | None = None
    expression: Expression | None = None
    expression_text: str = ""
    standby: tuple[tuple[str, Expression], ...] = ()
    probability: float = 1.0
    supplied: tuple[tuple[float, float], ...] = ()
    stock: int = 0
    unit_cost: float | None = None
    mdt: float = 0.0
    tat: float = 0.0
    every_switch_takes_mdt: bool = False
    cells: Mapping[Role, Area] = field(default_factory=dict, compare=False, repr=False)

    @property
    def label(self) -> str:
        return " - ".join(filter(None, (self.letter, self.name)))

    @property
    def waiting_rate(self) -> float:
        """Of one unit, summed over its elements."""
        return sum(each.count * each.waiting_rate for each in self.elements)

    @property
    def working_rate(self) -> float:
        on = sum(each.count * each.working_rate for each in self.elements)
        return self.use * on + (1 - self.use) * self.waiting_rate

    @property
    def has_spares(self) -> bool:
        return bool(self.stock or self.mdt or self.tat)

    @property
    def has_law(self) -> bool:
        return any(each.law for each in self.elements)

    @property
    def is_repaired(self) -> bool:
        """Whether it can come back up, so that its figure is an availability."""
        own = self.repair or self.reconfiguration or self.mdt or self.tat
        return bool(own or any(each.repair for each in self.elements))

    def with_mttf(self, hours: float) -> "Block":
        """A block of one element, with another MTTF ON."""
        (element,) = self.elements
        return replace(self, elements=(replace(element, rate=1 / hours, law=None),))


@dataclass(frozen=True)
class Table:
    """`expression` is over the blocks' letters; None puts them all in series.

    `letter` is in upper case, or "". `anchor` is the ELEMENTS header, and `area` runs from the
    headers to the `$` row, whose cells are `closing`. `unused` are headers of the user's own.
    """

    name: str
    letter: str
    blocks: tuple[Block, ...]
    expression: Expression | None
    expression_text: str
    anchor: Area
    area: Area
    headers: Mapping[Role, Area] = field(compare=False, repr=False)
    closing: Mapping[Role, Area] = field(compare=False, repr=False)
    unused: tuple[str, ...] = ()

    @property
    def label(self) -> str:
        return " - ".join(filter(None, (self.letter, self.name)))


@dataclass(frozen=True)
class Condition:
    """One mode of a level N+1: an expression over the tables' letters, typed in `cell`."""

    name: str
    expression: Expression
    text: str
    cell: Area


@dataclass(frozen=True)
class Level:
    """A level N+1, with the tables that its conditions name."""

    conditions: tuple[Condition, ...]
    tables: tuple[Table, ...]
    anchor: Area
    area: Area
