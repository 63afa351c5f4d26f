"""The places where a rewritten formula calls back into Python."""

import datetime
import time
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.evaluation import values
from supercab_py.commands.workbook.evaluation.scope import Scope
from supercab_py.commands.workbook.evaluation.translation import Piece
from supercab_py.commands.workbook.evaluation.values import Raw, Unsupported, from_raw, to_raw
from supercab_py.commands.workbook.formula_text import area_of, tokenize
from supercab_py.errors import Cancelled, ModelError
from supercab_py.functions import registry
from supercab_py.functions.cells import Grid, Shape
from supercab_py.language import tr

_WORTH_REMEMBERING = 0.02  # seconds


def new_engine(since_1904: bool) -> Any:
    import formualizer

    settings = formualizer.EvaluationConfig()
    settings.enable_parallel = False
    settings.date_system = "1904" if since_1904 else "1900"
    config = formualizer.WorkbookConfig(eval_config=settings, enable_changelog=False)
    engine = formualizer.Workbook(config=config)
    engine.set_temporal_egress("serial")
    return engine


def put(engine: Any, sheet: str, row: int, column: int, raw: Raw) -> None:
    if type(raw) is dict:
        import formualizer

        raw = formualizer.LiteralValue.error(raw["kind"], None)
    engine.set_value(sheet, row, column, raw)


class Sites:
    """`failures` and `refusals` hold, by cell, what went wrong when it was last computed."""

    def __init__(self, scope: Scope, since_1904: bool, memory: dict[str, Grid] | None) -> None:
        self._scope, self._since_1904, self._memory = scope, since_1904, memory
        self._sites: list[tuple[Area, Callable[..., Raw]]] = []
        self._interruption: BaseException | None = None
        self._dates: dict[Area, list[tuple[int, int]]] = {}
        self.shapes: dict[Area, Shape] = {}
        self.failures: dict[Area, dict[int, ModelError]] = {}
        self.refusals: dict[Area, str] = {}

    def python(self, cell: Area, function: Callable[..., Raw], *arguments: str) -> str:
        """The text that calls `function`. An argument that is "" arrives as None."""
        if "" in arguments:
            function = partial(_with_gaps, function, list(map(bool, arguments)))
        self._sites.append((cell.offset(), function))
        return f"PYTHON({','.join([str(len(self._sites) - 1), *filter(None, arguments)])})"

    def dispatch(self, site: float, *arguments: Raw) -> Raw:
        """The engine would turn an exception into #VALUE!, which IFERROR could then hide."""
        cell, function = self._sites[int(site)]
        if self._interruption is None:
            try:
                return function(*arguments)
            except Unsupported as refusal:
                self.refusals[cell] = str(refusal)
            except (Cancelled, KeyboardInterrupt) as interruption:
                self._interruption = interruption
            except Exception as fault:
                self.refusals[cell] = tr("its calculation failed: {fault}", fault=repr(fault))
        return values.error("#VALUE!")

    def raise_if_interrupted(self) -> None:
        if self._interruption is not None:
            raise self._interruption

    def ours(self, cell: Area, name: str, arguments: list[Piece | None]) -> str:
        areas = [piece.area if piece else None for piece in arguments]
        call = partial(self._call, cell.offset(), len(self._sites), name, areas)
        return self.python(cell, call, *(piece.text if piece else "" for piece in arguments))

    def _call(self, cell: Area, site: int, name: str, areas: list[Area | None], *raws: Raw) -> Raw:
        arguments = [self._argument(raw, area) for raw, area in zip(raws, areas, strict=True)]
        self.failures.get(cell, {}).pop(site, None)
        try:
            grid = self._remembered(name, arguments, self.shapes.get(cell, (1, 1)))
        except ModelError as failure:
            self.failures.setdefault(cell, {})[site] = failure
            return values.error(failure.code)
        if len(grid) == len(grid[0]) == 1:
            return to_raw(grid[0][0])
        return [[to_raw(value) for value in row] for row in grid]

    def _remembered(self, name: str, arguments: list[object], shape: Shape) -> Grid:
        if self._memory and (known := self._memory.get(repr((name, arguments, shape)))):
            return known
        started, function = time.perf_counter(), registry.get(name)
        grid = function.call(arguments, shape)
        slow = time.perf_counter() - started > _WORTH_REMEMBERING
        if self._memory is not None and slow and not function.reads_libraries:
            self._memory[repr((name, arguments, shape))] = grid
        return grid

    def _argument(self, raw: Raw, area: Area | None) -> object:
        grid = [
            [each if each is None or type(each) is float else from_raw(each) for each in row]
            for row in values.rows_of(raw)
        ]
        for row, column in self._dates_in(area) if area else ():
            if isinstance(days := grid[row][column], float):
                grid[row][column] = values.from_serial(days, self._since_1904)
        return grid if type(raw) is list else grid[0][0]

    def _dates_in(self, area: Area) -> list[tuple[int, int]]:
        """The engine holds dates as numbers, but our functions must not take one for a rate."""
        dated = self._dated[area.sheet]
        if dated and area not in self._dates:
            few = len(dated) < area.rows * area.columns
            self._dates[area] = [
                (row - area.row, column - area.column)
                for row, column in (dated if few else dated.intersection(area.positions()))
                if area.overlaps(Area(area.sheet, row, column))
            ]
        return self._dates.get(area, [])

    @cached_property
    def _dated(self) -> dict[str, set[tuple[int, int]]]:
        kinds = (datetime.date, datetime.time)
        return {
            sheet.name: {at for at, cell in sheet.cells.items() if isinstance(cell.value, kinds)}
            for sheet in self._scope.sheets.values()
        }

    def builtin(self, name: str, *arguments: Raw) -> Raw:
        """One of the engine's functions on single values: few of them take arrays rightly."""
        for column, raw in enumerate(arguments, 1):
            put(self._scratch, "Scratch", 1, column, raw)
        cells = (Area("", 1, column + 1).reference() for column in range(len(arguments)))
        self._scratch.set_formula("Scratch", 2, 1, f"={name}({','.join(cells)})")
        return self._scratch.evaluate_cell("Scratch", 2, 1)

    @cached_property
    def _scratch(self) -> Any:
        engine = new_engine(self._since_1904)
        engine.add_sheet("Scratch")
        return engine

    def locate(self, cell: Area, text: Raw, a1: Raw = True) -> Raw:
        """The text given to INDIRECT, as an address that the engine knows."""
        if not isinstance(text, str):
            return text
        tokens = tokenize(text.strip())
        if len(tokens) == 1 and tokens[0].kind == "name":
            tokens = tokenize((self._scope.definition(tokens[0], cell) or "").removeprefix("="))
        area = area_of(tokens[0], cell.sheet) if len(tokens) == 1 and a1 else None
        if area is None:
            raise Unsupported(tr("INDIRECT is computed only for an address such as B2, or a name"))
        return self._scope.address(self._scope.on_known_sheet(area))


def _with_gaps(function: Callable[..., Raw], present: list[bool], *arguments: Raw) -> Raw:
    given = iter(arguments)
    return function(*(next(given) if is_given else None for is_given in present))
