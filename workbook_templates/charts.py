"""The templates' charts."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from openpyxl.chart import BarChart, Reference, ScatterChart
from openpyxl.chart.axis import ChartLines
from openpyxl.chart.legend import Legend, LegendEntry
from openpyxl.chart.marker import Marker
from openpyxl.chart.series_factory import SeriesFactory
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.title import Title, title_maker
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import CharacterProperties, ParagraphProperties
from openpyxl.worksheet.worksheet import Worksheet

BLUE, ORANGE, GREY, PALE = "1F5FA8", "D9730D", "595959", "A6A6A6"


@dataclass(frozen=True)
class Curve:
    column: int
    label: str
    colour: str
    style: Literal["dots", "solid", "dash", "sysDot"] = "solid"
    in_legend: bool = True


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
) -> ScatterChart:
    """Curves by age. A log scale leaves blanks and zeros out, so the data needs no #N/A."""
    chart = ScatterChart(scatterStyle="lineMarker", varyColors=False)
    x = Reference(sheet, age_column, rows[0], age_column, rows[-1])
    for curve in series:
        y = Reference(sheet, curve.column, rows[0], curve.column, rows[-1])
        drawn = SeriesFactory(y, x, title=curve.label)
        drawn.smooth = False
        if curve.style == "dots":
            drawn.marker = Marker("circle", 3, _filled(curve.colour))
            line = LineProperties(noFill=True)
        else:
            drawn.marker = Marker("none")
            thickness = 19_000 if curve.style == "solid" else 11_000
            line = LineProperties(solidFill=curve.colour, w=thickness, prstDash=curve.style)
        drawn.graphicalProperties = GraphicalProperties(ln=line)
        chart.series.append(drawn)
    _dress(chart, title, size)
    chart.x_axis.majorGridlines = None
    chart.x_axis.number_format = "0"
    chart.y_axis.number_format = "General" if logarithmic else "#,##0"
    if logarithmic:
        chart.y_axis.scaling.logBase = 10
    if ages:
        chart.x_axis.scaling.min, chart.x_axis.scaling.max = ages
    hidden = [LegendEntry(i, delete=True) for i, curve in enumerate(series) if not curve.in_legend]
    chart.legend = Legend("b", hidden, overlay=False) if len(series) > 1 else None
    return chart


def bars(sheet: Worksheet, title: str, top: int, rows: int) -> BarChart:
    """Column B by the ages in column A."""
    chart = BarChart(varyColors=False, gapWidth=40)
    chart.add_data(Reference(sheet, 2, top, 2, top + rows - 1))
    chart.set_categories(Reference(sheet, 1, top, 1, top + rows - 1))
    chart.series[0].graphicalProperties = _filled(BLUE)
    chart.series[0].invertIfNegative = False
    _dress(chart, title, (17, 11))
    chart.x_axis.crosses = "autoZero"
    chart.y_axis.title, chart.y_axis.number_format, chart.legend = _title("Years", 9), "0.0#", None
    return chart


def _dress(chart: ScatterChart | BarChart, title: str, size: tuple[float, float]) -> None:
    chart.title, chart.x_axis.title = _title(title, 11), _title("Age", 9)
    chart.width, chart.height = size  # type: ignore[assignment]
    chart.roundedCorners = False
    chart.x_axis.tickLblPos, chart.x_axis.crosses = "low", "min"
    chart.x_axis.delete = chart.y_axis.delete = False
    chart.y_axis.majorGridlines = ChartLines(
        GraphicalProperties(ln=LineProperties(solidFill="E3E3E3"))
    )


def _title(text: str, points: int) -> Title:
    title = title_maker(text)
    title.overlay = False
    assert title.tx and title.tx.rich
    font = CharacterProperties(sz=100 * points, b=points > 10)
    title.tx.rich.p[0].pPr = ParagraphProperties(defRPr=font)
    return title


def _filled(colour: str) -> GraphicalProperties:
    return GraphicalProperties(solidFill=colour, ln=LineProperties(solidFill=colour))
