"""Input past each stated limit, tried in a process of its own with little memory and time.

    python -m tests.past_limits [CONSTANT ...]

prints a line of JSON for each: the constant, the answer, processor seconds and peak megabytes.
"""

import json
import os
import resource
import sys
import zipfile
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from supercab_py.commands.registry import commands
from supercab_py.commands.workbook.edits import DefineName, Formula
from supercab_py.engine import transient
from supercab_py.errors import ModelError
from supercab_py.functions import registry
from supercab_py.functions.custom.library import read_library
from supercab_py.functions.fitting.matrix import read_matrix_law
from supercab_py.hosts.xlsx.verbs import calculate_file
from tests.commands.every_form import laid, samples
from tests.engine.chains import birth_death
from tests.functions.custom.examples import form as custom_form
from tests.functions.phase_forms import form as phases_form
from tests.functions.phase_forms import unit
from tests.hosts.xlsx.package_checks import patch
from tests.hosts.xlsx.samples import study

MOST_SECONDS, MOST_MEGABYTES = 20, 1_000

UP, ALWAYS = [[1, 0]], [((0, None, "inf"), unit(0.001))]
BOOK, SHEET = Path("book.xlsx"), "xl/worksheets/sheet1.xml"


def call(name, *arguments):
    return registry.get(name).call(arguments)


def markov(rate, *more, name="MARKOV", repair=0.1):
    return call(name, unit(rate, repair), UP, UP, *more)


def run(command, sample=None, rows=(), **answers):
    return laid(samples()[sample].rows if sample else rows).run(command, "A1", **answers).message


def square(size, cell):
    """`cell` wherever a state leads to a later one."""
    return [[cell if to > at else None for to in range(size)] for at in range(size)]


def ends(size):
    return [[1] + [0] * (size - 1)], [[1] * (size - 1) + [0]]


def matrix_form(size):
    rows = [[state, *row] for state, row in enumerate(square(size, 0.1), 1)]
    return [["MAT :", *range(1, size + 1)], *rows, ["INIT :", *ends(size)[0][0]], ["ETATS :"]]


def custom(rates=(("0.1", "$", "$+1"),), **more):
    return call("MARKOV_PERSO", custom_form(rates, **more), 10)


def tied(count):
    rules = [[f"e{n}", "lambda", 0.001 * (n + 1), f"e{(n + 1) % count}"] for n in range(count)]
    return call("MARKOV_LOGIQUE", "+".join(rule[0] for rule in rules), rules, 10)


def tangled(size=40):
    """Half of some row or column of a grid: no order of the events keeps its diagram small."""
    names = [[f"e{row}x{column}" for column in range(size)] for row in range(size)]
    gates = [["top", "+".join(f"g{n}" for n in range(2 * size))]]
    gates += [
        [f"g{n}", f"KN({size // 2};{';'.join(line)})"]
        for n, line in enumerate([*names, *zip(*names, strict=True)])
    ]
    return call("PROBA_ARBRE", gates, [[name, 0.1] for line in names for name in line])


