"""Forms of evolving systems as rows of cells."""


def form(initial, wanted, matrices, forcings=(), end=1000, step=None):
    """`matrices` are (timing, rates) and `forcings` are (timing, cells), numbered from 1."""
    size = len(initial)
    rows = [["SYSTEME EVOLUTIF"], ["Tmax :", end], ["Pas :", step], ["Time unit :", "hour"]]
    rows += [["INIT :", *initial], ["ETATS :", *wanted]]
    for number, (timing, rates) in enumerate(matrices, 1):
        rows += [[None, "Tinit", "Période", "Durée"], [None, *timing]]
        rows += [[f"MAT{number} :", *range(1, size + 1)]]
        rows += [[state, *row] for state, row in enumerate(rates, 1)]
    for number, (timing, cells) in enumerate(forcings, 1):
        rows += [[None, "Tinit", "Période"], [None, *timing], [f"Forçage{number} :", *cells]]
    width = max(map(len, rows))
    return [row + [None] * (width - len(row)) for row in rows]


def wearing(repair=None):
    return [["-", 0.005, None], [None, "-", 0.01], [repair, None, "-"]]


def weekly(cells=("P1+0,9*P2+P3", "0,1*P2", 0), **settings):
    """Repair in working hours, none at night or at weekends, and an overhaul each fortnight."""
    matrices = [((0, 24, 8), wearing(0.1)), ((8, 24, 16), wearing()), ((120, 168, 48), wearing())]
    return form([1, 0, 0], [1, 1, 0], matrices, [((120, 336), cells)], **settings)


def unit(rate, repair=None):
    return [["-", rate], [repair, "-"]]


def proof_tested(rate, interval, cells=(1, 0), **settings):
    always = [((0, None, "inf"), unit(rate))]
    return form([1, 0], [1, 0], always, [((interval, interval), cells)], **settings)
