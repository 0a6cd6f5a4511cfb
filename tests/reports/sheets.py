"""What stands on a release's sheet."""

# A4 on its side, inside the margins.
PAGE_ROWS = 36


def districts(count):
    return [f"District {chr(65 + n // 26)}{chr(65 + n % 26)}" for n in range(count)]


def breaks(sheet):
    return [end.id for end in sheet.row_breaks.brk]


def widths(sheet):
    return [column.width for column in sheet.column_dimensions.values()]


def texts(sheet, column="A"):
    return {cell.row: cell.value for cell in sheet[column] if cell.value}
