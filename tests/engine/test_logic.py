"""The chain builder and exact lumping."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from supercab_py.engine import mean_times, transient
from supercab_py.engine.expression import And, AtLeast, Name, Not, Or
from supercab_py.engine.logic.builder import build_chain, most_transitions
from supercab_py.engine.logic.groups import bearing_on, independent_groups
from supercab_py.engine.logic.rules import CommonCause, Failure, Repair, Restoration, RuleSet
from supercab_py.engine.model import Erlang
from supercab_py.engine.stages import expand
from supercab_py.errors import PAST_LIMIT, ModelError
from supercab_py.functions.logic.calls import read_logic
from tests import oracle
from tests.engine import logic_reference as reference
from tests.oracle import close

A, B = Name("a"), Name("b")


def probability(chain, t):
    return transient.probability_in(chain.model().chain, chain.wanted, [t])[0]


def test_the_published_example_merges_into_eight_states():
    whole = build_chain(*read_logic(reference.CHECK_EXPRESSION, reference.CHECK_FAILURES))
    merged = whole.merged(range(len(reference.CHECK_FAILURES)))
    assert merged.size == 8
    assert probability(merged, 5000) == close(reference.WITHOUT_REPAIR, rel=1e-14)
    assert merged.labels()[0] == "e d c b a"
    assert [merged.labels()[n] for n in np.flatnonzero(~merged.wanted)] == ["ne nd nc nb na"]


@pytest.mark.parametrize("repaired", [True, False])
def test_merged_chains_agree_with_brute_force_even_at_other_rates(repaired):
    saved = 0
    for seed in range(40):
        case = reference.random_case(seed, repaired)
        whole = build_chain(*read_logic(case.expression, case.rows))
        rates = [row[2] for row in case.rows]
        merged = whole.merged([rates.index(rate) for rate in rates])
        saved += whole.size - merged.size
        assert probability(merged, 7) == close(probability(whole, 7))

        rows = [[*row[:2], row[2] ** 0.7, row[3]] for row in case.rows]
        changed = replace(merged, rule_set=read_logic(case.expression, rows)[0])
        matrix, initial, wanted = reference.brute_force(case._replace(rows=rows))
        expected = oracle.probabilities_at(matrix, initial, 7)[wanted].sum()
        assert probability(changed, 7) == approx(expected, rel=1e-12, abs=0)
    assert saved > 100


def test_alike_repaired_elements_merge_only_if_they_share_their_symbols():
    names = tuple("abcdefgh")
    rules = tuple(rule for name in names for rule in (Failure(name, 0.1), Repair(name, 1.0)))
    whole = build_chain(RuleSet(names, rules), AtLeast(4, tuple(map(Name, names))))
    assert whole.merged([0, 1] * 8).size == 9
    assert whole.merged(range(16)).size == 256


def test_one_erlang_repair_restores_the_whole_set():
    lost = And((Not((A,)), Not((B,))))
    rules = Failure("a", 0.01), Failure("b", 0.01), Restoration(Erlang(20, 4), lost)
    chain = build_chain(RuleSet(("a", "b"), rules), Or((A, B)))
    expanded = expand(chain.model())
    up = expanded.stages_of(chain.wanted)
    assert expanded.chain.size == 3 + 4
    assert mean_times.mean_up_time(expanded.chain, up) == approx(1 / 0.02 + 1 / 0.01)
    assert mean_times.mean_down_time(expanded.chain, up) == approx(20)


def test_a_common_cause_fails_those_that_are_up():
    rule_set = RuleSet(("a", "b", "c"), (CommonCause(("a", "b"), 1.0),))
    chain = build_chain(rule_set)
    assert chain.sources.tolist() == [0, 1, 2, 4, 5, 6]
    assert chain.targets.tolist() == [3, 3, 3, 7, 7, 7]
    assert most_transitions(rule_set) >= 6


def test_groups_hold_what_bears_on_the_question():
    rules = Failure("a", 1.0, B), Failure("d", 1.0, A), CommonCause(("c", "e"), 1.0)
    kept = bearing_on(RuleSet(tuple("abcde"), rules), ["c", "a"])
    assert [group.elements for group in independent_groups(kept)] == [("c",), ("a", "b")]


def test_too_many_elements_are_refused_before_anything_is_built():
    with pytest.raises(ModelError, match="60 elements") as caught:
        build_chain(RuleSet(tuple(f"e{n}" for n in range(60)), ()))
    assert caught.value.code == PAST_LIMIT
