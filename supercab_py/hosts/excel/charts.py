"""Native charts."""

from supercab_py.commands.workbook.formula_text import string_literal
from supercab_py.commands.workbook.graphics import FONT, Axis, Chart, Series
from supercab_py.hosts.excel.com import Com, colour, get_english, range_of

_TYPES = {"scatter": 74, "column": 51, "bar": 57}
_CATEGORIES, _VALUES = 1, 2
_BOTTOM, _LOW, _LOGARITHMIC, _AT_MAXIMUM, _AT_MINIMUM = -4107, -4134, -4133, 2, 4
_CIRCLE, _NONE = 8, -4142
_DECIMAL, _THOUSANDS = 3, 4
_GRID = "E0E0E0"


def add_chart(sheet: Com, chart: Chart, left: float, top: float) -> None:
    native = sheet.ChartObjects().Add(left, top, chart.width, chart.height).Chart
    # Excel may have filled the new chart from the selected cells.
    for _ in range(native.SeriesCollection().Count):
        native.SeriesCollection(1).Delete()
    native.ChartType = _TYPES[chart.kind]
    scatter = chart.kind == "scatter"
    for series in chart.series:
        _add_series(native.SeriesCollection().NewSeries(), sheet.Parent, series, scatter)
    native.PlotVisibleOnly = False
    native.ChartArea.Font.Name = FONT
    native.HasTitle = bool(chart.title)
    if chart.title:
        native.ChartTitle.Text = _literal(chart.title)
        native.ChartTitle.Font.Size = 12
    native.HasLegend = len(chart.series) > 1
    if len(chart.series) > 1:
        native.Legend.Position = _BOTTOM
    across = native.Axes(_CATEGORIES)
    separators = _local_separators(sheet.Application)
    _set_axis(across, chart.x_axis, separators, numeric=scatter)
    _set_axis(native.Axes(_VALUES), chart.y_axis, separators, numeric=True)
    if chart.kind == "bar":
        across.ReversePlotOrder = True
        across.Crosses = _AT_MAXIMUM
    if not scatter:
        group = native.ChartGroups(1)
        group.GapWidth, group.Overlap = 50, 100 if chart.overlapped else 0


def _add_series(native: Com, book: Com, series: Series, scatter: bool) -> None:
    native.Values = range_of(book, series.y)
    native.XValues = range_of(book, series.x)
    native.Name = "=" + string_literal(series.name)
    shade = colour(series.colour)
    if not scatter:
        native.InvertIfNegative = False
        native.Format.Fill.ForeColor.RGB = shade
        return
    line = native.Format.Line
    line.Visible = series.line
    if series.line:
        line.ForeColor.RGB, line.Weight = shade, 1.75
    native.MarkerStyle = _CIRCLE if series.markers else _NONE
    if series.markers:
        native.MarkerSize = 5
        native.MarkerForegroundColor = native.MarkerBackgroundColor = shade


def _local_separators(application: Com) -> dict[int, str]:
    """A table for `str.translate`. A French axis would take the point of 0.0E+00 for a letter."""
    decimal, thousands = (
        get_english(application, "International", index) for index in (_DECIMAL, _THOUSANDS)
    )
    return {ord("."): decimal, ord(","): thousands}


def _set_axis(native: Com, axis: Axis, separators: dict[int, str], numeric: bool) -> None:
    native.HasTitle = bool(axis.title)
    if axis.title:
        native.AxisTitle.Text = _literal(axis.title)
    native.TickLabelPosition = _LOW
    native.HasMajorGridlines = numeric
    if not numeric:
        return
    native.MajorGridlines.Format.Line.ForeColor.RGB = colour(_GRID)
    # An axis takes its formats in the local spelling, in which "General" is not always known.
    if axis.number_format != "General":
        native.TickLabels.NumberFormatLocal = axis.number_format.translate(separators)
    if axis.logarithmic:
        native.ScaleType = _LOGARITHMIC
        native.Crosses = _AT_MINIMUM
    if axis.maximum is not None:
        native.MaximumScale = axis.maximum
    if axis.minimum is not None:
        native.MinimumScale = axis.minimum


def _literal(title: str) -> str:
    """Excel takes a title that starts with "=" for a link to a cell."""
    return "\u200b" + title if title.startswith("=") else title
