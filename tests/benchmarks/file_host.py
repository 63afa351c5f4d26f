"""What `supercab calc` costs beyond our functions, and how that grows with the cells.

python -m tests.benchmarks.file_host
"""

import resource
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

from supercab_py.commands.workbook.address import Area
from supercab_py.functions.registry import CellFunction
from supercab_py.hosts.xlsx.host import FileHost
from supercab_py.hosts.xlsx.verbs import calculate_file
from tests.hosts.xlsx.samples import MODEL, study


def seconds(work, *arguments):
    started = time.process_time()
    work(*arguments)
    return time.process_time() - started


def column_of_calls(path, count):
    def fill(_, sheet):
        for row in range(2, count + 2):
            sheet.write_row(f"A{row}", [row, f"=MARKOV({MODEL},A{row})"])

    return study(path, fill)


def vary(evaluator, trials):
    for trial in range(trials):
        evaluator.set_value(Area("Study", 2, 1), float(trial))
        evaluator.value(Area("Study", 2, 2))


def main():
    with TemporaryDirectory() as folder, patch.object(CellFunction, "call", lambda *_: [[0.5]]):
        path = Path(folder) / "book.xlsx"
        calculate_file(column_of_calls(path, 1), path)
        for count in (1_000, 10_000, 100_000):
            whole = seconds(calculate_file, column_of_calls(path, count), path) / count
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
            print(f"{count} cells: {whole * 1e3:.3f} ms a cell, peak {peak} MB")
        evaluator = FileHost(column_of_calls(path, 1_000)).calculation().evaluator
        print(f"One input varied among 1000: {seconds(vary, evaluator, 1_000):.3f} ms a trial")


if __name__ == "__main__":
    main()
