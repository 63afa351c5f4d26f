import itertools
import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from supercab_py.engine.expression import Name, evaluate_arithmetic, evaluate_boolean, names_in
from supercab_py.errors import ModelError, Place
from supercab_py.functions.expressions.parser import parse_arithmetic, parse_boolean

HERE = Place("Expression")
ROWS = list(itertools.product([False, True], repeat=3))
COLUMNS = dict(zip("abc", np.array(ROWS).T, strict=True))


def value_of(text, **values):
    return evaluate_arithmetic(parse_arithmetic(text, HERE), values, HERE)


@pytest.mark.parametrize(
    ("text", "rule"),
    [
        ("a+b*c", lambda a, b, c: a or (b and c)),
        ("=[A + b] ×\u00a0~C", lambda a, b, c: (a or b) and not c),
        ("~~a*~(b+c)", lambda a, b, c: a and not (b or c)),
        ("KN(2;a;b;c)", lambda a, b, c: a + b + c >= 2),
        ("~kn(2, a*b, ~c, a)", lambda a, b, c: (a and b) + (not c) + a < 2),
        ("n(a*b+n(c+a*nb))", lambda a, b, c: not ((a and b) or not (c or (a and not b)))),
        ("nKN(2;a;b;n c)", lambda a, b, c: a + b + (not c) < 2),
    ],
)
def test_boolean_meaning(text, rule):
    tree = parse_boolean(text, HERE, "abc", n_negates=True)
    assert evaluate_boolean(tree, COLUMNS).tolist() == [rule(*row) for row in ROWS]


def test_names():
    tree = parse_boolean('Pompe_1*pompe_1+e\u0301+É*e+12*"P-101 A"', HERE)
    assert names_in(tree) == ("Pompe_1", "é", "e", "12", "P-101 A")


def test_a_declared_name_wins_over_negation():
    assert parse_boolean("na", HERE, ["a", "na"], n_negates=True) == Name("na")
    assert parse_boolean("nn", HERE, ["n"], n_negates=True) == parse_boolean("~n", HERE)
    with pytest.raises(ModelError, match="n is an element"):
        parse_boolean("n(a)", HERE, ["a", "n"], n_negates=True)


def test_names_alike_but_for_case():
    assert parse_arithmetic("Mu", HERE, ["mu", "Mu"]) == Name("Mu")
    with pytest.raises(ModelError, match="could be any of mu, Mu"):
        parse_arithmetic("MU", HERE, ["mu", "Mu"])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" ", "is empty"),
        ("a+", "character 3 .* stops too soon"),
        ("a*(b+c", "character 3 .* never closed"),
        ("a)", "character 2 .* closes nothing"),
        ("(a]", "character 3 .* closes nothing"),
        ("a.b", 'character 2 .* "." is out of place'),
        ("a b", "character 3"),
        ("a;b", "character 2"),
        ("a+z", 'character 3 .* "z" is not known. Use one of: a, b, c'),
        ("na", '"na" is not known'),
        ("KN(3;a;b)", "KN starts with"),
        ("KN(0;a;b)", "KN starts with"),
        ("KN(a;b)", "KN starts with"),
        ("KN(1+1;a;b)", "KN starts with"),
        ("KN(1,a;b)", "both , and ;"),
    ],
)
def test_bad_boolean_text(text, message):
    with pytest.raises(ModelError, match=f"^Expression: .*{message}") as caught:
        parse_boolean(text, HERE, "abc")
    assert caught.value.code == "#N/A"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("P1+0,9*P2+3", 2 + 0.9 * 5 + 3),
        ("-2^2", 4),
        ("1-2^2", -3),
        ("2^3^2", 64),
        ("2^-1", 0.5),
        ("8/4/2-1−1", -1),
        ("0,07%", 0.0007),
        ("P1^200%+(P2)%", 4.05),
        ("1E-5*1,5e+2", 1e-5 * 150),
        ("MIN(P1,3)+max(0,5;0,25)+MAX(1,0.5)", 3.5),
        ("RACINE(6,25)*EXP(LN(1))", 2.5),
        ("SI(ET(P1<P2;P1<>0);ABS(-7);1/0)", 7),
        ("1+1=2", 1),
        ("MOD(-1;3)+ENT(-0.5)+LOG10(100)+OR(0;P1>=2)", 4),
    ],
)
def test_arithmetic_meaning(text, expected):
    assert float(value_of(text, P1=2, P2=5)) == expected


def test_arrays_and_the_branch_not_taken():
    index = {"$": np.arange(3.0)}
    assert value_of("IF($=0;-1;1/$)", **index).tolist() == [-1, 1, 0.5]
    with pytest.raises(ModelError, match="divides by zero"):
        value_of("IF($=1;-1;1/$)", **index)


@pytest.mark.parametrize(
    ("text", "code", "message"),
    [
        ("1/(1/0)", "#DIV/0!", "divides by zero"),
        ("0/0", "#DIV/0!", "divides by zero"),
        ("0^-1", "#DIV/0!", "divides by zero"),
        ("MIN(1;9^9^9^9)", "#NUM!", "too large"),
        ("LN(0)", "#N/A", "does not exist"),
        ("(-8)^0.5>1", "#N/A", "does not exist"),
        ("MAX(0,5)", "#N/A", "one number or two"),
        ("2*1,000", "#N/A", "character 3 .* could be 1 or 1000"),
        ("IF(1;2)", "#N/A", "takes 3"),
        ("__import__(1)", "#N/A", "not a function"),
        ("2P1", "#N/A", "out of place"),
    ],
)
def test_bad_arithmetic(text, code, message):
    with pytest.raises(ModelError, match=f"^Expression: .*{message}") as caught:
        value_of(text)
    assert caught.value.code == code


@pytest.mark.parametrize("parse", [parse_boolean, parse_arithmetic])
@pytest.mark.parametrize("text", ["(" * 201 + "a" + ")" * 201, "a+" * 16384 + "a"], ids=len)
def test_limits(parse, text):
    with pytest.raises(ModelError) as caught:
        parse(text, HERE)
    assert caught.value.code == "#NUM!"


def test_the_deepest_trees_need_no_recursion():
    logic = parse_boolean("a+b*~(" * 200 + "c" + ")" * 200, HERE)
    assert evaluate_boolean(logic, {"a": False, "b": True, "c": True})
    total = parse_arithmetic("1+" * 5000 + "1", HERE)
    assert evaluate_arithmetic(total, {}) == 5001
    for tree in (logic, total):
        assert {pickle.loads(pickle.dumps(tree))} == {tree}
        assert repr(tree).count("(") > 1000


PIECES = [*'abn+*~()[];,.-/^%$<=" 0129é', "KN(", "KN(1;", "IF(", "MIN(", "LN(", "1e", "n("]
TEXTS = st.text(max_size=20) | st.lists(st.sampled_from(PIECES), max_size=12).map("".join)


@given(TEXTS, st.sampled_from([None, "ab", "abn"]))
def test_any_boolean_text_gives_a_truth_or_a_model_error(text, declared):
    try:
        tree = parse_boolean(text, HERE, declared, n_negates=True)
    except ModelError as error:
        assert error.place == HERE
    else:
        assert evaluate_boolean(tree, dict.fromkeys(names_in(tree), True)).dtype == bool


@given(TEXTS)
def test_any_arithmetic_text_gives_a_number_or_a_model_error(text):
    try:
        tree = parse_arithmetic(text, HERE)
        assert math.isfinite(evaluate_arithmetic(tree, dict.fromkeys(names_in(tree), 2.0), HERE))
    except ModelError as error:
        assert error.place == HERE
