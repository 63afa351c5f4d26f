import itertools
import math
import random
from fractions import Fraction

import numpy as np
import pytest

from supercab_py.errors import ModelError
from supercab_py.functions.proba import PROBA
from supercab_py.functions.structure_tables import read_structure
from supercab_py.functions.structures import (
    CHEMINS_MINIMAUX,
    COUPES_MINIMALES,
    IMPORTANCE,
    PROBA_ARBRE,
    PROBA_BORNES,
)

TREES = ["chinese", "baobab1", "das9201", "das9204", "das9209", "das9601", "edf9202", "cea9601"]


def close(expected, rel=1e-12):
    return pytest.approx(float(expected), rel=rel, abs=1e-305)


def sets_in(table):
    return [frozenset(row) - {""} for row in table[1:]]


def random_tree(rng, events, negations):
    """Rows of gates, and the top's truth on each state, worked out on sets of states."""
    states = frozenset(itertools.product([False, True], repeat=len(events)))
    truth = {name: {s for s in states if s[at]} for at, name in enumerate(events)}
    rows, unused = [], list(events)
    while len(unused) > 1 or not rows:
        inputs = [unused.pop(rng.randrange(len(unused))) for _ in unused[: rng.randint(1, 3)]]
        inputs += rng.choices(list(truth), k=rng.choice([0, 0, 1, 2]))
        signs = [rng.random() < negations for _ in inputs]
        terms = ["~" * sign + name for sign, name in zip(signs, inputs, strict=True)]
        needed = rng.choice([1, len(terms), rng.randint(1, len(terms))])
        text = f"KN({needed};{';'.join(terms)})"
        text = {1: "+".join(terms), len(terms): "*".join(terms)}.get(needed, text)
        gate = f"g{len(rows)}"
        truth[gate] = {
            state
            for state in states
            if sum((state in truth[n]) != s for s, n in zip(signs, inputs, strict=True)) >= needed
        }
        rows.insert(0, [gate, text])
        unused.append(gate)
    return rows, {state: state in truth[rows[0][0]] for state in states}


@pytest.mark.parametrize("seed", range(250))
def test_everything_against_a_truth_table_in_fractions(seed, monkeypatch):
    if seed % 3 == 0:
        # Take the route of large diagrams: compiled kernels, and few digits first.
        for limit in ("diagram.SMALL", "diagram.TINY", "importance.SMALL"):
            monkeypatch.setattr(f"supercab_py.engine.structure.{limit}", 1)
    rng = random.Random(seed)
    names = [f"e{number}" for number in range(rng.randint(1, 7))]
    rows, top = random_tree(rng, names, negations=rng.choice([0, 0, 0.15, 0.5]))
    choices = [
        [rng.random(), 10 ** -rng.uniform(0, 40), 1 - 10 ** -rng.uniform(0, 15)] for _ in names
    ]
    chances = [rng.choice([*three, *three, *three, 0.0, 1.0]) for three in choices]
    events = [list(row) for row in zip(names, chances, strict=True)]
    failure = rng.random() < 0.5
    sens = "panne" if failure else "Succès"
    fails = {n: Fraction(p) if failure else 1 - Fraction(p) for n, p in events}
    # From here on a state is the set of failed elements.
    down = {
        frozenset(n for n, value in zip(names, state, strict=True) if value == failure): is_true
        == failure
        for state, is_true in top.items()
    }

    def chance(holds, q=fails):
        return sum(math.prod(q[n] if n in s else 1 - q[n] for n in q) for s in down if holds(s))

    def ratio(above, below):
        return close(above / below) if below else "infinite" if above else "undefined"

    total = chance(down.get)
    assert PROBA_ARBRE(rows, events) == close(total if failure else 1 - total)
    coherent = all(down[s | {n}] for s in down if down[s] for n in names)
    cuts = {s for s in down if down[s] and not any(down[s - {n}] for n in s)}
    paths = {
        frozenset(names) - s
        for s in down
        if not down[s] and all(down[s | {n}] for n in names if n not in s)
    }
    for name, row in zip(names, IMPORTANCE(rows, events, sens)[1:], strict=True):
        failed, working = (chance(down.get, fails | {name: value}) for value in (1, 0))
        union = chance(lambda s, name=name: any(name in cut and cut <= s for cut in cuts))
        assert row == [
            name,
            close(failed),
            close(working),
            close(failed - working),
            ratio((failed - working) * fails[name], total),
            ratio(union, total) if coherent else "",
            ratio(failed, total),
            ratio(total, working),
            "yes" if any(down[s] != down[s - {name}] for s in down) else "no",
        ]
    if not coherent:
        for call in (COUPES_MINIMALES, CHEMINS_MINIMAUX, lambda s, _: PROBA_BORNES(s, events)):
            with pytest.raises(ModelError, match="not coherent"):
                call(rows, None)
        return
    for function, expected in ((COUPES_MINIMALES, cuts), (CHEMINS_MINIMAUX, paths)):
        for most in (None, 2):
            found = [s - {"(the empty set)"} for s in sets_in(function(rows, most, sens))]
            wanted = [s for s in expected if len(s) <= (most or 99)]
            assert found == sorted(wanted, key=lambda s: (len(s), sorted(s)))
    of_cuts = sorted((math.prod(fails[n] for n in cut) for cut in cuts), reverse=True)
    lower = math.prod(1 - math.prod(1 - fails[n] for n in path) for path in paths)
    bounds = total, sum(of_cuts), 1 - math.prod(1 - cut for cut in of_cuts), lower
    assert PROBA_BORNES(rows, events, sens)[1] == list(map(close, bounds))
    family = read_structure(rows).structure.cuts(failure=failure)
    best = family.most_probable({n: (p, 1 - p) for n, p in events}, 3)
    assert [probability for _, probability in best] == list(map(close, of_cuts[:3]))
    assert family.count() == len(cuts)


