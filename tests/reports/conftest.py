import pytest

import xl_lifetable as lt
from xl_lifetable.reports import drawing


@pytest.fixture
def release(monkeypatch):
    """The workbook as it is saved, since openpyxl does not read a chart's size back."""

    def made(data, **flags):
        books = []
        monkeypatch.setattr(drawing, "to_bytes", lambda book: books.append(book) or b"")
        lt.release(data, "r.xlsx", **flags)
        return books[0]

    return made
