"""Figures from the SUPERCAB 14 manual, closed forms, and values computed in exact arithmetic."""

import pytest

from supercab_py import functions
from supercab_py.api.validation import reference_cases

PUBLISHED, COMPUTED = reference_cases("published"), reference_cases("computed")


def test_no_case_is_missing():
    assert (len(PUBLISHED), len(COMPUTED)) == (69, 138)


@pytest.mark.parametrize("case", PUBLISHED + COMPUTED, ids=lambda case: case["id"])
def test_case(case):
    result = getattr(functions, case["function"])(*case["args"])
    tolerances = {"rel": case.get("rel_tol", 0), "abs": case.get("abs_tol", 0)}
    assert type(result) is float
    assert result == pytest.approx(case["expect"], **tolerances)
