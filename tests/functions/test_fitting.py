"""AJUSTEMENT and the searches behind it, against SciPy's laws and closed forms."""

from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import linalg, optimize, stats

from supercab_py.engine.fitting.matrix_law import generalised_erlang
from supercab_py.engine.fitting.observations import Sample
from supercab_py.engine.fitting.search import fit
from supercab_py.errors import Cancelled, ModelError
from supercab_py.functions.fitting.calls import AJUSTEMENT, family_of, read_observations
from supercab_py.functions.fitting.matrix import read_matrix_law
from tests.functions.refusals import assert_refused

CHECK = [[0, 1], [10, 0.9], [20, 0.85], [30, 0.81], [40, 0.78], [50, 0.72]]
PRINTED = {"rate": 0.01930647, "direct1": 0.00918763, "direct2": 0.00125314, "direct3": 0.00030956}
YEAR = 31_536_000


class Stages:
    """A law with SciPy's methods, from the rates out of each working state."""

    def __init__(self, rates):
        rates = np.array(rates)
        self.exits = rates[:, -1]
        self.generator = rates[:, :-1] - np.diag(rates.sum(axis=1))

    def _alive(self, times):
        return linalg.expm(np.multiply.outer(times, self.generator))[:, 0]

    def sf(self, times):
        return self._alive(times).sum(axis=1)

    def pdf(self, times):
        return self._alive(times) @ self.exits

    def isf(self, shares):
        times = np.linspace(0, 12_000, 1500)
        return np.interp(-np.log(shares), -np.log(self.sf(times)), times)


KNOWN = {
    "exponential": (stats.expon(scale=500), {"rate": 0.002}),
    "normal": (stats.norm(800, 150), {"mean": 800, "sd": 150}),
    "lognormal": (
        stats.lognorm(0.5, scale=600),
        {"mean": stats.lognorm(0.5, scale=600).mean(), "sd": stats.lognorm(0.5, scale=600).std()},
    ),
    "Weibull": (stats.weibull_min(2.5, scale=700), {"scale": 700, "shape": 2.5}),
    "Erlang": (Stages([[0, 0.003, 0.001], [0, 0, 0.003]]), {"rate": 0.003, "direct1": 0.001}),
    "matrix": (Stages([[0, 0.004, 0.001], [0, 0, 0.0025]]), {"a": 0.005, "b": 0.2}),
}
SHARED_LOAD = [["-", "a*(1-b)", "a*b"], [None, "-", "A/2"], [None, None, "-"]]


def observed(law, kind):
    if kind == "sample":
        return [[time] for time in law.isf((np.arange(300) + 0.5) / 300)]
    times = np.arange(0, 1500, 100.0)
    values = {"reliability": law.sf(times), "density": law.pdf(times)}
    values["hazard"] = values["density"] / values["reliability"]
    return np.column_stack([times, values[kind]])


def test_the_manuals_rates_give_its_printed_error():
    curve = read_observations(CHECK, "reliability")
    found = fit(generalised_erlang(5), curve, [PRINTED], starts=1)
    assert found.initial_score == approx(0.0274726, abs=5e-8)
    assert found.score < found.initial_score


def test_the_best_fit_of_the_manuals_curve():
    rows = AJUSTEMENT(CHECK, "reliability", "erlang", 5)
    assert [name for name, _ in rows] == [*PRINTED, "error"]
    assert rows[-1][1] == approx(0.0216993, abs=5e-8)


@pytest.mark.parametrize("kind", ["reliability", "density", "hazard", "sample"])
@pytest.mark.parametrize("name", KNOWN)
def test_every_law_is_recovered_from_every_kind_of_data(name, kind):
    law, parameters = KNOWN[name]
    family = read_matrix_law(SHARED_LOAD) if name == "matrix" else family_of(name, 3)
    found = fit(family, read_observations(observed(law, kind), kind), starts=4)
    # Three hundred quantiles only approach the law.
    assert found.parameters == approx(parameters, rel=0.03 if kind == "sample" else 1e-6)
    assert found.converged and found.unique


