import threading
from concurrent.futures import ThreadPoolExecutor
from math import exp, log, nan, sqrt
from statistics import NormalDist

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from supercab_py import Chain, LognormalInput, TriangularInput, UniformInput, uncertainty
from supercab_py.engine.uncertainty.statistics import histogram
from supercab_py.errors import Cancelled, ModelError
from tests.oracle import close

Z95 = NormalDist().inv_cdf(0.95)
LAWS = [
    (LognormalInput(1e-200, 10), stats.lognorm(log(10) / Z95, scale=1e-200)),
    (UniformInput(2, 6), stats.uniform(2, 4)),
    (TriangularInput(1, 2, 5), stats.triang(0.25, 1, 4)),
    (TriangularInput(1, 1, 5), stats.triang(0, 1, 4)),
]


@pytest.mark.parametrize(("law", "reference"), LAWS)
def test_each_equally_likely_interval_is_drawn_once(law, reference):
    study = uncertainty(lambda x: x, {"x": law}, samples=500, seed=3)
    assert sorted(np.floor(reference.cdf(study.inputs["x"]) * 500)) == list(range(500))
    assert study.summary["std"] > 0


def test_a_lognormal_may_be_given_by_its_mean():
    law = LognormalInput.with_mean(2e-5, 3)
    assert stats.lognorm(log(3) / Z95, scale=law.median).mean() == close(2e-5)


def test_a_ratio_of_lognormals_is_lognormal():
    laws = {
        "mu": LognormalInput(0.1, 2),
        "rate": LognormalInput(1e-3, 5),
        "idle": UniformInput(0, 1),
    }
    study = uncertainty(lambda mu, rate, idle: rate / mu, laws, samples=40_000)
    sigma = sqrt(log(2) ** 2 + log(5) ** 2) / Z95
    for percent in (5, 25, 50, 75, 95):
        expected = 0.01 * exp(sigma * NormalDist().inv_cdf(percent / 100))
        assert study.summary[f"{percent}%"] == approx(expected, rel=0.02)
    assert study.summary["mean"] == approx(0.01 * exp(sigma**2 / 2), rel=0.01)
    assert list(study.tornado.index) == ["rate", "mu", "idle"]
    assert study.tornado[["low", "high"]].to_numpy() == approx(
        np.array([[0.002, 0.05], [0.02, 0.005], [0.01, 0.01]])
    )
    spearman = stats.spearmanr(study.inputs["mu"], study.results).statistic
    assert study.tornado.loc["mu", "rank_correlation"] == approx(spearman)


def test_the_seed_alone_decides():
    def results(**options):
        laws = {"x": UniformInput(0, 1), "y": LognormalInput(1, 3)}
        return uncertainty(lambda x, y: x * y, laws, **options).results.tolist()

    with ThreadPoolExecutor(3) as pool:
        assert results(seed=4, executor=pool) == results(seed=4) != results(seed=5)


def test_a_simulation_takes_an_executor_and_reports_its_progress():
    unit, shares = Chain({"ok": {"down": 0.01}, "down": {"ok": 0.1}}, up=["ok"]), []
    with ThreadPoolExecutor(2, thread_name_prefix="ours") as pool:
        shared = unit.simulate(900, 300_000, 3, executor=pool, progress=shares.append)
        assert any(thread.name.startswith("ours") for thread in threading.enumerate())
    assert shared.equals(unit.simulate(900, 300_000, 3)) and shares[-1] == 1
    assert shared["estimate"][900] == approx(10 / 11, abs=0.002)


def test_the_law_of_an_input_is_not_taken_for_a_delay():
    with pytest.raises(ModelError):
        Chain({"ok": {"down": LognormalInput(100, 3)}})


def test_failed_samples_are_counted_and_explained():
    with pytest.warns(RuntimeWarning, match="25 of 100 samples failed"):
        study = uncertainty(lambda x: sqrt(x), {"x": UniformInput(-1, 3)}, samples=100)
    assert list(study.failures.index) == list(study.inputs.index[study.inputs["x"] < 0])
    assert study.summary["failed"] == study.results.isna().sum() == 25
    with pytest.raises(ModelError, match="10 of 10 samples failed"):
        uncertainty(lambda x: nan, {"x": UniformInput(0, 1)}, samples=10)


def test_cancelling():
    def stop(share):
        if share > 0.3:
            raise Cancelled

    with pytest.raises(Cancelled):
        uncertainty(lambda x: x, {"x": UniformInput(0, 1)}, progress=stop)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: LognormalInput(0, 3), "above 0"),
        (lambda: LognormalInput(1, 0.5), "not an error factor"),
        (lambda: UniformInput(1, nan), "must be below"),
        (lambda: TriangularInput(0, 2, 1), "not between"),
        (lambda: uncertainty(abs, {"x": 3}), "Give each input a law"),
        (lambda: uncertainty(abs, {"x": UniformInput(0, 1)}, samples=10**7), "too many samples"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ModelError, match=message):
        call()


@pytest.mark.parametrize(
    "values",
    [np.geomspace(1e-9, 1, 50), 1 - np.geomspace(1e-15, 0.1, 50), np.ones(5), np.arange(-3.0, 9)],
)
def test_a_histogram_holds_every_sample_and_spreads_them(values):
    shares = histogram(values).shares
    assert shares.sum() == approx(1)
    assert shares.max() < 0.15 or np.ptp(values) == 0
