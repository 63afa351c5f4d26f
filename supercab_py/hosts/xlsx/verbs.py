"""`supercab calc` and `supercab run`."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from supercab_py.commands.registry import find_command
from supercab_py.commands.workbook.address import Area, parse_area
from supercab_py.commands.workbook.edits import Edit, SetArrayFormula, SetCells
from supercab_py.files import refuse_to_replace
from supercab_py.hosts.host import run_command
from supercab_py.hosts.xlsx.host import FileHost
from supercab_py.hosts.xlsx.report import Report, findings
from supercab_py.language import tr


def calculate_file(workbook: Path, output: Path | None) -> Report:
    """Recalculate. The output is saved even if some cells are in error."""
    host = FileHost(workbook)
    if output is not None:
        host.save(output)
    found = findings(host.calculation())
    notes = [] if found else [tr("No cell calls a SUPERCAB function.")]
    return Report(workbook, output, found, notes)


class _CommandLineHost(FileHost):
    """A copy that a command asks for goes to -o, or where the command says if there is no -o."""

    def __init__(self, path: Path, output: Path | None) -> None:
        super().__init__(path)
        self.output = output
        self.copied: Path | None = None

    def save_copy(self, path: Path, edits: Sequence[Edit]) -> None:
        target = self.output or path
        refuse_to_replace(self.path, target)
        super().save_copy(target, edits)
        self.copied = target


def run_on_file(
    command: str, workbook: Path, output: Path | None, cell: str | None, settings: Mapping[str, str]
) -> Report:
    """Apply a command, and report the problems of the formulas that it wrote."""
    find_command(command)
    host = _CommandLineHost(workbook, output)
    if output is not None:
        host.check_target(output)
    if cell is not None:
        host.point_at(parse_area(cell, host.snapshot().selection.sheet))
    outcome = run_command(host, command, settings)
    if output is not None and host.copied is None:
        host.save(output)
    written = set() if host.copied else _written(outcome.edits)
    found = findings(host.calculation())
    own = [each for each in found if each.status != "ok" and each.area.offset() in written]
    notes = [
        outcome.message.replace(str(outcome.copy_to), str(host.copied))
        if host.copied
        else outcome.message
    ]
    notes += [tr("Saved {path}", path=path) for path in outcome.files]
    if outcome.opens is not None and outcome.opens not in outcome.files:
        notes.append(tr("Open {path}", path=outcome.opens))
    if kept := sum(each.status == "kept" for each in found):
        notes.append(
            tr("Formulas not recalculated: {count}. supercab calc lists them.", count=kept)
        )
    return Report(workbook, host.copied or output, own, list(filter(None, notes)))


def _written(edits: Sequence[Edit]) -> set[Area]:
    cells = {edit.area.offset() for edit in edits if isinstance(edit, SetArrayFormula)}
    return cells | {
        edit.corner.offset(down, right)
        for edit in edits
        if isinstance(edit, SetCells)
        for down, row in enumerate(edit.rows)
        for right in range(len(row))
    }
