"""Native charts, and the copies of cell values that every chart carries."""

from supercab_py.commands.workbook.address import Area, find_area
from supercab_py.commands.workbook.evaluation.values import spelled, to_raw
from supercab_py.commands.workbook.graphics import Axis, Chart, Series
from supercab_py.commands.workbook.snapshot import Snapshot
from supercab_py.hosts.xlsx import paint
from supercab_py.hosts.xlsx.markup import Element, add, find, find_all, new_root, remove, tag
from supercab_py.hosts.xlsx.package import Package

_TEXT, _AXIS, _GRID, _WHITE = "404040", "A6A6A6", "E3E3E3", "FFFFFF"
_X_AXIS, _Y_AXIS = 1, 2
_MOST_POINTS = 100_000


def chart_part(chart: Chart) -> Element:
    root = new_root("c:chartSpace", "c", "a", "r")
    _set(root, roundedCorners=0)
    body = add(root, "c:chart")
    _title(body, chart.title, 12, bold=True)
    _set(body, autoTitleDeleted=not chart.title)
    area = add(body, "c:plotArea")
    add(area, "c:layout")
    _plot(area, chart)
    _axis(area, chart, _X_AXIS)
    _axis(area, chart, _Y_AXIS)
    if len(chart.series) > 1:
        _set(legend := add(body, "c:legend"), legendPos="b", overlay=0)
        _labels(legend)
    _set(body, plotVisOnly=0, dispBlanksAs="gap")
    paint.fill(frame := add(root, "c:spPr"), _WHITE)
    paint.line(frame, _GRID)
    return root


def _set(parent: Element, **values: object) -> None:
    for name, value in values.items():
        if value is not None:
            add(parent, f"c:{name}", val=value)


def _plot(area: Element, chart: Chart) -> None:
    if chart.kind == "scatter":
        _set(plot := add(area, "c:scatterChart"), scatterStyle="lineMarker", varyColors=0)
    else:
        plot = add(area, "c:barChart")
        _set(plot, barDir=chart.kind[:3], grouping="clustered", varyColors=0)
    for index, series in enumerate(chart.series):
        _set(entry := add(plot, "c:ser"), idx=index, order=index)
        add(entry, "c:tx/c:v", series.name)
        (_curve if chart.kind == "scatter" else _bars)(entry, series)
    if chart.kind != "scatter":
        _set(plot, gapWidth=60, overlap=100 if chart.overlapped else None)
    _set(plot, axId=_X_AXIS)
    _set(plot, axId=_Y_AXIS)


def _curve(entry: Element, series: Series) -> None:
    paint.line(add(entry, "c:spPr"), series.colour if series.line else None, 1.75)
    marker = add(entry, "c:marker")
    _set(marker, symbol="circle" if series.markers else "none")
    if series.markers:
        _set(marker, size=5)
        paint.fill(look := add(marker, "c:spPr"), series.colour)
        paint.line(look, series.colour)
    add(entry, "c:xVal/c:numRef/c:f", series.x.reference(with_sheet=True))
    add(entry, "c:yVal/c:numRef/c:f", series.y.reference(with_sheet=True))
    _set(entry, smooth=0)


def _bars(entry: Element, series: Series) -> None:
    paint.fill(add(entry, "c:spPr"), series.colour)
    _set(entry, invertIfNegative=0)
    add(entry, "c:cat/c:strRef/c:f", series.x.reference(with_sheet=True))
    add(entry, "c:val/c:numRef/c:f", series.y.reference(with_sheet=True))


def _axis(area: Element, chart: Chart, number: int) -> None:
    is_x, lies_flat = number == _X_AXIS, chart.kind == "bar"
    axis = chart.x_axis if is_x else chart.y_axis
    of_categories, upright = is_x and chart.kind != "scatter", is_x == lies_flat
    element = add(area, "c:catAx" if of_categories else "c:valAx")
    _set(element, axId=number)
    scale = Axis() if of_categories else axis
    _set(
        add(element, "c:scaling"),
        logBase=10 if scale.logarithmic else None,
        orientation="maxMin" if is_x and lies_flat else "minMax",
        max=scale.maximum,
        min=scale.minimum,
    )
    _set(element, delete=0, axPos="l" if upright else "b")
    if not of_categories:
        paint.line(add(element, "c:majorGridlines/c:spPr"), _GRID)
    _title(element, axis.title, 10, upright=upright)
    add(element, "c:numFmt", formatCode=axis.number_format, sourceLinked=0)
    beside = "nextTo" if lies_flat and not is_x else "low"
    _set(element, majorTickMark="none", minorTickMark="none", tickLblPos=beside)
    paint.line(add(element, "c:spPr"), _AXIS)
    _labels(element)
    # With the first bar on top, the scale of values is at the bottom only if it crosses last.
    crosses = "max" if lies_flat and not is_x else "min" if chart.kind == "scatter" else "autoZero"
    _set(element, crossAx=_Y_AXIS if is_x else _X_AXIS, crosses=crosses)
    if not of_categories:
        _set(element, crossBetween="midCat" if chart.kind == "scatter" else "between")


def _title(
    parent: Element, text: str, size: float, *, bold: bool = False, upright: bool = False
) -> None:
    if text:
        rich = add(title := add(parent, "c:title"), "c:tx/c:rich")
        add(rich, "a:bodyPr", rot=-5_400_000 if upright else 0, vert="horz")
        for line in text.split("\n"):
            paint.font(run := add(rich, "a:p/a:r"), "a:rPr", size, _TEXT, bold)
            add(run, "a:t", line)
        _set(title, overlay=0)


def _labels(parent: Element) -> None:
    add(text := add(parent, "c:txPr"), "a:bodyPr")
    paint.font(text, "a:p/a:pPr/a:defRPr", 9, _TEXT)


def chart_roots(package: Package) -> list[Element]:
    """Every chart, be it on a sheet of cells or on a sheet of its own."""
    links = [link for part in package.parts for link in package.links(part)]
    return [package.xml(link.target) for link in links if link.kind in ("chart", "chartEx")]


def refresh_caches(package: Package, book: Snapshot, since_1904: bool) -> None:
    """Viewers that do not calculate draw a chart from its caches."""
    sheets = {sheet.name.casefold() for sheet in book.sheets}
    for root in chart_roots(package):
        for source in list(root.iter(tag("c:numRef"), tag("c:strRef"))):
            area = find_area(source.findtext(tag("c:f"), ""), "")
            if area and area.sheet.casefold() in sheets and _is_a_line(area):
                raws = [to_raw(value, since_1904) for row in book.values(area) for value in row]
                _refill(source, raws)


def _is_a_line(area: Area) -> bool:
    return min(area.rows, area.columns) == 1 and area.rows <= _MOST_POINTS


def _refill(source: Element, raws: list[object]) -> None:
    of_numbers = source.tag == tag("c:numRef")
    name = "c:numCache" if of_numbers else "c:strCache"
    code = next((each.text for each in find_all(source, "c:numCache/c:formatCode")), "General")
    remove(find(source, name))
    source.insert(1, cache := add(source, name))
    if of_numbers:
        add(cache, "c:formatCode", code)
    _set(cache, ptCount=len(raws))
    for index, raw in enumerate(raws):
        if isinstance(raw, float) or not (of_numbers or raw is None or isinstance(raw, dict)):
            add(add(cache, "c:pt", idx=index), "c:v", repr(raw) if of_numbers else spelled(raw))
