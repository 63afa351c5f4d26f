"""One repairable unit: its form, and its unavailability in closed form."""

from math import exp

FAILURE, REPAIR = 1e-3, 0.1


def unit(failure=FAILURE, repair=REPAIR, wanted=(1, 0)):
    return [
        ["MAT :", 1, 2],
        ["Up : 1", "-", failure],
        ["Down : 2", repair, "-"],
        ["INIT :", 1, 0],
        ["ETATS :", *wanted],
    ]


def down(time, failure=FAILURE, repair=REPAIR):
    return failure / (failure + repair) * (1 - exp(-(failure + repair) * time))
