"""The public fault trees beside scram: python -m tests.benchmarks.fault_trees FOLDER

Each side reads the tree and gives its exact probability. scram is held to cuts of order 1, its
least work. Its time is its whole process; "own" is the analysis time that it reports itself.
"""

import gzip
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from xml.etree import ElementTree

from supercab_py.engine.expression import AtLeast, Name, fold_tree
from supercab_py.functions.structure_tables import forget_structures, read_structure
from supercab_py.functions.structures import PROBA_ARBRE

FRESH = """
import gzip, json, sys
from supercab_py.functions.structures import PROBA_ARBRE
case = json.load(gzip.open(sys.argv[1]))
PROBA_ARBRE(case["gates"], case["events"])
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


def best_time(work):
    times = []
    for _ in range(3):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def measure(path, scratch):
    """Seconds for us, for us in a fresh process, for scram, and for scram's analysis alone."""
    case = json.loads(gzip.decompress(path.read_bytes()))
    model, report = scratch / "model.xml", scratch / "report.xml"
    model.write_text(open_psa(case))

    def solve():
        forget_structures()
        return PROBA_ARBRE(case["gates"], case["events"])

    scram = ["scram", "--bdd", "--probability", "true", "-l", "1", "-o", report, model]
    ours, answer = best_time(solve)
    fresh, _ = best_time(lambda: subprocess.run([sys.executable, "-c", FRESH, path], check=True))
    theirs, _ = best_time(lambda: subprocess.run(scram, check=True))
    results = ElementTree.parse(report)
    for found in (answer, float(results.find(".//sum-of-products").get("probability"))):
        if abs(found / case["probability"] - 1) > case["rel_tol"]:
            raise SystemExit(f"{path.name}: {found} is not {case['probability']}")
    return (
        ours,
        fresh,
        theirs,
        sum(float(part.text) for part in results.find(".//calculation-time")),
    )


def main(folder):
    print("| tree | ours (ms) | fresh process (ms) | scram (ms) | scram, own (ms) | ours / scram |")
    print("|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        for path in sorted(Path(folder).glob("tree-*.json.gz")):
            times = measure(path, Path(scratch))
            cells = " | ".join(f"{1000 * seconds:.0f}" for seconds in times)
            name = path.name.removeprefix("tree-").removesuffix(".json.gz")
            print(f"| {name} | {cells} | {times[0] / times[2]:.2f} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
