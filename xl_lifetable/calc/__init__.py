"""Calculating a workbook's formulas as Excel does. It knows no demography."""
