"""Every check of the public chains, beside Storm."""

import gzip
import json
from functools import partial

import numpy as np

from supercab_py.functions import MARKOV_LISTE
from tests.benchmarks import peers
from tests.benchmarks.measure import apart, check, error, row, timed


def load(path):
    return json.loads(gzip.decompress(path.read_bytes()))


def name_of(path):
    return path.name.partition("-")[2].removesuffix(".json.gz")


def measure(path, index, by_storm):
    case = load(path)
    asked, transitions = case["checks"][index], np.array(case["transitions"])
    kept, wanted = transitions[~np.isin(transitions[:, 0], asked["absorbing"])], asked["etats"]
    if by_storm:
        return timed(peers.storm(kept, case["states"], wanted, asked["t"]), 5)
    return timed(partial(MARKOV_LISTE, kept, case["init"], wanted, asked["t"]), 5)


def rows(folder):
    for path in sorted(folder.glob("chain-*.json.gz")):
        for index, asked in enumerate(load(path)["checks"]):
            ours = check(apart(measure, path, index, False), asked["expect"], asked["rel_tol"])
            theirs = check(apart(measure, path, index, True), asked["expect"], 1e-5)
            off = error(theirs.answer, asked["expect"])
            peer = "Storm" if off <= asked["rel_tol"] else f"Storm (error {off:.0e})"
            yield row(f"{name_of(path)}, {asked['name']}", ours, peer, theirs, 1)
