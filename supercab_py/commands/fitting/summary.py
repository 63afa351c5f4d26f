"""The figures of a fit: its state, its parameters, the law to use, and the ranking of the laws."""

import math
from dataclasses import replace

from supercab_py.commands.fitting.status import status
from supercab_py.commands.fitting.study import Study
from supercab_py.commands.forms import look
from supercab_py.commands.forms.block import Block
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.edits import Content, Formula, Style
from supercab_py.commands.workbook.snapshot import Snapshot
from supercab_py.engine.fitting.observations import Curve, Sample
from supercab_py.functions.fitting.calls import EXPONENTIAL, LOGNORMAL, NORMAL, RELIABILITY, WEIBULL
from supercab_py.language import tr

_SCORE = replace(look.RESULT, number_format="0.000")
_TEXT = replace(look.RESULT, align="left", bold=True, border=None)
_BAD = replace(_TEXT, fill=look.DOWN_FILL)
_WIDTH = 4
# The share of a normal law before time 0 that is worth a warning.
_BEFORE_ZERO = 0.01


def draw_summary(block: Block, study: Study, book: Snapshot) -> dict[str, Area]:
    """Returns the cell of each parameter."""
    fit = study.fit
    block.put(0, 0, tr("Results") + " – " + study.name_of(study.law), look.TITLE)
    block.put_row(1, 0, [status(block, study, book), *[None] * 3], _TEXT if fit.converged else _BAD)
    last = tr("Fitted") if fit.converged else tr("Provisional")
    block.put_row(3, 0, [tr("Parameter"), last, tr("Initial")], look.HEADER)
    rows: dict[str, tuple[Content, Content]] = {
        name: (value, fit.initial_parameters[name]) for name, value in fit.parameters.items()
    }
    if study.law == LOGNORMAL:
        mean, deviation, sigma = (block.ref(block.at(row, 1)) for row in (4, 5, 7))
        rows["mu"] = Formula(f"=LN({mean})-{sigma}^2/2"), None
        rows["sigma"] = Formula(f"=SQRT(LN(1+({deviation}/{mean})^2))"), None
    cells = {name: block.at(row, 1) for row, name in enumerate(rows, 4)}
    score = tr("Log-likelihood") if isinstance(study.data, Sample) else tr("Error")
    rows[score] = fit.score, fit.initial_score
    for row, (name, values) in enumerate(rows.items(), 4):
        block.put(row, 0, name, look.LABEL)
        for column, value in enumerate(values, 1):
            block.put(row, column, value, _seven_digits(value))
    row = 4 + len(rows)
    for note in _notes(study):
        block.put(row, 0, note, look.NOTE)
        row += 1
    if fit.converged and (text := _law_text(study)):
        block.put(row + 1, 0, tr("Law to use"), look.LABEL)
        block.put_row(row + 1, 1, [text, None, None], _TEXT)
        row += 2
    if study.rivals:
        _draw_ranking(block, row + 1, study)
    block.widen(0, 18)
    for column in range(1, _WIDTH):
        block.widen(column, 14)
    return cells


def warnings(study: Study) -> list[str]:
    """What the user must know before using the parameters."""
    fit, data = study.fit, study.data
    found = []
    if not fit.unique:
        found.append(tr("Other parameters fit as well: the data do not settle them all."))
    if study.law == NORMAL:
        share = math.erfc(fit.parameters["mean"] / fit.parameters["sd"] / math.sqrt(2)) / 2
        if share > _BEFORE_ZERO:
            found.append(
                tr("This law puts {share:.0%} of the failures before time 0.", share=share)
            )
    is_rate = isinstance(data, Curve) and data.quantity != RELIABILITY
    if study.law == WEIBULL and is_rate and data.times[0] == 0:
        found.append(tr("Time 0 is left out: this law is 0 or infinite there."))
    return found


def _seven_digits(value: Content) -> Style:
    size = abs(value) if isinstance(value, float) else 1.0
    if not 1e-3 <= size < 1e6:
        return replace(look.RESULT, number_format="0.000000E+00") if size else look.RESULT
    return replace(look.RESULT, number_format="0." + "0" * (6 - math.floor(math.log10(size))))


def _notes(study: Study) -> list[str]:
    notes = [tr("An optimum, not formulas: Process again after a change.")]
    if isinstance(study.data, Sample):
        failed, censored = (int(each.sum()) for each in (study.data.failures, study.data.survivors))
        notes.append(tr("{failed} failed, {censored} censored.", failed=failed, censored=censored))
    else:
        count = len(study.data.times)
        notes.append(tr("Error: root of the summed squares. {count} points.", count=count))
    if study.law == LOGNORMAL:
        notes.append(tr("mean and sd are those of t; mu and sigma, of ln t."))
    return notes + warnings(study)


def _law_text(study: Study) -> Content:
    """As a matrix or an architecture table reads it."""
    values = list(study.fit.parameters.values())
    if study.law == EXPONENTIAL:
        return f"E({1 / values[0]:.7G};1)"
    name = {WEIBULL: "W", LOGNORMAL: "LN"}.get(study.law)
    return name and f"{name}({values[0]:.7G};{values[1]:.7G})"


def _draw_ranking(block: Block, top: int, study: Study) -> None:
    headers = [tr("Ranking"), tr("Log-likelihood"), "AIC", tr("Gap to best")]
    block.put_row(top, 0, headers, look.HEADER)
    ranked = sorted(study.rivals.items(), key=lambda each: each[1].aic if each[1] else math.inf)
    least = min(fit.aic for _, fit in ranked if fit)
    for row, (law, fit) in enumerate(ranked, top + 1):
        chosen = law == study.law
        block.put(row, 0, study.name_of(law), replace(look.LABEL, bold=chosen))
        figures: list[Content] = [tr("no fit"), None, None]
        if fit:
            figures = [fit.score, fit.aic, fit.aic - least]
        block.put_row(row, 1, figures, replace(_SCORE, bold=chosen))
    note = tr("The lowest AIC is best. A gap under 2 tells little.")
    block.put(top + len(ranked) + 1, 0, note, look.NOTE)
