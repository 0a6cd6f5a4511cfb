"""Saying on a template that it holds values only, since nothing on it will then recalculate."""

import re

from xl_lifetable.templates.names import METHOD_NAME
from xl_lifetable.xlsx.workbook import Workbook

NOTICE_NAME = "lt_notice"
NOTICE = "VALUES ONLY: this workbook has no formulas. Changing a count changes no result."
_WORDS = ("OK", "WARNING", "ERROR", "EXAMPLE")


def mark_as_values(book: Workbook) -> None:
    """Call it once the values are stored. A workbook that is not a template is left as it is."""
    if not book.constant(METHOD_NAME):
        return
    for formula in book.formulas:
        sheet = book.sheets[formula.sheet]
        text = sheet.values.get(formula.position)
        is_status = re.search("status|check", formula.text, re.IGNORECASE)
        if is_status and isinstance(text, str) and any(word in text for word in _WORDS):
            sheet.write(formula.position, f"{text.rstrip('.')}. Values only.")
    if found := book.named(NOTICE_NAME):
        sheet, area = found
        sheet.write((area.top, area.left), NOTICE)
