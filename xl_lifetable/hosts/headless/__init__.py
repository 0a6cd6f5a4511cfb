"""Calculating a workbook without a spreadsheet program, and patching the results into it."""
