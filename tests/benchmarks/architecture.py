"""An architecture table at 20 times, processed in a file and recalculated, at two sizes."""

import math
import tempfile
from pathlib import Path

import openpyxl

from tests.benchmarks.measure import apart, check, row, supercab, timed
from tests.commands.architecture.tables import HEADERS

STEP, END = 500, 10_000
GROWTH = 12


def block(index):
    """A row, and its closed form at END. No two rows share a rate, so no call is repeated."""
    mttf, repair = 2e6 + 1000 * index, 200
    alive = math.exp(-END / mttf)
    down = repair / (mttf + repair) * -math.expm1(-END / mttf - END / repair)
    kind, mttr, expected = [
        ("Series", None, alive),
        ("Active 2/3", None, 3 * alive**2 - 2 * alive**3),
        ("Passive 1/2", None, alive * (1 - 10 * math.expm1(-END / mttf / 10))),
        ("Series", repair, 1 - down),
    ][index % 4]
    return [f"Unit {index}", mttf, 2, kind, None, None, None, mttr], expected**2


def write_table(path, size):
    book = openpyxl.Workbook()
    lines, expected = zip(*map(block, range(size)), strict=True)
    for line in HEADERS, *lines, ["$"], [], ["T :", END], ["Start :", STEP], ["Step :", STEP]:
        book.active.append(line)
    book.save(path)
    return math.prod(expected)


def process(size):
    """Its memory is what the table adds to the peak of a process that has done a small one."""
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder) / "in.xlsx", Path(folder) / "out.xlsx"
        command = ["run", "process", str(source), "-o", str(target)]
        write_table(source, 8)
        idle = timed(lambda: supercab(*command)).megabytes
        target.unlink()
        expected = write_table(source, size)
        timing = timed(lambda: supercab(*command))
        sheet = openpyxl.load_workbook(target, data_only=True).active
        total = sheet.cell(size + 2, len(HEADERS) + END // STEP).value
    return check(timing._replace(answer=total), expected, 1e-10), timing.megabytes - idle


def rows():
    # Small runs before and after, as long in all as the large one, even out a machine's drift.
    runs = [apart(process, size) for size in [500] * 5 + [5000] + [500] * 5]
    large, more = runs.pop(5)
    small, added = runs[0]
    small = small._replace(seconds=sum(timing.seconds for timing, _ in runs) / len(runs))
    most = round(large.megabytes - more + GROWTH * added)
    yield row(
        "Process and recalculate 5,000 rows at 20 times", large, "500 rows", small, GROWTH, most
    )
