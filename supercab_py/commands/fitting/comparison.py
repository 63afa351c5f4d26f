"""Data against fit: the chart, and the two tables behind it."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from supercab_py.commands.fitting.study import Study
from supercab_py.commands.forms import look
from supercab_py.commands.forms.block import Block
from supercab_py.commands.matrices.settings import UNIT, unit_symbol
from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.edits import Formula
from supercab_py.commands.workbook.graphics import Axis, Chart, Series
from supercab_py.engine.chain import Floats, Indices
from supercab_py.engine.fitting.observations import Curve, Sample
from supercab_py.engine.fitting.refusals import usable_part
from supercab_py.functions.fitting.calls import DENSITY, HAZARD, RELIABILITY, WEIBULL
from supercab_py.language import tr

_CHART_ROWS = 20
_MOST_SHOWN = 200
_FIT_STEPS = 50
_TIME = replace(look.LABEL, align="right")

# From a quantity and the cell of a time, to the text of the law's value.
LawAt = Callable[[Block, str, Area], str]


def draw_comparison(block: Block, study: Study, law_at: LawAt) -> None:
    data = usable_part(study.family, study.data)
    top = _CHART_ROWS + 1
    quantity = data.quantity if isinstance(data, Curve) else RELIABILITY
    unit = unit_symbol(study.settings[UNIT])
    time_title = tr("Time ({unit})", unit=unit)
    style = look.ESTIMATE if quantity == RELIABILITY else look.RATE
    observed = tr("Data") if isinstance(data, Curve) else tr("Kaplan-Meier")
    fitted = tr("Fitted law") if study.fit.converged else tr("Provisional")

    count = len(data.times) if isinstance(data, Curve) else np.count_nonzero(data.failures)
    shown = np.unique(np.linspace(0, count - 1, _MOST_SHOWN).round().astype(np.int32))
    points = _steps(data, shown) if isinstance(data, Sample) else _points(data, shown)
    block.put_row(top, 0, [time_title, observed], look.HEADER)
    for row, (time, value) in enumerate(points.tolist(), top + 1):
        block.put(row, 0, time, _TIME)
        block.put(row, 1, value, style)
    if count > _MOST_SHOWN:
        note = tr("{shown} of {count} times are shown.", shown=_MOST_SHOWN, count=count)
        block.put(top + len(points) + 1, 0, note, look.NOTE)

    first = data.times[0] if study.law == WEIBULL and quantity != RELIABILITY else 0
    times = np.linspace(first, data.times[-1], _FIT_STEPS + 1).tolist()
    block.put_row(top, 3, [time_title, fitted], look.HEADER)
    for row, time in enumerate(times, top + 1):
        cell = block.put(row, 3, time, _TIME)
        block.put(row, 4, Formula("=" + law_at(block, quantity, cell)), style)

    x, y = (block.at(top + 1, column, len(points)) for column in (0, 1))
    fit_x, fit_y = (block.at(top + 1, column, len(times)) for column in (3, 4))
    is_curve = isinstance(data, Curve)
    series = (
        Series(observed, x, y, look.colour(0), line=not is_curve, markers=is_curve),
        Series(fitted, fit_x, fit_y, look.colour(1)),
    )
    y_axis = {
        RELIABILITY: Axis(tr("Reliability"), maximum=1.0),
        DENSITY: Axis(tr("Density (1/{unit})", unit=unit), minimum=0.0),
        HAZARD: Axis(tr("Hazard rate (1/{unit})", unit=unit), minimum=0.0),
    }[quantity]
    title = y_axis.title + " – " + study.name_of(study.law)
    block.put(0, 0, tr("Data against fit"), look.TITLE)
    block.float_graphic(1, 0, Chart("scatter", title, series, Axis(time_title), y_axis))


def _points(curve: Curve, shown: Indices) -> Floats:
    return np.column_stack([curve.times, curve.values])[shown]


def _steps(sample: Sample, shown: Indices) -> Floats:
    """The corners of the staircase, from time 0 to the last time observed."""
    failed = np.flatnonzero(sample.failures)[shown]
    times = np.concatenate([[0], np.repeat(sample.times[failed], 2), sample.times[-1:]])
    return np.column_stack([times, np.repeat([1, *sample.kaplan_meier()[failed]], 2)])
