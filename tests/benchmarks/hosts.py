"""What a MARKOV cell costs in each host beyond its calculation, and how that grows."""

from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import openpyxl

from supercab_py.functions.registry import find
from tests.benchmarks.measure import apart, check, row, supercab, timed
from tests.hosts.calc.office import Calc
from tests.hosts.xlsx.samples import MODEL, availability, study

CELLS = 1000
ALLOWED_PER_CELL = 0.2e-3
UNIT = [["-", 0.001], [0.1, "-"]], [[1.0, 0.0]], [[1.0, 0.0]]


def times(count):
    return [100 * number / count for number in range(1, count + 1)]


def checked(timing, answers):
    expected = [availability(t) for t in times(len(answers))]
    return check(timing._replace(answer=answers), expected, 1e-12)


def engine_alone():
    markov = find("MARKOV")
    timing = timed(lambda: [markov.call([*UNIT, t])[0][0] for t in times(CELLS)], 7)
    return checked(timing, timing.answer)


def in_a_file(count, repeats):
    """From opening the workbook to saving it."""

    def fill(_, sheet):
        for number, t in enumerate(times(count), 2):
            sheet.write_row(f"A{number}", [t, f"=MARKOV({MODEL},A{number})"])

    with TemporaryDirectory() as folder:
        source, result = study(Path(folder, "in.xlsx"), fill), Path(folder, "out.xlsx")
        timing = timed(partial(supercab, "calc", source, "-o", result), repeats)
        sheet = openpyxl.load_workbook(result, data_only=True)["Study"]
    return checked(timing, [cell.value for cell in sheet["B"][1:]])


def in_calc():
    with Calc() as office, office.new() as book:
        book.put("A1", *UNIT[0], *UNIT[1], *UNIT[2])
        numbered = enumerate(times(CELLS), 1)
        book.put("D1", *([t, f"=MARKOV(A1:B2,A3:B3,A4:B4,D{number})"] for number, t in numbered))
        timing = timed(book.calculate_all, 7)._replace(megabytes=0)
        return checked(timing, [value for (value,) in book.values(f"E1:E{CELLS}")])


def rows():
    alone = apart(engine_alone)
    allowed = max(2, 1 + ALLOWED_PER_CELL * CELLS / alone.seconds)
    for host, timing in ("`supercab calc`", apart(in_a_file, CELLS, 7)), ("Calc", in_calc()):
        yield row(f"1,000 MARKOV cells by {host}", timing, "the calls alone", alone, allowed)
    few, many = (apart(in_a_file, count, 1) for count in (10 * CELLS, 100 * CELLS))
    yield row(
        "100,000 cells by `supercab calc`", many, "10,000", few, 12, round(12 * few.megabytes)
    )
