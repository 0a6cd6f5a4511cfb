"""Users' data files, through a chain of small stages.

grid       bytes to rows of cells (with encoding and text, for delimited files)
body       rows to a header and data rows, found by the age column
roles      headings to what each column is (with headings and value_columns)
records    data rows, each with its year and sex (with areas)
dataset    records to a series of counts for each year, sex and area
matching   deaths beside their population, from one file or two
selection  the tables that the user asked for, pooled over years
gathering  each table's counts

`source` runs the chain.
"""
