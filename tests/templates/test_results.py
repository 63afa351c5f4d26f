"""Key results against a closed form or brute force, as shipped and with other inputs."""

import math
from itertools import product

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from supercab_py.commands.workbook.edits import InsertRows
from tests import oracle
from tests.templates.books import Copy, saved_values
from workbook_templates.build import NAMES, shipped
from workbook_templates.law_fitting import FAILURES, SURVIVORS


def close(expected):
    return approx(expected, rel=1e-9, abs=0)


def as_shipped_and(**changed):
    return pytest.mark.parametrize("inputs", [{}, changed], ids=["shipped", "changed"])


def active(needed, installed, rate, time):
    up = math.exp(-rate * time)
    return sum(
        math.comb(installed, k) * up**k * (1 - up) ** (installed - k)
        for k in range(needed, installed + 1)
    )


def one_spare(needed, on, off, time):
    return math.exp(-needed * on * time) * (1 - needed * on / off * math.expm1(-off * time))


@as_shipped_and(pump_rate=0.001, beta=0.2, repair_time=10)
def test_repairable_pair(inputs):
    book = Copy("repairable-pair", **inputs)
    rate, repair = book["pump_rate"], 1 / book["repair_time"]
    single, common = 2 * (1 - book["beta"]) * rate, book["beta"] * rate
    mttf = (rate + repair + single) / ((single + common) * (rate + repair) - single * repair)
    assert book.beside("Mean time to failure (h)") == close(mttf)
    assert book.warning() == ""


@as_shipped_and(outage_rate=0.002, outage_time=3, autonomy=5, stages=7)
def test_fictitious_states(inputs):
    book = Copy("fictitious-states", **inputs)
    ratio, stages = book["autonomy"] / book["outage_time"], book["stages"]
    for label, lost in (
        ("k stages", (1 + ratio / stages) ** -stages),
        ("a constant rate", 1 / (1 + ratio)),
        ("a fixed delay", math.exp(-ratio)),
    ):
        cycle = 1 / book["outage_rate"] + (1 - lost) * book["outage_time"]
        assert book.beside(f"MTTF with {label} (h)") == close(cycle / lost)
    assert book.warning() == ""


@as_shipped_and(
    needed=3, installed=4, rate_on=3e-4, switch_time=9, refusal=0.1, spares=2, mission=900
)
def test_redundancy(inputs):
    book = Copy("redundancy", **inputs)
    needed, on, off, time = int(book["needed"]), book["rate_on"], book["rate_off"], book["mission"]
    assert book.beside("No redundancy") == close(math.exp(-needed * on * time))
    assert book.beside("Active") == close(active(needed, needed + 1, on, time))
    assert book.beside("Standby") == close(one_spare(needed, on, off, time))
    work, switch, repair = needed * on, 1 / book["switch_time"], 1 / book["repair_time"]
    for label, mu, meanwhile, refusal in (
        ("Slow switch", 0, 0, 0),
        ("Repair, slow switch", repair, repair, 0),
        ("Refusals to start", repair, 0, book["refusal"]),
    ):
        rates = [
            [0, work, off, 0],
            [meanwhile, 0, switch * (1 - refusal), work - on + off + switch * refusal],
            [mu, 0, 0, work],
            [0, 0, mu, 0],
        ]
        expected = oracle.probabilities_at(rates, [1, 0, 0, 0], time) @ [1, 0, 1, 0]
        assert book.beside(label) == close(expected)
    mttf = (2 * work + off + repair) / (work * (work + off))
    assert book.beside("Repair", right=2) == close(mttf)
    assert book.beside("Stock, no refusal") == close(one_spare_and_a_stock(book))


def one_spare_and_a_stock(book):
    """A state is the units failed, the spares missing, and whether a switch is under way."""
    stock, work, off = int(book["spares"]), book["needed"] * book["rate_on"], book["rate_off"]
    switch, swap, workshop = (book[f"{each}_time"] for each in ("switch", "swap", "repair"))
    moves = {}
    for u in range(stock + 1):
        whole, switching, one, lost = (0, u, False), (1, u, True), (1, u, False), (2, u, False)
        moves |= {(whole, switching): work, (whole, one): off, (one, lost): work}
        moves |= {(switching, one): 1 / switch, (switching, lost): work}
        for state in (whole, switching, one, lost):
            failed, _, is_switching = state
            if state == (2, stock, False):
                moves[state, one] = 1 / (workshop + swap)
                continue
            if u:
                moves[state, (failed, u - 1, is_switching)] = 1 / workshop
            if u < stock:
                moves[state, (failed, u + 1, is_switching)] = (stock - u) * off
            if u < stock and failed and not is_switching:
                moves[state, (failed - 1, u + 1, False)] = 1 / swap
    states = sorted({source for source, _ in moves})
    rates = [[moves.get((source, target), 0) for target in states] for source in states]
    initial = [1] + [0] * (len(states) - 1)
    up = [failed < 2 and not is_switching for failed, _, is_switching in states]
    return oracle.probabilities_at(rates, initial, book["mission"]) @ up


