import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import stats
from scipy.linalg import expm

from supercab_py.engine.chain import Chain
from supercab_py.engine.cluster import open_executor
from supercab_py.engine.model import Delay, Erlang, Fixed, Model
from supercab_py.engine.simulation import confidence_interval, simulate
from supercab_py.engine.stages import expand
from supercab_py.errors import Cancelled, ModelError

UNIT = Model(Chain.from_matrix([[0, 1], [3, 0]], [1, 0]))


def random_model(draw, depth):
    """Racing delays with several outcomes, and nested sub-matrices with busy last rows."""
    size = draw.randint(2, 3)
    rates = [[draw.choice([0, draw.uniform(0.2, 2)]) for _ in range(size)] for _ in range(size)]
    delays = []
    for _ in range(draw.randint(1, 3) if depth == 2 else draw.randint(0, 2)):
        source, target, other = (draw.randrange(size) for _ in range(3))
        outcomes = draw.choice([((target, 1.0),), ((target, 0.3), (other, 0.7))])
        nested = depth and draw.random() < 0.6
        law = random_model(draw, depth - 1) if nested else Erlang(draw.uniform(0.3, 2), 2)
        if not nested or source not in dict(outcomes):
            delays.append(Delay(source, outcomes, law))
    initial = np.eye(size)[0] if depth < 2 else np.full(size, 1 / size)
    return Model(Chain.from_matrix(rates, initial), tuple(delays))


def assert_follows(counts, probabilities, histories):
    low, high = stats.binom.interval(1 - 1e-6, histories, np.clip(probabilities, 0, 1))
    assert ((low <= counts) & (counts <= high)).all(), (counts / histories, probabilities)


@pytest.mark.parametrize("seed", range(60))
def test_histories_follow_the_expanded_chain(seed):
    model, times = random_model(random.Random(seed), 2), [3.0, 0.0, 0.7, 3.0]
    expanded = expand(model)
    chain = expanded.chain
    generator = chain.rate_matrix() - np.diag(chain.exit_rates())
    expected = [expanded.by_state(chain.initial @ expm(generator * time)) for time in times]
    counts = simulate(model, times, 50_000, seed)
    assert (counts.sum(axis=1) == 50_000).all()
    assert_follows(counts, expected, 50_000)


def test_a_state_with_many_exits_beside_far_larger_rates():
    rates = np.zeros((41, 41))
    rates[0, 1], rates[1, 2:] = 1e20, np.arange(1, 40)
    counts = simulate(Model(Chain.from_matrix(rates, np.eye(41)[0])), [9.0], 100_000)
    assert_follows(counts[0], rates[1] / rates[1].sum(), 100_000)


def test_the_counts_do_not_depend_on_who_does_the_work():
    distributed = pytest.importorskip("distributed")
    study = UNIT, [1.0, 40.0], 100_000
    expected = simulate(*study, 7)
    assert (simulate(*study, 8) != expected).any()
    for threads in (1, 3):
        with ThreadPoolExecutor(threads) as pool:
            assert (simulate(*study, 7, pool) == expected).all()
    cluster = distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        processes=False,
        protocol="tcp",
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    )
    with cluster, open_executor(cluster.scheduler_address) as executor:
        assert (simulate(*study, 7, executor) == expected).all()
        assert sum(worker.state.executed_count for worker in cluster.workers.values()) > 1


def test_a_run_can_be_cancelled():
    def cancel_soon(share):
        if share > 0:
            raise Cancelled

    with pytest.raises(Cancelled):
        simulate(UNIT, [40.0], 50_000_000, progress=cancel_soon)


@pytest.mark.parametrize("chance", [1, 1e-5])
def test_a_loop_of_zero_delays_is_refused_however_rare(chance):
    loop = Delay(1, ((2, 1.0),), Fixed(0)), Delay(2, ((1, 1.0),), Fixed(0))
    model = Model(Chain.from_matrix(np.zeros((3, 3)), [1 - chance, chance, 0]), loop)
    with pytest.raises(ModelError, match="loop of zero delays") as refusal:
        simulate(model, [1.0], 2_000_000)
    assert refusal.value.code == "#NUM!"


def test_sub_matrices_that_multiply_are_refused():
    model = UNIT
    for _ in range(9):
        model = Model(UNIT.chain, (Delay(0, ((1, 1.0),), model),) * 20)
    with pytest.raises(ModelError, match="sub-matrices hold more") as refusal:
        simulate(model, [1.0], 1)
    assert refusal.value.code == "#NUM!"


@pytest.mark.parametrize("truth", [0.001, 0.02, 0.3, 0.5, 0.999])
def test_the_interval_never_covers_less_than_it_says(truth):
    lows, highs = np.array([confidence_interval(count, 200) for count in range(201)]).T
    covering = np.flatnonzero((lows <= truth) & (truth <= highs))
    assert stats.binom.pmf(covering, 200, truth).sum() >= 0.95
