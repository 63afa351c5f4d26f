"""The command that lays an architecture table."""

from dataclasses import replace
from typing import Literal

from supercab_py.commands.architecture import settings
from supercab_py.commands.architecture.input_rows import (
    ACTIVE,
    PASSIVE,
    SERIES,
    Line,
    draw_end,
    draw_lines,
)
from supercab_py.commands.architecture.table import Role
from supercab_py.commands.forms import look
from supercab_py.commands.forms.block import Block
from supercab_py.commands.forms.desk import Desk
from supercab_py.commands.forms.settings import draw_settings, initial_contents
from supercab_py.commands.registry import MODELS, Outcome, Request, command
from supercab_py.commands.workbook.edits import Content, Select
from supercab_py.language import tr

Rates = Literal["MTTF", "rate", "FIT"]

_EMPTY_ROWS = 12
_WIDTHS = {Role.NAME: 26, Role.TYPE: 19}


@command("Architecture entry", group=MODELS, icon="TableInsert", rank=5, large=True)
def architecture_entry(
    request: Request,
    example: bool = False,
    rates: Rates = "MTTF",
    repair: bool = True,
    stock: bool = False,
) -> Outcome:
    """Lay a table in which to list equipment, with its failure rates and its redundancies.

    Process then writes the reliability or the availability of each block and of the system, and
    Block diagram draws it.

    Args:
        example: Fill the form with an example?
        rates: Are failures given as an MTTF, as a rate an hour, or in FIT?
        repair: Add the columns for reconfiguration and repair times?
        stock: Add the columns for spares: stock, unit cost, MDT and TAT?
    """
    desk = Desk(request)
    offered = settings.ALL if stock else settings.COMMON
    # A stock of spares is sized on the steady state.
    times = replace(settings.TIMES, default="inf") if stock else settings.TIMES
    wanted = tuple(times if each is settings.TIMES else each for each in offered)
    contents = initial_contents(desk, wanted)
    headers = _headers(rates, repair, stock)
    columns = {role: index for index, role in enumerate(headers)}
    lines: list[Line] = [{}] * _EMPTY_ROWS
    expression = None
    if example:
        lines, expression = (_station(), None) if stock else (_example(), "a+~a*(b*c+d*e)")
        lines = [_converted(line, rates) for line in lines]

    def draw(block: Block) -> None:
        block.put_row(0, 0, headers.values(), look.HEADER)
        for role, width in _WIDTHS.items():
            block.widen(columns[role], width)
        draw_lines(block, 1, columns, lines)
        draw_end(block, len(lines) + 1, columns, expression)
        first_setting = len(lines) + 3
        draw_settings(block, first_setting, wanted, contents)
        for row, hint in enumerate(_hints(), first_setting + len(wanted) + 1):
            block.put(row, 0, hint, look.NOTE)

    desk.add(Select(desk.lay(draw).at(1, 0)))
    return desk.outcome()


def _headers(rates: Rates, repair: bool, stock: bool) -> dict[Role, str]:
    on, off = {
        "MTTF": (tr("MTTF ON (hour)"), tr("MTTF OFF (hour)")),
        "rate": ("Lambda ON (1/h)", "Lambda OFF (1/h)"),
        "FIT": ("Lambda ON (FIT)", "Lambda OFF (FIT)"),
    }[rates]
    headers = {
        Role.NAME: "ELEMENTS",
        Role.ON: on,
        Role.COUNT: "Nb",
        Role.TYPE: tr("Redundancy type"),
        Role.OFF: off,
        Role.USE: tr("Use rate (%)"),
    }
    if repair:
        headers[Role.RECONFIGURATION] = tr("Reconfig. time (hour)")
        headers[Role.REPAIR] = tr("MTTR (hour)")
    if stock:
        headers[Role.STOCK], headers[Role.COST] = "Stock", tr("Unit cost")
        headers[Role.MDT], headers[Role.TAT] = tr("MDT (hour)"), tr("TAT (hour)")
    return headers


def _hints() -> list[str]:
    return [
        tr("Nb copies are in series. The OFF rate is a tenth of the ON rate unless you type it."),
        tr("A row with a type and no rate closes the untyped rows above it: a chain or a set."),
        tr("The $ row takes an expression over the blocks' letters. Left empty: all in series."),
        tr("T is one time, a list such as 1000; 5000, or inf. With a Step, it is the end."),
    ]


def _converted(line: Line, rates: Rates) -> Line:
    hours = {"rate": 1.0, "FIT": 1e9}.get(rates)
    return {
        role: hours / value
        if hours and role in (Role.ON, Role.OFF) and isinstance(value, float)
        else value
        for role, value in line.items()
    }


def _lines(roles: tuple[Role, ...], *rows: tuple[Content, ...]) -> list[Line]:
    return [dict(zip(roles, row, strict=False)) for row in rows]


def _example() -> list[Line]:
    """SUPERCAB's own example."""
    unit, _ = tr("Unit"), None
    first = (Role.NAME, Role.ON, Role.COUNT, Role.TYPE)
    return _lines(
        (*first, Role.OFF, Role.USE, Role.RECONFIGURATION, Role.REPAIR),
        (f"a - {unit} 1", 800e3, 5.0, ACTIVE),
        (f"{unit} 2 (a)", 1250e3, _, _, 5e6, 0.1),
        (f"{unit} 3 (b)", 2e6),
        (f"{unit} 4 (c)", 1e6, _, _, _, _, _, 1500.0),
        (f"{unit} 5 (d)", 125e3),
        ("b", _, 2.0, "a*(b+c)+d", "d off : a*b"),
        (f"c - {unit} 6", 1e6, _, PASSIVE),
        (f"{unit} 7", 450e3, 2.0, _, 1500e3, 0.6),
        (f"{unit} 8", 25e6, 4.0),
        ("d", _, 2.0, f"{PASSIVE} 7/8", _, _, 800.0, "2000 (4)"),
        (f"e - {unit} 9", 10e6, _, tr(SERIES), _, 0.1),
    )


def _station() -> list[Line]:
    series, _ = tr(SERIES), None
    return _lines(
        (Role.NAME, Role.ON, Role.COUNT, Role.TYPE, Role.STOCK, Role.COST, Role.MDT, Role.TAT),
        (tr("Antenna drive"), 100e3, 2.0, series, 1.0, 4500.0, 28.0, 2400.0),
        (tr("Receiver"), 40e3, _, series, 1.0, 6500.0, 26.0, 1368.0),
        (tr("Amplifier"), 31_150.0, _, f"{PASSIVE} 1/2", 0.0, 4000.0, 25.0, 1368.0),
        (tr("Computer"), 8e3, _, series, 2.0, 3500.0, 26.0, 1200.0),
        (tr("Power supply"), 16_013.0, _, f"{PASSIVE} 1/2", 1.0, 7000.0, 27.0, 1368.0),
    )
