"""The lines of data under a name: rates in the table's own terms, delays and spares."""

from collections.abc import Iterator

from supercab_py.commands.architecture.table import Block, Element
from supercab_py.commands.diagrams.sketch import figure
from supercab_py.engine.model import Erlang, Weibull
from supercab_py.functions.architecture.cells import Header
from supercab_py.functions.expressions.parser import spell_boolean
from supercab_py.language import tr

_HOURS_PER_FIT = 1e9


def element_lines(element: Element, header: Header) -> Iterator[str]:
    if isinstance(element.law, Weibull):
        yield f"W({figure(element.law.scale)} h; {figure(element.law.shape)})"
    elif element.law:
        yield f"LN({figure(element.law.mean)} h; {figure(element.law.deviation)} h)"
    else:
        yield _rate(element.rate, header, "")
    if element.off_rate is not None:
        yield _rate(element.off_rate, header, " OFF")
    yield from _use(element.use)
    yield from _delay("MTTR", element.repair)
    yield from copies(element.count)


def block_lines(block: Block) -> Iterator[str]:
    yield from _use(block.use)
    for letter, condition in block.standby:
        yield tr(
            "{letter} is off when {condition}", letter=letter, condition=spell_boolean(condition)
        )
    yield from _delay(tr("Reconfig."), block.reconfiguration)
    yield from _delay("MTTR", block.repair)
    if block.has_spares:
        yield tr("Stock {count}", count=block.stock)
        yield f"MDT {figure(block.mdt)} h"
        yield f"TAT {figure(block.tat)} h"
    yield from copies(block.copies)


def copies(count: int) -> Iterator[str]:
    if count > 1:
        yield tr("× {count} in series", count=count)


def _rate(rate: float, header: Header, mode: str) -> str:
    if not header.is_rate:
        return f"MTTF{mode} {figure(1 / rate) if rate else '∞'} h"
    if header.unit.startswith("fit"):
        return f"λ{mode} {figure(rate * _HOURS_PER_FIT)} FIT"
    return f"λ{mode} {figure(rate)} /h"


def _use(share: float) -> Iterator[str]:
    if share != 1:
        yield tr("Use {percent} %", percent=figure(100 * share))


def _delay(name: str, law: Erlang | None) -> Iterator[str]:
    if law:
        yield f"{name} {figure(law.mean)} h" + (f" (k = {law.stages})" if law.stages > 1 else "")