def lifetimes(design):
    times = 900 * np.random.default_rng(4).weibull(1.7, 104)
    end = {"complete": np.inf, "censored": 800, "few failures": np.sort(times)[3] + 5}[design]
    return np.minimum(times, end), times > end


@pytest.mark.parametrize("design", ["complete", "censored", "few failures"])
@pytest.mark.parametrize("name", ["exponential", "normal", "lognormal", "weibull"])
def test_samples_agree_with_scipy(name, design):
    times, censored = lifetimes(design)
    data = stats.CensoredData.right_censored(times, censored)
    laws = {"exponential": stats.expon, "normal": stats.norm, "lognormal": stats.lognorm}
    law = laws.get(name, stats.weibull_min)
    theirs = law(*law.fit(data, **({} if name == "normal" else {"floc": 0})))
    expected = {"exponential": [1 / theirs.mean()], "weibull": theirs.args[::-2]}.get(
        name, [theirs.mean(), theirs.std()]
    )
    *ours, loglik = dict(AJUSTEMENT(np.column_stack([times, censored]), "sample", name)).values()
    assert ours == approx(expected, rel=2e-5)
    likelihood = theirs.logpdf(times[~censored]).sum() + theirs.logsf(times[censored]).sum()
    assert loglik == approx(likelihood, abs=1e-6)


@pytest.mark.parametrize("design", ["complete", "few failures"])
def test_seconds_and_years_give_one_shape(design):
    times, censored = lifetimes(design)
    years, seconds = (
        dict(AJUSTEMENT(np.column_stack([times * unit, censored]), "sample", "weibull"))
        for unit in (1e-3, 1e-3 * YEAR)
    )
    assert seconds["shape"] == approx(years["shape"], rel=1e-7)
    assert seconds["scale"] == approx(years["scale"] * YEAR, rel=1e-7)


@pytest.mark.parametrize("unit", [1e-3, 1, YEAR])
def test_a_weibull_shape_solves_its_likelihood_equation(unit):
    times, censored = lifetimes("few failures")
    logs = np.log(times / times.max())

    def slope(shape):
        return 1 / shape + logs[~censored].mean() - np.average(logs, weights=np.exp(shape * logs))

    found = dict(AJUSTEMENT(np.column_stack([times * unit, censored]), "sample", "weibull"))
    assert found["shape"] == approx(optimize.brentq(slope, 1, 20), rel=1e-8)


@pytest.mark.parametrize("unit", [1e-6, YEAR])
def test_rates_shares_and_mean_times_in_any_unit(unit):
    law = read_matrix_law([["-", "a*(1-b)", "a*b"], [None, "-", "1/c"], [None, None, "-"]])
    curve = observed(Stages([[0, 0.004, 0.001], [0, 0, 0.0005]]), "reliability") * [unit, 1]
    found = fit(law, read_observations(curve, "reliability"), starts=4)
    a, b, c = found.parameters.values()
    # The two stages can swap their mean times without changing the law.
    assert sorted([a * unit, unit / c]) == approx([0.0005, 0.005], rel=1e-6)
    assert a * b * unit == approx(0.001, rel=1e-6)


def test_a_very_reliable_unit():
    times = np.arange(1, 9) * 1e4
    curve = np.column_stack([times, stats.weibull_min(1.3, scale=1e9).sf(times)])
    found = dict(AJUSTEMENT(curve, "reliability", "weibull"))
    assert [found["scale"], found["shape"]] == approx([1e9, 1.3], rel=1e-6)


def test_a_constant_hazard_from_time_zero():
    found = dict(AJUSTEMENT([[t, 0.01] for t in range(5)], "hazard", "weibull"))
    assert [found["scale"], found["shape"]] == approx([100, 1])


def test_data_as_people_type_them():
    clean = AJUSTEMENT([[10.5, 0], [20, 0], [1200, 1]], "sample", "lognormal")
    typed = [["1 200", "VRAI"], [None, None], ["10,5", None], [20, False]]
    assert AJUSTEMENT(typed, " Échantillon", "LOGNORMALE") == clean
    in_a_row = AJUSTEMENT([10, 20, 30], "sample", "exponential")
    assert in_a_row[0] == ["rate", approx(0.05)]


