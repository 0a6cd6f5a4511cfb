"""Calculating and filling a workbook without a spreadsheet program."""
