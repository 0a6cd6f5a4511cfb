"""Reading and editing a workbook's XML, leaving all else as it is. It knows no demography."""