def test_kaplan_meier_agrees_with_scipy():
    times, censored = np.array([3, 5, 5, 5, 8, 9, 12.0]), np.array([0, 0, 1, 0, 1, 0, 1.0])
    sample = Sample.of(times, censored)
    theirs = stats.ecdf(stats.CensoredData.right_censored(times, censored)).sf
    assert sample.kaplan_meier() == approx(theirs.evaluate(sample.times))


@pytest.mark.parametrize(
    ("data", "kind", "law", "message", "code"),
    [
        ([[5, 1], [9, 1]], "sample", "exponential", "no failure", "#DIV/0!"),
        ([[5], [5], [5]], "sample", "weibull", "no spread", "#DIV/0!"),
        ([[2, 1], [5, 0]], "sample", "normal", "no spread", "#DIV/0!"),
        ([[0], [5], [8]], "sample", "weibull", "no maximum", "#DIV/0!"),
        ([[3], [5]], "sample", "erlang", "2 different failure time.* 4 parameters", "#DIV/0!"),
        ([[0, 1], [5, 0.5]], "reliability", "weibull", "1 useful point", "#DIV/0!"),
        ([[1, 1], [5, 1]], "reliability", "weibull", "no failure", "#DIV/0!"),
        ([[1, 0], [5, 0]], "reliability", "exponential", "0 at every time", "#DIV/0!"),
        ([[1, 0.5], [5, 1.2]], "reliability", "normal", "row 2, column 2.*probability", "#N/A"),
        ([[1, 0], [-5, 0]], "sample", "normal", "row 2, column 1.*negative", "#N/A"),
        ([[1, 0], [5, 2]], "sample", "normal", "row 2, column 2.*neither", "#N/A"),
        ([[1, 0.1], [5, None]], "hazard", "normal", "row 2, column 2.*empty", "#N/A"),
        ([[1], [5]], "density", "normal", "1 column", "#N/A"),
        ([[1e200], [5]], "sample", "normal", "another unit", "#NUM!"),
        (None, "sample", "normal", "no data", "#N/A"),
        ([[1], [5]], "sample", "gamma", "Law.*not known", "#N/A"),
    ],
)
def test_refusals(data, kind, law, message, code):
    with pytest.raises(ModelError, match=message) as caught:
        AJUSTEMENT(data, kind, law, 5)
    assert caught.value.code == code


@pytest.mark.parametrize("values", [[1, 1, 0, 0], [0.5] * 4, [0.2, 0.4, 0.6, 0.8], [1, 1, 1, 0.5]])
@pytest.mark.parametrize("law", ["normal", "lognormal", "weibull"])
def test_a_curve_whose_best_fit_lies_at_infinity_is_refused(law, values):
    with pytest.raises(ModelError, match=r"no best fit|does not converge"):
        AJUSTEMENT(list(zip([1, 2, 3, 4], values, strict=True)), "reliability", law)


def test_parameters_that_only_count_as_a_sum_are_flagged():
    curve = read_observations(observed(stats.expon(scale=500), "reliability"), "reliability")
    found = fit(read_matrix_law([["-", "a+b"], [None, "-"]]), curve, starts=2)
    assert sum(found.parameters.values()) == approx(0.002)
    assert not found.unique


def test_a_search_can_be_cancelled():
    def cancel(share):
        raise Cancelled

    with pytest.raises(Cancelled):
        fit(generalised_erlang(5), read_observations(CHECK, "reliability"), progress=cancel)


@given(st.lists(st.text("abk012.-+*/()E;", max_size=6) | st.floats(), min_size=4, max_size=4))
def test_any_matrix_is_read_or_refused(cells):
    with suppress(ModelError):
        law = read_matrix_law([["-", *cells[:2]], [cells[2], "-", cells[3]], [None] * 3])
        assert set(law.names) <= set("abe") & set("".join(map(str, cells)).lower())


@pytest.mark.parametrize("data", [[[5, 1e-60, 7]], [[5], [1e-60], [7]]])
def test_a_tiny_time_is_refused_in_a_row_as_in_a_column(data):
    assert_refused(AJUSTEMENT, (data, "sample", "weibull"), "#NUM!", "1e-60 is too large or too")
