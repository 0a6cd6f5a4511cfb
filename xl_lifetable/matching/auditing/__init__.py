"""Testing a finished table against its own arithmetic. It needs no counts.

identities   what must hold in each row, and the conventions that a table keeps to
faults       which cell explains the identities that fail, and what it should hold
report       the result, for the command, the cell and Python
"""
