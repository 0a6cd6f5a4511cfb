"""Someone else's finished table.

locating/   finds the tables in a file, and names their columns by the identities
published   a table as it was printed, with the precision of each cell
auditing/   tests every row of every identity, and names the cell at fault
search/     finds the method a step at a time, and says where it parts from ours
"""