def test_fussell_vesely_when_the_probability_of_failure_underflows():
    events = [[name, 1e-200] for name in "abc"]
    table = IMPORTANCE("a*b+b*c+a*c", events, "PANNE")
    assert [row[4:6] for row in table[1:]] == [[close(2 / 3)] * 2] * 3


def test_fussell_vesely_gives_way_alone_when_it_is_too_costly(monkeypatch):
    monkeypatch.setattr("supercab_py.engine.structure.importance._MOST_UNION_WORK", 0)
    table = IMPORTANCE("a*b+b*c+a*c", [[name, 0.5] for name in "abc"])
    assert table[1][3:6] == [0.5, 0.5, "too large"]


def test_two_of_four_rare_events():
    p = Fraction(1e-5)
    exact = sum(math.comb(4, k) * p**k * (1 - p) ** (4 - k) for k in (2, 3, 4))
    for text in ("KN(2;A;B;C;D)", "A*B+A*C+A*D+B*C+B*D+C*D"):
        assert PROBA(text, [1e-5] * 4) == close(exact, rel=1e-14)


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (("C*~A", 0.25, 0.5), 0.375),
        (("C*~A", 0.25, 0.9, 0.5), 0.375),
        (("C*~A", [0.25, None, "50 %", None], None), 0.375),
        (("e10×~E2", "0,25", 0.5), 0.375),
        (("f*~é", [[0.25], [0.5]]), 0.375),
        (("a*A", 0.5), 0.5),
    ],
)
def test_which_probability_goes_with_which_name(arguments, expected):
    assert PROBA(*arguments) == expected


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("A+B", 0.1), r"2 event\(s\) \(A, B\), but 1"),
        (("A+B", 0.1, 0.1, 0.1), "but 3"),
        (("A+a+C", 0.1, 0.2, 0.3), "Capitals"),
        (("A+B", None, 0.1), "p1: is empty"),
        (("A+B", [0.1, 1.5]), "p1 row 1, column 2: 1.5 is not a probability"),
        (("A+C", [0.1, 0.2, None]), "p1 row 1, column 3: is empty"),
        (("A+C", 0.1, 7, 0.1), "p2: 7.0 is not a probability"),
        ((None, 0.1), "Expression: The expression is empty"),
    ],
)
def test_bad_proba(arguments, message):
    with pytest.raises(ModelError, match=message) as caught:
        PROBA(*arguments)
    assert caught.value.code == "#N/A"


def test_a_network_with_22_cuts():
    network = "1*6*10*12+4*12+3*11+1*5*9*11+2*7*9*11+2*8*10*12"
    orders = [len(cut) for cut in sets_in(COUPES_MINIMALES(network))]
    assert orders == [2] + [3] * 2 + [4] * 10 + [5] * 8 + [6]
    paths = {frozenset(path.split("*")) for path in network.split("+")}
    assert set(sets_in(CHEMINS_MINIMAUX(network))) == paths


def test_tables_as_people_type_them():
    gates = [["Porte", "Expression"], [None, ""], ["Top", 'G1+"P-1 A"'], ["g1", "A*3"]]
    gates += [["draft", "g1+unwired"]]
    events = [["Name", "Probability"], ["a ", "50 %"], [3, 0.5], ["", None], ["p-1 a", "0,5"]]
    assert PROBA_ARBRE(gates, [*events, ["spare", 0.1]]) == 0.625
    assert COUPES_MINIMALES(gates) == [
        ["Minimal cuts (Sens = PANNE)", ""],
        ["P-1 A", ""],
        ["3", "A"],
    ]


