"""MTTF, MUT, MDT and MTBF as formulas where a formula exists, and as numbers elsewhere."""

from collections.abc import Callable, Mapping, Sequence

from supercab_py.commands.architecture.columns import MEAN_TIMES, only_if
from supercab_py.commands.architecture.formulas import STEADY, AtTime, Formulas
from supercab_py.commands.architecture.lives import Life, MeanTime, Missing
from supercab_py.commands.architecture.models import needs_chain
from supercab_py.commands.architecture.table import Block, Kind, Table
from supercab_py.commands.forms.block import literal

# A text is a formula.
MeanTimes = dict[str, MeanTime | str]

# Below this unavailability, MTBF - MUT would lose more than half of its digits.
_LEAST_DOWN = 1e-8


def mean_times_of(life: Life) -> MeanTimes:
    return dict(zip(MEAN_TIMES, (life.mttf(), *life.cycle()), strict=True))


def block_mean_times(
    block: Block, life: Life, formulas: Formulas, chain: AtTime | None, cell: Callable[[str], str]
) -> MeanTimes:
    """`cell` spells the cell of a mean time in the block's row."""
    found: MeanTimes = dict(zip(MEAN_TIMES[1:], life.cycle(), strict=True))
    if block.has_law or (block.kind is Kind.LOGICAL and not needs_chain(block)):
        return found | {"MTTF": life.mttf()}
    one, copies = formulas.one_copy(block, chain), formulas.copies(block)
    if _fails_at_once(block):
        found["MTTF"] = f"1/({formulas.first_failure(block)})"
    elif copies is None:
        found["MTTF"] = one(literal("MTTF"))
    elif block.copies == 1:
        found["MTTF"] = only_if(f"{copies}=1", one(literal("MTTF")))
    else:
        found["MTTF"] = life.mttf()
    if isinstance(found["MTTF"], str) and life.may_never_fail():
        found["MTTF"] = Missing.UNDEFINED
    if isinstance(found["MUT"], Missing):
        return found
    if copies is None:
        return found | {name: one(literal(name)) for name in MEAN_TIMES[1:]}
    found["MUT"] = f"{one(literal('MUT'))}/{copies}"
    found["MTBF"] = f"{cell('MUT')}/{one(STEADY)}^{copies}"
    return found | _down_time(life, cell)


def table_mean_times(
    table: Table,
    blocks: Sequence[Life],
    life: Life,
    areas: Mapping[str, str],
    cell: Callable[[str], str],
    steady: str | None,
) -> MeanTimes:
    """`areas` spell the blocks' column of each mean time, and `steady` the steady total."""
    found = mean_times_of(life)
    if table.expression is not None:
        return found
    count = len(blocks)
    if all(map(_fails_at_once, table.blocks)) and not any(b.may_never_fail() for b in blocks):
        found["MTTF"] = f"HARMEAN({areas['MTTF']})/{count}"
    if isinstance(found["MUT"], float) and all(b.steady and b.steady.frequency for b in blocks):
        found["MUT"] = f"HARMEAN({areas['MUT']})/{count}"
        if steady is not None:
            found["MTBF"] = f"{cell('MUT')}/{steady}"
            found |= _down_time(life, cell)
    return found


def _fails_at_once(block: Block) -> bool:
    """Whether its time to the first failure is exponential."""
    return block.kind is Kind.SERIES and not block.has_spares and not block.has_law


def _down_time(life: Life, cell: Callable[[str], str]) -> MeanTimes:
    is_sound = life.steady is not None and life.steady.down > _LEAST_DOWN
    return {"MDT": f"{cell('MTBF')}-{cell('MUT')}"} if is_sound else {}
