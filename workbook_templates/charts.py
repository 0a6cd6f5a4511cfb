"""The templates' charts. Their points are stored when the workbook is calculated."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from openpyxl.chart import BarChart, Reference, ScatterChart
from openpyxl.chart.data_source import NumData, StrData
from openpyxl.chart.legend import Legend, LegendEntry
from openpyxl.chart.marker import Marker
from openpyxl.chart.series import Series
from openpyxl.chart.series_factory import SeriesFactory
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.drawing.line import LineProperties
from openpyxl.worksheet.worksheet import Worksheet

from workbook_templates.parts import array, block, hidden_sheet, reference
from xl_lifetable.reports.chart_style import chart_title, small_text, style_chart

BLUE = "1F5FA8"
ORANGE = "D9730D"
GREY = "8C8C8C"
PALE = "BFBFBF"
PALETTE = (BLUE, ORANGE, "2E9E6B", "C0392B", "7B5EA7", "E3B505", "56B4E9", "8B5A2B", PALE)


@dataclass(frozen=True)
class Curve:
    """One without a label is left out of the legend."""

    column: int
    label: str
    colour: str
    style: Literal["dots", "points", "solid", "dash", "sysDot"] = "solid"


def curves(
    sheet: Worksheet,
    title: str,
    age_column: int,
    rows: range,
    series: Sequence[Curve],
    *,
    logarithmic: bool = True,
    ages: tuple[int, int] | None = None,
    size: tuple[float, float] = (17, 9.5),
    scale_of: Sequence[str] = (),
    along: str = "Age",
) -> ScatterChart:
    """Curves by age. Charts that have the same ranges in `scale_of` get the same vertical axis."""
    chart = ScatterChart(scatterStyle="lineMarker", varyColors=False)

    def points(column: int, above: int) -> Reference:
        cells = reference(sheet, block(rows[0], column, len(rows)))
        # Excel raises a dialog at a zero on a log scale, and takes empty text for one.
        return _plotted(sheet, _only_above(cells, above, "NA()"), len(rows))

    x = points(age_column, -1)
    for curve in series:
        y = points(curve.column, 0 if logarithmic else -1)
        chart.series.append(_drawn(SeriesFactory(y, x, title=curve.label or " "), curve))
    if scale_of and ages:
        chart.series.append(_extremes(sheet, scale_of, ages[0]))
    _dress(chart, title, size)
    chart.x_axis.majorGridlines = None
    chart.x_axis.title = chart_title(along, 9)
    chart.x_axis.number_format = "0"
    chart.y_axis.number_format = "General" if logarithmic else "0"
    if logarithmic:
        chart.y_axis.scaling.logBase = 10
    if ages:
        chart.x_axis.scaling.min, chart.x_axis.scaling.max = ages
    labelled = [i for i, curve in enumerate(series) if curve.label]
    hidden = [LegendEntry(i, delete=True) for i in range(len(chart.series)) if i not in labelled]
    chart.legend = _legend("b", hidden) if len(labelled) > 1 else None
    return chart


def bars(sheet: Worksheet, title: str, top: int, rows: int, columns: int = 1) -> BarChart:
    """The columns from B, stacked and named by their headings, by the ages in column A."""
    chart = BarChart(grouping="stacked", overlap=100, varyColors=False, gapWidth=40)
    chart.add_data(Reference(sheet, 2, top - 1, 1 + columns, top + rows - 1), titles_from_data=True)
    chart.set_categories(Reference(sheet, 1, top, 1, top + rows - 1))
    for series, colour in zip(chart.series, PALETTE, strict=False):
        series.graphicalProperties = GraphicalProperties(solidFill=colour)
        series.invertIfNegative = False
    _dress(chart, title, (17, 11))
    chart.x_axis.crosses = "autoZero"
    chart.y_axis.title = chart_title("Years", 9)
    chart.y_axis.number_format = "0.0#"
    chart.legend = _legend("r", []) if columns > 1 else None
    return chart


def _only_above(cells: str, floor: int, otherwise: object) -> str:
    return f"IF(ISNUMBER({cells}),IF({cells}>{floor},{cells},{otherwise}),{otherwise})"


def _plotted(source: Worksheet, formula: str, rows: int) -> Reference:
    assert source.parent is not None
    sheet = hidden_sheet(source.parent, "Chart data")
    column = sheet.max_column + 1
    array(sheet, block(1, column, rows), formula)
    return Reference(sheet, column, 1, column, rows)


def _extremes(sheet: Worksheet, ranges: Sequence[str], age: int) -> Series:
    """Two unseen points: the lowest and the highest rate in all these ranges."""

    def of_all(function: str, otherwise: int) -> str:
        each = (_only_above(cells, 0, otherwise) for cells in ranges)
        return f"{function}({','.join(each)})"

    low, high = of_all("MIN", 1000), of_all("MAX", 0)
    y = _plotted(sheet, f"IF({high}=0,NA(),IF({{1;0}},{low},{high}))", 2)
    unseen: Series = SeriesFactory(y, _plotted(sheet, str(age), 2), title=" ")
    unseen.marker = Marker("none")
    unseen.graphicalProperties = GraphicalProperties(ln=LineProperties(noFill=True))
    return unseen


def _drawn(series: Series, curve: Curve) -> Series:
    series.smooth = False
    if curve.style in ("dots", "points"):
        fill = GraphicalProperties(solidFill=curve.colour, ln=LineProperties(noFill=True))
        series.marker = Marker("circle", 2 if curve.style == "dots" else 6, fill)
        line = LineProperties(noFill=True)
    else:
        series.marker = Marker("none")
        thickness = 19_000 if curve.style == "solid" else 10_000
        line = LineProperties(solidFill=curve.colour, w=thickness, prstDash=curve.style)
    series.graphicalProperties = GraphicalProperties(solidFill=curve.colour, ln=line)
    return series


def _dress(chart: ScatterChart | BarChart, title: str, size: tuple[float, float]) -> None:
    style_chart(chart, title, size)
    chart.x_axis.title = chart_title("Age", 9)
    chart.x_axis.tickLblPos = "low"
    chart.x_axis.crosses = "min"
    for series in chart.series:
        for source in filter(None, (series.xVal, series.yVal, series.cat, series.val)):
            source.numRef.numCache = NumData("General")
        if series.tx and series.tx.strRef:
            series.tx.strRef.strCache = StrData()


def _legend(side: Literal["b", "r"], hidden: list[LegendEntry]) -> Legend:
    return Legend(side, hidden, overlay=False, txPr=small_text())