@as_shipped_and(rate_on=1e-3, rate_hard=4e-3, rate_off=3e-4, rate_common=2e-4, repair_time=10)
def test_logic_analyser(inputs):
    book = Copy("logic-analyser", **inputs)
    states, rates = list(product((1, 0), repeat=3)), np.zeros((8, 8))
    for index, (a, b, c) in enumerate(states):
        on, hard, repair = book["rate_on"], book["rate_hard"], 1 / book["repair_time"]
        for target, rate in (
            ((1 - a, b, c), (on if b else hard) if a else repair),
            ((a, 1 - b, c), (on if a else hard) if b else repair),
            ((a, b, 1 - c), (book["rate_off"] if a and b else on) if c else repair),
            ((0, 0, c), book["rate_common"] if a or b else 0),
        ):
            rates[index, states.index(target)] += rate
    up = [sum(state) >= 2 for state in states]
    assert 1 - book.beside("Steady availability") == close(1 - oracle.steady_state(rates) @ up)
    mttf = oracle.mean_time_to_failure(rates, [1] + [0] * 7, up)
    assert book.beside("Mean time to failure (h)") == close(mttf)
    assert book.beside("MTTF (h)", "Rules") == close(mttf)
    assert book.warning() == ""


@pytest.mark.parametrize("added", [[], [2500]])
def test_law_fitting(added):
    book = Copy("law-fitting")
    for time in added:
        book.type(book.cell(max(FAILURES), "Field data").offset(1), time)
    failures = np.array([*FAILURES, *added], float)
    times = np.array([*failures, *SURVIVORS])

    def slope(shape):
        return 1 / shape + np.log(failures).mean() - np.average(np.log(times), weights=times**shape)

    shape = brentq(slope, 0.5, 10, xtol=1e-13)
    scale = ((times**shape).sum() / len(failures)) ** (1 / shape)
    assert book.beside("Weibull shape") == approx(shape, rel=1e-6)
    assert book.beside("Weibull scale (h)") == approx(scale, rel=1e-6)
    assert book.beside("Mean life (h)") == approx(scale * math.gamma(1 + 1 / shape), rel=1e-6)
    age = book.beside("Age for the share allowed (h)")
    assert math.exp(-((age / scale) ** shape)) == approx(0.9, rel=1e-6)


@as_shipped_and(pump_rate=2e-3, refusal=0.1, grid_time=30, diesel_rate=1e-3, q_exchanger=1e-6)
def test_fault_tree(inputs):
    book = Copy("fault-tree", **inputs)
    one, grid, diesel = (book[f"{u}_rate"] * book[f"{u}_time"] for u in ("pump", "grid", "diesel"))
    both = one * (one + book["refusal"])
    leaves = [book["q_exchanger"], grid / (1 + grid)]
    leaves += [both / (1 + one + both), diesel / (1 + diesel)] * 2
    top = 0
    for failed in product((0, 1), repeat=6):
        exchanger, no_grid, pumps_a, diesel_a, pumps_b, diesel_b = failed
        if exchanger or ((pumps_a or no_grid * diesel_a) and (pumps_b or no_grid * diesel_b)):
            top += math.prod(q if down else 1 - q for q, down in zip(leaves, failed, strict=True))
    assert book.beside("Steady unavailability") == close(top)
    criticality = leaves[0] * (1 - top) / (1 - leaves[0]) / top
    assert book.beside("EXCHANGER", right=2) == close(criticality)
    assert book.warning() == ""


@as_shipped_and(rate_du=1e-5, winter=3, beta=0.1, interval=4380, found=0.7, service=43800)
def test_safety_function(inputs):
    book = Copy("safety-function", **inputs)
    beta, found, quarter = book["beta"], book["found"], 2190
    summer = book["rate_du"] * np.array([[0, 2 * (1 - beta), beta], [0, 0, 1], [0, 0, 0]])
    missed = 1 - found
    test = [[1, 0, 0], [found, missed, 0], [found**2, 2 * found * missed, missed**2]]
    now, down = np.array([1.0, 0, 0]), 0
    for step in range(1, round(book["service"] / quarter) + 1):
        rates = summer * (1 if step % 4 else book["winter"])
        down += oracle.time_in_states(rates, now, quarter)[2]
        now = last = oracle.probabilities_at(rates, now, quarter)
        if step * quarter % book["interval"] == 0:
            now = now @ test
    mean = down / book["service"]
    assert book.beside("PFDavg") == close(mean)
    assert book.beside("PFD at the end of service") == close(last[2])
    assert book.beside("SIL band, low demand (0: none)") == math.floor(-math.log10(mean))
    assert book.warning() == ""


