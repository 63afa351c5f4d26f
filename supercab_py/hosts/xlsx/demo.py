"""`supercab demo`: proof, at the end of an installation, that a real workbook calculates."""

from pathlib import Path

from supercab_py.commands.templates import SUMMARIES, place_for_copy, template_path
from supercab_py.commands.workbook.address import parse_area
from supercab_py.errors import ModelError
from supercab_py.files import write_atomically
from supercab_py.hosts.xlsx.host import FileHost
from supercab_py.hosts.xlsx.report import findings
from supercab_py.language import tr, with_decimal_mark

_TEMPLATE = "Repairable pair"
# The defined name of the template's labelled results.
_RESULTS = "key_results"


def run_demo(output: Path | None) -> str:
    """Recalculate the example, save it, and return the text to print."""
    template = template_path(_TEMPLATE)
    copy = place_for_copy(template, output)
    host = FileHost(template)
    found = findings(host.calculation())
    for finding in found:
        if finding.status != "ok":
            reason = tr("The example failed: {cause} Run supercab doctor.", cause=finding.as_text())
            raise ModelError(reason)
    write_atomically(copy, host.as_bytes(), make_folder=output is None)
    book = host.snapshot()
    (results,) = (name.refers_to for name in book.names if name.name == _RESULTS)
    rows = book.values(parse_area(results, book.selection.sheet))
    width = max(len(str(label)) for label, _ in rows)
    return "\n".join(
        [
            tr(SUMMARIES[_TEMPLATE]),
            "",
            *(f"  {label:{width}}  {with_decimal_mark(f'{value:.10g}')}" for label, value in rows),
            "",
            tr("Formulas recalculated: {count}.", count=len(found)),
            tr("Open the workbook and change a yellow cell: {path}", path=copy.resolve()),
        ]
    )