@pytest.mark.parametrize(
    ("gates", "more", "message"),
    [
        ([["t", "g"], ["g", "a+h"], ["h", "g"]], [], r"Structure row [23].* loop: (g, h|h, g)"),
        ([["t", "g"], ["g", "a+z"]], [], 'Structure row 2, column 2: "z" is neither'),
        ([["t", "g"], ["g", "a"], ["G", "a"]], [], 'Structure row 3, .*"G" is already on row 2'),
        ([["g", "a"], ["t", "g+a"]], [], "Structure row 2.* Move the top gate first"),
        ([["t", "a"], [None, "a"]], [], "Structure row 2, column 1: has no name"),
        ([["t", "g"], ["g", None]], [], "Structure row 2, column 2: The expression is empty"),
        ([["t", "a", "b"]], [], "Structure: has 3 column"),
        ("a", [["A", 0.2]], 'Events row 2, column 1: "A" is already on row 1'),
        ("a+b", [["b", 2]], "Events row 2, column 2: 2.0 is not a probability"),
        ([["t", "a"]], [["t", 0.2]], "Events row 2, .* a gate as well as an event"),
    ],
)
def test_bad_tables(gates, more, message):
    with pytest.raises(ModelError, match=message):
        PROBA_ARBRE(gates, [["a", 0.1], *more])


def test_a_list_too_long_for_a_sheet():
    text = "z+" + "*".join(f"(a{i}+b{i})" for i in range(40))
    with pytest.raises(ModelError, match=f"{2**40 + 1} minimal .* MaxOrder to 1,") as caught:
        COUPES_MINIMALES(text, None, "PANNE")
    assert caught.value.code == "#NUM!"
    assert sets_in(COUPES_MINIMALES(text, 39, "PANNE")) == [{"z"}]


def test_birnbaum_behind_a_likely_event():
    events = [["a", 0.5], ["b", 1e-140], ["c", 1e-140], ["d", 0.25]]
    table = IMPORTANCE("a*d+b*c*d+a*c", events, "PANNE")
    assert table[2][3] == close(0.5 * 0.25 * 1e-140)


@pytest.mark.parametrize("sign", "+*")
def test_thousands_of_events_in_a_chain_of_gates(sign):
    count, p = 3000, 1e-4
    gates = [[f"g{i}", f"e{i}" + f"{sign}g{i + 1}" * (i + 1 < count)] for i in range(count)]
    table = IMPORTANCE(gates, [[f"e{i}", p] for i in range(count)])
    none_else = math.exp((count - 1) * math.log1p(-p))
    in_series = p * none_else / -math.expm1(count * math.log1p(-p))
    assert [row[4] for row in table[1:]] == [close(in_series if sign == "+" else 1)] * count
    assert len(COUPES_MINIMALES(gates)) - 1 == (count if sign == "+" else 1)


def test_deeply_nested_gates():
    gates = [[f"g{i}", f"e{i}{'+*'[i % 2]}g{i + 1}"] for i in range(2000)] + [["g2000", "e2000"]]
    events = [[f"e{i}", 0.5] for i in range(2001)]
    assert PROBA_ARBRE(gates, events) == close(2 / 3)
    assert sets_in(COUPES_MINIMALES(gates, 2)) == [{"e0"}, {"e1", "e2"}]


def test_a_large_vote_over_arrays_and_its_importance():
    names = [f"e{i}" for i in range(300)]
    structure = read_structure(f"KN(150;{';'.join(names)})").structure
    ps = np.array([[0.125, 0.5, 0.875]])
    true, false = structure.probability(dict.fromkeys(names, (ps, 1 - ps)))
    for p, *found in zip(map(Fraction, ps[0]), true[0], false[0], strict=True):
        exact = sum(math.comb(300, k) * p**k * (1 - p) ** (300 - k) for k in range(150, 301))
        assert found == [close(exact), close(1 - exact)]
    measures = structure.importance(dict.fromkeys(names, (0.125, 0.875)), failure=True)
    assert measures["e7"].birnbaum == close(Fraction(math.comb(299, 149) * 7**150, 8**299))


def test_arrays_broadcast_and_keep_tiny_complements():
    structure = read_structure("a*b+a*c+b*c").structure
    q = np.array([1e-30, 1e-100])
    _, false = structure.probability({"a": (1 - q, q), "b": (1 - q, q), "c": (1.0, 0.0)})
    assert false.tolist() == [close(1e-60), close(1e-200)]


def test_past_the_node_limit(monkeypatch):
    with pytest.raises(ModelError, match="more than 4000000 nodes") as caught:
        PROBA(f"KN(2500;{';'.join(f'e{i}' for i in range(5000))})", [0.5] * 5000)
    assert caught.value.code == "#NUM!"
    monkeypatch.setattr("supercab_py.engine.structure.diagram._CAPACITIES", (256, 2**15))
    rng = random.Random(1)
    tangle = "+".join("*".join(f"e{i}" for i in rng.sample(range(90), 3)) for _ in range(200))
    with pytest.raises(ModelError, match="decision diagram") as caught:
        COUPES_MINIMALES(tangle)
    assert caught.value.code == "#NUM!"


@pytest.mark.parametrize("name", TREES)
def test_public_trees(public_case, name):
    case = public_case(f"tree-{name}")
    assert PROBA_ARBRE(case["gates"], case["events"]) == close(case["probability"], case["rel_tol"])
    structure = read_structure(case["gates"]).structure
    assert structure.is_coherent == case["coherent"]
    if case["coherent"]:
        assert structure.cuts(failure=True).count() == case["minimal_sets"]