def with_parts(count, name, chunks):
    with zipfile.ZipFile(study(BOOK), "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for number in range(count):
            with archive.open(name.format(number), "w") as stream:
                stream.writelines(chunks)
    return calculate_file(BOOK, None)


def oversized(read, path, size):
    path.touch()
    os.truncate(path, size)
    return read(path)


def with_formula(formula):
    patch(study(BOOK, lambda _, sheet: sheet.write("B9", "=old")), SHEET, "<f>old", formula)
    return calculate_file(BOOK, None).as_text()


def many_names(count=101):
    names = [f"share_{number}" for number in range(count)]
    book = laid(phases_form([1, 0], [1, 0], ALWAYS, [((5, 5), ("+".join(names), 0))]))
    book.apply(*(DefineName(name, Formula("=0")) for name in names))
    return book.run("process").message


def forced(periods, cells, end):
    forcings = [((period, period), cells) for period in periods]
    return call("MARKOV_PHASES", phases_form([1, 0], [1, 0], ALWAYS, forcings, end=end))


def many_inputs(count):
    rows = samples()["uncertainty"].rows
    inputs = [
        [f"x{n}", Formula(f"=K{n + 5}"), "uniform", None, 1, 3, *[None] * 4, 2]
        for n in range(count)
    ]
    return run("uncertainty", rows=[*rows[:4], *inputs], samples=1_000_000)


def long_chain():
    return birth_death([1.0] * 50_000, [2.0] * 50_000)


def bounded_by_a_billion():
    headers, first, *others = samples()["spares"].rows
    return run("optimise", rows=[[*headers, "Stock max"], [*first, 10**9], *others])


def wide_tree(count=500):
    rows = [[None, None, None, f"e{n}", 0.001] for n in range(count)]
    rows[0][:2] = "top", "+".join(row[3] for row in rows)
    book = laid([["FAULT TREE :"], ["Gate", "Expression", None, "Event", "Probability"], *rows])
    book.run("process")
    texts = (str(cell.value) for cell in book.snapshot().sheets[0].cells.values())
    return [text for text in texts if "not drawn" in text]


STAGED = [["-", "E(1;1000)", None], [None, "-", "E(1;1000)"], ["E(1;1000)", None, "-"]]
CASES = {
    "limits.MOST_STATES": partial(call, "REDONDANCE_REPARABLE", 1, 10**9, 1e-3, 1e-4, 10, 24, 1000),
    "limits.MOST_TRANSITIONS": lambda: custom(
        [("1", "$", f"$+{n}") for n in range(1, 25)], dimension=2e6
    ),
    "MOST_ERLANG_STAGES": partial(markov, "E(1;1000000000)", 10),
    "MOST_SUBMATRICES": partial(run, "submatrix-entry", number=11),
    "LARGEST_RATE": partial(markov, 1.7e308, 10),
    "MOST_DENSE_STATES": lambda: transient.transition_matrix(long_chain(), 1.0),
    "MOST_RESULTS": lambda: transient.probabilities_at(long_chain(), range(10_000)),
    "MOST_RESULT_CELLS": partial(markov, 0.001, 10, 10**9, name="MARKOV_COURBE"),
    "MOST_PATHS": lambda: call(
        "MARKOV_CHEMINS", [*square(40, 0.1)[:-1], [1] + [None] * 39], *ends(40)
    ),
    "MOST_JUMPS": partial(markov, 0.001, 1e5, 1e12, name="MARK_SIM"),
    "MOST_JUMPS_PER_HISTORY": partial(markov, 1, 1e15, 10, name="MARK_SIM"),
    "MOST_COUNTS": lambda: call(
        "MARK_SIM", square(200, 0.1), *ends(200), [[float(t)] for t in range(60_000)], 10
    ),
    "MOST_SUBMATRIX_PARTS": lambda: markov(
        "M1", 10, 10, *(square(9, rate) for rate in ("M2", "M3", "M4", "M5", 1)), name="MARK_SIM"
    ),
    "MOST_EXPRESSION_CHARACTERS": partial(call, "PROBA", "a+" * 20_000 + "a", 0.1),
    "MOST_BRACKET_LEVELS": partial(call, "PROBA", "(" * 9_000 + "a" + ")" * 9_000, 0.1),
    "MOST_DIAGRAM_NODES": tangled,
    "MOST_JOINT_ELEMENTS": partial(tied, 40),
    "logic.rules.MOST_RULES": partial(tied, 2_001),
    "MOST_PHASE_STAGES": lambda: call(
        "MARKOV_PHASES", phases_form([1, 0, 0], [1, 1, 0], [((0, None, "inf"), STAGED)])
    ),
    "MOST_SCHEDULE_EVENTS": partial(forced, (1.0000001, 1.4142136), (1, 0), 1e9),
    "MOST_GENERAL_FORCINGS": partial(forced, (1,), ("P1^2", "1-P1^2"), 1e9),
    "MOST_NAMES": many_names,
    "MOST_STEPS": partial(run, "process", "phases", step=1e-9),
    "definition.MOST_RULES": partial(custom, [("1", "1", "2")] * 1_001),
    "MOST_ARGUMENTS": partial(custom, arguments=["T", *(f"rate{n}" for n in range(10))]),
    "MOST_OPERATIONS": partial(custom, [("+".join("$" * 99), "$", "$+1")], dimension=2e6),
    "library.MOST_BYTES": lambda: oversized(read_library, Path("mine.txt"), 2**33).fault,
    "fitting.calls.MOST_POINTS": lambda: call("AJUSTEMENT", [[1.0]] * 100_001, "sample", "Weibull"),
    "MOST_DIMENSION": partial(call, "AJUSTEMENT", [[1.0], [2.0]], "sample", "Erlang", 10**6),
    "fitting.matrix.MOST_STATES": partial(read_matrix_law, square(31, "a")),
    "_MOST_STARTS": partial(run, "process", "fit", starts=10**9),
    "_MOST_UNITS": bounded_by_a_billion,
    "MOST_SYMBOLS": wide_tree,
    "MOST_SAMPLES": partial(run, "uncertainty", "uncertainty", samples=10**12),
    "MOST_DRAWS": partial(many_inputs, 40),
    "MOST_TIMES": partial(run, "process", "spares", T=1e9, step=0.001),
    "settings.MOST_POINTS": partial(run, "process", "matrix", points=10**9),
    "MOST_MATRIX_STATES": partial(run, "matrix-entry", states=10**6),
    "MOST_ELEMENTS": partial(run, "insertion", elements=10**6),
    "MOST_LISTED_TRANSITIONS": lambda: run(
        "matrix-used", rows=[[Formula("=REDONDANCE_REPARABLE(1,200,0.001,0.001,0,24,1000)")]]
    ),
    "graph.MOST_STATES": lambda: run("state-graph", rows=matrix_form(21)),
    "graph.MOST_TRANSITIONS": lambda: run("state-graph", rows=matrix_form(14)),
    "MOST_CUTS": partial(run, "process", "tree", **{"cuts listed": 10**9}),
    "MOST_BOXES": partial(run, "draw-expression", rows=[["+".join(f"a{n}" for n in range(2_001))]]),
    "MOST_LEVELS": partial(run, "draw-expression", rows=[["a+b*(" * 30 + "c" + ")" * 30]]),
    "archive.MOST_BYTES": lambda: oversized(partial(calculate_file, output=None), BOOK, 2**33),
    "MOST_XML_BYTES": lambda: with_parts(1, "xl/a.xml", [os.urandom(20_000) + bytes(10**6)] * 110),
    "MOST_PACKING": lambda: with_parts(1, "xl/bomb.bin", [bytes(10**6)] * 300),
    "MOST_PARTS": partial(with_parts, 20_001, "xl/part{}.bin", []),
    "MOST_ARRAY_CELLS": partial(with_formula, '<f t="array" ref="B9:XFD1048576">1'),
    "MOST_CELLS_IN_A_RANGE": partial(with_formula, "<f>SUM(C10:XFC1048575)"),
}


def answer(name):
    """Runs in a fork, whose clock starts at 0 and whose memory starts as that of its parent."""
    pages = int(Path("/proc/self/statm").read_text().split()[0])
    memory = pages * resource.getpagesize() + (MOST_MEGABYTES << 20)
    resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    resource.setrlimit(resource.RLIMIT_CPU, (MOST_SECONDS, MOST_SECONDS))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    try:
        return str(CASES[name]())
    except ModelError as refusal:
        return str(refusal)
    except Exception as fault:
        return f"Failed: {type(fault)}"


def main(names):
    # What is imported or compiled at first use is no part of a refusal.
    commands()
    markov(0.001, 10, 10, name="MARK_SIM")
    call("PROBA_ARBRE", [["top", "a*b+b*c+c*a"]], [[name, 0.1] for name in "abc"])
    for name in names:
        with TemporaryDirectory() as folder:
            note = Path(folder) / "answer.txt"
            note.write_text("Killed")
            if (child := os.fork()) == 0:
                try:
                    os.chdir(folder)
                    note.write_text(answer(name)[:1000], encoding="utf-8")
                finally:
                    os._exit(0)
            usage = os.wait4(child, 0)[2]
            cost = round(usage.ru_utime + usage.ru_stime, 1), usage.ru_maxrss >> 10
            print(json.dumps([name, note.read_text(encoding="utf-8"), *cost]), flush=True)


if __name__ == "__main__":
    main(sys.argv[1:] or CASES)
