import io
from math import exp, inf

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from supercab_py import ModelError, evaluate_architecture
from tests.commands.architecture.tables import (
    BLOCKS,
    HEADERS,
    IN_SERIES,
    SPARES_HEADERS,
    TOTAL,
    example,
    ground_station,
)

pytestmark = pytest.mark.filterwarnings("error")
_ = None


def padded(rows):
    width = max(map(len, rows))
    return [row + [None] * (width - len(row)) for row in rows]


def frame(rows):
    return pd.DataFrame(padded(rows)[1:], columns=rows[0])


@pytest.mark.parametrize(
    "table",
    [
        frame(example()),
        frame(example()).set_index("ELEMENTS"),
        frame(example()).convert_dtypes(),
        pd.read_csv(io.StringIO(frame(example()).to_csv(index=False)), dtype=str),
        pd.DataFrame(padded([["A title"], [], *example()])),
    ],
    ids=["plain", "names as index", "nullable", "text", "whole sheet"],
)
def test_the_example(table):
    result = evaluate_architecture(table, 87_600)
    assert result.index.tolist() == ["a - Unit 1", "b", "c - Unit 6", "d", "e - Unit 9", "ENSEMBLE"]
    assert result["probability"].tolist() == approx([*BLOCKS, TOTAL], abs=6e-13)
    assert result.loc[["a - Unit 1", "d"], "figure"].tolist() == ["reliability", "availability"]


def test_the_end_is_optional_and_the_expression_an_argument():
    table = frame(example()[:-1])
    before = table.copy()
    curve = evaluate_architecture(table, np.array([87_600, 0])).loc["system"]
    assert curve["time"].tolist() == [87_600, 0]
    assert curve["probability"].tolist() == approx([IN_SERIES, 1], abs=6e-13)
    result = evaluate_architecture(table, 87_600, expression="a+~a*(b*c+d*e)")
    assert result.loc["system", "probability"] == approx(TOTAL, abs=6e-13)
    assert table.equals(before)


def test_spares_and_costs():
    rows, printed = ground_station()
    result = evaluate_architecture(frame(rows), inf)
    assert result["probability"].tolist() == approx([*printed, 0.9609], abs=5e-5)
    assert result.loc["Station", "cost"] == 143_500
    unit = frame([SPARES_HEADERS, ["Unit", 2477, _, "Passive 1/2", 1, _, 28, 1000]])
    result = evaluate_architecture(unit, inf, every_switch_takes_mdt=True)
    assert result.loc["system", "probability"] == approx(0.9423, abs=5e-5)


@pytest.mark.parametrize(
    ("expression", "shares"),
    [(None, [0.08 / 0.28, 0.18 / 0.28]), ("a*b", [0.08 / 0.28, 0.18 / 0.28]), ("a+b", [1, 1])],
)
def test_shares_of_failure(expression, shares):
    table = frame([HEADERS, ["a", _, _, 0.9], ["b", _, _, 0.8]])
    result = evaluate_architecture(table, 1, expression=expression)
    assert result["share_of_failure"].tolist() == approx([*shares, np.nan], nan_ok=True)


def test_a_tiny_failure_probability_keeps_its_digits():
    table = pd.DataFrame({"name": ["Unit"], "fit": [1], "redundancy": ["active 1/3"]})
    failure = evaluate_architecture(table, 1).loc["system", "failure_probability"]
    assert failure == approx(1e-27 * (1 - 1.5e-9), rel=1e-12, abs=0)


def test_complex_blocks_and_a_level():
    rows = [HEADERS, ["c - Software", _, _, "Complex"], ["$ A"], HEADERS, ["Fan", 100], ["$ B"]]
    rows += [["Level N+1"], ["Condition :", "A*B"], ["Condition (degraded) :", "A+B"], ["$$"]]
    result = evaluate_architecture(frame(rows), [0, 100], supplied={"software": [1, 0.5]})
    assert result.loc["A*B", "probability"].tolist() == approx([1, exp(-1) / 2])
    assert result.loc["degraded", "probability"].tolist() == approx([1, (1 + exp(-1)) / 2])


def test_what_does_not_count_is_warned_of():
    with pytest.warns(UserWarning, match="Not in the expression: .*Unit 9"):
        evaluate_architecture(frame(example("a*b*c*d")), 1)
    with pytest.warns(UserWarning, match="not used: .*MTRR"):
        evaluate_architecture(frame(example()).assign(MTRR=[[1]] * 12), 1)


COMPLEX = frame([HEADERS, ["Software", _, _, "Complex"]])
REPEATED = pd.read_csv(io.StringIO("Name,MTTF,Nb,Nb\nPump,100,1,2"))


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (frame(example()).replace("Active", "Active 3/2"), {}, r"loc\[0, 'Type de redondance'\]"),
        (frame(example()).replace("b", "a"), {}, r"^table.loc\[5, .*used in table.loc\[0, "),
        (frame(example()).replace(800000, np.nan), {}, r"loc\[0, 'MTTF ON \(heure\)'\]: has no"),
        (REPEATED, {}, r"table\['Nb.1'\]: means the same"),
        (frame([HEADERS]), {}, "is empty"),
        (pd.DataFrame(), {}, "no column of names"),
        (example(), {}, "is not a DataFrame"),
        (frame(example()), {"hours": -1}, "hours: -1 is negative"),
        (frame(example()), {"hours": []}, "hours: is not a time"),
        (frame(example()), {"hours": None}, "hours: is not a time"),
        (frame(example()), {"expression": "a"}, "no expression of its own"),
        (COMPLEX, {}, "is a complex block"),
        (COMPLEX, {"supplied": {"Software": [1, 1]}}, "one probability for each time"),
        (COMPLEX, {"supplied": {"Software": 2}}, "is not a probability"),
        (COMPLEX, {"supplied": {"Software": 1, "Other": 1}}, '"Other" is not a complex block'),
    ],
)
def test_refusals(table, options, message):
    with pytest.raises(ModelError, match=message):
        evaluate_architecture(table, **{"hours": 1} | options)
