"""What `supercab calc` and `supercab run` tell of a workbook."""

import datetime
import json
from dataclasses import dataclass, field
from pathlib import Path

from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.formula_text import calls_ours, names_calling_ours
from supercab_py.commands.workbook.snapshot import Cell
from supercab_py.functions.cells import CellError, Grid, Value
from supercab_py.hosts.xlsx.recalculation import Calculation
from supercab_py.language import tr

_ROWS_SHOWN, _COLUMNS_SHOWN = 12, 8


@dataclass(frozen=True)
class Finding:
    """One formula. `status` is "ok", "error", "kept" (not recalculated) or "doubtful"."""

    area: Area
    formula: str
    values: Grid
    status: str
    error: str | None
    message: str | None

    def as_text(self) -> str:
        rows = [
            "  ".join(map(_shown, row[:_COLUMNS_SHOWN])) + "  ..." * (len(row) > _COLUMNS_SHOWN)
            for row in self.values
        ]
        if len(rows) > _ROWS_SHOWN:
            rows[_ROWS_SHOWN - 2 : -1] = ["..."]
        if self.error and len({value for row in self.values for value in row}) == 1:
            rows = [self.error]
        first = [rows.pop()] if len(rows) == 1 else []
        heading = "  ".join(filter(None, [self.area.place.name, *first, self.message]))
        return "\n    ".join([heading, *rows])

    def as_fields(self) -> dict[str, object]:
        grid = [list(map(_in_json, row)) for row in self.values]
        return {
            "sheet": self.area.sheet,
            "cell": self.area.reference(absolute=False),
            "formula": self.formula,
            "status": self.status,
            "value": grid if self.area.rows * self.area.columns > 1 else grid[0][0],
            "error": self.error,
            "message": self.message,
        }


@dataclass(frozen=True)
class Report:
    """`notes` are the lines printed before the findings."""

    workbook: Path
    output: Path | None
    findings: list[Finding]
    notes: list[str] = field(default_factory=list)

    @property
    def ok(self) -> bool:
        return all(finding.status == "ok" for finding in self.findings)

    def as_text(self) -> str:
        lines = [*self.notes, *(finding.as_text() for finding in self.findings)]
        if not self.ok:
            statuses = [finding.status for finding in self.findings]
            summary = tr(
                "Formulas in error: {errors}. Not recalculated: {kept}. In doubt: {doubtful}.",
                errors=statuses.count("error"),
                kept=statuses.count("kept"),
                doubtful=statuses.count("doubtful"),
            )
            lines.append(summary)
        if self.output is None:
            return "\n".join([*lines, tr("The workbook was not saved: give -o FILE to save it.")])
        return "\n".join([*lines, tr("Saved {path}", path=self.output)])

    def as_json(self) -> str:
        fields = {
            "workbook": str(self.workbook),
            "output": self.output and str(self.output),
            "ok": self.ok,
            "cells": [finding.as_fields() for finding in self.findings],
        }
        return json.dumps(fields, indent=2)


def findings(calculation: Calculation) -> list[Finding]:
    """Our formulas, and all others that have a problem, in reading order."""
    book, found = calculation.snapshot, []
    names = names_calling_ours(book.names)
    for sheet in book.sheets:
        for position, cell in sorted(item for item in sheet.cells.items() if item[1].formula):
            ours = calls_ours(cell.formula or "", names)
            finding = _examine(calculation, cell.array or Area(sheet.name, *position), cell, ours)
            if ours or finding.status != "ok":
                found.append(finding)
    return found


def _examine(calculation: Calculation, area: Area, cell: Cell, ours: bool) -> Finding:
    evaluator, values = calculation.evaluator, calculation.snapshot.values(area)
    codes = [value.code for row in values for value in row if isinstance(value, CellError)]
    failure = evaluator.error(area) if ours else None
    status, message = "error" if codes else "ok", None
    if doubt := evaluator.doubt(area):
        status, message = "kept" if evaluator.is_kept(area) else "doubtful", doubt
    elif needed := calculation.blocked.get(area):
        message = tr("The result needs {cells}. Empty those cells.", cells=needed.place)
    elif failure:
        message = str(failure)
    elif set(codes) == {"#N/A"} and not ours and "NA()" in (cell.formula or "").upper():
        # The usual way to leave a gap in a chart.
        status = "ok"
    elif (shape := evaluator.result_shape(area)) != (area.rows, area.columns) and shape != (1, 1):
        message = tr(
            "The result has {rows} rows and {columns} columns. Enter it as an array formula of "
            "that size.",
            rows=shape[0],
            columns=shape[1],
        )
    elif codes:
        message = tr("Check the formula {formula} and the cells it reads.", formula=cell.formula)
    return Finding(area, cell.formula or "", values, status, next(iter(codes), None), message)


def _shown(value: Value) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"
    return str(value).upper() if isinstance(value, bool) else "" if value is None else str(value)


def _in_json(value: Value) -> object:
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    return None if isinstance(value, CellError) else value
