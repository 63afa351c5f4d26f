"""What a cell costs in Calc beyond its calculation: `python -m tests.benchmarks.calc_overhead`."""

import time

from supercab_py.functions.registry import find
from tests.hosts.calc.office import Calc

CELLS = 1000
UNIT = [["-", 0.001], [0.1, "-"]], [[1.0, 0.0]], [[1.0, 0.0]]
CASES = {
    "PROBA": (lambda row: f'=PROBA("a",1/D{row})', lambda row: ["a", 1 / row]),
    "MARKOV": (lambda row: f"=MARKOV(A1:B2,A3:B3,A4:B4,D{row})", lambda row: [*UNIT, float(row)]),
}


def best_milliseconds(work):
    times = []
    for _ in range(7):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return 1000 * min(times) / CELLS


def measure(book, name):
    formula, arguments = CASES[name]
    rows, function = range(1, CELLS + 1), find(name)
    book.put("A1", *UNIT[0], *UNIT[1], *UNIT[2])
    book.put("D1", *([float(row), formula(row)] for row in rows))
    in_calc = best_milliseconds(book.calculate_all)
    alone = best_milliseconds(lambda: [function.call(arguments(row)) for row in rows])
    print(f"{name}: {in_calc:.3f} ms a cell in Calc, {alone:.3f} ms alone")


if __name__ == "__main__":
    with Calc() as office:
        for name in CASES:
            with office.new() as book:
                measure(book, name)
