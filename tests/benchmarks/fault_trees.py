"""The public fault trees beside scram.

Each side reads the tree and gives its exact probability. scram is held to cuts of order 1, its
least work, and timed as a whole process. We are timed in a process that has our solvers loaded,
as in a spreadsheet, and in a new one.
"""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from xml.etree import ElementTree

from supercab_py.engine.expression import AtLeast, Name, fold_tree
from supercab_py.functions.structure_tables import forget_structures, read_structure
from supercab_py.functions.structures import PROBA_ARBRE
from tests.benchmarks.measure import apart, check, row, timed
from tests.benchmarks.public_chains import load, name_of

FRESH = """
import gzip, json, sys
from supercab_py.functions.structures import PROBA_ARBRE
case = json.load(gzip.open(sys.argv[1]))
print(PROBA_ARBRE(case["gates"], case["events"]))
"""


def open_psa(case):
    """The tree in scram's format, which takes no nested formula."""
    gates = read_structure(case["gates"]).gates
    lines = []

    def define(name, formula):
        lines.append(f'<define-gate name="{name}">{formula}</define-gate>')
        return f'<gate name="{name}"/>'

    def formula(node, operands):
        if isinstance(node, Name):
            return f'<{"gate" if node.name in gates else "basic-event"} name="{node.name}"/>'
        tag = type(node).__name__.lower()
        needed = f' min="{node.needed}"' if isinstance(node, AtLeast) else ""
        inputs = (
            text if isinstance(child, Name) else define(f"inner{len(lines)}", text)
            for child, text in zip(node.children, operands, strict=True)
        )
        return f"<{tag}{needed}>{''.join(inputs)}</{tag}>"

    for name, tree in gates.items():
        define(name, fold_tree(tree, formula))
    lines += [
        f'<define-basic-event name="{name}"><float value="{p}"/></define-basic-event>'
        for name, p in case["events"]
    ]
    return f'<opsa-mef><define-fault-tree name="t">{"".join(lines)}</define-fault-tree></opsa-mef>'


def ours(path):
    case = load(path)

    def solve():
        forget_structures()
        return PROBA_ARBRE(case["gates"], case["events"])

    return timed(solve, 5)


def in_a_new_process(path):
    command = [sys.executable, "-c", FRESH, path]
    return timed(lambda: float(subprocess.check_output(command)), 2)._replace(megabytes=0)


def scram(path):
    with tempfile.TemporaryDirectory() as scratch:
        model, report = Path(scratch, "model.xml"), Path(scratch, "report.xml")
        model.write_text(open_psa(load(path)))
        command = ["scram", "--bdd", "--probability", "true", "-l", "1", "-o", report, model]
        timing = timed(partial(subprocess.run, command, check=True), 3)
        found = ElementTree.parse(report).find(".//sum-of-products").get("probability")
    return timing._replace(answer=float(found))


def rows(folder):
    for path in sorted(folder.glob("tree-*.json.gz")):
        case = load(path)
        loaded, new, theirs = (
            check(timing, case["probability"], case["rel_tol"])
            for timing in (apart(ours, path), in_a_new_process(path), scram(path))
        )
        yield row(name_of(path), loaded, "scram", theirs, 2)
        yield row(f"{name_of(path)}, new process", new, "scram", theirs, 2)
