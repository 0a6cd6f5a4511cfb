"""A workbook that takes counts: built in, adopted, or named by hand."""
