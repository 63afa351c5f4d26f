"""A million histories, beside a plain Python loop: `python -m tests.benchmarks.simulation`."""

import math
import random
import time
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

from supercab_py.engine.chain import Chain
from supercab_py.engine.model import Model
from supercab_py.engine.simulation import simulate

# Two repairable units. States: both up, first down, second down, both down.
RATES = [[0, 1e-3, 2e-3, 0], [0.1, 0, 0, 2e-3], [0.05, 0, 0, 1e-3], [0, 0.05, 0.1, 0]]
MISSION = 8760.0
HISTORIES = 1_000_000
BOTH_UP = 0.1 / 0.101 * 0.05 / 0.052


def plain_loop(histories):
    generator = random.Random(0)
    exits = [sum(row) for row in RATES]
    moves = [[(to, rate) for to, rate in enumerate(row) if rate] for row in RATES]
    successes = 0
    for _ in range(histories):
        state, now = 0, 0.0
        while (now := now + generator.expovariate(exits[state])) <= MISSION:
            chance = generator.random() * exits[state]
            for state, rate in moves[state]:  # noqa: B007, B020
                chance -= rate
                if chance < 0:
                    break
        successes += state == 0
    return successes


def compiled(histories, executor=None):
    model = Model(Chain.from_matrix(RATES, [1, 0, 0, 0]))
    return simulate(model, [MISSION], histories, 0, executor)[0, 0]


def timed(run):
    began, began_cpu = time.perf_counter(), time.process_time()
    estimate = run(HISTORIES) / HISTORIES
    assert abs(estimate - BOTH_UP) < 5 * math.sqrt(BOTH_UP * (1 - BOTH_UP) / HISTORIES)
    return time.perf_counter() - began, time.process_time() - began_cpu


def main():
    compiled(10)
    plain, plain_cpu = timed(plain_loop)
    print(f"plain loop  {plain:6.2f} s, {plain_cpu:6.2f} s of CPU")
    with ThreadPoolExecutor(1) as one_thread:
        for name, run in ("one core", lambda n: compiled(n, one_thread)), ("all cores", compiled):
            wall, cpu = timed(run)
            print(
                f"{name:10}  {wall:6.2f} s, {cpu:6.2f} s of CPU: "
                f"{plain / wall:.0f} x, {plain_cpu / cpu:.0f} x by CPU"
            )
    for histories in (HISTORIES // 10, HISTORIES, 3 * HISTORIES):
        tracemalloc.start()
        compiled(histories)
        print(f"{histories:>9} histories: peak {tracemalloc.get_traced_memory()[1] / 1e3:.0f} kB")
        tracemalloc.stop()


if __name__ == "__main__":
    main()