@as_shipped_and(mission=15)
def test_satellite(inputs):
    book = Copy("satellite", **inputs)
    time, use = book["mission"] * 8760e-9, 0.3 + 0.7 / 10
    platform = math.exp(-120 * time) * active(7, 8, 150, time) * one_spare(1, 1500, 150, time)
    platform *= active(3, 4, 700, time) * one_spare(2, 900, 90, time)
    platform *= one_spare(1, 1100, 110, time)
    imager = math.exp(-5000 * use * time) * one_spare(4, 2500 * use, 250, time)
    imager *= active(3, 4, 1800, time)
    radiometer = math.exp(-2500 * time) * active(2, 3, 1400, time) * one_spare(1, 3000, 150, time)
    assert book.beside("Both instruments") == close(platform * imager * radiometer)
    assert book.beside("One at least") == close(platform * (1 - (1 - imager) * (1 - radiometer)))
    assert book.beside("Platform alive") == close(platform)


def with_stock(needed, installed, stock, rate, swap, turnaround):
    """Steady availability. A state is the units failed, and whether a spare is being fitted."""
    waiting = installed + stock - needed
    states = [(failed, False) for failed in range(waiting + 2)]
    states += [(failed, True) for failed in range(installed - needed + 1, waiting + 1)]
    rates = np.zeros((len(states), len(states)))
    for index, (failed, fitting) in enumerate(states):
        moves = [((failed - 1, False), 1 / turnaround)] if failed and not fitting else []
        if fitting:
            worse = (needed - 1) * rate + (waiting - failed + 1) * rate / 10
            moves += [((failed, False), 1 / swap), ((failed + 1, failed < waiting), worse)]
        elif failed <= waiting:
            from_stock = (failed + 1, True) in states
            moves += [((failed + 1, from_stock), needed * rate)]
            moves += [((failed + 1, False), (waiting - failed) * rate / 10)]
        for target, each in moves:
            rates[index, states.index(target)] += each
    return oracle.steady_state(rates) @ [not fitting and n <= waiting for n, fitting in states]


@as_shipped_and(wanted=0.99, swap_time=12)
def test_spares(inputs):
    book = Copy("spares", **inputs)
    units = [
        (2, 2, 60_000, 4500, 2400),
        (1, 2, 15_000, 9000, 1400),
        (1, 1, 90_000, 6500, 700),
        (1, 1, 25_000, 3000, 1200),
        (1, 1, 9_000, 1500, 1000),
        (1, 1, 400_000, 8000, 500),
    ]
    options = [
        [
            (price * (n + stock), with_stock(m, n, stock, 1 / mttf, book["swap_time"], turnaround))
            for stock in range(4)
        ]
        for m, n, mttf, price, turnaround in units
    ]
    assert book.beside("Availability") == close(math.prod(each[1][1] for each in options))
    assert book.beside("Target reached?") == "no"
    designs = [
        (sum(cost for cost, _ in design), -math.prod(chance for _, chance in design))
        for design in product(*options)
    ]
    cost, loss = min(each for each in designs if -each[1] >= book["wanted"])
    if not inputs:
        assert book.beside("Chosen design", "Optimisation") == cost
    for command in ("optimise", "apply-design", "process"):
        book.click(command, book.cell("ELEMENTS", "Station"))
    assert book.beside("Cost, stock included") == cost
    assert book.beside("Availability") == close(-loss)
    assert book.beside("Target reached?") == "yes"


def test_the_first_sheet_warns_when_the_model_outgrows_its_formulas():
    book = Copy("logic-analyser")
    last = book.cell("Common cause :", "Rules")
    book.host.apply([InsertRows("Rules", last.row + 1, 1)])
    book.type(last.offset(1, 1), 1e-4, "a*c")
    book.click("process", last)
    assert "extend the ranges" in book.warning()


@pytest.mark.parametrize("name", NAMES)
def test_the_french_workbook_has_the_numbers_of_the_english_one(name):
    english, french = (
        sorted(v for v in saved_values(shipped(name, each)).values() if not isinstance(v, str))
        for each in ("en", "fr")
    )
    assert french == close(english)


def test_an_event_added_to_the_tree_reaches_the_first_sheet():
    book = Copy("fault-tree")
    before = book.beside("Steady unavailability")
    book.type(book.cell("DIESEL_B", "Tree").offset(1), "VALVE", 0.001)
    top = book.cell("TOP", "Tree")
    book.type(top.offset(0, 1), "VALVE+EXCHANGER+TRAIN_A*TRAIN_B")
    book.click("process", top)
    assert book.beside("Steady unavailability") == close(0.001 + 0.999 * before)
    assert book.warning() == ""


def test_a_unit_added_to_the_satellite_reaches_the_first_sheet():
    book = Copy("satellite")
    before = book.beside("Platform alive")
    row = book.cell("Transponder", "Platform").offset(1)
    book.type(row, "Thruster", 400, None, "Series")
    assert not isinstance(book.beside("Platform alive"), float)
    book.click("process", row)
    assert book.beside("Platform alive") == close(before * math.exp(-400e-9 * 8 * 8760))
