"""The table in docs/limits.md is true, is complete, and each of its limits refuses in time."""

import importlib
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
ROWS = re.findall(
    r"\| ([\d,e]+)( MB)? <!-- (.+) -->", (ROOT / "docs" / "limits.md").read_text(encoding="utf-8")
)
STATED = {
    constant: float(figure.replace(",", "")) * (2**20 if megabytes else 1)
    for figure, megabytes, constants in ROWS
    for constant in constants.split()
}
# The first constant of each row, with the figure as its message spells it.
FIGURES = {constants.split()[0]: figure.replace(",", "") for figure, _, constants in ROWS}
OTHER_WORDS = {
    "engine.limits.LARGEST_RATE": "above 1e+300",
    "engine.limits.MOST_JUMPS": "5e+09 jumps",
    "engine.limits.MOST_PATHS": "too many failure paths",
    "engine.limits.MOST_RESULTS": "too large a table",
    "engine.limits.MOST_OPERATIONS": "too many for rules of this length",
    "engine.limits.MOST_DRAWS": "500000 or fewer",
    "commands.matrices.generated.MOST_LISTED_TRANSITIONS": "too large to write out",
}


def value(constant):
    module, _, name = constant.rpartition(".")
    return getattr(importlib.import_module(f"supercab_py.{module}"), name)


def test_the_table_matches_the_code():
    assert {constant: value(constant) for constant in STATED} == STATED


def test_the_table_has_every_public_limit_of_a_module_that_refuses():
    package = ROOT / "supercab_py"
    declared = {
        ".".join([*path.relative_to(package).with_suffix("").parts, name])
        for path in package.rglob("*.py")
        if "PAST_LIMIT" in (source := path.read_text(encoding="utf-8"))
        for name in re.findall(r"^((?:LARGEST|MOST)_\w+) =", source, re.MULTILINE)
    }
    assert "engine.limits.MOST_STATES" in declared
    assert declared - STATED.keys() == set()


@pytest.mark.skipif(sys.platform != "linux", reason="needs the caps of Linux on memory and time")
def test_each_limit_refuses_with_little_memory_and_time():
    run = subprocess.run(
        [sys.executable, "-m", "tests.past_limits"],
        cwd=ROOT,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        capture_output=True,
        check=True,
        text=True,
    )
    answers = dict(json.loads(line)[:2] for line in run.stdout.splitlines())
    wrong = {}
    for constant, figure in FIGURES.items():
        (answer,) = (text for name, text in answers.items() if constant.endswith(f".{name}"))
        if not re.search(rf"\b{re.escape(OTHER_WORDS.get(constant, figure))}\b", answer):
            wrong[constant] = answer
    assert (wrong, len(answers)) == ({}, len(FIGURES))
