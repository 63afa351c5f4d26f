"""Us beside each peer, on the same work: `python -m tests.benchmarks [--public DIR] [PART...]`.

It needs Linux, `pip install stormpy`, and Debian's scram and LibreOffice Calc.
"""

import argparse
from importlib import import_module
from pathlib import Path

from tests.benchmarks.measure import HEADER

PARTS = (
    *("small_chains", "large_chains", "million_states", "simulation", "hosts"),
    *("architecture", "phases", "logic", "optimisation"),
)
PUBLIC_PARTS = ("public_chains", "fault_trees")

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS + PUBLIC_PARTS))
    parser.add_argument("--public", type=Path, help="the folder of the public benchmark models")
    options = parser.parse_args()
    print(HEADER)
    for part in options.parts or PARTS + PUBLIC_PARTS:
        if part in PUBLIC_PARTS and options.public is None:
            print(f"| {part}: skipped without --public |")
            continue
        folder = [options.public] if part in PUBLIC_PARTS else []
        for line in import_module(f"tests.benchmarks.{part}").rows(*folder):
            print(line, flush=True)
