"""A Markov chain with named states and pandas results."""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping
from concurrent.futures import Executor
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from supercab_py.api.transitions import (
    Transitions,
    as_table,
    build_model,
    matrix_as_table,
    positions,
    state_index,
)
from supercab_py.engine import chain as engine
from supercab_py.engine import mean_times, measures, steady, transient
from supercab_py.engine.model import Model
from supercab_py.engine.progress import Progress, unwatched
from supercab_py.engine.stages import Expanded, expand
from supercab_py.errors import ModelError, Place
from supercab_py.functions.cells import read_probability, read_whole
from supercab_py.functions.matrix import check_total
from supercab_py.functions.times import check_result_size
from supercab_py.language import tr

Measure = Callable[[engine.Chain, engine.StateSet, float], float]


class Chain:
    """A continuous-time Markov chain.

    Args:
        transitions: `{(from, to): rate}`, `{from: {to: rate}}`, or (from, to, rate) rows as a
            list, an array or a DataFrame. A rate may be an `Erlang` delay.
        initial: The state at time 0, or `{state: probability}`. By default the first state.
        up: The working states, which availability, reliability and mean times need.
        states: Every state, in the order wanted for results. By default, that of first mention.

    A method that takes `t` gives a float for one time, and a Series for several.

    >>> unit = Chain({("ok", "failed"): 0.001, ("failed", "ok"): 0.1}, up=["ok"])
    >>> round(unit.availability(100), 9)
    0.990099417
    """

    def __init__(
        self,
        transitions: Transitions,
        *,
        initial: Any = None,
        up: Iterable[Hashable] | None = None,
        states: Iterable[Hashable] | None = None,
    ) -> None:
        model, self.states = build_model(as_table(transitions), states)
        if initial is not None:
            model = Model(model.chain.starting_from(self._shares(initial)), model.delays)
        self._model = model
        self._working: engine.StateSet | None = None
        if up is not None:
            names = [up] if isinstance(up, str) or not isinstance(up, Iterable) else up
            self._working = np.zeros(len(self.states), dtype=np.bool_)
            self._working[positions(self.states, names, "up")] = True

    @classmethod
    def from_matrix(
        cls,
        matrix: Any,
        *,
        initial: Any = None,
        up: Iterable[Hashable] | None = None,
        states: Iterable[Hashable] | None = None,
    ) -> "Chain":
        """A chain from a square matrix of rates, from row to column, or from a generator.

        States are named by `states`, else by a DataFrame's labels, else 0, 1, 2...
        """
        table, names = matrix_as_table(matrix, states)
        return cls(table, initial=initial, up=up, states=names)

    def __repr__(self) -> str:
        transitions = len(self._model.chain.rates) + len(self._model.delays)
        return f"<Chain of {len(self.states)} states and {transitions} transitions>"

    def probabilities(self, t: ArrayLike) -> Any:
        """The probability of each state: a Series at one time, a DataFrame with a row a time."""
        times = _read_times(t)
        rows = self._stages.by_state(transient.probabilities_at(self._stages.chain, times))
        if times.ndim == 0:
            return self._by_state(rows[0])
        return pd.DataFrame(rows, pd.Index(times, name="time"), self.states)

    def curve(self, end: float, points: int = 101) -> pd.DataFrame:
        """The probability of each state at evenly spaced times from 0 to `end`."""
        count = read_whole(points, Place("points"), least=2)
        check_result_size(count, Place("points"))
        return self.probabilities(np.linspace(0, _read_times(end, finite=True), count))

    def steady_state(self) -> pd.Series:
        """The long-run probabilities, if they are the same from every starting state."""
        return self._by_state(self._stages.by_state(steady.steady_state(self._stages.chain)))

    def limit(self) -> pd.Series:
        """The long-run probabilities from the initial state, absorbing states or not."""
        return self._by_state(self._stages.by_state(steady.limit(self._stages.chain)))

    def generator(self) -> pd.DataFrame:
        """The matrix that is solved, with a row and a column for each stage of a delay."""
        chain, labels = self._stages.chain, self.states
        check_result_size(chain.size**2, Place("generator"))
        if chain.size > len(labels):
            labels = state_index(self._stages.labels([str(name) for name in labels]))
        rates = chain.rate_matrix() - np.diag(chain.exit_rates())
        return pd.DataFrame(rates, labels.rename("from"), labels.rename("to"))

    def availability(self, t: ArrayLike | None = None) -> Any:
        """The probability of working at `t`, or in the steady state."""
        return self._probability(self._up(), t, "availability")

    def unavailability(self, t: ArrayLike | None = None) -> Any:
        """The probability of not working, to full precision however small."""
        return self._probability(~self._up(), t, "unavailability")

    def reliability(self, t: ArrayLike) -> Any:
        """The probability of no failure during [0, t]."""
        return self._measure(measures.reliability, t)

    def unreliability(self, t: ArrayLike) -> Any:
        """The probability of a failure during [0, t], to full precision however small."""
        return self._measure(measures.unreliability, t)

    def interval_reliability(self, start: float, end: float) -> float:
        """The probability of working throughout [start, end], whatever happened before."""
        first, last = _read_times([start, end]).tolist()
        return measures.interval_reliability(self._stages.chain, self._up(), first, last)

    def mean_availability(self, t: ArrayLike) -> Any:
        """The expected share of [0, t] spent working."""
        return self._measure(measures.mean_availability, t)

    def expected_down_time(self, t: ArrayLike) -> Any:
        """The expected time not working during [0, t]."""
        return self._measure(measures.mean_down_time_over, t, "expected_down_time")

    def expected_failures(self, t: ArrayLike) -> Any:
        """The expected number of failures during [0, t]."""
        return self._measure(measures.expected_failures, t)

    def hazard_rate(self, t: ArrayLike) -> Any:
        """The rate of first failure at `t`, given none before."""
        return self._measure(measures.hazard_rate, t)

    def maintainability(self, t: ArrayLike) -> Any:
        """The probability of working again within `t` of a failure in the steady state."""
        return self._measure(measures.maintainability, t)

    def mean_time_to_failure(self) -> float:
        """MTTF. A start in a failed state counts as 0."""
        return mean_times.mean_time_to_failure(self._stages.chain, self._up())

    def mean_up_time(self) -> float:
        """MUT: the mean length of a working period in the steady state."""
        return mean_times.mean_up_time(self._stages.chain, self._up())

    def mean_down_time(self) -> float:
        """MDT: the mean length of an outage in the steady state."""
        return mean_times.mean_down_time(self._stages.chain, self._up())

    def mean_time_between_failures(self) -> float:
        """MTBF = MUT + MDT."""
        return mean_times.mean_time_between_failures(self._stages.chain, self._up())

    def simulate(
        self,
        t: ArrayLike,
        histories: int = 10_000,
        seed: int = 0,
        *,
        executor: Executor | None = None,
        progress: Progress = unwatched,
    ) -> pd.DataFrame:
        """The availability at each time from simulated histories, with its 95 % interval.

        The columns are `estimate`, `low` and `high`. Without `up`, there is a row for each time
        and state. Delays may also be Weibull, Lognormal, Uniform or Fixed. The seed alone fixes
        the result, whatever the `executor`. `progress` gets the share done, and may raise to stop.
        """
        from supercab_py.engine.simulation import confidence_interval, simulate

        times = np.atleast_1d(_read_times(t, finite=True))
        runs = read_whole(histories, Place("histories"), least=1)
        read_whole(seed, Place("seed"))
        distinct, order = np.unique(times, return_inverse=True)
        counts = simulate(self._model, distinct, runs, int(seed), executor, progress)[order]
        index = pd.Index(times, name="time")
        if self._working is None:
            index = pd.MultiIndex.from_product([index, self.states])
        else:
            counts = counts[:, self._working].sum(axis=1)
        rows = [(n / runs, *confidence_interval(n, runs)) for n in counts.ravel().tolist()]
        return pd.DataFrame(rows, index, ["estimate", "low", "high"])

    @cached_property
    def _stages(self) -> Expanded:
        return expand(self._model)

    def _shares(self, initial: Any) -> engine.Floats:
        if isinstance(initial, Mapping | pd.Series):
            given = dict(initial)
        elif isinstance(initial, Hashable):
            given = {initial: 1.0}
        else:
            reason = tr("is not a state. Give one, or a dictionary of probabilities by state.")
            raise ModelError(reason, Place("initial"))
        shares = np.zeros(len(self.states))
        values = [read_probability(share, Place("initial")) for share in given.values()]
        shares[positions(self.states, given, "initial")] = values
        check_total(math.fsum(values), Place("initial"))
        return shares

    def _up(self) -> engine.StateSet:
        if self._working is None:
            reason = tr("is needed for this result. List the working states: Chain(..., up=[...]).")
            raise ModelError(reason, Place("up"))
        return self._stages.stages_of(self._working)

    def _by_state(self, probabilities: engine.Floats) -> pd.Series:
        return pd.Series(probabilities, self.states, name="probability")

    def _probability(self, stages: engine.StateSet, t: ArrayLike | None, name: str) -> Any:
        if t is None:
            return min(float(steady.steady_state(self._stages.chain)[stages].sum()), 1.0)
        times = _read_times(t)
        return _by_time(transient.probability_in(self._stages.chain, stages, times), times, name)

    def _measure(self, measure: Measure, t: ArrayLike, name: str | None = None) -> Any:
        times, up = _read_times(t), self._up()
        values = [measure(self._stages.chain, up, time) for time in times.ravel().tolist()]
        return _by_time(np.array(values), times, name or measure.__name__)


def _read_times(t: ArrayLike, finite: bool = False) -> engine.Floats:
    times = np.asarray(t)
    if times.dtype.kind not in "fiu" or times.ndim > 1 or not times.size or not (times >= 0).all():
        raise ModelError(tr("is not a time. Give a number from 0 up, or a list."), Place("t"))
    if finite and np.isinf(times).any():
        raise ModelError(tr("is infinite. Give a finite time."), Place("t"))
    return times.astype(np.float64)


def _by_time(values: engine.Floats, times: engine.Floats, name: str) -> Any:
    if times.ndim == 0:
        return float(values[0])
    return pd.Series(values, pd.Index(times, name="time"), name=name)
