"""The four sheets that stand before a release's tables. What does not apply is left out."""

from collections.abc import Callable

from openpyxl.worksheet.worksheet import Worksheet

from xl_lifetable.reports.release.charts import draw_charts
from xl_lifetable.reports.release.figures import Release
from xl_lifetable.reports.release.headline import draw_headline
from xl_lifetable.reports.release.method import draw_method
from xl_lifetable.reports.release.why import draw_why


def draw_release(
    release: Release, new_sheet: Callable[[str, bool], Worksheet], title: str, source: str
) -> None:
    """`new_sheet` takes a name, and whether the page lies on its side."""
    words = release.words
    if release.ages:
        draw_headline(new_sheet(words("headline"), True), release, title, source)
    if 0 in release.ages and (len(release.periods) > 1 or len(release.areas) > 1):
        draw_charts(new_sheet(words("charts"), True), release)
    if release.changed:
        draw_why(new_sheet(words("why"), True), release, source)
    draw_method(new_sheet(words("method"), False), release)
