"""How every chart looks, in templates and in publications."""

import re

from openpyxl.chart import BarChart, LineChart, ScatterChart
from openpyxl.chart.axis import ChartLines
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText
from openpyxl.chart.title import Title, title_maker
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import CharacterProperties, Paragraph, ParagraphProperties


def style_chart(
    chart: BarChart | LineChart | ScatterChart, title: str, size: tuple[float, float]
) -> None:
    """`size` is the width and height in centimetres."""
    chart.title = chart_title(title, 11)
    chart.roundedCorners = False
    chart.width, chart.height = size  # type: ignore[assignment]
    chart.x_axis.delete = chart.y_axis.delete = False
    chart.x_axis.txPr = chart.y_axis.txPr = small_text()
    grid = GraphicalProperties(ln=LineProperties(solidFill="E3E3E3"))
    chart.y_axis.majorGridlines = ChartLines(grid)


def small_text() -> RichText:
    font = CharacterProperties(sz=900)
    return RichText(p=[Paragraph(ParagraphProperties(defRPr=font), endParaRPr=font)])


def chart_title(text: str, points: int) -> Title:
    title = title_maker(re.sub(r"[\x00-\x1f\ufffe\uffff]", " ", text))  # XML cannot hold those.
    title.overlay = False
    assert title.tx and title.tx.rich
    font = CharacterProperties(sz=100 * points, b=points > 10)
    title.tx.rich.p[0].pPr = ParagraphProperties(defRPr=font)
    return title
