"""Limits that lie well above real use. Beyond them, input is refused at once."""

MAX_AGE = 150
MAX_ROWS = 1000  # in one table, or one argument of a worksheet function
MAX_KNOTS = 25
MAX_NUMBER = 1e15
MAX_FILE_BYTES = 200 * 2**20  # of a data file, or of a workbook once unpacked
MAX_CELLS = 2_000_000  # in one array formula or named input
MAX_SHEET_CELLS = 30_000_000  # in one sheet of data, the empty ones included
