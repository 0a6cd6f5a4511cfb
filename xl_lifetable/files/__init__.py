"""Reading and writing files safely, and the zip of parts that a workbook is."""
