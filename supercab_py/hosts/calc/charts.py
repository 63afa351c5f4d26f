"""Native charts, bound to their cells."""

import os

from supercab_py.commands.workbook.address import Area
from supercab_py.commands.workbook.formula_text import string_literal
from supercab_py.commands.workbook.graphics import FONT, Axis, Chart, Series
from supercab_py.hosts.calc import units
from supercab_py.hosts.calc.ranges import range_of, sheet_of
from supercab_py.hosts.calc.remote import Office, Uno, assign, enum, struct, typed

# com.sun.star.chart2.AxisType
_NUMBERS, _CATEGORIES = 0, 2
_ROUND_SYMBOL = 8
_NO_LINE = enum("drawing.LineStyle", "NONE")
_GRID, _AXIS, _TEXT = 0xE0E0E0, 0xA0A0A0, 0x404040


def add_chart(office: Office, document: Uno, sheet: Uno, chart: Chart) -> Uno:
    """Returns the chart's shape, at the top left of the sheet."""
    # This name is that of a folder within the file, so it cannot be the user's.
    stored_as = f"Chart {os.urandom(4).hex()}"
    frame = struct(
        "awt.Rectangle", Width=units.length(chart.width), Height=units.length(chart.height)
    )
    first = chart.series[0].y
    address = range_of(sheet_of(document, first.sheet), first).getRangeAddress()
    sheet.getCharts().addNewByName(stored_as, frame, [address], False, False)
    model = sheet.getCharts().getByName(stored_as).getEmbeddedObject()
    model.lockControllers()
    try:
        _ChartMaker(office, document, model, chart).make()
    finally:
        model.unlockControllers()
    page = sheet.getDrawPage()
    return page.getByIndex(page.getCount() - 1)


class _ChartMaker:
    def __init__(self, office: Office, document: Uno, model: Uno, chart: Chart) -> None:
        self._office = office
        self._document = document
        self._model = model
        self._chart = chart
        self._is_scatter = chart.kind == "scatter"

    def make(self) -> None:
        chart, model = self._chart, self._model
        diagram = model.getFirstDiagram()
        system = diagram.getCoordinateSystems()[0]
        system.SwapXAndYAxis = chart.kind == "bar"
        system.setChartTypes([self._plot()])
        for dimension, axis in enumerate((chart.x_axis, chart.y_axis)):
            self._set_axis(system.getAxisByDimension(dimension, 0), axis, is_x=dimension == 0)
        assign(diagram.getWall(), FillStyle=enum("drawing.FillStyle", "NONE"), LineColor=_GRID)
        solid = enum("drawing.LineStyle", "SOLID")
        assign(model.getPageBackground(), LineStyle=solid, LineColor=_GRID)
        self._set_title(model, chart.title, 12, bold=True)
        model.HasLegend = len(chart.series) > 1
        if len(chart.series) > 1:
            model.getLegend().Alignment = enum("chart.ChartLegendPosition", "BOTTOM")
            legend = diagram.getLegend()
            assign(legend, FillStyle=enum("drawing.FillStyle", "NONE"), LineStyle=_NO_LINE)
            self._set_font(legend, 9)

    def _plot(self) -> Uno:
        kind = "Scatter" if self._is_scatter else "Column"
        plot = self._office.service(f"chart2.{kind}ChartType")
        if not self._is_scatter:
            overlap = 100 if self._chart.overlapped else 0
            plot.setPropertyValue("OverlapSequence", typed("[]long", [overlap, overlap]))
            plot.setPropertyValue("GapwidthSequence", typed("[]long", [50, 50]))
        for series in self._chart.series:
            plot.addDataSeries(self._series(series))
        return plot

    def _series(self, series: Series) -> Uno:
        made = self._office.service("chart2.DataSeries")
        values = self._sequence(series.y, "values-y")
        provider = self._model.getDataProvider()
        label = provider.createDataSequenceByRangeRepresentation(string_literal(series.name))
        label.Role = "label"
        values.setLabel(label)
        made.setData(
            [self._sequence(series.x, "values-x"), values] if self._is_scatter else [values]
        )
        made.Color = units.colour(series.colour)
        if self._is_scatter:
            made.LineStyle = enum("drawing.LineStyle", "SOLID" if series.line else "NONE")
            made.LineWidth = units.length(1.75)
            made.Symbol = struct(
                "chart2.Symbol",
                Style=enum("chart2.SymbolStyle", "STANDARD" if series.markers else "NONE"),
                StandardSymbol=_ROUND_SYMBOL,
                Size=units.size(5, 5),
                FillColor=units.colour(series.colour),
            )
        else:
            made.BorderStyle = _NO_LINE
        return made

    def _sequence(self, area: Area, role: str) -> Uno:
        provider = self._model.getDataProvider()
        name = range_of(sheet_of(self._document, area.sheet), area).AbsoluteName
        # The provider reads the notation that the user chose, and converts from that of files.
        values = provider.createDataSequenceByRangeRepresentation(
            provider.convertRangeFromXML(name)
        )
        values.Role = role
        labelled = self._office.service("chart2.data.LabeledDataSequence")
        labelled.setValues(values)
        return labelled

    def _set_axis(self, made: Uno, axis: Axis, is_x: bool) -> None:
        has_categories = is_x and not self._is_scatter
        upside_down = is_x and self._chart.kind == "bar"
        scaling = "LogarithmicScaling" if axis.logarithmic else "LinearScaling"
        scale = struct(
            "chart2.ScaleData",
            AxisType=_CATEGORIES if has_categories else _NUMBERS,
            Orientation=enum(
                "chart2.AxisOrientation", "REVERSE" if upside_down else "MATHEMATICAL"
            ),
            Scaling=self._office.service(f"chart2.{scaling}"),
            Minimum=None if axis.minimum is None else float(axis.minimum),
            Maximum=None if axis.maximum is None else float(axis.maximum),
        )
        if has_categories:
            scale.Categories = self._sequence(self._chart.series[0].x, "categories")
            scale.ShiftedCategoryPosition = True
        made.setScaleData(scale)
        is_under_bars = not is_x and self._chart.kind == "bar"
        crossing = "END" if is_under_bars else "ZERO" if has_categories else "START"
        assign(
            made,
            CrossoverPosition=enum("chart.ChartAxisPosition", crossing),
            LabelPosition=enum(
                "chart.ChartAxisLabelPosition", "OUTSIDE_START" if has_categories else "NEAR_AXIS"
            ),
            LinkNumberFormatToSource=False,
            NumberFormat=units.format_key(self._model, axis.number_format),
            LineColor=_AXIS,
        )
        assign(made.getGridProperties(), Show=not has_categories, LineColor=_GRID)
        self._set_font(made, 9)
        is_upright = is_x == (self._chart.kind == "bar")
        self._set_title(made, axis.title, 9, angle=90 if is_upright else 0)

    def _set_title(
        self, titled: Uno, text: str, size: float, bold: bool = False, angle: float = 0
    ) -> None:
        if not text:
            return
        words = self._office.service("chart2.FormattedString")
        words.setString(text)
        self._set_font(words, size, bold)
        title = self._office.service("chart2.Title")
        title.setText([words])
        title.TextRotation = float(angle)
        titled.setTitleObject(title)

    def _set_font(self, target: Uno, size: float, bold: bool = False) -> None:
        assign(target, CharFontName=FONT, CharColor=_TEXT)
        target.setPropertyValue("CharHeight", typed("float", float(size)))
        target.setPropertyValue("CharWeight", typed("float", units.weight(bold)))
