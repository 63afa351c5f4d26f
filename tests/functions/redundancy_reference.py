"""The redundancy models written a second time, state by state, in exact fractions."""

import itertools
from collections import defaultdict
from fractions import Fraction


class Reference:
    """Rules by named state, expanded into stages from the first state."""

    def __init__(self, first):
        self.first = first
        self.rates = defaultdict(list)
        self.delays = defaultdict(list)

    def rate(self, source, target, rate):
        if rate:
            self.rates[source].append((target, rate))

    def delay(self, source, outcomes, mean, stages):
        if mean:
            self.delays[source].append((outcomes, stages / Fraction(mean), stages))

    def matrix(self):
        """The rates between reachable stages, and the state of each stage."""
        stages, moves = [self._entered(self.first)], []
        for stage in stages:
            for target, rate in self._moves(*stage):
                if rate and target not in stages:
                    stages.append(target)
                moves += [(stage, target, rate)] * bool(rate)
        rates = [[Fraction(0)] * len(stages) for _ in stages]
        for source, target, rate in moves:
            rates[stages.index(source)][stages.index(target)] += rate
        return rates, [state for state, _ in stages]

    def _entered(self, state):
        return state, (1,) * len(self.delays[state])

    def _moves(self, state, steps):
        for target, rate in self.rates[state]:
            yield self._entered(target), rate
        for clock, (outcomes, rate, stages) in enumerate(self.delays[state]):
            if steps[clock] < stages:
                yield (state, (*steps[:clock], steps[clock] + 1, *steps[clock + 1 :])), rate
            else:
                yield from ((self._entered(to), rate * share) for to, share in outcomes.items())


def globale(m, n, on, off, gamma, repair, k_l, type_l, switch, k_s, type_s, re, nb, parmi=False):
    """The reference, and the existing states in order."""
    on, off, gamma, k = Fraction(on), Fraction(off), Fraction(gamma), n - m
    instant = min(nb, k) if switch else k

    def state(kind, f):
        return "X" if f > k else f"{kind if f > instant else 'U'}{f}"

    def repaired(source, f, kind):
        target = "U0" if type_l == 3 else state(kind, f - 1)
        model.delay(source, {target: 1}, Fraction(repair) / (f if type_l == 2 else 1), k_l)

    model = Reference("U0")
    for f in range(k + 1):
        up, down = state("U", f), state("C", f)
        model.rate(up, state("U", f + 1), (k - f) * off)
        left, tried = m * on, f + 1
        while tried <= instant:
            model.rate(up, state("U", tried), left * (1 - gamma))
            left, tried = left * gamma, tried + 1
        model.rate(up, state("C", tried), left)
        if f:
            repaired(up, f, "U")
        if f > instant:
            model.delay(down, {up: 1 - gamma, state("C", f + 1): gamma}, switch, k_s)
            model.rate(down, state("C", f + 1), (m - 1) * on + (k - f + 1) * off)
            if type_s:
                repaired(down, f, "U" if parmi else "C")
    if not re:
        repaired("X", k + 1, "U")
    return model, list(dict.fromkeys(state(kind, f) for f in range(k + 2) for kind in "CU"))


def stocked(m, n, on, off, switch, mdt, operators, s, tat, repairers, kind, mode):
    """The reference, whose states are (letter, failed, missing). MDT and TAT are above 0."""
    on, off, switch, mdt, tat = map(Fraction, (on, off, switch, mdt, tat))
    k = n - m
    slow = kind == 2 and switch > 0 and k > 0

    def state(letter, f, u):
        if f > k:
            return "X", k + 1, s if mode == 1 else u
        return letter if slow else "U", f, u

    model = Reference(("U", 0, 0))
    for letter, f, u in itertools.product("UCX", range(k + 2), range(s + 1)):
        here = letter, f, u
        if state(*here) != here or (letter == "X") != (f > k) or here == ("X", k + 1, s):
            continue
        model.rate(here, (letter, f, u + 1), (s - u) * off)
        model.rate(here, (letter, f, u - 1), (u if repairers == 2 else u > 0) / tat)
        if letter == "C":
            model.rate(here, ("U", f, u), 1 / switch)
            model.rate(here, state("C", f + 1, u), m * on + (k - f) * off)
            continue
        if letter == "U":
            model.rate(here, state("C", f + 1, u), m * on)
            model.rate(here, state("U", f + 1, u), (k - f) * (on if kind == 1 else off))
        if f and u < s:
            model.rate(here, ("U", f - 1, u + 1), (min(f, s - u) if operators == 2 else 1) / mdt)
        if f and not s:
            model.rate(here, ("U", f - 1, 0), (f if repairers == 2 else 1) / tat)
    if mode == 2:
        busy = 1 if repairers == 1 else s + 1 if s else k + 1
        model.rate(("X", k + 1, s), ("U", k, s), 1 / (tat / busy + slow * mdt))
    return model
